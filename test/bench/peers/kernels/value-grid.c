// value-grid.as.ts, for a width that is a multiple of 16
#include "kernel.h"

KERNEL(multiply) {
  ARRAY(out, 0); ARRAY(matrix, 1); ARRAY(square, 2);
  int rows = args[3], width = args[4], first = args[5];
  for (int row = 0; row < rows; row++)
    for (int column = 0; column < width; column += 16) {
      wide sums[16 / WIDE] = {0};
      for (int i = first; i < width; i++)
        for (int v = 0; v < 16 / WIDE; v++) sums[v] += matrix[row * width + i] * ((wide *)(square + i * width + column))[v];
      for (int v = 0; v < 16 / WIDE; v++) ((wide *)(out + row * width + column))[v] = sums[v];
    }
}
