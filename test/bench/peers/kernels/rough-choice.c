// choice.as.ts in single precision
#define SEATS 4
#include "sweep.h"

KERNEL(roughSweep) { sweep_groups(0, args[0], args[1]); }
