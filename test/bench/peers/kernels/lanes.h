// lanes.as.ts
#pragma once
#include "kernel.h"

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
