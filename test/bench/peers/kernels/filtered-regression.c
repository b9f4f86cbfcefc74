// filtered-regression.as.ts
#include "vector.h"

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
