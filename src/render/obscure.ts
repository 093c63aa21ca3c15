import { type Box, growBox, heightOf, widthOf } from "../core/box.ts";
import { InputError } from "../core/errors.ts";
import { clamp } from "../core/numbers.ts";
import { mixRows } from "./blend.ts";
import { parseColor } from "./color.ts";
import { fillBox } from "./shape.ts";
import { type Layer, pixelsIn, type Surface } from "./surface.ts";

/** A cell's mean is taken from at most this many samples each way. */
const SAMPLES = 8;

export const BLUR_STYLES = ["gaussian", "pixelate", "solid"] as const;

/** How a region is hidden. */
export interface BlurStyle {
  /** What replaces it. @default {"gaussian"} */
  readonly style?: "gaussian" | "pixelate" | "solid";
  /**
   * The Gaussian's kernel, or a pixelated block, in pixels. An even kernel is made odd. The
   * default follows each region's size, so that a close face is as unreadable as a far one.
   */
  readonly kernel?: number;
  /** A margin on each side, as a share of the region's size, held to 0 to 0.5. @default {0.05} */
  readonly padding?: number;
  /** The colour of the `solid` style. @default {"#000000"} */
  readonly color?: string;
}

/** The means of a region's cells. */
interface Cells {
  readonly means: Float32Array;
  readonly across: number;
  readonly down: number;
}

function cellsOf({ data, width }: Layer, [x1, y1, x2, y2]: Box, cell: number): Cells {
  const across = Math.max(1, Math.round((x2 - x1) / cell));
  const down = Math.max(1, Math.round((y2 - y1) / cell));
  const samples = Math.min(SAMPLES, Math.ceil(cell));
  const columns = new Int32Array(across * samples)
    .map((_, i) => x1 + (i + 0.5) * (x2 - x1) / (across * samples));
  const means = new Float32Array(across * down);
  for (let i = 0; i < down * samples; i++) {
    const row = Math.floor(y1 + (i + 0.5) * (y2 - y1) / (down * samples)) * width;
    for (let x = 0, k = 0, at = Math.floor(i / samples) * across; x < across; x++) {
      let sum = 0;
      for (const end = k + samples; k < end; k++) sum += data[row + columns[k]!]!;
      means[at + x]! += sum / (samples * samples);
    }
  }
  return { means, across, down };
}

/** Blurs along the rows, and turns them into columns. Twice blurs both ways. */
function blurAndTurn({ means, across, down }: Cells, weights: readonly number[]): Cells {
  const turned = new Float32Array(means.length), radius = weights.length >> 1;
  for (let y = 0; y < down; y++) {
    for (let x = 0; x < across; x++) {
      let sum = 0;
      for (let k = -radius; k <= radius; k++) {
        sum += weights[k + radius]! * means[y * across + clamp(x + k, 0, across - 1)]!;
      }
      turned[x * down + y] = sum;
    }
  }
  return { means: turned, across: down, down: across };
}

/** Where pixel `i` of `length` falls among the centres of `count` cells. */
function among(i: number, length: number, count: number): number {
  return clamp((i + 0.5) * count / length - 0.5, 0, count - 1);
}

/** Shrinks, blurs and enlarges again, so that a wider blur costs less, not more. */
function gaussian(layer: Layer, region: Box, sigma: number): void {
  const cell = Math.max(1, Math.floor(sigma));
  // Shrinking and enlarging blur a little themselves.
  const spread = Math.sqrt((sigma / cell) ** 2 - (cell > 1 ? 0.25 : 0));
  const radius = Math.ceil(2.5 * spread);
  const bell = Array.from(
    { length: 2 * radius + 1 },
    (_, i) => Math.exp(-(((i - radius) / spread) ** 2) / 2),
  );
  const total = bell.reduce((a, b) => a + b), weights = bell.map((weight) => weight / total);
  const { means, across, down } = blurAndTurn(
    blurAndTurn(cellsOf(layer, region, cell), weights),
    weights,
  );

  const width = widthOf(region), height = heightOf(region), words = Math.ceil(width / 4);
  const wide = new Uint8Array(4 * words * down);
  for (let x = 0; x < width; x++) {
    const at = among(x, width, across), left = Math.floor(at), step = left + 1 < across ? 1 : 0;
    for (let y = 0, i = left; y < down; y++, i += across) {
      wide[4 * words * y + x] = means[i]! + (means[i + step]! - means[i]!) * (at - left) + 0.5;
    }
  }
  const rows = Array.from(
    { length: down },
    (_, y) => new Int32Array(wide.buffer, 4 * words * y, words),
  );
  for (let y = 0; y < height; y++) {
    const at = among(y, height, down), top = Math.floor(at);
    const start = (region[1] + y) * layer.width + region[0];
    mixRows(
      layer,
      start,
      width,
      rows[top]!,
      rows[top + 1] ?? rows[top]!,
      Math.round((at - top) * 256),
    );
  }
}

function pixelate(layer: Layer, region: Box, block: number): void {
  const { means, across, down } = cellsOf(layer, region, Math.max(1, block));
  const width = widthOf(region), height = heightOf(region), row = new Uint8Array(width);
  for (let y = 0, shown = -1; y < height; y++) {
    const line = Math.floor((y + 0.5) * down / height);
    for (let x = 0; x < across && line !== shown; x++) {
      const [from, to] = [Math.round(x * width / across), Math.round((x + 1) * width / across)];
      row.fill(Math.round(means[line * across + x]!), from, to);
    }
    shown = line;
    layer.data.set(row, (region[1] + y) * layer.width + region[0]);
  }
}

/** A length well above any feature that could tell who or what is in a region, in pixels. */
function featureScale(box: Box): number {
  const [width, height] = [widthOf(box), heightOf(box)];
  return Math.max(Math.min(width, height) / 5, Math.max(width, height) / 14, 3);
}

/** Checks a style, and gives the function that hides a region of a surface in it. */
export function obscurer(options: BlurStyle): (surface: Surface, box: Box) => void {
  const { style = "gaussian", kernel, padding = 0.05 } = options;
  if (!BLUR_STYLES.includes(style)) {
    throw new InputError(`the blur style must be gaussian, pixelate or solid, not "${style}"`);
  }
  if (kernel !== undefined && !(kernel >= 2 && kernel < 2 ** 30)) {
    throw new InputError(`the blur kernel must be at least 2 pixels, not ${kernel}`);
  }
  if (Number.isNaN(padding)) throw new InputError("the blur padding must be a number, not NaN");
  const margin = clamp(padding, 0, 0.5), color = parseColor(options.color ?? "#000000");
  // OpenCV's rule for a kernel's width, so that a size brought from there means the same here.
  const sigma = kernel && 0.15 * (kernel | 1) + 0.35;

  return (surface, box) => {
    const region = growBox(box, margin * widthOf(box), margin * heightOf(box));
    if (style === "solid") return fillBox(surface, region, color);
    for (const layer of surface.layers) {
      const pixels = pixelsIn(layer, region), scale = 1 << layer.shift;
      if (!(widthOf(pixels) > 0 && heightOf(pixels) > 0)) continue;
      if (style === "gaussian") gaussian(layer, pixels, (sigma ?? featureScale(region)) / scale);
      else pixelate(layer, pixels, (kernel ?? 1.5 * featureScale(region)) / scale);
    }
  };
}
