// stocks.as.ts
#include "lanes.h"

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
