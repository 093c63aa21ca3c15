import { Monitor } from "../mod.ts";
import { crowd, zonesAcross } from "./support/crowd.ts";

for (const count of [50, 500]) {
  const monitor = new Monitor({ width: 3840, height: 2160, fps: 8, zones: zonesAcross(10) });
  let frame = 0;
  Deno.bench(
    `${count} people, 10 zones`,
    { group: "track and dwell", baseline: count === 50 },
    (timer) => {
      const boxes = crowd(count, frame++ / 8, 3840, 2160, 120);
      timer.start();
      monitor.update(boxes);
      timer.end();
    },
  );
}

/** A scene with 50 people in it, each of whom stays for two seconds. */
class Turnover {
  readonly #monitor = new Monitor({
    width: 3840,
    height: 2160,
    fps: 8,
    zones: { ...zonesAcross(10), max_age: "1s" },
  });
  #frame = 0;
  dead = 0;

  step(): void {
    const frame = this.#frame++;
    const boxes = crowd(100, frame / 80, 3840, 2160, 120).filter((_, n) => (frame + n) % 32 < 16);
    this.dead +=
      this.#monitor.update(boxes).events.filter(({ type }) => type === "track_dead").length;
  }
}

for (const gone of [500, 50_000]) {
  let scene: Turnover | undefined;
  Deno.bench(`after ${gone} tracks`, {
    group: "turnover",
    baseline: gone === 500,
    n: 200,
    warmup: 1,
  }, (timer) => {
    const fresh = !scene;
    scene ??= new Turnover();
    while (scene.dead < gone) scene.step();
    if (fresh) {
      (globalThis as { gc?: () => void }).gc?.();
      console.log(
        `heap after ${gone} tracks: ${(Deno.memoryUsage().heapUsed / 1e6).toFixed(1)} MB`,
      );
    }
    timer.start();
    scene.step();
    timer.end();
  });
}
