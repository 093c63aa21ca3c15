/**
 * The two pixel loops that drawing spends its time in. Each works on four bytes at once: the even
 * bytes of a word and the odd ones are multiplied apart, so that each has room to carry.
 *
 * @module
 */
import type { Layer } from "./surface.ts";

const EVEN = 0x00ff00ff;
const ODD = ~EVEN;
const HALF = 0x00800080;

/** Moves the bytes from `start` to `end` towards `level`, by `alpha` in 256. */
export function blendRun(
  { data, words }: Layer,
  start: number,
  end: number,
  level: number,
  alpha: number,
): void {
  if (alpha >= 256 && end - start > 32) return void data.fill(level, start, end);
  const keep = 256 - alpha, added = level * alpha + 128, pair = added | added << 16;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const word = words.getInt32(at, true);
    const even = (Math.imul(word & EVEN, keep) + pair) >>> 8 & EVEN;
    const odd = (Math.imul(word >>> 8 & EVEN, keep) + pair) & ODD;
    words.setInt32(at, even | odd, true);
  }
  for (; at < end; at++) data[at] = data[at]! * keep + added >> 8;
}

/** Writes `length` bytes at `start` that are `share` in 256 of the way from one row to another. */
export function mixRows(
  { data, words }: Layer,
  start: number,
  length: number,
  upper: Int32Array,
  lower: Int32Array,
  share: number,
): void {
  const keep = 256 - share;
  for (let i = 0, at = start, end = start + length; at < end; i++, at += 4) {
    const a = upper[i]!, b = lower[i]!;
    const even = (Math.imul(a & EVEN, keep) + Math.imul(b & EVEN, share) + HALF) >>> 8 & EVEN;
    const odd = (Math.imul(a >>> 8 & EVEN, keep) + Math.imul(b >>> 8 & EVEN, share) + HALF) & ODD;
    if (at + 4 <= end) words.setInt32(at, even | odd, true);
    else for (let k = 0; at + k < end; k++) data[at + k] = (even | odd) >>> 8 * k;
  }
}
