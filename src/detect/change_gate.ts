import { type Box, clipBox, growBox, type Size, spanOf } from "../core/box.ts";
import { planesOf, type YuvImage } from "../core/image.ts";
import { gridOver, thumbnail } from "./thumbnail.ts";

/** Someone large enough for a detector to find covers several of this many cells. */
const CELLS = 96 * 54;
/** The change in a cell's level that noise and compression stay under. */
const NOISE = 10;
/** Away from anyone known, this many changed cells may be someone new. */
const NEWCOMER_CELLS = 3;
/** Someone known has moved, not just gestured, when this share of their box has changed. */
const MOVED_SHARE = 0.2;
/** How far beyond their box someone's arms and shadow reach, as a share of their height. */
const REACH = 0.1;

/** Tells whether a picture has changed enough since the last look to be worth another. */
export class ChangeGate {
  readonly #grid: Size;
  #looked?: Uint8Array;
  #current?: Uint8Array;

  constructor(readonly picture: Size) {
    this.#grid = gridOver(picture, CELLS);
  }

  /** Takes the picture that the next calls are about. */
  show(image: YuvImage): void {
    this.#current = thumbnail(planesOf(image)[0], this.#grid);
  }

  /** The detector is looking at this picture, so later ones are compared with it. */
  markLooked(): void {
    this.#looked = this.#current;
  }

  /** Whether anyone in `known` has moved, or anything else in `region` has changed. */
  hasMoved(known: readonly Box[], region: Box): boolean {
    const [now, then] = [this.#current, this.#looked];
    if (!now || !then) return true;
    const changed = now.map((level, i) => Number(Math.abs(level - then[i]!) > NOISE));
    if (known.some((box) => this.#count(changed, box).share > MOVED_SHARE)) return true;
    for (const box of known) {
      for (const row of this.#rows(changed, growBox(box, REACH * spanOf(box)))) row.fill(0);
    }
    return this.#count(changed, region).cells >= NEWCOMER_CELLS;
  }

  #count(changed: Uint8Array, box: Box): { cells: number; share: number } {
    let cells = 0, all = 0;
    for (const row of this.#rows(changed, box)) {
      for (let x = 0; x < row.length; x++) cells += row[x]!;
      all += row.length;
    }
    return { cells, share: cells / all };
  }

  *#rows(cells: Uint8Array, box: Box): Generator<Uint8Array> {
    const { width, height } = this.#grid;
    const [x1, y1, x2, y2] = clipBox(box, this.picture);
    const across = width / this.picture.width, down = height / this.picture.height;
    const left = Math.floor(x1 * across), right = Math.min(width, Math.ceil(x2 * across));
    for (let y = Math.floor(y1 * down); y < y2 * down && y < height; y++) {
      yield cells.subarray(y * width + left, y * width + right);
    }
  }
}
