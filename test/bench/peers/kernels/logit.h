// logit.as.ts, for single choices
#pragma once
#include "nested-logit.h"

/** The machine's widest vector, of which PARTS make a tile of four rows. */
typedef real part __attribute__((vector_size(8 * WIDE), aligned(16)));
#define PARTS (8 / WIDE)

static inline part in_every_row(seats value) {
  part rows;
  for (int i = 0; i < SEATS * WIDE / 2; i++) rows[i] = value[i % SEATS];
  return rows;
}

static void fill_utilities(int first, int rows, const seats *tastes) {
  const int columns = choice.columns;
  const part *x = (part *)((seats *)choice.design + first * columns);
  const part *handicaps = (part *)((seats *)choice.handicaps + first);
  part spread[columns], *out = choice.utilities;
  for (int k = 0; k < columns; k++) spread[k] = in_every_row(tastes[k]);
  for (int r = 0; r < rows / 4; r++) {
    part sums[PARTS];
    for (int v = 0; v < PARTS; v++) sums[v] = *handicaps++;
    for (int k = 0; k < columns; k++)
      for (int v = 0; v < PARTS; v++) sums[v] += spread[k] * *x++;
    for (int v = 0; v < PARTS; v++) *out++ = sums[v];
  }
  if (!choice.intercepts) return;
  const int *slots = choice.intercepts + first;
  seats *utilities = choice.utilities;
  for (int row = 0; row < rows; row++)
    if (slots[row] >= 0) utilities[row] += tastes[slots[row]];
}

static void fill_scores(int first, int rows, seats *scores) {
  const int columns = choice.columns;
  const part *x = (part *)((seats *)choice.design + first * columns), *by_tile = choice.utilities;
  part sums[columns];
  for (int k = 0; k < columns; k++) sums[k] = (part){0};
  for (int r = 0; r < rows / 4; r++) {
    part own[PARTS];
    for (int v = 0; v < PARTS; v++) own[v] = *by_tile++;
    for (int k = 0; k < columns; k++)
      for (int v = 0; v < PARTS; v++) sums[k] += own[v] * *x++;
  }
  for (int k = 0; k < columns; k++) {
    const seats *each = (seats *)&sums[k];
    scores[k] = WIDE == 4 ? each[0] + each[1] : (each[0] + each[1]) + (each[2] + each[3]);
  }
  for (int k = columns; k < choice.width; k++) scores[k] = all(0);
  if (!choice.intercepts) return;
  const int *slots = choice.intercepts + first;
  const seats *slopes = choice.utilities;
  for (int row = 0; row < rows; row++)
    if (slots[row] >= 0) scores[slots[row]] += slopes[row];
}

static seats logit(seats *restrict work, const seats *restrict counts, int rows, const int *sizes, int occasions) {
  seats value = {0}, product = all(1);
  for (int t = 0, row = 0; t < occasions; t++) {
    int end = row + sizes[t];
    seats top = work[row], chosen = {0};
    for (int j = row + 1; j < end; j++) top = larger(top, work[j]);
    for (; row < end; row++) chosen += counts[row] * (work[row] -= top);
    if (EXACT) value += chosen;
  }
  exponentiate(work, work, rows);
  int row = 0;
  for (int t = 0; t < occasions; t++) {
    int end = row + sizes[t];
    seats sum = {0}, choices = {0};
    for (int j = row; j < end; j++) sum += work[j], choices += counts[j];
    for (seats expected = choices / sum; row < end; row++) work[row] = counts[row] - expected * work[row];
    if (!EXACT) continue;
    product *= 1 + choices * (sum - 1);
    if ((t & 31) == 31 || t == occasions - 1) value -= logs(product), product = all(1);
  }
  for (; row < rows; row++) work[row] = all(0);
  return value;
}

static seats likelihood_of(int group, const seats *tastes, seats *scores, seats *nest_scores) {
  const int first = choice.row_starts[group], rows = choice.row_starts[group + 1] - first;
  const int from = choice.occasion_starts[group], occasions = choice.occasion_starts[group + 1] - from;
  const seats *counts = (seats *)choice.counts + first;
  fill_utilities(first, rows, tastes);
  seats value = choice.nests ? nested_logit(group, choice.utilities, counts, rows, occasions, nest_scores)
                             : logit(choice.utilities, counts, rows, choice.sizes + from, occasions);
  fill_scores(first, rows, scores);
  return value;
}
