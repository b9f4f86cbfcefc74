// value-grid.as.ts
#include "vector.h"

/** So many vectors of Σ weights[i] · row i, the last of which may reach past the `left` columns that remain. */
UNROLLED void combine(int vectors, double *out, const double *weights, int count, const double *rows, int width, int left) {
  wide sums[4] = {0};
  for (int i = 0; i < count; i++, rows += width)
    for (int v = 0; v < vectors; v++) sums[v] += weights[i] * ((wide *)rows)[v];
  for (int v = 0; v < vectors - 1; v++) ((wide *)out)[v] = sums[v];
  store_some(out + WIDE * (vectors - 1), sums[vectors - 1], left - WIDE * (vectors - 1));
}

KERNEL(multiply) {
  const int rows = args[3], width = args[4], first = args[5], count = width - first;
  for (int row = 0; row < rows; row++) {
    double *out = AT(args[0]) + row * width;
    const double *weights = AT(args[1]) + row * width + first, *square = AT(args[2]) + first * width;
    int left = width;
    for (; left > 3 * WIDE; left -= 4 * WIDE, out += 4 * WIDE, square += 4 * WIDE)
      combine(4, out, weights, count, square, width, left);
    if (left > 2 * WIDE) combine(3, out, weights, count, square, width, left);
    else if (left > WIDE) combine(2, out, weights, count, square, width, left);
    else if (left > 0) combine(1, out, weights, count, square, width, left);
  }
}

KERNEL(factor) {
  ARRAY(square, 0);
  const int width = args[1];
  for (int k = 0; k < width; k++) {
    const double *pivot = square + k * width + k;
    for (int i = k + 1; i < width; i++) {
      double *entry = square + i * width + k, multiple = *entry /= *pivot;
      if (multiple != 0) add_scaled(entry + 1, -multiple, pivot + 1, width - k - 1);
    }
  }
}

KERNEL(solveFactored) {
  ARRAY(factors, 0); ARRAY(vector, 1);
  const int width = args[2];
  for (int i = 1; i < width; i++) vector[i] -= dot(factors + i * width, vector, i);
  for (int i = width - 1; i >= 0; i--) {
    const double *pivot = factors + i * width + i;
    vector[i] = (vector[i] - dot(pivot + 1, vector + i + 1, width - i - 1)) / *pivot;
  }
}
