// seats.as.ts. The file that includes this sets SEATS: 2 for double precision, or 4 for single.
#pragma once
#include "lanes.h"
#ifdef __SSE2__
#include <immintrin.h>
#endif

#define EXACT (SEATS == 2)

#if EXACT
typedef double real;
#define INTRINSIC(name) _mm_##name##_pd
#define exp_of exponential
#define log_of logarithm
#else
typedef float real;
#define INTRINSIC(name) _mm_##name##_ps

static inline uint32_t bits_of_float(float x) { return (union { float x; uint32_t bits; }){x}.bits; }
static inline float float_of(uint32_t bits) { return (union { uint32_t bits; float x; }){bits}.x; }

static inline float exp_of(float x) {
  float shifted = 12583039.f + x * 1.44269504f, r = x - (shifted - 12583039.f) * 0.69314718f, r2 = r * r;
  float series = 1 + r + r2 * (1.f / 2 + r * (1.f / 6) + r2 * (1.f / 24 + r * (1.f / 120)));
  return float_of(bits_of_float(series * float_of(bits_of_float(shifted) << 23)) & -(x > -35));
}

static inline float log_of(float x) {
  uint32_t bits = bits_of_float(x) + 0x004afb0d;
  float m = float_of((bits & 0x007fffff) + 0x3f3504f3), s = (m - 1) / (m + 1), s2 = s * s;
  return ((int)(bits >> 23) - 127) * 0.69314718f + s * (2 + s2 * (2.f / 3 + s2 * (2.f / 5)));
}
#endif

/** A number for each household of a group. */
typedef real seats __attribute__((vector_size(16)));

static inline seats all(real value) { return value - (seats){0}; }

#ifdef __SSE2__
#define larger INTRINSIC(max)
#define roots INTRINSIC(sqrt)
#else
static inline seats larger(seats a, seats b) {
  for (int i = 0; i < SEATS; i++) a[i] = a[i] > b[i] ? a[i] : b[i];
  return a;
}

static inline seats roots(seats a) {
  for (int i = 0; i < SEATS; i++) a[i] = sqrt(a[i]);
  return a;
}
#endif

static inline seats logs(seats x) {
  real each[SEATS];
  memcpy(each, &x, 16);
#pragma GCC unroll 1
  for (int i = 0; i < SEATS; i++) each[i] = log_of(each[i]);
  memcpy(&x, each, 16);
  return x;
}

// As plain loops, so that these two use the machine's widest vectors.

static inline void exponentiate(seats *to, const seats *from, int length) {
  for (int i = 0; i < SEATS * length; i++) ((real *)to)[i] = exp_of(((real *)from)[i]);
}

static inline void add_logs(seats *restrict to, const seats *restrict from, int length) {
  for (int i = 0; i < SEATS * length; i++) ((real *)to)[i] += log_of(((real *)from)[i]);
}

static inline seats inner(const seats *x, const seats *y, int from, int to) {
  seats sum = {0};
  for (int i = from; i < to; i++) sum += x[i] * y[i];
  return sum;
}
