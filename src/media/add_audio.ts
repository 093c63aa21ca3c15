import { protocolArguments } from "./address.ts";
import { Ffmpeg } from "./ffmpeg.ts";
import type { Origin } from "./origin.ts";

/** The sound that an MP4 holds and browsers play. Anything else becomes AAC. */
const KEPT_AS_IS = new Set(["aac", "mp3"]);

/**
 * Copies the video at `from` to `to`, with the first `seconds` of the origin's sound. It is a pass
 * of its own because the video's length is not known until it ends.
 *
 * @returns ffmpeg's complaint, if it failed.
 */
export async function addAudio(
  from: string,
  to: string,
  { address, probe, firstPts }: Origin,
  seconds: number,
): Promise<string | undefined> {
  let complaint = "";
  // Sound that is fit to copy in principle may still be too damaged for it.
  for (const codec of KEPT_AS_IS.has(probe.audioCodec!) ? ["copy", "aac"] : ["aac"]) {
    await using ffmpeg = new Ffmpeg([
      ...["-f", "mp4", "-i", `file:${from}`],
      ...[...firstPts > 0 ? ["-ss", firstPts.toFixed(6)] : [], ...protocolArguments(address)],
      ...["-i", address.urls[0], "-map", "0:v", "-map", "1:a:0", "-c:v", "copy", "-c:a", codec],
      ...["-t", seconds.toFixed(6), "-map_metadata", "-1", "-map_chapters", "-1"],
      ...["-movflags", "+faststart", "-f", "mp4", "-y", `file:${to}`],
    ]);
    if (await ffmpeg.succeeded && !/no space|trailer/i.test(ffmpeg.complaint)) return;
    complaint = address.redact(ffmpeg.complaint);
  }
  return complaint;
}
