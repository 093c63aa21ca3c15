import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
/** Weights and footage that may not be in the repository. See docs/development.md. */
export const SHARED = Deno.env.get("LINGER_TEST_DATA") ?? `${ROOT}../shared`;
export const MODELS = `${SHARED}/models`;

/** Test options that skip, saying why, unless `present`. CI with all the parts fails instead. */
export function needs(present: unknown, what: string) {
  if (present) return {};
  if (Deno.env.get("LINGER_TEST_EVERYTHING")) throw new Error(`${what} is missing`);
  console.log(`skipping the tests that need ${what}`);
  return { skip: `needs ${what}` };
}

export const needsData = () => needs(existsSync(MODELS), "the weights and footage in ../shared");

export function succeeds(command: string, ...args: string[]) {
  try {
    return new Deno.Command(command, { args }).outputSync().success;
  } catch {
    return false;
  }
}

const scratchRoot = Deno.makeTempDirSync({ prefix: "linger-test-" });
addEventListener("unload", () => Deno.removeSync(scratchRoot, { recursive: true }));

/** A new empty folder. */
export const folder = () => Deno.makeTempDirSync({ dir: scratchRoot });

/** A path in a new folder, holding `content` if given. */
export function file(name: string, content?: string | Uint8Array) {
  const path = `${folder()}/${name}`;
  if (content !== undefined) {
    Deno.writeFileSync(
      path,
      typeof content === "string" ? new TextEncoder().encode(content) : content,
    );
  }
  return path;
}

export const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

/** Waits for `probe` to give something, and gives it. */
export async function eventually<T>(
  probe: () => T | Promise<T>,
  seconds = 30,
): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; await pause(25)) {
    const value = await probe();
    if (value) return value;
  }
  throw new Error(`still waiting after ${seconds} s for ${probe}`);
}

/** The ids of the ffmpeg processes whose command line holds `text`. */
export function ffmpegsWith(text: string) {
  const { stdout } = new Deno.Command("ps", { args: ["-Aww", "-o", "pid=,args="] }).outputSync();
  return new TextDecoder().decode(stdout).split("\n")
    .filter((line) => /^\s*\d+ \S*ffmpeg /.test(line) && line.includes(text)).map((line) =>
      parseInt(line)
    );
}
