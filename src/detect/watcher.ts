import type { Box } from "../core/box.ts";
import type { Detection, Frame, Search } from "../core/frame.ts";
import { lookGap } from "../core/look_rate.ts";
import { ChangeGate } from "./change_gate.ts";
import type { Detector } from "./detector.ts";

/** Weaker boxes than this are noise, whatever the confidence. */
const FLOOR = 0.1;
/** Seconds between looks at a picture in which nothing moves. */
const STILL_INTERVAL = 1;
/** Seconds for which looks go on after a movement, so that a newcomer is confirmed. */
const SETTLING = 0.3;
/**
 * The gate uses the boxes of a look at least this many seconds old. Waiting for the newest would
 * leave one look in flight at a time, and taking whichever is ready would depend on the machine.
 */
const KNOWN_AFTER = 0.35;

interface WatcherOptions {
  readonly search: Search;
  readonly looksPerSecond: number;
  readonly skipStill: boolean;
  /** The part of a frame to look at. */
  readonly regionOf: (frame: Frame) => Box;
}

interface PastLook {
  readonly time: number;
  readonly found: Promise<readonly Detection[]>;
}

/** Decides which frames of one stream the detector looks at. */
export class Watcher {
  #gate?: ChangeGate;
  /** The recent looks, oldest first. */
  #looks: PastLook[] = [];
  #turnAt = -Infinity;
  #movedAt = -Infinity;
  #inFlight = 0;
  #forgone = 0;

  constructor(readonly detector: Detector, readonly options: WatcherOptions) {}

  /** Looks that have begun and not ended. */
  get inFlight(): number {
    return this.#inFlight;
  }

  /** Decides about a frame, and gives a promise that is kept once the frame has its boxes. */
  async begin(frame: Frame): Promise<{ done?: Promise<void> }> {
    const { search, looksPerSecond } = this.options;
    frame.search = search;
    const due = frame.time - this.#turnAt >= lookGap(looksPerSecond, frame.source.fps) - 2e-6;
    let done: Promise<void> | undefined;
    if (frame.image && due) {
      // A camera does not wait. With the detector behind, each one looks less often instead.
      if (frame.source.live && this.#inFlight >= (this.detector.lanes ?? 1)) this.#forgone++;
      else ({ done } = await this.#takeTurn(frame));
    }
    if (frame.source.live) frame.forgoneLooks = this.#forgone;
    if (frame.last) [this.#looks, this.#gate, this.#turnAt] = [[], undefined, -Infinity];
    return { done };
  }

  async #takeTurn(frame: Frame): Promise<{ done: Promise<void> }> {
    const { source, time } = frame;
    const region = this.options.regionOf(frame);
    this.#turnAt = time;
    if (this.options.skipStill && await this.#isStill(frame, region)) {
      frame.still = true;
    } else {
      this.#gate?.markLooked();
      const floor = Math.min(FLOOR, this.options.search.confidence);
      const find = async () =>
        await this.detector.find(frame.image!, { source, time, region, floor });
      this.#inFlight++;
      this.#looks.push({ time, found: find().finally(() => this.#inFlight--) });
    }
    while (this.#looks[1] && this.#looks[1].time <= time - KNOWN_AFTER) this.#looks.shift();
    return { done: this.#looks.at(-1)!.found.then((found) => void (frame.detections = found)) };
  }

  async #isStill({ image, time, source }: Frame, region: Box): Promise<boolean> {
    this.#gate ??= new ChangeGate(source);
    this.#gate.show(image!);
    const latest = this.#looks.at(-1);
    if (latest && time - this.#movedAt < SETTLING) return false;
    const settled = this.#looks.findLast((look) => look.time <= time - KNOWN_AFTER);
    const known = (await settled?.found ?? [])
      .filter(({ score }) => score >= this.options.search.confidence).map(({ box }) => box);
    if (!latest || this.#gate.hasMoved(known, region)) this.#movedAt = time;
    return this.#movedAt !== time && time - latest!.time < STILL_INTERVAL - 1e-3;
  }
}
