import { type Box, heightOf, type Size, widthOf } from "../core/box.ts";
import { chromaWeights, LUMA_GAIN, planesOf, type YuvImage } from "../core/image.ts";
import { clamp } from "../core/numbers.ts";

/** The grey that YOLO models were trained to see beside the picture. */
export const PADDING = 114;
/** A model halves its input five times, so each side is a multiple of this. */
const GRAIN = 32;

/** How a model wants its pixels. */
export interface InputStyle {
  readonly order: "rgb" | "bgr";
  /** The value of white. */
  readonly white: 1 | 255;
  /** Whether the picture is in the middle of the padding, or at its top left. */
  readonly centered: boolean;
}

/** Where a region of a picture goes in a model's input. */
export interface Placement {
  readonly input: Size;
  /** The part of the picture that is shown, in its pixels. */
  readonly region: Box;
  /** Where that goes, in whole input pixels. */
  readonly target: Box;
}

/** The input size that spends about `side`² pixels on a picture of this shape. */
export function fitInput(shape: Size, side: number): Size {
  const stretch = Math.sqrt(shape.width / shape.height);
  const long = side * Math.min(Math.max(stretch, 1 / stretch), 3);
  const across = Math.max(1, Math.round(long / GRAIN)) * GRAIN;
  // Up to a few pixels over a multiple are not worth another row of padding.
  const short = across * Math.min(stretch, 1 / stretch) ** 2;
  const down = Math.max(1, Math.ceil(short / GRAIN - 0.25)) * GRAIN;
  return stretch >= 1 ? { width: across, height: down } : { width: down, height: across };
}

/** Fits `region` into `input` without changing its shape. */
export function place(region: Box, input: Size, { centered }: InputStyle): Placement {
  const scale = Math.min(input.width / widthOf(region), input.height / heightOf(region));
  const width = Math.max(1, Math.round(widthOf(region) * scale));
  const height = Math.max(1, Math.round(heightOf(region) * scale));
  const left = centered ? (input.width - width) >> 1 : 0;
  const top = centered ? (input.height - height) >> 1 : 0;
  return { input, region, target: [left, top, left + width, top + height] };
}

/** A box in input pixels, as a box in the picture. */
export function toPicture(box: Box, { region, target }: Placement): Box {
  const x = (at: number) => region[0] + (at - target[0]) * widthOf(region) / widthOf(target);
  const y = (at: number) => region[1] + (at - target[1]) * heightOf(region) / heightOf(target);
  return [x(box[0]), y(box[1]), x(box[2]), y(box[3])];
}

/** For each output pixel along one axis: the two samples that it mixes, and the nearest chroma. */
function taps(from: number, length: number, count: number, limit: number) {
  const near = new Int32Array(count), far = new Int32Array(count), chroma = new Int32Array(count);
  const share = new Float32Array(count);
  for (let i = 0; i < count; i++) {
    const at = clamp(from + (i + 0.5) * length / count - 0.5, 0, limit - 1);
    near[i] = at;
    far[i] = Math.min(near[i]! + 1, limit - 1);
    share[i] = at - near[i]!;
    chroma[i] = (at + 0.499) / 2;
  }
  return { near, far, share, chroma };
}

/**
 * Resizes, colours, pads and normalises a picture into the three planes of a model's input.
 * The shader `LETTERBOX` is its twin.
 */
export function letterbox(
  image: YuvImage,
  { input, region, target }: Placement,
  style: InputStyle,
  out: Float32Array,
): void {
  const [{ data: luma }, { data: u, width: chromaWidth }, { data: v }] = planesOf(image);
  const [redV, greenU, greenV, blueU] = chromaWeights(image.matrix);
  const columns = widthOf(target), rows = heightOf(target), plane = input.width * input.height;
  const { near, far, share, chroma } = taps(region[0], widthOf(region), columns, image.width);
  const down = taps(region[1], heightOf(region), rows, image.height);
  const unit = style.white / 255;
  const red = style.order === "rgb" ? 0 : 2 * plane, blue = 2 * plane - red;
  if (columns * rows < plane) out.fill(PADDING * unit);

  for (let y = 0; y < rows; y++) {
    const upper = down.near[y]! * image.width, lower = down.far[y]! * image.width;
    const lowerShare = down.share[y]!, chromaRow = down.chroma[y]! * chromaWidth;
    let at = (target[1] + y) * input.width + target[0];
    for (let x = 0; x < columns; x++, at++) {
      const left = near[x]!, right = far[x]!, rightShare = share[x]!;
      const a = luma[upper + left]!, c = luma[lower + left]!;
      const top = a + (luma[upper + right]! - a) * rightShare;
      const bottom = c + (luma[lower + right]! - c) * rightShare;
      const grey = (top + (bottom - top) * lowerShare - 16) * LUMA_GAIN;
      const cb = u[chromaRow + chroma[x]!]! - 128, cr = v[chromaRow + chroma[x]!]! - 128;
      const r = grey + redV * cr, g = grey + greenU * cb + greenV * cr, b = grey + blueU * cb;
      out[red + at] = (r < 0 ? 0 : r > 255 ? 255 : r) * unit;
      out[plane + at] = (g < 0 ? 0 : g > 255 ? 255 : g) * unit;
      out[blue + at] = (b < 0 ? 0 : b > 255 ? 255 : b) * unit;
    }
  }
}
