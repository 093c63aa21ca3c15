import type { YuvImage } from "./image.ts";

/**
 * Pixel buffers that are done with. Fresh memory costs a page fault for every 4 kB, which for a
 * large picture is as slow as reading it. Only a pipeline that owns all its frames may give back.
 */
export class SparePixels {
  readonly #spares: ArrayBuffer[] = [];

  /** @param most How many to keep. Any more are left to be freed. */
  constructor(readonly most: number) {}

  take(length: number): ArrayBuffer {
    const spare = this.#spares.pop();
    return spare?.byteLength === length ? spare : new ArrayBuffer(length);
  }

  giveBack({ data: { buffer } }: YuvImage): void {
    if (
      this.#spares.length < this.most && buffer instanceof ArrayBuffer
    ) {
      this.#spares.push(buffer);
    }
  }
}
