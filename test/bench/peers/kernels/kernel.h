// What every kernel needs. The kernels' loops are in plain C, on the same arrays. Sums are split into partial sums, as
// they are in the kernels, so that the compiler may use the machine's widest vectors without -ffast-math.
#pragma once
#include <math.h>
#include <stdint.h>
#include <string.h>

extern char *memory;
/** Takes what the kernel returns. Being volatile, it keeps the compiler from skipping the work. */
extern volatile double log_likelihood;
void enrol(const char *name, void (*run)(const double *args));

#define AT(address) ((double *)(memory + (size_t)(address)))
#define ARRAY(name, place) double *restrict name = AT(args[place])
/** Defines the function that a call of this name runs. No two files may use the same name. */
#define KERNEL(name)                                                                                                   \
  static void name(const double *args);                                                                                \
  __attribute__((constructor)) static void enrol_##name(void) { enrol(#name, name); }                                  \
  static void name(const double *args)

#define BIND(first, ...)                                                                                               \
  double **arrays[] = {__VA_ARGS__};                                                                                   \
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) *arrays[i] = AT(args[first + i])

typedef double pair __attribute__((vector_size(16), aligned(8)));
typedef double four __attribute__((vector_size(32), aligned(8)));

// The doubles in the machine's widest vector. gcc passes any wider one through memory, which is up to ten times slower.
#ifdef __AVX512F__
#define WIDE 8
#else
#define WIDE 4
#endif
typedef double wide __attribute__((vector_size(8 * WIDE), aligned(8)));

/** For a function whose loops are to be unrolled for the constants that it is called with. */
#define UNROLLED static inline __attribute__((always_inline))

static inline int least(int a, int b) { return a < b ? a : b; }
