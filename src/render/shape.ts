import type { Box, Point } from "../core/box.ts";
import type { Triple } from "../core/image.ts";
import type { Polygon } from "../core/polygon.ts";
import { blendRun } from "./blend.ts";
import { rasterize, RUN_LENGTH } from "./rasterize.ts";
import { pixelsIn, type Surface } from "./surface.ts";

/** The longest side of any picture, and so the furthest that a shape need be rasterised. */
const LIMIT = 16_384;

/** Outlines that are rasterised once, and can then be painted in any colour at any place. */
export class Shape {
  /** For layers at full and at half size. */
  readonly #runs: Int32Array[] = [];

  constructor(readonly contours: readonly Polygon[]) {}

  /** @param offset Even numbers of pixels, so that half-size layers line up. */
  paint(surface: Surface, color: Triple, opacity = 1, offset: Point = [0, 0]): void {
    if (opacity <= 0) return;
    const levels = surface.levels(color);
    for (const [index, layer] of surface.layers.entries()) {
      const { width, height, shift } = layer, level = levels[index]!;
      const runs = this.#runs[shift] ??= rasterize(this.contours, 1 / (1 << shift), LIMIT);
      const dx = offset[0] >> shift, dy = offset[1] >> shift;
      for (let i = 0; i < runs.length; i += RUN_LENGTH) {
        const y = runs[i]! + dy, x = runs[i + 1]! + dx;
        if (y < 0 || y >= height) continue;
        const start = y * width + Math.max(x, 0),
          end = y * width + Math.min(x + runs[i + 2]!, width);
        blendRun(layer, start, end, level, Math.round(runs[i + 3]! * opacity));
      }
    }
  }
}

/** Paints every pixel that `box` touches. */
export function fillBox(surface: Surface, box: Box, color: Triple): void {
  const levels = surface.levels(color);
  for (const [index, layer] of surface.layers.entries()) {
    const [x1, y1, x2, y2] = pixelsIn(layer, box);
    for (let y = y1; y < y2; y++) {
      blendRun(layer, y * layer.width + x1, y * layer.width + x2, levels[index]!, 256);
    }
  }
}

/** The nearest even number. */
export function even(value: number): number {
  return 2 * Math.round(value / 2);
}

function arc([x, y]: Point, radius: number, from: number, turns: number): Point[] {
  const steps = Math.ceil(turns * (8 + 2 * Math.min(radius, 12)));
  return Array.from({ length: steps + 1 }, (_, i) => {
    const angle = 2 * Math.PI * (from + turns * i / steps);
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
}

export function disc(center: Point, radius: number): Polygon {
  return arc(center, radius, 0, 1);
}

export function roundedBox([x1, y1, x2, y2]: Box, radius: number): Polygon {
  return [
    ...arc([x2 - radius, y2 - radius], radius, 0, 0.25),
    ...arc([x1 + radius, y2 - radius], radius, 0.25, 0.25),
    ...arc([x1 + radius, y1 + radius], radius, 0.5, 0.25),
    ...arc([x2 - radius, y1 + radius], radius, 0.75, 0.25),
  ];
}

/** A line through `points` with round ends and joins. All its parts wind the same way. */
export function stroke(points: readonly Point[], thickness: number): Polygon[] {
  return points.slice(1).map((b, i) => {
    const a = points[i]!, turn = Math.atan2(b[1] - a[1], b[0] - a[0]) / (2 * Math.PI);
    return [...arc(b, thickness / 2, turn - 0.25, 0.5), ...arc(a, thickness / 2, turn + 0.25, 0.5)];
  });
}
