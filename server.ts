/**
 * The server. Run it with `--help` for its options.
 *
 * @module
 */
import { serverMain } from "./src/cli/server_main.ts";

// A client that never reads would keep its connection, and so the process, alive.
if (import.meta.main) Deno.exit(await serverMain(Deno.args));
