import { homedir } from "node:os";
import { join } from "node:path";

/** Where this system keeps a user's files that can be fetched again. */
export function cacheFolder(): string {
  const usual = Deno.build.os === "windows"
    ? Deno.env.get("LOCALAPPDATA") ?? join(homedir(), "AppData", "Local")
    : join(homedir(), Deno.build.os === "darwin" ? "Library/Caches" : ".cache");
  return join(Deno.env.get("XDG_CACHE_HOME") || usual, "linger");
}
