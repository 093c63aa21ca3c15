/** Writes all of `data`, however few bytes each call takes. */
export async function writeAll(
  writer: { write(data: Uint8Array): Promise<number> },
  data: Uint8Array,
): Promise<void> {
  for (let done = 0; done < data.length;) done += await writer.write(data.subarray(done));
}

/** Like {@link writeAll}, but blocks until it is done. */
export function writeAllSync(
  writer: { writeSync(data: Uint8Array): number },
  data: Uint8Array,
): void {
  for (let done = 0; done < data.length;) done += writer.writeSync(data.subarray(done));
}
