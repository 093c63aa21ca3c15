import { decode, Monitor, type YuvImage } from "../mod.ts";
import { loadOverlays } from "../src/render/annotate.ts";
import { BLUR_STYLES, obscurer } from "../src/render/obscure.ts";
import { drawOnYuv } from "../src/render/surface.ts";
import { crowd, zonesAcross } from "./support/crowd.ts";
import { DATA, HAS_DATA, run } from "./support/data.ts";

const SIZE = { width: 1920, height: 1080 };
const STREET = `${DATA}/data/clips/street-1080p.mp4`;
const monitor = new Monitor({ ...SIZE, fps: 25, zones: zonesAcross(4) });
const frames = Array.from(
  { length: 250 },
  (_, n) => monitor.update(crowd(10, n / 25, 1920, 1080, 450)),
).slice(25);
const overlays = await loadOverlays();
const image: YuvImage = HAS_DATA
  ? (await Array.fromAsync(decode(STREET, { duration: 0.01 })))[0]!.image!
  : { ...SIZE, data: new Uint8Array(1920 * 1080 * 1.5).map((_, i) => i * i), matrix: "bt709" };
let next = 0;

function paint(blur: ReturnType<typeof obscurer> | undefined, drawn: boolean): void {
  const frame = frames[next++ % frames.length]!;
  drawOnYuv(image, (surface) => {
    for (const { box } of blur ? frame.detections! : []) blur!(surface, box);
    if (drawn) overlays.paint(surface, frame, frame);
  });
}

const group = "1080p, ten people and four zones";
const gaussian = obscurer({});
Deno.bench("blur and overlays", { group, baseline: true }, () => paint(gaussian, true));
Deno.bench("overlays", { group }, () => paint(undefined, true));
for (
  const options of [...BLUR_STYLES.map((style) => ({ style })), { kernel: 51 }, { kernel: 201 }]
) {
  const blur = obscurer(options);
  Deno.bench(`blur, ${Object.entries(options)[0]!.join(" ")}`, { group }, () => paint(blur, false));
}

/** The processor time, in milliseconds, that ffmpeg spends on each frame of the street. */
async function ffmpegCost(...output: string[]): Promise<number> {
  const { err } = await run(
    "ffmpeg",
    "-benchmark",
    "-i",
    STREET,
    "-frames",
    200,
    ...output,
    "-f",
    "null",
    "-",
  );
  const [, user, system] = /utime=([\d.]+)s stime=([\d.]+)s/.exec(err)!;
  return (Number(user) + Number(system)) * 1000 / 200;
}

if (HAS_DATA) {
  const x264 = await ffmpegCost("-c:v", "libx264", "-preset", "veryfast", "-crf", "23") -
    await ffmpegCost();
  console.log(`x264 spends ${x264.toFixed(1)} ms of processor time on a 1080p frame of the street`);
}
