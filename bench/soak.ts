/**
 * Four cameras for twenty minutes, one of them dropping every minute. It prints what the server and
 * its children hold each minute, and fails if the last minutes hold more than the early ones.
 *
 * @module
 */
import { sleep } from "../src/system/sleep.ts";
import { DATA, quantile, requireData, run, scratch } from "./support/data.ts";
import { cameraUrl, startCamera, startServer } from "./support/live.ts";
import { holdingsOf } from "./support/processes.ts";

const MINUTES = 20;

requireData();
using folder = scratch();
const video = `${folder.path}/looped.mp4`;
await run(
  "ffmpeg",
  "-stream_loop",
  9,
  "-i",
  `${DATA}/data/clips/one-by-one.mp4`,
  "-an",
  "-c",
  "copy",
  video,
);
await using steady = await startCamera(video);
let flaky = await startCamera(video);
const cameras = [steady, steady, steady, flaky].map((camera, i) => ({
  id: `c${i}`,
  source: cameraUrl(camera),
}));
await using server = await startServer(folder.path, { cameras, blur: { targets: ["person"] } });

const samples: ReturnType<typeof holdingsOf>[] = [];
for (let minute = 1; minute <= MINUTES; minute++) {
  await sleep(57);
  samples.push(holdingsOf(server.pid));
  console.log(`minute ${minute}: ${JSON.stringify(samples.at(-1))}`);
  Deno.kill(flaky.pid, "SIGKILL");
  await sleep(2.5);
  flaky = await startCamera(video, flaky.address);
}
await flaky[Symbol.asyncDispose]();
const { events } =
  await (await fetch(`${server.address}/api/events?type=source_restored&camera=c3`)).json();
console.log(`the dropping camera was restored ${events.length} times`);

for (const key of ["megabytes", "files", "children"] as const) {
  const [early, late] = [samples.slice(3, 8), samples.slice(-5)].map((some) =>
    quantile(some.map((sample) => sample[key]), 0.5)
  );
  console.log(`${key}: ${early} in minutes 4 to 8, and ${late} in the last five`);
  if (late! > 1.1 * early!) Deno.exitCode = 1;
}
