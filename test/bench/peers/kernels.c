// The kernels' loops in plain C, on the same arrays. Sums are split into partial sums, as they are in the kernels, so
// that the compiler may use the machine's widest vectors without -ffast-math.
//
// kernels IMAGE OUT BATCHES TIMES CALL... repeat CALL...   prints the CPU seconds of the best batch.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static char *memory;
#define AT(address) ((double *)(memory + (size_t)(address)))
#define ARRAY(name, place) double *restrict name = AT(args[place])
#define KERNEL(name) static void name(const double *args)

typedef double pair __attribute__((vector_size(16), aligned(8)));
typedef double four __attribute__((vector_size(32), aligned(8)));
typedef double tile __attribute__((vector_size(64), aligned(8)));

static inline four folded(tile sums) {
  return __builtin_shufflevector(sums, sums, 0, 1, 2, 3) + __builtin_shufflevector(sums, sums, 4, 5, 6, 7);
}

static inline double total(four sums) { return (sums[0] + sums[2]) + (sums[1] + sums[3]); }

static inline double dot(const double *x, const double *y, int length) {
  four low = {0}, high = {0};
  int i = 0;
  for (; i + 8 <= length; i += 8) {
    low += *(four *)(x + i) * *(four *)(y + i);
    high += *(four *)(x + i + 4) * *(four *)(y + i + 4);
  }
  if (i + 4 <= length) low += *(four *)(x + i) * *(four *)(y + i), i += 4;
  double sum = total(low + high);
  for (; i < length; i++) sum += x[i] * y[i];
  return sum;
}

static inline void add_scaled(double *restrict target, double factor, const double *restrict x, int length) {
  for (int i = 0; i < length; i++) target[i] += factor * x[i];
}

/** The products of `rows` vectors with `columns` others, in registers. */
static inline __attribute__((always_inline)) void
block(const double **x, int rows, const double **y, int columns, int length, double out[][4]) {
  four sums[2][4] = {0};
  int k = 0;
  if (length >= 32) {
    tile wide[2][4] = {0};
    for (; k + 8 <= length; k += 8)
      for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++) wide[i][j] += *(tile *)(x[i] + k) * *(tile *)(y[j] + k);
    for (int i = 0; i < rows; i++)
      for (int j = 0; j < columns; j++) sums[i][j] = folded(wide[i][j]);
  }
  for (; k + 4 <= length; k += 4)
    for (int i = 0; i < rows; i++)
      for (int j = 0; j < columns; j++) sums[i][j] += *(four *)(x[i] + k) * *(four *)(y[j] + k);
  for (int i = 0; i < rows; i++)
    for (int j = 0; j < columns; j++) out[i][j] = total(sums[i][j]);
  for (; k < length; k++)
    for (int i = 0; i < rows; i++)
      for (int j = 0; j < columns; j++) out[i][j] += x[i][k] * y[j][k];
}

static inline int least(int a, int b) { return a < b ? a : b; }
static inline uint64_t bits_of(double x) { return (union { double x; uint64_t bits; }){x}.bits; }
static inline double from_bits(uint64_t bits) { return (union { uint64_t bits; double x; }){bits}.x; }

/** The polynomials of lanes.as.ts. Unlike the C library's functions, they can be vectorised. */
static inline double exponential(double value) {
  double x = value < -340 ? -340 : value;
  double shifted = 6755399441056767.0 + x * 1.4426950408889634, whole = shifted - 6755399441056767.0;
  double r = x - whole * 0.6931471803691238 - whole * 1.9082149292705877e-10, r2 = r * r, r4 = r2 * r2;
  double low = r + r2 * (1. / 2 + r * (1. / 6));
  double middle = 1. / 24 + r * (1. / 120) + r2 * (1. / 720 + r * (1. / 5040));
  double high = 1. / 40320 + r * (1. / 362880) + r2 * (1. / 3628800 + r * (1. / 39916800) + r2 * (1. / 479001600));
  return (1 + (low + r4 * (middle + r4 * high))) * from_bits(bits_of(shifted) << 52);
}

static inline double logarithm(double x) {
  uint64_t bits = bits_of(x) + 0x00095f619980c433;
  double m = from_bits((bits & 0x000fffffffffffff) + bits_of(0.7071067811865476));
  double n = from_bits(bits >> 52 | bits_of(4503599627370496.0)) - 4503599627371519.0;
  double s = (m - 1) / (m + 1), s2 = s * s, s4 = s2 * s2, s8 = s4 * s4;
  double low = 2 + s2 * (2. / 3) + s4 * (2. / 5 + s2 * (2. / 7));
  double middle = 2. / 9 + s2 * (2. / 11) + s4 * (2. / 13 + s2 * (2. / 15));
  return n * 0.6931471805599453 + s * (low + s8 * (middle + s8 * (2. / 17 + s2 * (2. / 19))));
}

KERNEL(copy) { memcpy(memory + (size_t)args[0], memory + (size_t)args[1], 8 * (size_t)args[2]); }

// vector.as.ts and dense.as.ts

static inline void store_some(double *to, tile value, int count) {
  const long kept __attribute__((vector_size(64))) = (tile){0, 1, 2, 3, 4, 5, 6, 7} < (double)count;
  *(tile *)to = (tile)(((typeof(kept))value & kept) | ((typeof(kept))*(tile *)to & ~kept));
}

static void less_rows(double *target, double factor, const double *weights, int step, const double *rows, int stride,
                      int count, int width) {
  int column = 0;
  for (; column + 16 <= width; column += 16) {
    tile low = *(tile *)(target + column), high = *(tile *)(target + column + 8);
    for (int i = 0; i < count; i++) {
      low -= weights[i * step] * *(tile *)(rows + i * stride + column);
      high -= weights[i * step] * *(tile *)(rows + i * stride + column + 8);
    }
    *(tile *)(target + column) = factor * low;
    *(tile *)(target + column + 8) = factor * high;
  }
  for (; column < width; column += 8) {
    tile sum = *(tile *)(target + column);
    for (int i = 0; i < count; i++) sum -= weights[i * step] * *(tile *)(rows + i * stride + column);
    store_some(target + column, factor * sum, width - column);
  }
}

static void multiply_rows(const double *a, const double *b, double *out, int rows, int inner, int columns, int upper) {
  for (int i = 0; i < rows; i += 2)
    for (int j = upper ? i : 0; j < columns; j += 4) {
      int is[] = {i, least(i + 1, rows - 1)};
      int js[] = {j, least(j + 1, columns - 1), least(j + 2, columns - 1), least(j + 3, columns - 1)};
      const double *x[] = {a + is[0] * inner, a + is[1] * inner};
      const double *y[] = {b + js[0] * inner, b + js[1] * inner, b + js[2] * inner, b + js[3] * inner};
      double sums[2][4];
      block(x, 2, y, 4, inner, sums);
      for (int p = 0; p < 2; p++)
        if (j + 4 <= columns) memcpy(out + is[p] * columns + j, sums[p], 32);
        else for (int q = 0; q < 4; q++) out[is[p] * columns + js[q]] = sums[p][q];
    }
}

/** Of an even size, two rows at a time. */
static void cholesky(double *matrix, int size) {
  for (int i = 0; i < size; i += 2) {
    double *pivot = matrix + i * size + i, first = 0, link = 0, second = 0;
    for (int j = 0; j < size - i; j += 8) {
      tile upper = *(tile *)(pivot + j), lower = *(tile *)(pivot + size + j);
      for (const double *own = matrix + i; own < pivot; own += size) {
        upper -= own[0] * *(tile *)(own + j);
        lower -= own[1] * *(tile *)(own + j);
      }
      if (j == 0) first = 1 / sqrt(upper[0]), link = first * upper[1], second = 1 / sqrt(lower[1] - link * link);
      upper *= first;
      store_some(pivot + j, upper, size - i - j);
      store_some(pivot + size + j, second * (lower - link * upper), size - i - j);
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

KERNEL(product) { multiply_rows(AT(args[0]), AT(args[1]), AT(args[2]), args[3], args[4], args[5], 0); }

KERNEL(solve) {
  cholesky(AT(args[0]), args[2]);
  substitute(AT(args[0]), AT(args[1]), args[2], args[3]);
}

// graphical-lasso.as.ts

KERNEL(sweep_graph) {
  ARRAY(sample, 1); ARRAY(fitted, 2); ARRAY(slopes, 3); ARRAY(implied, 4);
  int size = args[0];
  double penalty = args[5], tolerance = args[6];
  for (int k = 0; k < size; k++) {
    double *own = slopes + k * size;
    memset(implied, 0, 8 * size);
    for (int j = 0; j < size; j++)
      if (own[j] != 0) add_scaled(implied, own[j], fitted + j * size, size);
    for (double moved = tolerance; moved >= tolerance;) {
      moved = 0;
      for (int j = 0; j < size; j++) {
        if (j == k) continue;
        double variance = fitted[j * size + j], target = sample[k * size + j] - implied[j] + variance * own[j];
        double value = fabs(target) > penalty ? (target - copysign(penalty, target)) / variance : 0;
        double change = value - own[j];
        if (change == 0) continue;
        own[j] = value;
        add_scaled(implied, change, fitted + j * size, size);
        if (fabs(change) > moved) moved = fabs(change);
      }
    }
    for (int j = 0; j < size; j++)
      if (j != k) fitted[k * size + j] = fitted[j * size + k] = implied[j];
  }
}

// group-lasso.as.ts

static const double *lasso_shape, *lasso_problem, *lasso_state;

KERNEL(bindShape) { lasso_shape = args; }
KERNEL(bindProblem) { lasso_problem = args; }
KERNEL(bindState) { lasso_state = args; }

static void sweep_groups(int k, double threshold) {
  const int equations = lasso_shape[0], columns = lasso_shape[1], groups = lasso_shape[2];
  const int *starts = (int *)AT(lasso_shape[3]);
  const double ridge = lasso_shape[4], *args = lasso_problem;
  ARRAY(gram, 0); ARRAY(curvature, 2); ARRAY(weights, 3); ARRAY(precision, 4);
  args = lasso_state;
  ARRAY(coefficients, 0); ARRAY(unexplained, 1); ARRAY(borrowed, 2);
  double *own = coefficients + k * columns, *slope = unexplained + k * columns, *target = borrowed + columns;
  memset(borrowed, 0, 8 * columns);
  for (int other = 0; other < equations; other++) {
    double link = precision[k * equations + other];
    if (link != 0 && other != k)
      add_scaled(borrowed, link / precision[k * equations + k], unexplained + other * columns, columns);
  }
  for (int group = 0; group < groups; group++) {
    double bend = curvature[group], square = 0, limit = threshold * weights[k * groups + group];
    for (int c = starts[group]; c < starts[group + 1]; c++) {
      target[c] = bend * own[c] + slope[c] + borrowed[c];
      square += target[c] * target[c];
    }
    double kept = square > limit * limit ? (1 - limit / sqrt(square)) / (bend + ridge * limit) : 0;
    for (int c = starts[group]; c < starts[group + 1]; c++) {
      double change = kept * target[c] - own[c];
      if (change == 0) continue;
      own[c] = kept * target[c];
      add_scaled(slope, -change, gram + c * columns, columns);
    }
  }
}

/** Both lassos' kernels have this name. */
KERNEL(sweep) { lasso_shape ? sweep_groups(args[0], args[1]) : sweep_graph(args); }

// logit.as.ts in double precision, for single choices without intercepts or nests. A tile is four rows of two households.

static const double *bound, *households;
static volatile double log_likelihood;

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
    const tile *x = (tile *)(design + 2 * first * columns);
    const pair *own = (pair *)counts + first, *tastes = (pair *)all_tastes + p * columns;
    tile spread[columns], scores[columns];
    for (int k = 0; k < columns; k++) {
      spread[k] = __builtin_shufflevector(tastes[k], tastes[k], 0, 1, 0, 1, 0, 1, 0, 1);
      scores[k] = (tile){0};
    }
    for (int r = 0; r < rows / 4; r++) {
      tile sum = ((tile *)(handicaps + 2 * first))[r];
      for (int k = 0; k < columns; k++) sum += spread[k] * x[r * columns + k];
      ((tile *)work)[r] = sum;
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
      for (int k = 0; k < columns; k++) scores[k] += ((tile *)work)[r] * x[r * columns + k];
    for (int k = 0; k < columns; k++) {
      const pair *parts = (pair *)&scores[k];
      ((pair *)all_scores)[p * columns + k] = (parts[0] + parts[1]) + (parts[2] + parts[3]);
    }
  }
  log_likelihood = value[0] + value[1];
}

// mixed-shares.as.ts, where every Newton step succeeds

static struct {
  int products, consumers, count, parameters, *targets;
  double *shares, *means, *shift, *direction, *factors, *predicted, *gaps, *weights, *outside, *totals, *scratch;
  double *tastes, *draws, *odds, *chances, *weighted, *jacobian, *characteristics, *averages, *sums, *slopes;
} m;

#define BIND(first, ...)                                                                                               \
  double **arrays[] = {__VA_ARGS__};                                                                                   \
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) *arrays[i] = AT(args[first + i])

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

KERNEL(search) {
  int size = m.products, n = m.consumers;
  double *side = m.direction;
  memset(m.shift, 0, 8 * size);
  weigh(size, n, m.odds, m.outside);
  for (double error = predict(size, n), last = 0; error >= 1e-13; last = error, error = predict(size, n)) {
    if (error >= 0.05 * last) differentiate(size, n, m.chances, m.weighted);
    for (int j = 0; j < size; j++) side[j] = m.predicted[j] * m.gaps[j];
    substitute_one(m.jacobian, side, size);
    add_scaled(m.shift, 1, side, size);
  }
  add_scaled(m.means, 1, m.shift, size);
}

KERNEL(tasteSlopes) {
  int products = m.products, n = m.consumers, parameters = m.parameters;
  differentiate(products, n, m.chances, m.weighted);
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

// stocks.as.ts

KERNEL(saturate) {
  int periods = args[0], width = args[1];
  ARRAY(exposure, 2); ARRAY(values, 3); ARRAY(pressure, 4); ARRAY(slope, 5);
  for (int t = 0; t < periods; t++)
    for (int i = 0; i < width; i++) {
      double units = exposure[t * width + i] * values[i], value = logarithm(1 + units) * values[width + i];
      pressure[t * width + i] = value;
      slope[t * width + i] = value * values[2 * width + i] - values[width + i] * (units / (1 + units));
    }
}

/** Without wear-out, for a width that is a multiple of 4. */
KERNEL(trace) {
  int periods = args[0], width = args[1];
  ARRAY(values, 3); ARRAY(pressure, 4); ARRAY(slope, 5); ARRAY(out, 6); ARRAY(weights, 7); ARRAY(sums, 9);
  for (int i = 0; i < width; i += 4) {
    four carry = *(four *)(values + 3 * width + i), state[5] = {{0}, {1, 1, 1, 1}}, all[5] = {0};
    for (int t = 0; t < periods; t++) {
      state[2] = state[0] + carry * state[2];
      state[3] = state[1] + carry * state[3];
      state[4] = *(four *)(slope + t * width + i) + carry * state[4];
      *(four *)(out + 2 * t * width + i) = state[0] = 1e-100 + *(four *)(pressure + t * width + i) + carry * state[0];
      *(four *)(out + (2 * t + 1) * width + i) = state[1] = 1e-100 + carry * state[1];
      for (int k = 0; k < 5; k++) all[k] += weights[t] * state[k];
    }
    for (int k = 0; k < 5; k++) *(four *)(sums + k * width + i) += args[8] * all[k];
  }
}

// filtered-regression.as.ts

KERNEL(whiten) {
  ARRAY(inputs, 0); ARRAY(routes, 1); ARRAY(out, 2); ARRAY(gains, 5);
  int columns = args[3], length = args[4];
  double carry = args[6], persistence = args[7], damping = args[8];
  for (int k = 0; k < columns; k += 2) {
    const double *route = routes + 3 * k;
    pair to_sales = {route[0], route[3]}, to_gap = {route[1], route[4]}, to_base = {route[2], route[5]};
    pair gap = {0}, base = {0}, level = {0}, slope = {0};
    for (int t = 0; t < length; t++) {
      const double *gain = gains + 5 * t;
      pair input = {inputs[k * length + t], inputs[(k + 1) * length + t]};
      gap = carry * gap + ((1 - carry) * base + to_gap * input);
      level += slope;
      pair error = gap + (level + to_sales * input);
      gap -= gain[0] * error;
      base = persistence * base + to_base * input - gain[1] * error;
      level -= gain[2] * error;
      slope = damping * slope - gain[3] * error;
      for (int seat = 0; seat < 2; seat++) out[(k + seat) * length + t] = gain[4] * error[seat];
    }
  }
}

KERNEL(products) {
  ARRAY(values, 0); ARRAY(gram, 3);
  int columns = args[1], length = args[2];
  for (int i = 0; i < columns; i += 2)
    for (int j = 0; j <= i; j += 2) {
      const double *x[] = {values + i * length, values + (i + 1) * length};
      const double *y[] = {values + j * length, values + (j + 1) * length};
      double sums[2][4];
      block(x, 2, y, 2, length, sums);
      for (int p = 0; p < 2; p++)
        for (int q = 0; q < 2; q++) gram[(i + p) * columns + j + q] = sums[p][q];
    }
}

KERNEL(factorise) {
  ARRAY(gram, 0); ARRAY(sds, 1); ARRAY(factor, 2);
  int stride = args[3], count = args[4];
  for (int i = args[5]; i <= count; i++) {
    double *row = factor + i * stride, scale = i < count ? sds[i] : 1;
    for (int j = 0; j < i; j++)
      row[j] = (scale * sds[j] * gram[i * stride + j] - dot(row, factor + j * stride, j)) / factor[j * stride + j];
    if (i < count) row[i] = sqrt(1 + scale * scale * gram[i * stride + i] - dot(row, row, i));
  }
  double evidence = dot(factor + count * stride, factor + count * stride, count) / 2;
  for (int i = 0; i < count; i++) evidence -= log(factor[i * stride + i]);
  log_likelihood = evidence;
}

// value-grid.as.ts, for a width that is a multiple of 8

KERNEL(multiply) {
  ARRAY(out, 0); ARRAY(matrix, 1); ARRAY(square, 2);
  int rows = args[3], width = args[4], first = args[5];
  for (int row = 0; row < rows; row++)
    for (int column = 0; column < width; column += 8) {
      tile sum = {0};
      for (int i = first; i < width; i++) sum += matrix[row * width + i] * *(tile *)(square + i * width + column);
      *(tile *)(out + row * width + column) = sum;
    }
}

typedef struct {
  const char *name;
  void (*run)(const double *);
  double args[16];
} Call;

#define NAMED(name) {#name, name}
static const Call KERNELS[] = {
    NAMED(copy), NAMED(product), NAMED(solve), NAMED(sweep), NAMED(bindRows), NAMED(evaluate), NAMED(bindProducts),
    NAMED(bindConsumers), NAMED(bindMatrices), NAMED(bindParameters), NAMED(enter), NAMED(search), NAMED(tasteSlopes),
    NAMED(bindHouseholds), NAMED(saturate), NAMED(whiten), NAMED(products), NAMED(factorise), NAMED(multiply),
    NAMED(bindShape), NAMED(bindProblem), NAMED(bindState), NAMED(trace),
};

static Call parse(char *text) {
  const char *name = strtok(text, " ");
  for (size_t k = 0; k < sizeof KERNELS / sizeof *KERNELS; k++) {
    if (strcmp(name, KERNELS[k].name)) continue;
    Call call = KERNELS[k];
    for (int i = 0; (text = strtok(NULL, " ")); i++) call.args[i] = atof(text);
    return call;
  }
  fprintf(stderr, "There is no kernel %s.\n", name);
  exit(1);
}

int main(int count, char **words) {
  FILE *file = fopen(words[1], "rb");
  fseek(file, 0, SEEK_END);
  size_t size = ftell(file);
  rewind(file);
  memory = aligned_alloc(4096, size + 4096);
  if (fread(memory, 1, size, file) != size) return 1;

  Call calls[count];
  int next = 5, batches = atoi(words[3]), times = atoi(words[4]);
  for (; strcmp(words[next], "repeat"); next++) {
    calls[next] = parse(words[next]);
    calls[next].run(calls[next].args);
  }
  for (int k = ++next; k < count; k++) calls[k] = parse(words[k]);
  double best = INFINITY;
  while (batches--) {
    clock_t before = clock();
    for (int i = 0; i < times; i++)
      for (int k = next; k < count; k++) calls[k].run(calls[k].args);
    best = fmin(best, (double)(clock() - before) / CLOCKS_PER_SEC);
  }
  printf("%g", best);
  return fwrite(memory, 1, size, fopen(words[2], "wb")) != size;
}
