// nested-logit.as.ts, for nests that do not overlap. Each quantity has an array of its own in the scratch space, so that
// the exponentials and logarithms can use the machine's widest vectors.
#pragma once
#include "choice.h"
#include "seats.h"

static seats nested_logit(int group, seats *restrict utilities, const seats *restrict counts, int rows, int occasions,
                          seats *restrict scores) {
  const struct Member *member = choice.members + choice.member_starts[group];
  const int members = choice.member_starts[group + 1] - choice.member_starts[group];
  const int nests = choice.nests, cells = nests * occasions;
  const real *lambdas = choice.lambdas, *log_shares = choice.log_shares;
  seats *scaled = choice.nest_work, *within = scaled + members, *inverse = within + members;
  seats *inclusive = inverse + cells, *sum = inclusive + cells, *log_chance = sum + cells;
  seats *chance = log_chance + cells, *chosen = chance + cells, value = {0};

  for (int n = 0; n < nests; n++) {
    const seats own = all(1 / lambdas[n]);
    for (int c = n; c < cells; c += nests)
      inverse[c] = own, inclusive[c] = (real)-1e10 * own, sum[c] = all(EXACT ? 1e-300 : 1e-30), chosen[c] = all(0);
  }
  for (int m = 0; m < members; m++) {
    const int c = member[m].cell;
    seats own = scaled[m] = (utilities[member[m].row] + log_shares[member[m].membership]) * inverse[c];
    inclusive[c] = larger(inclusive[c], own);
  }
  for (int m = 0; m < members; m++) within[m] = scaled[m] - inclusive[member[m].cell];
  exponentiate(within, within, members);
  for (int m = 0; m < members; m++) sum[member[m].cell] += within[m];
  add_logs(inclusive, sum, cells);
  for (int i = 0; i < SEATS * cells; i++) ((real *)sum)[i] = 1 / ((real *)sum)[i];

  for (int c = 0; c < cells; c += nests) {
    seats top = lambdas[0] * inclusive[c];
    for (int n = 1; n < nests; n++) top = larger(top, lambdas[n] * inclusive[c + n]);
    for (int n = 0; n < nests; n++) log_chance[c + n] = lambdas[n] * inclusive[c + n] - top;
  }
  exponentiate(chance, log_chance, cells);
  for (int c = 0; c < cells; c += nests) {
    seats total = chance[c];
    for (int n = 1; n < nests; n++) total += chance[c + n];
    const seats share = 1 / total, excess = EXACT ? logs(total) : all(0);
    for (int n = 0; n < nests; n++) {
      chance[c + n] *= share;
      if (EXACT) log_chance[c + n] -= excess;
    }
  }

  for (int m = 0; m < members; m++) {
    const int c = member[m].cell;
    const seats count = counts[member[m].row];
    if (EXACT) value += count * (scaled[m] - inclusive[c] + log_chance[c]);
    chosen[c] += count;
  }

  for (int n = 0; n < nests; n++) scores[n] = all(0);
  for (int first = 0; first < cells; first += nests) {
    seats choices = chosen[first];
    for (int n = 1; n < nests; n++) choices += chosen[first + n];
    for (int n = 0, c = first; n < nests; n++, c++) {
      const seats surprise = chosen[c] - choices * chance[c];
      scores[n] += surprise * inclusive[c];
      chosen[c] = (surprise * lambdas[n] - chosen[c]) * sum[c];
    }
  }
  memset(utilities, 0, rows * sizeof(seats));
  for (int m = 0; m < members; m++) {
    const int c = member[m].cell, row = member[m].row;
    const seats slope = (counts[row] + chosen[c] * within[m]) * inverse[c];
    utilities[row] = slope;
    scores[choice.member_nests[member[m].membership]] -= slope * scaled[m];
  }
  return value;
}
