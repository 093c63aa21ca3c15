import type { DeviceName } from "../../core/devices.ts";
import { LingerError } from "../../core/errors.ts";
import type { Device, Job, Outcome, Session } from "./device.ts";
import { type Answer, type Request, WORKER_NAME, WORKER_URL } from "./worker.ts";

const MAX_SPARES = 32;
/** Taken now, because loading the WebGPU runtime replaces the global for a while. */
const WebWorker = Worker;

/** A Worker, and the requests that it has yet to answer. */
class Lane {
  readonly #worker = new WebWorker(WORKER_URL, { type: "module", name: WORKER_NAME });
  readonly #waiting: PromiseWithResolvers<Answer>[] = [];
  #failure?: LingerError;

  constructor() {
    this.#worker.onmessage = ({ data }: MessageEvent<Answer>) => {
      const asker = this.#waiting.shift();
      if (data.error === undefined) asker?.resolve(data);
      else asker?.reject(new LingerError(data.error));
    };
    this.#worker.onerror = (event) => {
      event.preventDefault();
      this.#fail(event.message);
    };
  }

  get backlog(): number {
    return this.#waiting.length;
  }

  ask(request: Request, transfer: Transferable[] = []): Promise<Answer> {
    if (this.#failure) return Promise.reject(this.#failure);
    const asker = Promise.withResolvers<Answer>();
    this.#worker.postMessage(request, transfer);
    this.#waiting.push(asker);
    return asker.promise;
  }

  async close(): Promise<void> {
    // Native code that is cut off in the middle of a call can take the process down.
    await Promise.allSettled(this.#waiting.map(({ promise }) => promise));
    this.#fail("the detector is closed");
    this.#worker.terminate();
  }

  #fail(message: string): void {
    this.#failure = new LingerError(message);
    for (const asker of this.#waiting.splice(0)) asker.reject(this.#failure);
  }
}

/** ONNX Runtime in Workers, since a run blocks its thread. Jobs are taken in the order given. */
export class WorkerPool implements Device {
  readonly #lanes: Lane[];
  readonly #spares: ArrayBuffer[] = [];
  #sessions = 0;

  private constructor(readonly name: DeviceName, readonly lanes: number) {
    this.#lanes = Array.from({ length: lanes }, () => new Lane());
  }

  /** Throws if the runtime does not load. */
  static async open(name: DeviceName, lanes: number): Promise<WorkerPool> {
    const pool = new WorkerPool(name, lanes);
    await pool.#askAll({ kind: "start", device: name }).catch(async (error) => {
      await pool[Symbol.asyncDispose]();
      throw error;
    });
    return pool;
  }

  async load(model: Uint8Array): Promise<Session> {
    const session = this.#sessions++;
    await this.#askAll({ kind: "load", session, model });
    return {
      run: (job) => this.#run(session, job),
      [Symbol.asyncDispose]: () => this.#askAll({ kind: "release", session }).catch(() => {}),
    };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(this.#lanes.map((lane) => lane.close()));
  }

  async #askAll(request: Request): Promise<void> {
    await Promise.all(this.#lanes.map((lane) => lane.ask(request)));
  }

  async #run(session: number, job: Job): Promise<Outcome> {
    // The frame keeps its own pixels. A copy travels to the Worker, and its buffer comes back.
    const { length } = job.image.data;
    const kept = this.#spares.pop();
    const buffer = kept && kept.byteLength >= length ? kept : new ArrayBuffer(length);
    const data = new Uint8Array(buffer, 0, length);
    data.set(job.image.data);

    const lane = this.#lanes.reduce((best, next) => next.backlog < best.backlog ? next : best);
    const sent = { ...job, image: { ...job.image, data } };
    const { outcome, spare } = await lane.ask({ kind: "run", session, job: sent }, [buffer]);
    if (this.#spares.length < MAX_SPARES) this.#spares.push(spare!);
    return outcome!;
  }
}
