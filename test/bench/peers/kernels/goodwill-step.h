// goodwill-step.as.ts
#pragma once
#include "lanes.h"

enum { CARRY = 3, COPY, REPETITION, INTERACTION, AMPLITUDE, OPENING, ROWS };
enum { PERSISTENCE, NOISE, DRIFT, OPENING_VARIANCE, QUALITY_NOISE, RHO, SHAPE = 10, CENTRE, SPREAD, SCALARS = 14 };
#define KNEE 0.2

typedef struct {
  double rate, rate_slope, z, logistic, log_logistic, precision, surprise;
} Notes;

static int periods, themes, width, stocks, size, stride, dynamic, pooling;
static const double *values, *scalars;
static double *slopes, *by_scalars;

#define VALUE(row, i) values[(row) * width + (i)]
#define SLOPE(row, i) slopes[(row) * width + (i)]

// Rows are a few pairs long, which is too short for the loops that the compiler would make.

static inline void add_row(double *target, double factor, const double *row) {
  for (int i = 0; i < stride; i += 2) *(pair *)(target + i) += factor * *(pair *)(row + i);
}

static inline double row_dot(const double *a, const double *b) {
  pair sum = {0};
  for (int i = 0; i < stride; i += 2) sum += *(pair *)(a + i) * *(pair *)(b + i);
  return sum[0] + sum[1];
}

/** out = Σ weights[i] · row i */
static inline void weigh_rows(double *restrict out, const double *weights, const double *rows) {
  for (int j = 0; j < stride; j += 2) {
    pair sum = {0};
    for (int i = 0; i < size; i++) sum += weights[i] * *(pair *)(rows + i * stride + j);
    *(pair *)(out + j) = sum;
  }
}

static inline double total_of(const double *array, int length) {
  double total = 0;
  for (int i = 0; i < length; i++) total += array[i];
  return total;
}

static inline void forget(double goodwill, const double *drivers, Notes *notes) {
  if (!dynamic) {
    notes->rate = 1 - scalars[PERSISTENCE], notes->rate_slope = 0;
    return;
  }
  const double *rho = scalars + RHO, root = sqrt(goodwill * goodwill + KNEE * KNEE);
  double z = (log((goodwill + root) / KNEE) - scalars[CENTRE]) / scalars[SPREAD];
  double index = rho[0] + z * (rho[1] + z * rho[2]) + (rho[3] * drivers[0] + rho[4] * drivers[1]);
  double logistic = 1 / (1 + exp(index < -300 ? 300 : -index)), log_logistic = log(logistic);
  double rate = exp(scalars[SHAPE] * log_logistic), index_slope = (rho[1] + 2 * z * rho[2]) / (root * scalars[SPREAD]);
  *notes = (Notes){rate, rate * scalars[SHAPE] * (1 - logistic) * index_slope, z, logistic, log_logistic};
}

static inline double forget_back(double goodwill, const double *drivers, Notes notes, double by_rate, double by_slope) {
  if (!dynamic) return by_scalars[PERSISTENCE] -= by_rate, 0;
  const double *rho = scalars + RHO, shape = scalars[SHAPE], z = notes.z, logistic = notes.logistic;
  double square = goodwill * goodwill + KNEE * KNEE, z_slope = 1 / (sqrt(square) * scalars[SPREAD]);
  double tilt = rho[1] + 2 * z * rho[2], steepness = notes.rate * shape * (1 - logistic);
  double by_index = by_rate * steepness + by_slope * notes.rate_slope * (shape * (1 - logistic) - logistic);
  double by_tilt = by_slope * steepness * z_slope, by_z = by_index * tilt + 2 * by_tilt * rho[2];
  by_scalars[RHO] += by_index;
  by_scalars[RHO + 1] += by_index * z + by_tilt;
  by_scalars[RHO + 2] += (by_index * z + 2 * by_tilt) * z;
  by_scalars[RHO + 3] += by_index * drivers[0];
  by_scalars[RHO + 4] += by_index * drivers[1];
  by_scalars[SHAPE] +=
      by_rate * notes.rate * notes.log_logistic + by_slope * notes.rate_slope * (notes.log_logistic + 1 / shape);
  by_scalars[CENTRE] -= by_z / scalars[SPREAD];
  return by_z * z_slope - by_tilt * tilt * goodwill / square;
}

static inline void advance(const double *restrict state, const double *restrict pressure, Notes notes,
                           double *restrict next, double *restrict jacobian) {
  const double rate = notes.rate, total = total_of(pressure, themes);
  next[0] = (1 - rate) * state[0];
  jacobian[0] = 1 - rate - notes.rate_slope * state[0];
  for (int i = 0; i < themes; i++) {
    const int stock = stocks > 1 ? 1 + i : 0, q = stocks + i;
    const double g = pressure[i], quality = size > stocks ? state[q] : 1;
    const double input = VALUE(AMPLITUDE, i) * g * (1 + VALUE(INTERACTION, i) * (total - g));
    if (stock > 0) next[stock] = VALUE(CARRY, i) * state[stock], jacobian[stock * stride + stock] = VALUE(CARRY, i);
    next[stock] += quality * input;
    if (size == stocks) continue;
    jacobian[stock * stride + q] = input;
    double recovery = g > 0 ? 0 : stock > 0 ? 1 - VALUE(CARRY, i) : rate;
    double kept = 1 - VALUE(COPY, i) - VALUE(REPETITION, i) * g - recovery, pooled = 0;
    for (int j = 0; pooling && j < themes; j++) {
      double effect = jacobian[q * stride + stocks + j] = pressure[j] > 0 ? scalars[SCALARS + i * themes + j] : 0;
      pooled += effect * state[stocks + j];
    }
    next[q] = kept * quality + recovery + pooled;
    jacobian[q * stride + q] = kept;
    if (dynamic) jacobian[q * stride] = g > 0 ? 0 : notes.rate_slope * (1 - quality);
  }
}

#define BY_ENTRY(i, k) (2 * row_dot(half + (i) * stride, covariance + (k) * stride))

static inline void advance_back(const double *restrict state, const double *covariance, const double *restrict pressure,
                                const double *restrict pressure_slope, const double *drivers, Notes notes,
                                const double *restrict by_next, const double *half, double *restrict by_state) {
  const double total = total_of(pressure, themes), by_corner = BY_ENTRY(0, 0);
  double through_mean = -by_next[0] * state[0], through_jacobian = -by_corner;
  double by_rate_slope = -by_corner * state[0], by_total = 0;
  for (int i = 0; i < themes; i++) {
    const int stock = stocks > 1 ? 1 + i : 0, q = stocks + i;
    const double g = pressure[i], quality = size > stocks ? state[q] : 1;
    if (stock > 0) SLOPE(CARRY, i) += by_next[stock] * state[stock] + BY_ENTRY(stock, stock);
    double by_pressure = 0;
    if (g > 0) {
      double by_input = by_next[stock] * quality + (size > stocks ? BY_ENTRY(stock, q) : 0);
      double amplitude = VALUE(AMPLITUDE, i), interaction = VALUE(INTERACTION, i);
      double boost = 1 + interaction * (total - g), by_boost = by_input * amplitude * g;
      SLOPE(AMPLITUDE, i) += by_input * g * boost;
      SLOPE(INTERACTION, i) += by_boost * (total - g);
      by_total += by_boost * interaction;
      by_pressure = by_input * amplitude * boost - by_boost * interaction;
    }
    if (size > stocks) {
      double by_kept = by_next[q] * quality + BY_ENTRY(q, q);
      SLOPE(COPY, i) -= by_kept;
      SLOPE(REPETITION, i) -= by_kept * g;
      by_pressure -= by_kept * VALUE(REPETITION, i);
      if (g == 0 && stock > 0) SLOPE(CARRY, i) += by_kept - by_next[q];
      if (g == 0 && stock == 0)
        through_mean += by_next[q] * (1 - quality), through_jacobian -= by_kept - by_next[q] * quality;
      if (g == 0 && dynamic) {
        double by_edge = BY_ENTRY(q, 0);
        by_rate_slope += by_edge * (1 - quality);
        by_state[q] -= by_edge * notes.rate_slope;
      }
      for (int j = 0; pooling && j < themes; j++)
        if (j != i && pressure[j] != 0)
          by_scalars[SCALARS + i * themes + j] += by_next[q] * state[stocks + j] + BY_ENTRY(q, stocks + j);
    }
    slopes[i] += by_pressure * pressure_slope[i];
  }
  for (int i = 0; i < themes; i++) slopes[i] += by_total * pressure_slope[i];
  double by_goodwill = forget_back(state[0], drivers, notes, through_mean + through_jacobian, by_rate_slope);
  by_state[0] += by_goodwill - (through_mean + by_corner) * notes.rate_slope;
}

static void begin(const int *sizes, const double *parameters, double *parameter_slopes, double *tape) {
  periods = sizes[0], themes = sizes[1], stocks = sizes[2], size = sizes[3], dynamic = sizes[4], pooling = sizes[5];
  width = themes + (themes & 1), stride = size + (size & 1);
  values = parameters, scalars = values + ROWS * width;
  slopes = parameter_slopes, by_scalars = slopes + ROWS * width;
  double *opening = memset(tape + 2 * stride * stride, 0, 8 * stride);
  for (int i = 0; i < themes; i++) opening[stocks > 1 ? 1 + i : 0] += VALUE(OPENING, i);
  for (int i = stocks; i < size; i++) opening[i] = 1;
}
