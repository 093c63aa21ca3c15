import { formatClock } from "../core/duration.ts";
import { isAlert } from "../core/event_fields.ts";
import type { LingerEvent } from "../core/events.ts";
import type { FrameInfo } from "../pipeline/options.ts";

const seconds = (value: number) => `${value.toFixed(1)} s`;
const count = (n: number, noun: string, plural = `${noun}s`) => `${n} ${n === 1 ? noun : plural}`;

function sentence(event: LingerEvent): string {
  const who = "track_id" in event ? `${event.label} #${event.track_id}` : "";
  switch (event.type) {
    case "track_born":
      return `${who} appeared`;
    case "track_lost":
      return `${who} is out of sight`;
    case "track_recovered":
      return `${who} is back after ${seconds(event.absent)}`;
    case "track_dead":
      return `${who} is gone after ${seconds(event.age)}`;
    case "zone_enter":
      return `${who} entered ${event.zone}`;
    case "loitering":
      return `${who} is loitering in ${event.zone} (${seconds(event.dwell)})`;
    case "zone_exit":
      return `${who} ${event.reason === "end" ? "was still in" : "left"} ${event.zone} after ${
        seconds(event.dwell)
      }`;
    case "line_cross":
      return `${who} crossed ${event.line}, going ${event.direction}`;
    case "crowding_start":
      return `${event.zone} is crowded (${event.count})`;
    case "crowding_end":
      return `${event.zone} is no longer crowded (${event.count})`;
    case "source_lost":
      return `${event.camera} is lost: ${event.reason}`;
    case "source_restored":
      return `${event.camera} is back`;
  }
}

/** An event as a line for a person to read. */
export function readableEvent(event: LingerEvent, color: boolean): string {
  const when = `${formatClock(event.time)}.${Math.floor(event.time * 10 + 1e-6) % 10}`.padStart(8);
  const text = sentence(event).replace(/\p{Cc}/gu, " ");
  const line = `${when}  ${isAlert(event) ? "ALERT " : "      "}${text}`;
  const style = isAlert(event) ? "1;31" : event.type.startsWith("track_") ? "2" : "0";
  return color ? `\x1b[${style}m${line}\x1b[0m` : line;
}

/** What a run came to, from its last frame. */
export function readableSummary(last: FrameInfo, tracks: number, elapsed: number): string {
  const frames = count(last.source.width ? last.index + 1 : 0, "frame");
  const dropped = last.dropped ? `, ${last.dropped} dropped` : "";
  return [
    `${frames} (${formatClock(last.time)}) in ${seconds(elapsed)}${dropped}, ${
      count(tracks, "track")
    }`,
    ...last.zones.map(({ name, entries, loiterers, dwell }) =>
      `  ${name}: ${count(entries, "visit")}, ${loiterers} loitering` +
      (entries ? `, median ${seconds(dwell.median)}, longest ${seconds(dwell.max)}` : "")
    ),
    ...last.lines.map((line) => `  ${line.name}: ${line.in} in, ${line.out} out`),
  ].join("\n");
}
