import type { Courier } from "../sinks/courier.ts";
import type { Cameras } from "./cameras/cameras.ts";
import type { Jobs } from "./jobs/jobs.ts";
import type { Workshop } from "./recorded_run.ts";
import type { ServerSettings } from "./settings.ts";
import type { Streams } from "./streams.ts";

/** The parts of a running server, as its routes see them. */
export interface Services extends Workshop {
  readonly settings: ServerSettings;
  readonly cameras: Cameras;
  readonly jobs: Jobs;
  readonly couriers: readonly Courier[];
  readonly streams: Streams;
}
