// random-effects.as.ts
#pragma once
#include "choice.h"
#include "seats.h"

static seats factorise_effects(seats *restrict square, const seats *restrict hessian) {
  const int count = choice.count, stride = choice.width;
  const real *prior = choice.precision;
  seats product = all(1);
  for (int j = 0; j < count; j++) {
    seats *pivot = square + j * count;
    const seats *column = hessian + choice.varying[j];
    const seats inverse = 1 / roots(column[j * stride] + prior[j * count + j] - inner(pivot, pivot, 0, j));
    product *= pivot[j] = inverse;
    for (int i = j + 1; i < count; i++) {
      seats *row = square + i * count;
      row[j] = (column[i * stride] + prior[i * count + j] - inner(row, pivot, 0, j)) * inverse;
    }
  }
  for (int i = 1; i < count; i++) {
    const seats *row = square + i * count, inverse = -row[i];
    for (int j = 0; j < i; j++) square[j * count + i] = inner(row, square + j * count, j, i) * inverse;
  }
  return product;
}

static seats forward(int group, const seats *restrict z, seats *restrict x, real weight, seats *restrict form) {
  const int count = choice.count, stride = choice.width;
  const real *prior = choice.precision;
  const seats *hessian = (seats *)choice.curvatures + group * count * stride;
  const seats *slopes = (seats *)choice.slopes + group * count;
  seats *square = choice.factors, *w = choice.effect_work, *y = w + count, *pull = y + count, *e = pull + count;
  const seats volume = factorise_effects(square, hessian);
  for (int i = 0; i < count; i++) {
    const seats *row = square + i * count;
    w[i] = (slopes[i] - inner(hessian + i * stride, x, 0, stride) - inner(row, w, 0, i)) * row[i];
    y[i] = w[i] + z[i];
  }
  for (int i = 0; i < count; i++) x[choice.varying[i]] += e[i] = inner(square + i * count, y, i, count);
  for (int i = 0; i < count; i++) {
    seats sum = {0};
    for (int j = 0; j < count; j++) sum += prior[i * count + j] * e[j];
    pull[i] = sum * weight;
  }
  *form += inner(pull, e, 0, count);
  return EXACT ? logs(volume) : all(0);
}

static void backward(int group, seats *restrict scores, seats *restrict a, real weight, seats *restrict spread) {
  const int count = choice.count, stride = choice.width;
  const seats *square = choice.factors, *hessian = (seats *)choice.curvatures + group * count * stride;
  seats *w = choice.effect_work, *y = w + count, *pull = y + count, *lifted = pull + count, *column = lifted + count;
  for (int i = 0; i < count; i++) {
    const seats *row = square + i * count;
    a[i] = (scores[choice.varying[i]] - pull[i] - inner(row, a, 0, i)) * row[i];
    lifted[i] = a[i] + y[i] * weight;
  }
  for (int j = 0; j < count; j++) {
    const seats *inverse = square + j * count;
    seats first = {0}, second = {0};
    for (int i = count - 1; i >= j; i--) {
      const seats entry = inverse[i];
      column[i] = entry + lifted[i] * first + w[i] * second;
      first += y[i] * entry, second += a[i] * entry;
    }
    for (int k = 0; k < stride; k++) scores[k] -= second * hessian[j * stride + k];
    first = second = all(0);
    for (int i = j; i < count; i++) {
      first += lifted[i] * inverse[i], second += w[i] * inverse[i];
      column[i] = column[i] + y[i] * first + a[i] * second;
    }
    for (int i = j; i < count; i++) spread[i * count + j] += inner(square + i * count, column, i, count);
  }
}
