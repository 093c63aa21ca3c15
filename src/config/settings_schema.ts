import * as z from "zod";
import { EVENT_TYPES } from "../core/event_fields.ts";
import * as field from "./fields.ts";
import { PICTURE_SECTIONS } from "./picture_schema.ts";

const unique = (ids: readonly string[]) => {
  const repeated = ids.find((id, i) => ids.indexOf(id) < i);
  if (repeated) throw new Error(`the id "${repeated}" is given twice`);
};

/** An address is never quoted in a fault, since it may hold a password. */
const address = (...schemes: string[]) =>
  field.text.refine(
    (text) => schemes.includes(URL.parse(text)?.protocol.slice(0, -1) ?? ""),
    `it must be an address that begins with ${
      schemes.map((scheme) => `${scheme}://`).join(" or ")
    }`,
  );

const topic = field.text.refine(
  (text) => /^[^#+$/\0][^#+\0]*(?<!\/)$/.test(text),
  "it cannot hold # or +, or begin or end with /",
);
const list = <T>(item: z.ZodType<T>) =>
  z.preprocess(
    (value) => typeof value === "string" ? [value] : value,
    z.array(item).min(1).max(200),
  );

const camera = field.keys({
  id: field.id.describe("What events and the API call it."),
  source: field.text.describe("Its address, or a video file."),
  zones: field.text.optional().describe("Its zone file."),
  ...PICTURE_SECTIONS,
});

const webhook = field.keys({
  url: address("http", "https").describe("Where each event is posted."),
  secret: field.text.optional().describe("The key that signs each delivery."),
  types: list(field.choice(EVENT_TYPES)).optional().describe("The events to send. Default: all."),
  cameras: list(field.id).optional().describe("The cameras whose events to send. Default: all."),
});

const mqtt = field.keys({
  url: address("mqtt", "mqtts", "ws", "wss").describe("The broker."),
  username: field.text.optional(),
  password: field.text.optional(),
  prefix: topic.optional().describe("The first level of each topic. Default: linger."),
  discovery: field.flag.optional().describe(
    "Whether to announce the zones to Home Assistant. Default: true.",
  ),
  discovery_prefix: topic.optional().describe("Default: homeassistant."),
});

const server = field.keys({
  host: field.text.describe("The address to listen on. Default: 127.0.0.1."),
  port: field.whole(0, 65_535).describe("Default: 8080."),
  data: field.text.describe("The folder for the database and the jobs. Default: linger-data."),
  hosts: list(field.text).describe(
    "Other names by which the server is reached, such as a proxy's.",
  ),
  cors: list(address("http", "https")).describe(
    "The origins whose pages may use the API. Default: none.",
  ),
  max_cameras: field.whole(1, 10_000).describe("Default: 64."),
  max_clients: field.whole(1, 100_000).describe(
    "Event streams, previews and exports at once. Default: 1000.",
  ),
  max_upload_mb: field.whole(1, 1_000_000).describe("The largest upload. Default: 2000."),
}).partial();

/** The keys that only the server reads. */
export const SERVER_KEYS: readonly string[] = [
  "cameras",
  "webhooks",
  "mqtt",
  "retention",
  "server",
];

/** The settings file. Every key is optional. */
export const settingsSchema: z.ZodType<Record<string, unknown>> = field.keys({
  $schema: z.string().optional().describe("The address of this schema, for editors."),
  zones: field.text.optional().describe("The zone file of a source that names none."),
  ...PICTURE_SECTIONS,
  cameras: z.array(camera).max(10_000).superRefine(
    field.passing((all) => unique(all.map(({ id }) => id))),
  ).optional(),
  webhooks: z.array(webhook).max(100).optional(),
  mqtt: mqtt.optional(),
  retention: field.threshold.optional().describe(
    "How long events, snapshots and jobs are kept, or off. Default: 30d.",
  ),
  server: server.optional(),
});
