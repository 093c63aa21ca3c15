import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { messageOf } from "../../core/errors.ts";
import { writeAll } from "../../system/write_all.ts";
import { ApiError } from "../api_error.ts";

const FORM_LIMITS = { files: 1, fields: 8, fieldSize: 2 ** 20 };

async function save(chunks: AsyncIterable<Uint8Array>, path: string): Promise<void> {
  using file = await Deno.open(path, { write: true, createNew: true });
  for await (const chunk of chunks) await writeAll(file, chunk);
}

async function saveForm(
  body: AsyncIterable<Uint8Array>,
  type: string,
  path: string,
): Promise<Record<string, string>> {
  const { Busboy } = await import("@fastify/busboy");
  const form = new Busboy({ headers: { "content-type": type }, limits: FORM_LIMITS });
  const fields: Record<string, string> = {};
  let saving: Promise<void> | undefined, file: Readable | undefined;
  form.on("field", (name, value) => fields[name] = value);
  form.on("file", (_field, stream, name) => {
    if (name) fields.name ??= name;
    saving = save(file = stream, path);
    saving.catch((error) => form.destroy(error));
  });
  await pipeline(Readable.from(body), form).catch(async (error) => {
    file?.destroy();
    await saving?.catch(() => {});
    throw error;
  });
  if (!saving) throw new ApiError(400, "the form holds no file");
  await saving;
  return fields;
}

/** The request's body, refused as soon as it is known to be over `limit` bytes. */
export async function* limitedBody(
  request: Request,
  limit: number,
  what: string,
): AsyncGenerator<Uint8Array> {
  const refusal = new ApiError(413, `the body is over the limit of ${what}`);
  if (Number(request.headers.get("content-length")) > limit) throw refusal;
  let size = 0;
  for await (const chunk of request.body?.values({ preventCancel: true }) ?? []) {
    if ((size += chunk.length) > limit) throw refusal;
    yield chunk;
  }
}

/** Streams a video to `path`, from the body itself or from a form, and gives the form's other fields. */
export async function saveUpload(
  request: Request,
  path: string,
  megabytes: number,
): Promise<Record<string, string>> {
  const body = limitedBody(request, megabytes * 1e6, `${megabytes} MB`);
  const type = request.headers.get("content-type") ?? "";
  try {
    return /^multipart\/form-data/i.test(type)
      ? await saveForm(body, type, path)
      : (await save(body, path), {});
  } catch (error) {
    if (error instanceof ApiError) throw error;
    if (/no space left/i.test(messageOf(error))) {
      throw new ApiError(507, "the server's disk is full");
    }
    throw new ApiError(400, `the upload cannot be read: ${messageOf(error)}`);
  }
}
