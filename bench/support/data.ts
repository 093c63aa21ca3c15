import { fileURLToPath } from "node:url";
import { statOf } from "../../src/system/staged_file.ts";

export const ROOT: string = fileURLToPath(new URL("../../", import.meta.url));
/** Weights and footage that may not be in the repository. See docs/development.md. */
export const DATA: string = Deno.env.get("LINGER_TEST_DATA") ?? `${ROOT}../shared`;
export const HAS_DATA: boolean = Boolean(statOf(`${DATA}/models`));
export const BANDS = `${ROOT}bench/bands.yaml`;

if (HAS_DATA) Deno.env.set("LINGER_MODELS", `${DATA}/models`);

/** Ends the program, saying why, unless the weights and footage are here. */
export function requireData(): void {
  if (HAS_DATA) return;
  console.error("this needs the weights and footage that docs/development.md lists");
  Deno.exit(2);
}

/** Runs a program to its end, and gives what it printed. */
export async function run(
  command: string,
  ...args: (string | number)[]
): Promise<{ out: string; err: string }> {
  const { success, stdout, stderr } = await new Deno.Command(command, { args: args.map(String) })
    .output();
  const [out, err] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes)) as [
    string,
    string,
  ];
  if (!success) throw new Error(`${command} failed: ${err}`);
  return { out, err };
}

/** Runs the command line. */
export function linger(...args: (string | number)[]): Promise<{ out: string; err: string }> {
  return run(Deno.execPath(), "run", "-A", `${ROOT}cli.ts`, ...args);
}

/** A folder that is removed with its contents. */
export function scratch(): { path: string } & Disposable {
  const path = Deno.makeTempDirSync();
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}

/** The value below which `share` of `values` lie. */
export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) =>
    a - b
  )[Math.min(values.length - 1, Math.floor(share * values.length))]!;
}
