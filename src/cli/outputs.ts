import { InputError } from "../core/errors.ts";
import type { FrameInfo } from "../pipeline/options.ts";
import { eventRecorder } from "../sinks/event_recorder.ts";
import type { Recorder } from "../sinks/recorder.ts";
import { SummaryRecorder } from "../sinks/summary.ts";
import { TextOutput } from "../sinks/text_output.ts";
import { TrackRecorder } from "../sinks/track_recorder.ts";
import { sameFile, StagedFile, statOf } from "../system/staged_file.ts";

/** Paths by the flag, or the role, that they were given as. */
type Paths = Readonly<Record<string, string | undefined>>;

const given = (paths: Paths) =>
  Object.entries(paths).flatMap(([role, path]) => path ? [{ role, path }] : []);

/** Throws if an output cannot be written, or would overwrite an input or another output. */
export function checkOutputs(outputs: Paths, inputs: Paths): void {
  const taken = given(inputs);
  for (const { role, path } of given(outputs)) {
    const existing = statOf(path);
    if (existing && !existing.isFile && !existing.isDirectory) continue;
    const clash = taken.find((other) => sameFile(other.path, path));
    if (clash) throw new InputError(`${role} would overwrite ${clash.role}, "${clash.path}"`);
    new StagedFile(path)[Symbol.dispose]();
    taken.push({ role: `the file of ${role}`, path });
  }
}

/** The text files that a run was asked for. */
export class Outputs implements Disposable {
  readonly #resources = new DisposableStack();
  readonly #files: { path: string; recorder: Recorder; growing?: boolean; output?: TextOutput }[] =
    [];

  constructor({ events, tracks, summary }: Paths) {
    if (events) this.#files.push({ path: events, recorder: eventRecorder(events), growing: true });
    if (tracks) this.#files.push({ path: tracks, recorder: new TrackRecorder() });
    if (summary) this.#files.push({ path: summary, recorder: new SummaryRecorder() });
  }

  /** A live source's events are added to their file as they happen, so that a crash loses none. */
  open(live: boolean): void {
    for (const file of this.#files) {
      file.output = this.#resources.use(new TextOutput(file.path, live && file.growing));
      if (file.output.isNew) file.output.write(file.recorder.header ?? "");
    }
  }

  add(frame: FrameInfo): void {
    for (const { recorder, output } of this.#files) {
      const text = recorder.add(frame);
      if (text) output!.write(text);
    }
  }

  finish(): void {
    for (const { recorder, output } of this.#files) output!.write(recorder.end());
    for (const { output } of this.#files) output!.finish();
  }

  [Symbol.dispose](): void {
    this.#resources.dispose();
  }
}
