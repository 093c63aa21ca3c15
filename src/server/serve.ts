import { join } from "node:path";
import { toSeconds } from "../core/duration.ts";
import { fileFault, InputError, messageOf, type WarningHandler } from "../core/errors.ts";
import { dialect } from "../media/version.ts";
import { Courier, type Progress, type Receiver } from "../sinks/courier.ts";
import { webhookReceivers } from "../sinks/webhook.ts";
import { Database } from "../store/database.ts";
import { EventLog } from "../store/event_log.ts";
import { EventTable } from "../store/event_table.ts";
import { Records } from "../store/records.ts";
import { sleep } from "../system/sleep.ts";
import { createApp } from "./app.ts";
import { Cameras } from "./cameras/cameras.ts";
import { Detectors } from "./detectors.ts";
import { Jobs } from "./jobs/jobs.ts";
import { isLoopback } from "./origin_guard.ts";
import type { Services } from "./services.ts";
import type { ServerSettings } from "./settings.ts";
import { Snapshots } from "./snapshots.ts";
import { Streams } from "./streams.ts";

/** The seconds that receivers get to take the last events when the server stops. */
const LAST_DELIVERIES = 1;

/** A server that is listening. Disposing it closes every visit, and stores and sends what it can. */
export interface RunningServer extends AsyncDisposable {
  readonly url: string;
  readonly services: Services;
}

/** Runs `work` until the stack is disposed. */
function inBackground(
  stack: AsyncDisposableStack,
  work: (signal: AbortSignal) => Promise<unknown>,
): void {
  const stop = new AbortController(), working = work(stop.signal);
  stack.defer(async () => void (stop.abort(), await working));
}

async function applyRetention(
  { settings: { retention }, log, jobs, say }: Services,
  signal: AbortSignal,
): Promise<void> {
  if (retention === "off") return;
  const seconds = toSeconds(retention, 1);
  for (; !signal.aborted; await sleep(Math.max(1, Math.min(60, seconds / 4)), signal)) {
    const before = Date.now() - seconds * 1000;
    await Promise.all([log.prune(before, signal), jobs.prune(before)]).catch((error) =>
      say(`retention failed: ${messageOf(error)}`)
    );
  }
}

async function receiversFor(
  { webhooks, mqtt }: ServerSettings,
  cameras: Cameras,
  database: Database,
  say: WarningHandler,
  stack: AsyncDisposableStack,
): Promise<Receiver[]> {
  if (!mqtt) return webhookReceivers(webhooks);
  const { MqttPublisher } = await import("../sinks/mqtt.ts");
  const states = () => [...cameras].map((camera) => camera.occupancy);
  return [
    ...webhookReceivers(webhooks),
    stack.use(new MqttPublisher(mqtt, states, new Records(database, "mqtt"), say)),
  ];
}

/** Takes the port at once, so that a clash shows before anything starts. Requests wait for `app`. */
function listen(
  { host, port }: ServerSettings,
  app: Promise<ReturnType<typeof createApp>>,
): Deno.HttpServer<Deno.NetAddr> {
  try {
    const hostname = host.replace(/[[\]]/g, "");
    return Deno.serve(
      { hostname, port, onListen() {} },
      async (request, { remoteAddr }) =>
        await (await app).fetch(request, { client: remoteAddr.hostname }),
    );
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    throw new InputError(`cannot listen on ${host}:${port}: ${fileFault(error)}`);
  }
}

/** Starts a server. Its parts stop in the reverse of the order in which they are put on the stack. */
export async function serve(settings: ServerSettings, say: WarningHandler): Promise<RunningServer> {
  if (!settings.token && !isLoopback(settings.host)) {
    throw new InputError(
      `others could reach ${settings.host}, so set LINGER_TOKEN to a long secret first`,
    );
  }
  await dialect();
  await using stack = new AsyncDisposableStack();
  const database = stack.use(new Database(settings.data));
  const table = new EventTable(database), progress = new Records<Progress>(database, "progress");
  const log = stack.use(new EventLog(table, say));
  const app = Promise.withResolvers<ReturnType<typeof createApp>>(),
    streams = new Streams(settings.maxClients);
  const http = listen(settings, app.promise);
  // A client that reads nothing would hold an orderly shutdown up for ever.
  stack.defer(async () => {
    streams.endAll();
    http.unref();
    const closed = new AbortController();
    http.shutdown().then(() => closed.abort());
    await sleep(0.3, closed.signal);
  });

  const workshop = {
    log,
    say,
    detectors: stack.use(new Detectors(say)),
    snapshots: stack.use(new Snapshots(log, say)),
  };
  const cameras = new Cameras(settings, new Records(database, "camera"), workshop);
  const couriers = (await receiversFor(settings, cameras, database, say, stack)).map((receiver) =>
    new Courier(receiver, log, progress, say)
  );
  inBackground(stack, (signal) => Promise.all(couriers.map((courier) => courier.run(signal))));
  stack.defer(async () => {
    log.flush();
    for (let waited = 0; waited < LAST_DELIVERIES; waited += 0.05) {
      await sleep(0.05);
      if (couriers.every(({ backlog }) => !backlog)) break;
    }
  });
  await stack.use(cameras).start();
  const strained = () => [...cameras].some(({ pace }) => pace.isStrained);
  const jobs = stack.use(
    new Jobs(
      join(settings.data, "jobs"),
      settings.options,
      new Records(database, "job"),
      workshop,
      strained,
    ),
  );

  const services = { ...workshop, settings, cameras, jobs, couriers, streams };
  inBackground(stack, (signal) => applyRetention(services, signal));
  app.resolve(createApp(services));
  const { hostname, port } = http.addr, running = stack.move();
  return {
    url: `http://${hostname.includes(":") ? `[${hostname}]` : hostname}:${port}`,
    services,
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}
