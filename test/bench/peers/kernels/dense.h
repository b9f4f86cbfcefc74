// The factorisation and substitutions of dense.as.ts
#pragma once
#include "vector.h"

/** Of an even size, two rows at a time. */
static void cholesky(double *matrix, int size) {
  for (int i = 0; i < size; i += 2) {
    double *pivot = matrix + i * size + i, first = 0, link = 0, second = 0;
    for (int j = 0; j < size - i; j += 8) {
      wide upper[8 / WIDE], lower[8 / WIDE];
      for (int v = 0; v < 8 / WIDE; v++) upper[v] = ((wide *)(pivot + j))[v], lower[v] = ((wide *)(pivot + size + j))[v];
      for (const double *own = matrix + i; own < pivot; own += size)
        for (int v = 0; v < 8 / WIDE; v++) {
          upper[v] -= own[0] * ((wide *)(own + j))[v];
          lower[v] -= own[1] * ((wide *)(own + j))[v];
        }
      if (j == 0) first = 1 / sqrt(upper[0][0]), link = first * upper[0][1], second = 1 / sqrt(lower[0][1] - link * link);
      for (int v = 0; v < 8 / WIDE; v++) {
        int column = j + v * WIDE;
        if (column >= size - i) break;
        store_some(pivot + column, first * upper[v], size - i - column);
        store_some(pivot + size + column, second * (lower[v] - link * (first * upper[v])), size - i - column);
      }
    }
    pivot[0] = first, pivot[size + 1] = second;
  }
}

static void substitute_one(const double *factor, double *restrict side, int size) {
  for (int i = 0; i < size; i += 2) {
    const double *upper = factor + i * size, *lower = upper + size;
    double first = side[i] * upper[i], second = (side[i + 1] - first * upper[i + 1]) * lower[i + 1];
    *(pair *)(side + i) = (pair){first, second};
    for (int j = i + 2; j < size; j += 2) *(pair *)(side + j) -= first * *(pair *)(upper + j) + second * *(pair *)(lower + j);
  }
  for (int i = size - 2; i >= 0; i -= 2) {
    const double *upper = factor + i * size, *lower = upper + size;
    pair a = {0}, b = {0};
    for (int j = size - 2; j > i; j -= 2)
      a += *(pair *)(side + j) * *(pair *)(upper + j), b += *(pair *)(side + j) * *(pair *)(lower + j);
    double second = (side[i + 1] - (b[0] + b[1])) * lower[i + 1];
    *(pair *)(side + i) = (pair){(side[i] - (a[0] + a[1]) - second * upper[i + 1]) * upper[i], second};
  }
}

static void substitute(const double *factor, double *sides, int size, int width) {
  for (int i = 0; i < size; i++)
    less_rows(sides + i * width, factor[i * size + i], factor + i, size, sides, width, i, width);
  for (int i = size - 1; i >= 0; i--) {
    const double *pivot = factor + i * size + i;
    less_rows(sides + i * width, *pivot, pivot + 1, 1, sides + (i + 1) * width, width, size - i - 1, width);
  }
}
