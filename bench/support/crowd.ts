import type { Detection, Zones } from "../../mod.ts";

/** Someone's box at `time`. People pace to and fro, each in a lane and at a rate of their own. */
function pacer(n: number, time: number, width: number, height: number, tall: number): Detection {
  const spread = (step: number) => (n * step) % 1;
  const x = width * (0.05 + 0.9 * spread(0.7549)) +
    tall * Math.sin(time * (0.5 + spread(0.31)) + n);
  const y = tall + (height - tall) * spread(0.5698) + Math.sin(37 * time + n);
  return { box: [x - 0.2 * tall, y - tall, x + 0.2 * tall, y], score: 0.9, label: "person" };
}

/** The boxes of `count` people who are `tall` pixels high. */
export function crowd(
  count: number,
  time: number,
  width: number,
  height: number,
  tall: number,
): Detection[] {
  return Array.from({ length: count }, (_, n) => pacer(n, time, width, height, tall));
}

/** `count` overlapping concave zones across the picture. */
export function zonesAcross(count: number): Zones {
  const zones = Array.from({ length: count }, (_, i) => {
    const [left, right] = [i / (count + 1), (i + 2) / (count + 1)];
    const polygon = [[left, 0.3], [(left + right) / 2, 0.45], [right, 0.3], [right, 1], [
      left,
      1,
    ]] as const;
    return { name: `zone ${i + 1}`, polygon };
  });
  return { zones };
}
