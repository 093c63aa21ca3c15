/**
 * The models that Linger can fetch by name.
 *
 * @module
 */

/** A published file, and how to know that a download of it is whole. */
export interface Release {
  readonly file: string;
  /** The address of the folder that holds it. */
  readonly folder: string;
  readonly sha256: string;
}

const YOLOX = "https://github.com/Megvii-BaseDetection/YOLOX/releases/download/0.1.1rc0/";

export const DEFAULT_MODEL = "yolox-nano";

/** Megvii's YOLOX, under Apache-2.0. */
export const NAMED_MODELS: ReadonlyMap<string, Release> = new Map([
  ["yolox-nano", {
    file: "yolox_nano.onnx",
    folder: YOLOX,
    sha256: "c789161ed43c8269fcd4e67c67eeeb4e80c622da2eb296a20bc6007bd18a0b7d",
  }],
  ["yolox-tiny", {
    file: "yolox_tiny.onnx",
    folder: YOLOX,
    sha256: "427cc366d34e27ff7a03e2899b5e3671425c262ea2291f88bb942bc1cc70b0f7",
  }],
  ["yolox-s", {
    file: "yolox_s.onnx",
    folder: YOLOX,
    sha256: "c5c2d13e59ae883e6af3b45daea64af4833a4951c92d116ec270d9ddbe998063",
  }],
]);

/** OpenCV Zoo's YuNet, under MIT. It finds the class `face`. */
export const FACE_MODEL: Release = {
  file: "face_detection_yunet_2023mar.onnx",
  folder: "https://github.com/opencv/opencv_zoo/raw/main/models/face_detection_yunet/",
  sha256: "8f2383e4dd3cfbb4553ea8718107fc0423210dc964f9f4280604804ed2552fa4",
};

/** This folder, where the user of a checkout may put weights. */
export const CHECKOUT_FOLDER: URL = new URL(".", import.meta.url);
