// The pixel loops of drawing and blurring, sixteen bytes at a time.
// `deno task kernels` compiles it into pixels_wasm.ts, and surface.ts holds its memory.
#include <stdint.h>
#include <wasm_simd128.h>

#define EXPORT(name) __attribute__((export_name(#name))) void name

static inline int clamp(int value, int low, int high) {
  return value < low ? low : value > high ? high : value;
}

// The bytes `share` in 256 of the way from `a` to `b`.
static inline v128_t mix(v128_t a, v128_t b, int share) {
  v128_t keep = wasm_i16x8_splat(256 - share), take = wasm_i16x8_splat(share);
#define HALF(extend) wasm_u16x8_shr(wasm_i16x8_add(wasm_i16x8_splat(128), \
  wasm_i16x8_add(wasm_i16x8_mul(extend(a), keep), wasm_i16x8_mul(extend(b), take))), 8)
  return wasm_u8x16_narrow_i16x8(HALF(wasm_u16x8_extend_low_u8x16), HALF(wasm_u16x8_extend_high_u8x16));
}

// Moves each run of a plane towards `level`. A run is a row, a column, a length and a coverage.
EXPORT(paint)(uint8_t *plane, int width, int height, const int32_t *runs, int count,
              int dx, int dy, int level, float opacity) {
  for (const int32_t *run = runs; run < runs + 4 * count; run += 4) {
    int y = run[0] + dy, share = run[3] * opacity + 0.5f;
    if (y < 0 || y >= height) continue;
    uint8_t *at = plane + y * width + clamp(run[1] + dx, 0, width);
    uint8_t *end = plane + y * width + clamp(run[1] + run[2] + dx, 0, width);
    for (; at + 16 <= end; at += 16) {
      wasm_v128_store(at, mix(wasm_v128_load(at), wasm_i8x16_splat(level), share));
    }
    for (; at < end; at++) *at = (*at * (256 - share) + level * share + 128) >> 8;
  }
}

// The means of a region's cells, each from `samples` squared of its pixels.
EXPORT(shrink)(const uint8_t *region, int stride, int width, int height,
               float *means, int across, int down, int samples, int32_t *columns) {
  for (int i = 0; i < across * samples; i++) columns[i] = (i + 0.5) * width / (across * samples);
  for (int i = 0; i < down * samples; i++) {
    const uint8_t *row = region + (int)((i + 0.5) * height / (down * samples)) * stride;
    float *cells = means + i / samples * across, weight = 1.0f / (samples * samples);
    for (int x = 0; x < across; x++) {
      int sum = 0;
      for (int k = 0; k < samples; k++) sum += row[columns[x * samples + k]];
      cells[x] = (i % samples ? cells[x] : 0) + sum * weight;
    }
  }
}

// Blurs along the rows, and turns them into columns. Twice blurs both ways.
EXPORT(blurAndTurn)(const float *means, int across, int down, float *turned,
                    const float *weights, int radius) {
  for (int y = 0; y < down; y++) {
    for (int x = 0; x < across; x++) {
      float sum = 0;
      for (int k = -radius; k <= radius; k++) {
        sum += weights[k + radius] * means[y * across + clamp(x + k, 0, across - 1)];
      }
      turned[x * down + y] = sum;
    }
  }
}

// Where pixel `i` of `length` falls among the centres of `count` cells.
static inline float among(int i, int length, int count) {
  float at = (i + 0.5f) * count / length - 0.5f;
  return at < 0 ? 0 : at > count - 1 ? count - 1 : at;
}

// Stretches the cells smoothly over a region. `wide` has room for `down` rows of its width.
EXPORT(enlarge)(uint8_t *region, int stride, int width, int height,
                const float *means, int across, int down, uint8_t *wide) {
  for (int x = 0; x < width; x++) {
    float at = among(x, width, across);
    int left = at, step = left + 1 < across;
    for (int y = 0; y < down; y++) {
      const float *cell = means + y * across + left;
      wide[y * width + x] = (int)(cell[0] + (cell[step] - cell[0]) * (at - left) + 0.5f);
    }
  }
  for (int y = 0; y < height; y++) {
    float at = among(y, height, down);
    int top = at, share = (at - top) * 256 + 0.5f, x = 0;
    const uint8_t *a = wide + top * width, *b = top + 1 < down ? a + width : a;
    uint8_t *row = region + y * stride;
    for (; x + 16 <= width; x += 16) {
      wasm_v128_store(row + x, mix(wasm_v128_load(a + x), wasm_v128_load(b + x), share));
    }
    for (; x < width; x++) row[x] = (a[x] * (256 - share) + b[x] * share + 128) >> 8;
  }
}
