import { Buffer } from "node:buffer";
import * as z from "zod";
import * as field from "../../config/fields.ts";
import { parseZones } from "../../config/zone_file.ts";
import { zoneSchema } from "../../config/zone_schema.ts";
import { aboutTrack, eventSeconds } from "../../core/event_fields.ts";
import { parseAddress } from "../../media/address.ts";
import { ApiError } from "../api_error.ts";
import type { Camera } from "../cameras/camera.ts";
import { checked, type Route, route } from "../route.ts";
import { byId, placeKeys } from "./inputs.ts";

const PICTURE_WAIT_MS = 5000;

const cameraAddress = field.text.superRefine(field.passing((source) => {
  if (!/^(rtsps?|https?):\/\//i.test(source)) {
    throw new Error("it must be an rtsp, rtsps, http or https address");
  }
  parseAddress(source);
}));
const newCamera = field.keys({ id: field.id, source: cameraAddress, zones: zoneSchema.optional() });

/** A camera's tracks as they stand now. */
function tracksOf({ id: camera, run, latest }: Camera): object[] {
  return (latest?.last ? [] : latest?.tracks ?? []).map((track) => ({
    camera,
    run,
    ...aboutTrack(track, track.box),
    lost: track.lost,
    age: eventSeconds(track.age),
    zones: track.zones.map((time) => ({
      ...time,
      dwell: eventSeconds(time.dwell),
      total: eventSeconds(time.total),
    })),
    lines: track.lines.map((time) => ({ ...time, since: eventSeconds(time.since) })),
  }));
}

export const CAMERA_ROUTES: readonly Route[] = [
  route({
    method: "get",
    path: "/api/cameras",
    summary: "The cameras, and how each is doing",
    handle: ({ context, cameras }) => context.json([...cameras].map((camera) => camera.toJSON())),
  }),
  route({
    method: "post",
    path: "/api/cameras",
    summary: "Adds a camera",
    body: newCamera,
    answer: [201, "application/json"],
    async handle({ context, body, cameras }) {
      const { id, source, zones = {} } = checked(newCamera, body);
      return context.json(
        (await cameras.add({ id, source, zones: parseZones(zones) })).toJSON(),
        201,
      );
    },
  }),
  route({
    method: "delete",
    path: "/api/cameras/:id",
    summary: "Removes a camera, and closes its visits. Its events stay",
    input: byId,
    answer: [204],
    async handle({ context, input, cameras, log }) {
      await cameras.remove(input.id);
      log.flush();
      return context.body(null, 204);
    },
  }),
  route({
    method: "get",
    path: "/api/cameras/:id/zones",
    summary: "A camera's zone file",
    input: byId,
    handle: ({ context, input, cameras }) => context.json(cameras.get(input.id).zones as object),
  }),
  route({
    method: "put",
    path: "/api/cameras/:id/zones",
    summary: "Replaces a camera's zone file, at once",
    input: byId,
    body: zoneSchema,
    handle({ context, input, body, cameras }) {
      const camera = cameras.get(input.id), source = camera.latest?.source;
      cameras.setZones(camera, parseZones(body, { picture: source?.width ? source : undefined }));
      return context.json(camera.zones as object);
    },
  }),
  route({
    method: "get",
    path: "/api/cameras/:id/stats",
    summary: "A camera's zones, lines and tracks as they stand now",
    input: byId,
    handle({ context, input, cameras }) {
      const camera = cameras.get(input.id), { zones = [], lines = [] } = camera.latest ?? {};
      return context.json(
        { camera: camera.id, run: camera.run, zones, lines, tracks: tracksOf(camera) } as object,
      );
    },
  }),
  route({
    method: "get",
    path: "/api/tracks",
    summary: "The tracks that are alive now",
    input: field.keys({ camera: placeKeys.camera }),
    handle: ({ context, input, cameras }) =>
      context.json(
        [...cameras].filter(({ id }) => input.camera?.includes(id) ?? true).flatMap(tracksOf),
      ),
  }),
  route({
    method: "get",
    path: "/api/cameras/:id/snapshot.jpg",
    summary: "A camera's next picture, blurred, with overlays unless they are turned off",
    input: z.object({ id: z.string(), overlays: field.flag.optional() }),
    answer: [200, "image/jpeg"],
    async handle({ context, input, cameras, snapshots }) {
      const { id, state, preview } = cameras.get(input.id);
      const image = state === "lost" || state === "ended"
        ? undefined
        : await preview.next(input.overlays ?? true, AbortSignal.timeout(PICTURE_WAIT_MS));
      if (!image) throw new ApiError(503, `the camera "${id}" gives no picture: it is ${state}`, 5);
      return context.body(await snapshots.encode(image), 200, { "content-type": "image/jpeg" });
    },
  }),
  route({
    method: "get",
    path: "/api/cameras/:id/preview",
    summary: "A camera's pictures, blurred and annotated, as MJPEG",
    input: byId,
    answer: [200, "multipart/x-mixed-replace"],
    handle({ context, input, cameras, streams }) {
      const { preview } = cameras.get(input.id);
      const body = streams.body(context.req.raw, async function* (signal) {
        // A browser shows a part once the next boundary comes, so that follows each at once.
        yield "--frame\r\n";
        for await (const jpeg of preview.watch(signal)) {
          const head = `Content-Type: image/jpeg\r\nContent-Length: ${jpeg.length}\r\n\r\n`;
          yield Buffer.concat([Buffer.from(head), jpeg, Buffer.from("\r\n--frame\r\n")]);
        }
      });
      return context.newResponse(body, 200, {
        "content-type": "multipart/x-mixed-replace; boundary=frame",
        "x-accel-buffering": "no",
      });
    },
  }),
];
