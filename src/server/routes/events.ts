import * as z from "zod";
import * as field from "../../config/fields.ts";
import { DwellHistogram } from "../../core/dwell_histogram.ts";
import { csvRow, EVENT_COLUMNS, eventRow } from "../../sinks/csv.ts";
import type { EventTable } from "../../store/event_table.ts";
import type { HistoryFilter, StoredEvent } from "../../store/filter.ts";
import { sleep } from "../../system/sleep.ts";
import { ApiError } from "../api_error.ts";
import { checked, type Route, route } from "../route.ts";
import { serverSentEvents, SSE_HEADERS } from "../sse.ts";
import { eventId, periodKeys, placeKeys, topicKeys } from "./inputs.ts";

const PAGE = { usual: 100, most: 1000 };
const paging = { limit: field.whole(1, PAGE.most).optional() };

function pageOf(
  table: EventTable,
  filter: HistoryFilter,
  limit = PAGE.usual,
): { events: StoredEvent[]; next: number | null } {
  const found = table.page(filter, limit + 1), events = found.slice(0, limit);
  return { events, next: found.length > limit ? events.at(-1)!.id : null };
}

/** Every page, with a turn for the cameras between each two. */
async function* allPages(table: EventTable, filter: HistoryFilter): AsyncGenerator<StoredEvent[]> {
  for (let after: number | null = filter.after ?? 0; after !== null; await sleep(0)) {
    const { events, next } = pageOf(table, { ...filter, after }, PAGE.most);
    if (events.length) yield events;
    after = next;
  }
}

async function totalsOver(table: EventTable, filter: HistoryFilter): Promise<object> {
  const zones = new Map<
    string,
    { camera: string; zone: string; entries: number; loiterers: number; dwells: DwellHistogram }
  >();
  const lines = new Map<string, { camera: string; line: string; in: number; out: number }>();
  const type = ["zone_enter", "loitering", "zone_exit", "line_cross"];
  for await (const events of allPages(table, { ...filter, type })) {
    for (const event of events) {
      const { camera } = event;
      if (event.type === "line_cross") {
        lines.getOrInsert(`${camera}/${event.line}`, {
          camera,
          line: event.line,
          in: 0,
          out: 0,
        })[event.direction]++;
      } else if ("zone" in event) {
        const blank = () => ({
          camera,
          zone: event.zone,
          entries: 0,
          loiterers: 0,
          dwells: new DwellHistogram(),
        });
        const totals = zones.getOrInsertComputed(`${camera}/${event.zone}`, blank);
        if (event.type === "zone_exit") totals.dwells.add(event.dwell);
        else totals[event.type === "loitering" ? "loiterers" : "entries"]++;
      }
    }
  }
  return {
    zones: [...zones.values()].map(({ dwells, ...counts }) => ({
      ...counts,
      dwell: dwells.spread,
    })),
    lines: [...lines.values()],
  };
}

export const EVENT_ROUTES: readonly Route[] = [
  route({
    method: "get",
    path: "/api/events/stream",
    summary: "Events as they are stored, from now or after Last-Event-ID",
    input: field.keys(topicKeys),
    answer: [200, "text/event-stream"],
    handle({ context, input, log, streams }) {
      // A browser that reconnects sends its first address again, so the header is the newer.
      const header = context.req.header("last-event-id");
      const resumed = header
        ? checked(z.object({ "Last-Event-ID": eventId }), {
          "Last-Event-ID": header,
        })["Last-Event-ID"]
        : undefined;
      const after = resumed ?? input.after ?? log.latestId;
      const body = streams.body(
        context.req.raw,
        (signal) => serverSentEvents(log, after, input, signal),
      );
      return context.newResponse(body, 200, SSE_HEADERS);
    },
  }),
  route({
    method: "get",
    path: "/api/events",
    summary:
      "A page of stored events, oldest first. Give `next` as `after` for the one that follows",
    input: field.keys({ ...topicKeys, ...periodKeys, ...paging }),
    handle: ({ context, input, log }) =>
      context.json(pageOf(log.table, input, input.limit) as object),
  }),
  route({
    method: "get",
    path: "/api/events.csv",
    summary: "All the stored events that match, as CSV",
    input: field.keys({ ...topicKeys, ...periodKeys }),
    answer: [200, "text/csv"],
    handle({ context, input, log, streams }) {
      const columns = ["id", "run", ...EVENT_COLUMNS];
      const body = streams.body(context.req.raw, async function* () {
        yield csvRow(columns);
        for await (const events of allPages(log.table, input)) {
          yield events.map((event) => eventRow(event, columns)).join("");
        }
      });
      return context.newResponse(body, 200, {
        "content-type": "text/csv; charset=utf-8",
        "content-disposition": 'attachment; filename="events.csv"',
      });
    },
  }),
  route({
    method: "get",
    path: "/api/events/:id/snapshot.jpg",
    summary: "The picture of a loitering or entry alert",
    input: z.object({ id: eventId }),
    answer: [200, "image/jpeg"],
    async handle({ context, input, snapshots }) {
      const jpeg = await snapshots.of(input.id, AbortSignal.timeout(10_000));
      if (!jpeg) throw new ApiError(404, `event ${input.id} has no snapshot`);
      return context.body(jpeg, 200, { "content-type": "image/jpeg" });
    },
  }),
  route({
    method: "get",
    path: "/api/runs/:run/tracks/:id",
    summary: "One track's events, in pages, in the order in which they became known",
    input: field.keys({ run: field.id, id: eventId, after: eventId.optional(), ...paging }),
    handle({ context, input: { run, id, after, limit }, log }) {
      const page = pageOf(log.table, { track: { run, id }, after }, limit);
      if (!page.events.length && !after) {
        throw new ApiError(404, `run "${run}" has no stored track ${id}`);
      }
      return context.json(page as object);
    },
  }),
  route({
    method: "get",
    path: "/api/stats",
    summary: "Entries and dwell for each zone, and crossings for each line, over a period",
    input: field.keys({ ...placeKeys, ...periodKeys }),
    handle: async ({ context, input, log }) => context.json(await totalsOver(log.table, input)),
  }),
];
