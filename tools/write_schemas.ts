/**
 * Rewrites the JSON Schemas in `schemas/` from the definitions that files are checked with.
 *
 * @module
 */
import * as z from "zod";
import { settingsSchema } from "../src/config/settings_schema.ts";
import { zoneSchema } from "../src/config/zone_schema.ts";

const forEditors = (title: string, schema: z.ZodType) => ({
  title,
  ...z.toJSONSchema(schema, { io: "input", target: "draft-7" }),
});

/** The schemas by their file names. */
export const SCHEMAS: Readonly<Record<string, unknown>> = {
  "zones.json": forEditors("Linger zone file", zoneSchema),
  "settings.json": forEditors("Linger settings file", settingsSchema),
};

if (import.meta.main) {
  for (const [name, schema] of Object.entries(SCHEMAS)) {
    await Deno.writeTextFile(
      new URL(`../schemas/${name}`, import.meta.url),
      `${JSON.stringify(schema)}\n`,
    );
  }
  await new Deno.Command(Deno.execPath(), { args: ["fmt", "-q", "schemas"] }).output();
}
