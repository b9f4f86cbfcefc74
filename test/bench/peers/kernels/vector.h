// vector.as.ts
#pragma once
#include "kernel.h"

static inline four folded(wide sums) {
#if WIDE == 8
  return __builtin_shufflevector(sums, sums, 0, 1, 2, 3) + __builtin_shufflevector(sums, sums, 4, 5, 6, 7);
#else
  return sums;
#endif
}

static inline double total(four sums) { return (sums[0] + sums[2]) + (sums[1] + sums[3]); }

static inline double dot(const double *x, const double *y, int length) {
  four low = {0}, high = {0};
  int i = 0;
  for (; i + 8 <= length; i += 8) {
    low += *(four *)(x + i) * *(four *)(y + i);
    high += *(four *)(x + i + 4) * *(four *)(y + i + 4);
  }
  if (i + 4 <= length) low += *(four *)(x + i) * *(four *)(y + i), i += 4;
  double sum = total(low + high);
  for (; i < length; i++) sum += x[i] * y[i];
  return sum;
}

static inline void add_scaled(double *restrict target, double factor, const double *restrict x, int length) {
  for (int i = 0; i < length; i++) target[i] += factor * x[i];
}

/** The products of `rows` vectors with `columns` others, in registers. */
UNROLLED void block(const double **x, int rows, const double **y, int columns, int length, double out[][4]) {
  four sums[2][4] = {0};
  int k = 0;
  if (WIDE > 4 && length >= 32) {
    wide parts[2][4] = {0};
    for (; k + WIDE <= length; k += WIDE)
      for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++) parts[i][j] += *(wide *)(x[i] + k) * *(wide *)(y[j] + k);
    for (int i = 0; i < rows; i++)
      for (int j = 0; j < columns; j++) sums[i][j] = folded(parts[i][j]);
  }
  for (; k + 4 <= length; k += 4)
    for (int i = 0; i < rows; i++)
      for (int j = 0; j < columns; j++) sums[i][j] += *(four *)(x[i] + k) * *(four *)(y[j] + k);
  for (int i = 0; i < rows; i++)
    for (int j = 0; j < columns; j++) out[i][j] = total(sums[i][j]);
  for (; k < length; k++)
    for (int i = 0; i < rows; i++)
      for (int j = 0; j < columns; j++) out[i][j] += x[i][k] * y[j][k];
}

static inline void store_some(double *to, wide value, int count) {
  static const double places[] = {0, 1, 2, 3, 4, 5, 6, 7};
  if (count < WIDE) {
    const long kept __attribute__((vector_size(8 * WIDE))) = *(wide *)places < (double)count;
    value = (wide)(((typeof(kept))value & kept) | ((typeof(kept))*(wide *)to & ~kept));
  }
  *(wide *)to = value;
}

/** `less_rows` on a strip of so many vectors, the last of which may reach past the width. */
UNROLLED void less_strip(int vectors, double *target, double factor, const double *weights, int step,
                         const double *rows, int stride, int count, int width) {
  wide sums[4];
  for (int v = 0; v < vectors; v++) sums[v] = ((wide *)target)[v];
  for (int i = 0; i < count; i++, weights += step, rows += stride)
    for (int v = 0; v < vectors; v++) sums[v] -= *weights * ((wide *)rows)[v];
  for (int v = 0; v < vectors - 1; v++) ((wide *)target)[v] = factor * sums[v];
  store_some(target + WIDE * (vectors - 1), factor * sums[vectors - 1], width - WIDE * (vectors - 1));
}

static void less_rows(double *target, double factor, const double *weights, int step, const double *rows, int stride,
                      int count, int width) {
  for (; width > 3 * WIDE; width -= 4 * WIDE, target += 4 * WIDE, rows += 4 * WIDE)
    less_strip(4, target, factor, weights, step, rows, stride, count, width);
  if (width > 2 * WIDE) less_strip(3, target, factor, weights, step, rows, stride, count, width);
  else if (width > WIDE) less_strip(2, target, factor, weights, step, rows, stride, count, width);
  else if (width > 0) less_strip(1, target, factor, weights, step, rows, stride, count, width);
}

static void multiply_rows(const double *a, const double *b, double *out, int rows, int inner, int columns, int upper) {
  for (int i = 0; i < rows; i += 2)
    for (int j = upper ? i : 0; j < columns; j += 4) {
      int is[] = {i, least(i + 1, rows - 1)};
      int js[] = {j, least(j + 1, columns - 1), least(j + 2, columns - 1), least(j + 3, columns - 1)};
      const double *x[] = {a + is[0] * inner, a + is[1] * inner};
      const double *y[] = {b + js[0] * inner, b + js[1] * inner, b + js[2] * inner, b + js[3] * inner};
      double sums[2][4];
      block(x, 2, y, 4, inner, sums);
      for (int p = 0; p < 2; p++)
        if (j + 4 <= columns) memcpy(out + is[p] * columns + j, sums[p], 32);
        else for (int q = 0; q < 4; q++) out[is[p] * columns + js[q]] = sums[p][q];
    }
}
