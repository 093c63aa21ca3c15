import { equal, ok } from "node:assert/strict";

export function near(actual: number, expected: number, within: number, what = "value") {
  ok(Math.abs(actual - expected) <= within, `${what} is ${actual}, not ${expected} ± ${within}`);
}

export function allNear(actual: ArrayLike<number>, expected: ArrayLike<number>, within: number) {
  equal(actual.length, expected.length, `got ${actual.length} values, not ${expected.length}`);
  for (let i = 0; i < actual.length; i++) {
    if (!(Math.abs(actual[i] - expected[i]) <= within)) {
      near(actual[i], expected[i], within, `value ${i}`);
    }
  }
}

export const ofType = (events, type) => events.filter((event) => event.type === type);

/** Each birth has one later death, and each entry one later exit. */
export function assertPairedUp(events) {
  const open = new Set();
  for (const { type, run, camera, track_id, zone } of events) {
    const key = JSON.stringify([run, camera, track_id, type.startsWith("track") ? null : zone]);
    if (/born|enter|crowding_start/.test(type)) {
      ok(!open.has(key), `${type} twice for ${key}`);
      open.add(key);
    } else if (/dead|exit|crowding_end/.test(type)) {
      ok(open.delete(key), `${type} unopened for ${key}`);
    } else if (type === "loitering") ok(open.has(key), `loitering outside a visit for ${key}`);
  }
  equal(open.size, 0, `never closed: ${[...open]}`);
}
