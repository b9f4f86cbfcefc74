// filtered-regression.as.ts
#include "vector.h"

KERNEL(whiten) {
  ARRAY(inputs, 0); ARRAY(routes, 1); ARRAY(out, 2); ARRAY(gains, 5);
  int columns = args[3], length = args[4];
  double carry = args[6], persistence = args[7], damping = args[8];
  double to[3][columns], gap[columns], base[columns], level[columns], slope[columns];
  for (int k = 0; k < columns; k++) {
    gap[k] = base[k] = level[k] = slope[k] = 0;
    for (int route = 0; route < 3; route++) to[route][k] = routes[3 * k + route];
  }
  for (int t = 0; t < length; t++) {
    const double *gain = gains + 5 * t;
    for (int k = 0; k < columns; k++) {
      double input = inputs[k * length + t], ahead = carry * gap[k] + ((1 - carry) * base[k] + to[1][k] * input);
      double risen = level[k] + slope[k], error = ahead + (risen + to[0][k] * input);
      gap[k] = ahead - gain[0] * error;
      base[k] = persistence * base[k] + to[2][k] * input - gain[1] * error;
      level[k] = risen - gain[2] * error;
      slope[k] = damping * slope[k] - gain[3] * error;
      out[k * length + t] = gain[4] * error;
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
  for (int i = (int)args[5] & ~1; i <= count; i += 2) {
    double *upper = factor + i * stride, *lower = upper + stride;
    double scales[] = {i < count ? sds[i] : 1, i + 1 < count ? sds[i + 1] : 1};
    for (int j = 0; j <= i; j += 2) {
      const double *x[] = {upper, lower}, *y[] = {factor + j * stride, factor + (j + 1) * stride};
      const double *widths = j < i ? sds + j : scales;
      double left[2][4];
      block(x, 2, y, 2, j, left);
      for (int p = 0; p < 2; p++)
        for (int q = 0; q < 2; q++) left[p][q] = scales[p] * widths[q] * gram[(i + p) * stride + j + q] - left[p][q];
      if (j == i) {
        upper[i] = sqrt(1 + left[0][0]);
        lower[i] = left[1][0] / upper[i];
        lower[i + 1] = sqrt(1 + left[1][1] - lower[i] * lower[i]);
      } else
        for (int p = 0; p < 2; p++) {
          double *row = upper + p * stride;
          row[j] = left[p][0] / y[0][j];
          row[j + 1] = (left[p][1] - row[j] * y[1][j]) / y[1][j + 1];
        }
    }
  }
  double evidence = dot(factor + count * stride, factor + count * stride, count) / 2, product = 1;
  for (int i = 0; i < count; i++)
    if ((product *= factor[i * stride + i]) >= 1e150) evidence -= log(product), product = 1;
  log_likelihood = evidence - log(product);
}
