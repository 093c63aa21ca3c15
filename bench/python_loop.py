"""The baseline: the loop that a Python user writes around the same model, with no tracking.

    python_loop.py VIDEO MODEL.onnx LIBONNXRUNTIME.so [--out out.mp4]

OpenCV decodes, letterboxes and suppresses, and ONNX Runtime runs YOLOX at 416x416 on every frame
with its default threads. With --out it also blurs and boxes each person, shades one zone, and
encodes H.264 (veryfast, CRF 23). It needs Debian's python3-opencv.
"""
import argparse
import ctypes as c
import subprocess

import cv2
import numpy as np

SIDE = 416
# Positions in ONNX Runtime's OrtApi table, which only ever grows at its end.
API = {"GetErrorMessage": 2, "CreateEnv": 3, "CreateSession": 7, "Run": 9, "CreateSessionOptions": 10,
       "CreateTensorWithDataAsOrtValue": 49, "CreateCpuMemoryInfo": 69}


class Yolox:
    def __init__(self, model, library, height=SIDE, width=SIDE):
        base = c.CDLL(library).OrtGetApiBase
        base.restype = c.POINTER(c.CFUNCTYPE(c.POINTER(c.c_void_p), c.c_uint32))
        self.table = base()[0](11)
        self.cells = np.array([(x, y, s) for s in (8, 16, 32) for y in range(height // s) for x in range(width // s)], np.float32)
        self.input = np.full((1, 3, height, width), 114, np.float32)
        self.output = np.zeros((1, len(self.cells), 85), np.float32)
        self.session = self.new("CreateSession", self.new("CreateEnv", 3, b"baseline"), model.encode(), self.new("CreateSessionOptions"))
        memory = self.new("CreateCpuMemoryInfo", 0, 0)
        self.tensors = [
            self.new("CreateTensorWithDataAsOrtValue", memory, a.ctypes.data, a.nbytes, (c.c_int64 * a.ndim)(*a.shape), a.ndim, 1)
            for a in (self.input, self.output)
        ]

    def call(self, name, *args):
        if status := c.CFUNCTYPE(c.c_void_p, *[c.c_void_p] * len(args))(self.table[API[name]])(*args):
            raise RuntimeError(c.CFUNCTYPE(c.c_char_p, c.c_void_p)(self.table[API["GetErrorMessage"]])(status))

    def new(self, name, *args):
        made = c.c_void_p()
        self.call(name, *args, c.byref(made))
        return made

    def people(self, frame):
        """Rows of left, top, width, height, score."""
        scale = min(self.input.shape[2] / frame.shape[0], self.input.shape[3] / frame.shape[1])
        small = cv2.resize(frame, (int(frame.shape[1] * scale), int(frame.shape[0] * scale)))
        self.input[0, :, : small.shape[0], : small.shape[1]] = small.transpose(2, 0, 1)
        self.call("Run", self.session, None, (c.c_char_p * 1)(b"images"), c.byref(self.tensors[0]), 1,
                  (c.c_char_p * 1)(b"output"), 1, c.byref(self.tensors[1]))
        scores = self.output[0, :, 4] * self.output[0, :, 5]
        likely = scores > 0.1
        raw, cells, scores = self.output[0, likely], self.cells[likely], scores[likely]
        size = np.exp(raw[:, 2:4]) * cells[:, 2:]
        boxes = np.c_[(raw[:, :2] + cells[:, :2]) * cells[:, 2:] - size / 2, size] / scale
        return np.c_[boxes, scores][np.array(cv2.dnn.NMSBoxes(boxes.tolist(), scores.tolist(), 0.1, 0.45), int).ravel()]


def draw(frame, people):
    height, width = frame.shape[:2]
    shaded = frame.copy()
    cv2.fillPoly(shaded, [np.int32([[0.3, 0], [0.7, 0], [0.7, 1], [0.3, 1]] * np.array([width, height]))], (0, 0, 255))
    for x, y, w, h, score in people[people[:, 4] > 0.25]:
        left, top, right, bottom = max(0, int(x)), max(0, int(y)), int(x + w), int(y + h)
        if (region := frame[top:bottom, left:right]).size:
            region[:] = shaded[top:bottom, left:right] = cv2.blur(region, (15, 15))
        cv2.rectangle(frame, (left, top), (right, bottom), (0, 255, 0), 2)
        cv2.putText(frame, f"{score:.2f}", (left, top - 4), cv2.FONT_HERSHEY_SIMPLEX, 0.5, (255, 255, 255))
    cv2.addWeighted(shaded, 0.3, frame, 0.7, 0, frame)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name in ("video", "model", "library", "--out"):
        parser.add_argument(name)
    args = parser.parse_args()
    model, video, rows = Yolox(args.model, args.library), cv2.VideoCapture(args.video), []
    size = f"{video.get(cv2.CAP_PROP_FRAME_WIDTH):.0f}x{video.get(cv2.CAP_PROP_FRAME_HEIGHT):.0f}"
    encoder = args.out and subprocess.Popen(
        ["ffmpeg", "-v", "error", "-y", "-f", "rawvideo", "-pix_fmt", "bgr24", "-s", size, "-r", str(video.get(cv2.CAP_PROP_FPS)),
         "-i", "-", "-c:v", "libx264", "-preset", "veryfast", "-crf", "23", "-pix_fmt", "yuv420p", args.out], stdin=subprocess.PIPE)
    count = 0
    while (frame := video.read()[1]) is not None:
        count += 1
        people = model.people(frame)
        rows += [(count, -1, *person) for person in people]
        if encoder:
            draw(frame, people)
            encoder.stdin.write(frame.data)
    if encoder:
        encoder.communicate()
    print(f"{count} frames, {len(rows)} boxes")


if __name__ == "__main__":
    main()
