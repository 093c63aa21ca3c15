/**
 * Compiles `src/detect/letterbox.c` into a module. It needs clang and lld.
 *
 * @module
 */
import { createHash } from "node:crypto";
import { fileURLToPath } from "node:url";

const source = new URL("../src/detect/letterbox.c", import.meta.url);
const compiled = await Deno.makeTempFile({ suffix: ".wasm" });
const { success } = await new Deno.Command("clang", {
  args: [
    ...["--target=wasm32", "-O3", "-msimd128", "-nostdlib", "-ffreestanding"],
    ...["-Wl,--no-entry,--strip-all", "-o", compiled, fileURLToPath(source)],
  ],
}).spawn().status;
if (!success) Deno.exit(1);

await Deno.writeTextFile(
  new URL("../src/detect/letterbox_wasm.ts", import.meta.url),
  `// Made by tools/build_kernels.ts from letterbox.c, whose SHA-256 is
// ${createHash("sha256").update(await Deno.readFile(source)).digest("hex")}

/** The compiled kernel, in base64. */
export const LETTERBOX_WASM: string =
  "${(await Deno.readFile(compiled)).toBase64()}";
`,
);
await Deno.remove(compiled);
