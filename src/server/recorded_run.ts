import type { WarningHandler } from "../core/errors.ts";
import { analyze } from "../pipeline.ts";
import type { AnalyzeOptions } from "../pipeline/options.ts";
import type { EventLog, Run } from "../store/event_log.ts";
import type { Detectors } from "./detectors.ts";
import type { Snapshots } from "./snapshots.ts";

/** What cameras and jobs share. */
export interface Workshop {
  readonly log: EventLog;
  readonly detectors: Detectors;
  readonly snapshots: Snapshots;
  /** Writes a line in the server's log. */
  readonly say: WarningHandler;
}

/** Analyses a source to its end, and stores its events and its alerts' snapshots as `run`. */
export async function recordRun(
  source: string,
  run: Run,
  options: AnalyzeOptions & { readonly camera: string; readonly signal: AbortSignal },
  { log, snapshots, say }: Workshop,
): Promise<void> {
  const events = analyze(source, {
    ...options,
    onWarning: (message) => say(`${options.camera}: ${message}`),
    onFrame(frame) {
      run.add(frame);
      snapshots.expect(frame);
      options.onFrame?.(frame);
    },
    onPicture(frame, render) {
      snapshots.keep(frame, render);
      options.onPicture?.(frame, render);
    },
  });
  for await (const _ of events) await log.room(options.stop ?? options.signal);
}
