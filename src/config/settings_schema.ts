import * as z from "zod";
import * as field from "./fields.ts";
import { PICTURE_SECTIONS } from "./picture_schema.ts";

/** The settings file. Every key is optional. */
export const settingsSchema: z.ZodType<Record<string, unknown>> = field.keys({
  $schema: z.string().optional().describe("The address of this schema, for editors."),
  zones: field.text.optional().describe("A zone file."),
  ...PICTURE_SECTIONS,
});
