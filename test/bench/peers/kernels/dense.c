// dense.as.ts
#include "dense.h"

KERNEL(product) { multiply_rows(AT(args[0]), AT(args[1]), AT(args[2]), args[3], args[4], args[5], 0); }

KERNEL(solve) {
  cholesky(AT(args[0]), args[2]);
  substitute(AT(args[0]), AT(args[1]), args[2], args[3]);
}
