/**
 * Each stage, and the whole pipeline, over the same two seconds of 1080p video.
 *
 * @module
 */
import {
  analyze,
  annotate,
  decode,
  detect,
  dwell,
  encode,
  type Frame,
  loadZones,
  openDetector,
  track,
} from "../mod.ts";
import { BANDS, DATA, HAS_DATA, scratch } from "./support/data.ts";

if (HAS_DATA) {
  const video = `${DATA}/data/clips/street-1080p.mp4`, duration = 2;
  const [zones, detector] = [await loadZones(BANDS), await openDetector()];
  const bench = (name: string, fn: (timer: Deno.BenchContext) => Promise<void>) =>
    Deno.bench({
      name,
      group: "50 frames of 1080p",
      baseline: name === "decode",
      n: 3,
      warmup: 1,
      fn,
    });
  const copies = (frames: Frame[]) =>
    ReadableStream.from(
      frames.map((frame) => ({ ...structuredClone(frame), source: frames[0]!.source })),
    );

  bench("decode", () => decode(video, { duration }).pipeTo(new WritableStream()));
  let frames = await Array.fromAsync(decode(video, { duration }));
  const stages = {
    detect: () => detect({ detector }),
    track: () => track({ zones }),
    dwell: () => dwell({ zones }),
    annotate: () => annotate({ blur: "person" }),
  };
  for (const [name, stage] of Object.entries(stages)) {
    const input = frames;
    frames = await Array.fromAsync(copies(input).pipeThrough(stage()));
    bench(name, async (timer) => {
      const source = copies(input);
      timer.start();
      await source.pipeThrough(stage()).pipeTo(new WritableStream());
      timer.end();
    });
  }
  bench("encode", async () => {
    using folder = scratch();
    await ReadableStream.from(frames).pipeTo(encode(`${folder.path}/out.mp4`));
  });
  bench(
    "analyze, events only",
    async () => void await Array.fromAsync(analyze(video, { zones, detector, duration })),
  );
  bench("analyze, with blurred video", async () => {
    using folder = scratch();
    await Array.fromAsync(
      analyze(video, { zones, detector, duration, blur: "person", out: `${folder.path}/out.mp4` }),
    );
  });
} else console.log("skipping the stages: they need the footage that docs/development.md lists");
