// goodwill-filter.as.ts
#include "goodwill-step.h"

static inline void apply_sparse(const double *jacobian, int down, int across, const double *restrict matrix,
                            double *restrict out) {
  struct { double upper, lower; const double *row; } entries[100];
  for (int i = 0; i < stride; i += 2, jacobian += 2 * down) {
    int count = 0;
    for (int k = 0; k < size; k++) {
      const double upper = jacobian[k * across], lower = jacobian[k * across + down];
      entries[count].upper = upper, entries[count].lower = lower, entries[count].row = matrix + k * stride;
      count += (bits_of(upper) | bits_of(lower)) != 0;
    }
    for (int j = 0; j < stride; j += 2) {
      pair upper = {0}, lower = {0};
      for (int k = 0; k < count; k++) {
        const pair both = *(pair *)(entries[k].row + j);
        upper += entries[k].upper * both, lower += entries[k].lower * both;
      }
      *(pair *)(out + j * stride + i) = (pair){upper[0], lower[0]};
      *(pair *)(out + (j + 1) * stride + i) = (pair){upper[1], lower[1]};
    }
  }
}

UNROLLED void apply_small(int columns, const double *jacobian, int down, int across, const double *restrict matrix,
                          double *restrict out) {
  for (int i = 0; i < columns; i += 2, jacobian += 2 * down) {
    pair upper[3] = {0}, lower[3] = {0};
    for (int k = 0; k < size; k++)
      for (int j = 0; j < columns / 2; j++) {
        const pair both = ((pair *)(matrix + k * columns))[j];
        upper[j] += jacobian[k * across] * both, lower[j] += jacobian[k * across + down] * both;
      }
    for (int j = 0; j < columns; j++) *(pair *)(out + j * columns + i) = (pair){upper[j / 2][j % 2], lower[j / 2][j % 2]};
  }
}

static inline void apply_to(const double *jacobian, int down, int across, const double *matrix, double *out) {
  if (stride == 4) apply_small(4, jacobian, down, across, matrix, out);
  else if (stride == 6) apply_small(6, jacobian, down, across, matrix, out);
  else apply_sparse(jacobian, down, across, matrix, out);
}

static inline void add_link(double *restrict out, const double *matrix, const double *link) {
  for (int j = 0; j < stride; j += 2) {
    const pair marks = {j < stocks ? 0.5 : 0, j + 1 < stocks ? 0.5 : 0}, halves = *(pair *)(link + j) / 2;
    for (int i = 0; i < size; i++) {
      const pair entry = *(pair *)(matrix + i * stride + j);
      *(pair *)(out + i * stride + j) = (i < stocks ? entry + halves : entry) + marks * link[i];
    }
  }
}

static inline void sandwich(const double *jacobian, int down, int across, const double *matrix, double *half, double *out) {
  apply_to(jacobian, down, across, matrix, half);
  apply_to(jacobian, down, across, half, out);
}

KERNEL(filterGoodwill) {
  ARRAY(pressure, 2); ARRAY(pressure_slope, 3); ARRAY(drivers, 4); ARRAY(residuals, 5); ARRAY(seen, 6);
  ARRAY(tape, 7); ARRAY(by_residuals, 9);
  begin((int *)AT(args[0]), AT(args[1]), AT(args[8]), tape);
  const int square = stride * stride, page = 2 * square + 2 * stride + 8;
  double *half = tape + (periods + 1) * page, *by_link = half + square, *by_ahead = half + page;
  double *by_covariance = by_ahead + square, *by_state = by_covariance + square, *by_next = by_state + stride;

  tape[0] = scalars[OPENING_VARIANCE];
  double sum = 0, product = 1;
  for (int t = 0; t < periods; t++) {
    double *covariance = tape + t * page, *state = covariance + 2 * square, *link = state + stride;
    double *ahead = covariance + page, *next = state + page;
    Notes *notes = (Notes *)(link + stride);
    forget(state[0], drivers + 2 * t, notes);
    advance(state, pressure + t * width, *notes, next, covariance + square);
    sandwich(covariance + square, stride, 1, covariance, half, ahead);
    ahead[0] += scalars[DRIFT];
    for (int i = stocks; i < size; i++) ahead[i * stride + i] += scalars[QUALITY_NOISE];
    for (int j = 0; j < stride; j += 2) {
      pair both = {0};
      for (int i = 0; i < stocks; i++) both += *(pair *)(ahead + i * stride + j);
      *(pair *)(link + j) = both;
    }
    const double precision = seen[t] / (total_of(link, stocks) + scalars[NOISE]);
    const double error = residuals[t] - total_of(next, stocks);
    notes->precision = precision, notes->surprise = error * precision;
    if (precision == 0) continue;
    add_row(next, error * precision, link);
    for (int i = 0; i < size; i++) add_row(ahead + i * stride, -link[i] * precision, link);
    sum += error * error * precision;
    product *= precision;
    if (product > 1e200 || product < 1e-200) sum -= log(product), product = 1;
  }

  memset(by_ahead, 0, 8 * page);
  for (int t = periods - 1; t >= 0; t--) {
    const double *covariance = tape + t * page, *jacobian = covariance + square;
    const double *state = jacobian + square, *link = state + stride;
    const Notes notes = *(Notes *)(link + stride);
    const double precision = notes.precision, surprise = notes.surprise, along = row_dot(by_state, link) * precision;
    double by_total = -along * surprise - (precision - surprise * surprise) / 2;
    for (int i = 0; i < size; i++) {
      const double pull = row_dot(by_covariance + i * stride, link) * precision;
      by_total += pull * link[i] * precision;
      by_link[i] = by_state[i] * surprise - 2 * pull;
      by_next[i] = by_state[i] - (i < stocks ? along - surprise : 0);
    }
    by_residuals[t] = along - surprise;
    by_scalars[NOISE] += by_total;
    for (int i = 0; i < stocks; i++) by_link[i] += by_total;
    add_link(by_ahead, by_covariance, by_link);
    by_scalars[DRIFT] += by_ahead[0];
    for (int i = stocks; i < size; i++) by_scalars[QUALITY_NOISE] += by_ahead[i * stride + i];
    sandwich(jacobian, 1, stride, by_ahead, half, by_covariance);
    weigh_rows(by_state, by_next, jacobian);
    advance_back(state, covariance, pressure + t * width, pressure_slope + t * width, drivers + 2 * t, notes, by_next,
                 half, by_state);
  }
  by_scalars[OPENING_VARIANCE] += by_covariance[0];
  for (int i = 0; i < themes; i++) SLOPE(OPENING, i) += by_state[stocks > 1 ? 1 + i : 0];
  log_likelihood = (log(product) - sum) / 2;
}
