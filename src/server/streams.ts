import { onAbort } from "../system/sleep.ts";
import { ApiError } from "./api_error.ts";

const encoder = new TextEncoder();

/** The answers that stay open. It limits their number, and ends them when the server stops. */
export class Streams {
  readonly #open = new Set<() => void>();

  constructor(readonly limit: number) {}

  get count(): number {
    return this.#open.size;
  }

  /** A body that is made only as fast as its client reads, so a slow one costs one part of memory. */
  body(
    request: Request,
    parts: (signal: AbortSignal) => AsyncGenerator<string | Uint8Array>,
  ): ReadableStream<Uint8Array> | null {
    if (request.method === "HEAD") return null;
    if (this.count >= this.limit) {
      throw new ApiError(429, `the server has its limit of ${this.limit} clients`, 5);
    }
    const ended = new AbortController(), source = parts(ended.signal);
    const end = () => {
      this.#open.delete(end);
      ended.abort();
    };
    this.#open.add(end);
    onAbort(ended.signal, () => void source.return(undefined).catch(() => {}));
    return new ReadableStream({
      async pull(controller) {
        const { done, value } = await source.next().catch((
          error,
        ) => (end(), Promise.reject(error)));
        if (!done) {
          return controller.enqueue(typeof value === "string" ? encoder.encode(value) : value);
        }
        end();
        controller.close();
      },
      cancel: end,
    }, { highWaterMark: 0 });
  }

  endAll(): void {
    for (const end of this.#open) end();
  }
}
