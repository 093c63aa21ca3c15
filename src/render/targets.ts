import { areaOf, type Box, growBox, heightOf, sharedArea, widthOf } from "../core/box.ts";
import { InputError } from "../core/errors.ts";
import type { Detection, Frame } from "../core/frame.ts";

/** A face that scores this well stands in for the guess at its owner's head. */
const SURE_FACE = 0.7;
/** A face's box runs from brow to chin. This much more on each side takes in the ears. */
const FACE_MARGIN = 0.1;

/** Where a person's head is, whether their box is of their whole body or only of their shoulders. */
function headOf(box: Box): Box {
  const width = widthOf(box), height = heightOf(box);
  const tall = Math.min(height, Math.max(0.22 * height, 0.65 * width));
  return [box[0] + 0.05 * width, box[1], box[2] - 0.05 * width, box[1] + tall];
}

/** Throws unless the detector was looking for all of `targets`, all over the picture. */
export function checkSought({ search }: Frame, targets: readonly string[]): void {
  const unsought = targets.find((label) => !search?.labels.includes(label));
  if (unsought !== undefined) {
    throw new InputError(
      `cannot blur "${unsought}": the detector was not looking for it. Give detect the same blur option`,
    );
  }
  if (targets.length && search?.cropped) {
    throw new InputError("cannot blur while cropping to zones: people outside them would show");
  }
}

/** What to hide, from one look: weak boxes too, and the tracks that the detector missed. */
export function findTargets(frame: Frame, targets: readonly string[]): Detection[] {
  const missed = frame.tracks.filter(({ sightings }) => !sightings.length);
  const all = [...frame.detections ?? [], ...missed];
  const found = all.filter(({ label }) => targets.includes(label)).map(({ box, score, label }) => {
    const margin = label === "face" ? FACE_MARGIN : 0;
    return { box: growBox(box, margin * widthOf(box), margin * heightOf(box)), score, label };
  });
  if (!targets.includes("face") || targets.includes("person")) return found;

  const sure = all.filter(({ label, score }) => label === "face" && score >= SURE_FACE);
  const heads = all.filter(({ label }) => label === "person")
    .map(({ box, score }) => ({ box: headOf(box), score, label: "head" }));
  // A small face inside a large head is someone else's, further off.
  const explains = (face: Box, head: Box) =>
    sharedArea(face, head) > 0.5 * areaOf(face) && widthOf(face) > 0.2 * widthOf(head);
  return [...found, ...heads.filter((head) => !sure.some((face) => explains(face.box, head.box)))];
}
