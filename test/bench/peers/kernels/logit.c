// logit.as.ts in double precision, for single choices without intercepts or nests.
#include "lanes.h"

#define PARTS (8 / WIDE)

static const double *bound, *households;

KERNEL(bindRows) { bound = args; }
KERNEL(bindHouseholds) { households = args; }

KERNEL(evaluate) {
  int pairs = args[0];
  args = households;
  ARRAY(all_tastes, 2); ARRAY(all_scores, 3);
  args = bound;
  ARRAY(design, 0); ARRAY(handicaps, 1); ARRAY(counts, 2); ARRAY(work, 8);
  const int *sizes = (int *)(memory + (size_t)args[3]), *rows_at = (int *)(memory + (size_t)args[5]);
  const int *occasions_at = (int *)(memory + (size_t)args[6]), columns = args[9];
  pair value = {0}, *utility = (pair *)work;
  for (int p = 0; p < pairs; p++) {
    int first = rows_at[p], rows = rows_at[p + 1] - first;
    const wide *x = (wide *)(design + 2 * first * columns);
    const pair *own = (pair *)counts + first, *tastes = (pair *)all_tastes + p * columns;
    wide spread[columns], scores[columns];
    for (int k = 0; k < columns; k++) {
      for (int i = 0; i < WIDE; i++) spread[k][i] = tastes[k][i & 1];
      scores[k] = (wide){0};
    }
    for (int r = 0; r < rows / 4; r++)
      for (int v = 0; v < PARTS; v++) {
        wide sum = ((wide *)(handicaps + 2 * first))[r * PARTS + v];
        for (int k = 0; k < columns; k++) sum += spread[k] * x[(r * columns + k) * PARTS + v];
        ((wide *)work)[r * PARTS + v] = sum;
      }
    for (int t = occasions_at[p], row = 0; t < occasions_at[p + 1]; t++) {
      int end = row + sizes[t];
      pair top = utility[row];
      for (int j = row + 1; j < end; j++)
        for (int seat = 0; seat < 2; seat++) top[seat] = utility[j][seat] > top[seat] ? utility[j][seat] : top[seat];
      for (; row < end; row++) value += own[row] * (utility[row] -= top);
    }
    for (int i = 0; i < 2 * rows; i++) work[i] = exponential(work[i]);
    pair sums = {1, 1};
    for (int t = occasions_at[p], row = 0; t < occasions_at[p + 1]; t++) {
      int end = row + sizes[t];
      pair sum = {0}, choices = {0};
      for (int j = row; j < end; j++) sum += utility[j], choices += own[j];
      for (pair expected = choices / sum; row < end; row++) utility[row] = own[row] - expected * utility[row];
      sums *= 1 + choices * (sum - 1);
    }
    value -= (pair){logarithm(sums[0]), logarithm(sums[1])};
    for (int r = 0; r < rows / 4; r++)
      for (int k = 0; k < columns; k++) 
        for (int v = 0; v < PARTS; v++) scores[k] += ((wide *)work)[r * PARTS + v] * x[(r * columns + k) * PARTS + v];
    for (int k = 0; k < columns; k++) {
      const pair *parts = (pair *)&scores[k];
      ((pair *)all_scores)[p * columns + k] = WIDE == 4 ? parts[0] + parts[1] : (parts[0] + parts[1]) + (parts[2] + parts[3]);
    }
  }
  log_likelihood = value[0] + value[1];
}
