import { assign } from "../core/assign.ts";
import { type Box, centerOf, growBox, iou, lerpBox, spanOf } from "../core/box.ts";
import type { Detection } from "../core/frame.ts";
import { clamp } from "../core/numbers.ts";

/** The fastest that a box is followed or carried on, in its own spans a second: a run. */
const TOP_SPEED = 2;
/** How fast a box grows while it is not seen, in spans a second, as its owner may have turned. */
const DOUBT = 0.15;
/** The seconds of sightings over which a box's speed is measured. */
const SPEED_SPAN = 0.5;
/** A box that never scored above this is most likely nobody, and is covered only briefly. */
const FAINT = 0.3;

interface Sample {
  readonly time: number;
  readonly box: Box;
}

/** The boxes of one thing from look to look. Its identity does not matter, only its cover. */
interface Thread {
  readonly label: string;
  readonly samples: Sample[];
  best: number;
  /** The looks before its first box and after its last. It may be there right up to them. */
  readonly before: number;
  after?: number;
}

function carried(from: Sample, other: Sample | undefined, time: number): Box {
  const span = spanOf(from.box), seconds = time - from.time;
  const [here, there] = [centerOf(from.box), centerOf((other ?? from).box)];
  const [dx, dy] = [0, 1].map((axis) => {
    const speed = (there[axis]! - here[axis]!) / ((other?.time ?? Infinity) - from.time);
    return clamp(speed, -TOP_SPEED * span, TOP_SPEED * span) * seconds;
  }) as [number, number];
  // Both where it was and where it was heading, since it may have stopped.
  const [x1, y1, x2, y2] = growBox(from.box, DOUBT * span * Math.min(Math.abs(seconds), 1));
  return [x1 + Math.min(dx, 0), y1 + Math.min(dy, 0), x2 + Math.max(dx, 0), y2 + Math.max(dy, 0)];
}

/** Says where things are at any time, from where they were seen before and after it. */
export class Cover {
  #threads: Thread[] = [];
  #lookedAt = -Infinity;

  /** The seconds for which something is covered before its first box, and after its last. */
  constructor(readonly lookAhead: number, readonly hold: number) {}

  /** The time of the latest look. */
  get lookedAt(): number {
    return this.#lookedAt;
  }

  /** Takes the boxes of one look. Looks come in order of time. */
  add(time: number, found: readonly Detection[]): void {
    const open = this.#threads.filter((thread) => time <= this.#endOf(thread));
    const pairs = assign(open.flatMap((thread, row) => {
      const last = thread.samples.at(-1)!, span = spanOf(last.box), from = centerOf(last.box);
      const reach = span * (0.15 + TOP_SPEED / 2 * Math.min(time - last.time, SPEED_SPAN));
      return found.flatMap(({ label, box, score }, column) => {
        const to = centerOf(box), near = 1 - Math.hypot(to[0] - from[0], to[1] - from[1]) / reach;
        const alike = label === thread.label && Math.abs(Math.log(spanOf(box) / span)) < 0.5;
        const gain = (near + iou(last.box, box)) * (0.5 + Math.min(score, thread.best));
        return alike && near > 0 ? [{ row, column, gain }] : [];
      });
    }));
    for (const thread of open) thread.after ??= time;
    for (const [column, { label, box, score }] of found.entries()) {
      let thread = open[pairs.find((pair) => pair.column === column)?.row ?? -1];
      if (!thread) {
        this.#threads.push(thread = { label, samples: [], best: 0, before: this.#lookedAt });
      }
      thread.samples.push({ time, box });
      thread.best = Math.max(thread.best, score);
      thread.after = undefined;
    }
    this.#lookedAt = time;
  }

  /** The regions to hide at `time`. Times are asked for in order, and the past is forgotten. */
  at(time: number): Box[] {
    this.#threads = this.#threads.filter((thread) => time <= this.#endOf(thread));
    return this.#threads.flatMap(({ samples, best, before }) => {
      while (samples[1] && samples[1].time < time - SPEED_SPAN - this.hold) samples.shift();
      const next = samples.findIndex((sample) => sample.time >= time);
      const [a, b] = [samples.at(next < 0 ? -1 : next - 1)!, samples[next]];
      if (!b) {
        return [carried(
          a,
          samples.findLast((s) => s.time <= a.time - SPEED_SPAN) ??
            (samples[0] === a ? undefined : samples[0]),
          time,
        )];
      }
      if (next > 0) {
        const unseen = Math.min(time - a.time, b.time - time);
        return [
          growBox(
            lerpBox(a.box, b.box, (time - a.time) / (b.time - a.time)),
            DOUBT * spanOf(a.box) * unseen,
          ),
        ];
      }
      const start = Math.min(before, b.time - (best < FAINT ? 0 : this.lookAhead));
      const later = samples.findLast((s) => s !== b && s.time <= b.time + SPEED_SPAN) ?? samples[1];
      return time < start ? [] : [carried(b, later, time)];
    });
  }

  #endOf({ samples, best, after = Infinity }: Thread): number {
    return Math.max(after, samples.at(-1)!.time + this.hold * (best < FAINT ? 0.25 : 1));
  }
}
