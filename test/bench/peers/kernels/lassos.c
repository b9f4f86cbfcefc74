// The two lassos, which share the name of their sweep.
#include "vector.h"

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
