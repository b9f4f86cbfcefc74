// mixed-shares.as.ts, where every Newton step succeeds
#include "dense.h"
#include "lanes.h"

static struct {
  int products, consumers, count, parameters, *targets;
  double *shares, *means, *shift, *direction, *factors, *predicted, *gaps, *weights, *outside, *totals, *scratch;
  double *tastes, *draws, *odds, *chances, *weighted, *jacobian, *characteristics, *averages, *sums, *slopes;
} m;

KERNEL(bindProducts) { BIND(0, &m.shares, &m.means, &m.shift, &m.direction, &m.factors, &m.predicted, &m.gaps); }
KERNEL(bindConsumers) { BIND(0, &m.weights, &m.outside, &m.totals, &m.scratch, &m.tastes, &m.draws); }
KERNEL(bindMatrices) { BIND(0, &m.odds, &m.chances, &m.weighted, &m.jacobian, &m.characteristics); }
KERNEL(bindParameters) {
  m.parameters = args[0], m.targets = (int *)AT(args[1]);
  BIND(2, &m.averages, &m.sums, &m.slopes);
}

KERNEL(enter) {
  int n = m.consumers = args[1];
  m.products = args[0], m.count = args[2];
  memset(m.tastes, 0, 8 * m.count * n);
  for (int p = 0; p < m.parameters; p++) add_scaled(m.tastes + m.targets[p] * n, AT(args[3])[p], m.draws + p * n, n);
}

static void weigh(int products, int n, double *restrict odds, double *restrict top) {
  memset(top, 0, 8 * n);
  for (int j = 0; j < products; j++) {
    double *row = odds + j * n, mean = m.means[j];
    for (int i = 0; i < n; i++) row[i] = -mean;
    less_rows(row, -1, m.characteristics + j, products, m.tastes, n, m.count, n);
    for (int i = 0; i < n; i++) top[i] = row[i] > top[i] ? row[i] : top[i];
  }
  for (int j = 0; j < products; j++) add_scaled(odds + j * n, -1, top, n);
  for (int i = 0; i < products * n; i++) odds[i] = exponential(odds[i]);
  for (int i = 0; i < n; i++) top[i] = exponential(-top[i]);
}

static double predict(int products, int n) {
  for (int j = 0; j < products; j++) m.factors[j] = exponential(m.shift[j]);
  for (int i = 0; i < n; i++) m.totals[i] = -m.outside[i];
  less_rows(m.totals, -1, m.factors, 1, m.odds, n, products, n);
  for (int i = 0; i < n; i++) m.scratch[i] = m.weights[i] / m.totals[i];
  for (int j = 0; j < products; j++) m.predicted[j] = m.factors[j] * dot(m.odds + j * n, m.scratch, n);
  for (int j = 0; j < products; j++) m.gaps[j] = logarithm(m.shares[j] / m.predicted[j]);
  double most = 0;
  for (int j = 0; j < products; j++) most = fabs(m.gaps[j]) > most ? fabs(m.gaps[j]) : most;
  return most;
}

static void differentiate(int products, int n, double *restrict chances, double *restrict weighted) {
  for (int i = 0; i < n; i++) m.scratch[i] = 1 / m.totals[i];
  for (int j = 0; j < products; j++)
    for (int i = 0; i < n; i++) {
      chances[j * n + i] = m.factors[j] * m.odds[j * n + i] * m.scratch[i];
      weighted[j * n + i] = -chances[j * n + i] * m.weights[i];
    }
  multiply_rows(weighted, chances, m.jacobian, products, n, products, 1);
  for (int j = 0; j < products; j++) m.jacobian[j * (products + 1)] += m.predicted[j];
  cholesky(m.jacobian, products);
}

static void newton_step(int size, double *side) {
  for (int j = 0; j < size; j++) side[j] = m.predicted[j] * m.gaps[j];
  substitute_one(m.jacobian, side, size);
  add_scaled(m.shift, 1, side, size);
}

KERNEL(searchWithSlopes) {
  int products = m.products, n = m.consumers, parameters = m.parameters;
  memset(m.shift, 0, 8 * products);
  weigh(products, n, m.odds, m.outside);
  for (double error = predict(products, n), last = 0; error >= 1e-9; last = error, error = predict(products, n)) {
    if (error >= 0.05 * last) differentiate(products, n, m.chances, m.weighted);
    newton_step(products, m.direction);
  }
  differentiate(products, n, m.chances, m.weighted);
  newton_step(products, m.direction);
  add_scaled(m.means, 1, m.shift, products);

  memset(m.averages, 0, 8 * m.count * n);
  for (int k = 0; k < m.count; k++)
    less_rows(m.averages + k * n, -1, m.characteristics + k * products, 1, m.chances, n, products, n);
  for (int p = 0; p < parameters; p++)
    for (int i = 0; i < n; i++) m.draws[(parameters + p) * n + i] = m.draws[p * n + i] * m.averages[m.targets[p] * n + i];
  multiply_rows(m.weighted, m.draws, m.sums, products, n, 2 * parameters, 0);
  for (int p = 0; p < parameters; p++)
    for (int j = 0; j < products; j++) {
      const double *sum = m.sums + 2 * j * parameters + p;
      m.slopes[j * parameters + p] = m.characteristics[m.targets[p] * products + j] * sum[0] - sum[parameters];
    }
  substitute(m.jacobian, m.slopes, products, parameters);
}
