// goodwill-path.as.ts
#include "goodwill-step.h"

KERNEL(weighGoodwill) {
  ARRAY(pressure, 2); ARRAY(pressure_slope, 3); ARRAY(drivers, 4); ARRAY(weights, 5); ARRAY(tape, 8);
  begin((int *)AT(args[0]), AT(args[1]), AT(args[9]), tape);
  const double sign = args[6];
  const int until = args[7], square = stride * stride, page = 2 * square + 2 * stride + 8;
  double *zeros = memset(tape + (periods + 1) * page, 0, 8 * page), *by_state = zeros + square;
  double *by_next = by_state + stride, sum = 0;
  for (int t = 0; t < until; t++) {
    double *state = tape + t * page + 2 * square;
    Notes *notes = (Notes *)(state + 2 * stride);
    forget(state[0], drivers + 2 * t, notes);
    advance(state, pressure + t * width, *notes, state + page, state - square);
    sum += weights[t] * total_of(state + page, stocks);
  }
  for (int t = until - 1; t >= 0; t--) {
    const double *state = tape + t * page + 2 * square;
    for (int i = 0; i < size; i++) by_next[i] = by_state[i] + (i < stocks ? sign * weights[t] : 0);
    weigh_rows(by_state, by_next, state - square);
    advance_back(state, zeros, pressure + t * width, pressure_slope + t * width, drivers + 2 * t,
                 *(Notes *)(state + 2 * stride), by_next, zeros, by_state);
  }
  for (int i = 0; i < themes; i++) SLOPE(OPENING, i) += by_state[stocks > 1 ? 1 + i : 0];
  log_likelihood = sign * sum;
}
