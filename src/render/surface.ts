import type { Box, Size } from "../core/box.ts";
import { InputError } from "../core/errors.ts";
import {
  type Plane,
  planesOf,
  type RgbImage,
  type Triple,
  type YuvImage,
  yuvOf,
} from "../core/image.ts";
import { clamp } from "../core/numbers.ts";

/** One plane of a surface. */
export interface Layer extends Plane {
  /** The same bytes, for reading and writing four at a time. */
  readonly words: DataView;
  /** 1 if it is half the picture's size, else 0. */
  readonly shift: number;
}

/** A picture to draw on, whether its planes are Y, U and V or R, G, B and A. */
export interface Surface extends Size {
  readonly layers: readonly Layer[];
  /** A colour as a level for each layer. */
  levels(color: Triple): readonly number[];
}

function layerOf(plane: Plane, shift: number): Layer {
  const { buffer, byteOffset, length } = plane.data;
  return { ...plane, shift, words: new DataView(buffer, byteOffset, length) };
}

export function yuvSurface(image: YuvImage): Surface {
  return {
    width: image.width,
    height: image.height,
    layers: planesOf(image).map((plane, i) => layerOf(plane, i ? 1 : 0)),
    levels: (color) => yuvOf(color, image.matrix),
  };
}

/** Lets `draw` change an RGB or RGBA image. */
export function drawOnRgb(image: RgbImage, draw: (surface: Surface) => void): void {
  const { data, width, height } = image;
  const pixels = width * height, channels = data.length / pixels;
  if (channels !== 3 && channels !== 4) {
    throw new InputError(
      `a ${width}×${height} image has ${3 * pixels} bytes as RGB or ${
        4 * pixels
      } as RGBA, not ${data.length}`,
    );
  }
  const layers = Array.from({ length: channels }, (_, channel) => {
    const plane = new Uint8Array(pixels);
    for (let i = 0; i < pixels; i++) plane[i] = data[i * channels + channel]!;
    return layerOf({ data: plane, width, height }, 0);
  });
  draw({ width, height, layers, levels: (color) => [...color, 255] });
  for (const [channel, { data: plane }] of layers.entries()) {
    for (let i = 0; i < pixels; i++) data[i * channels + channel] = plane[i]!;
  }
}

/** The whole pixels of `layer` that a box in the picture touches. */
export function pixelsIn({ width, height, shift }: Layer, box: Box): Box {
  const scale = 1 / (1 << shift);
  return [
    clamp(Math.floor(box[0] * scale), 0, width),
    clamp(Math.floor(box[1] * scale), 0, height),
    clamp(Math.ceil(box[2] * scale), 0, width),
    clamp(Math.ceil(box[3] * scale), 0, height),
  ];
}
