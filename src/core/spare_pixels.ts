import type { YuvImage } from "./image.ts";

const MAX_SPARE_BYTES = 96 * 2 ** 20;

/**
 * Pixel buffers that are done with. Fresh memory costs a page fault for every 4 kB, which for a
 * large picture is as slow as reading it. Only a pipeline that owns all its frames may give back.
 */
export class SparePixels {
  readonly #spares: ArrayBuffer[] = [];

  take(length: number): ArrayBuffer {
    const spare = this.#spares.pop();
    return spare?.byteLength === length ? spare : new ArrayBuffer(length);
  }

  giveBack({ data: { buffer } }: YuvImage): void {
    if (
      this.#spares.length * buffer.byteLength < MAX_SPARE_BYTES && buffer instanceof ArrayBuffer
    ) {
      this.#spares.push(buffer);
    }
  }
}
