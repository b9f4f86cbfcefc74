// value-grid.as.ts, for a width that is a multiple of 8
#include "kernel.h"

KERNEL(multiply) {
  ARRAY(out, 0); ARRAY(matrix, 1); ARRAY(square, 2);
  int rows = args[3], width = args[4], first = args[5];
  for (int row = 0; row < rows; row++)
    for (int column = 0; column < width; column += 8) {
      tile sum = {0};
      for (int i = first; i < width; i++) sum += matrix[row * width + i] * *(tile *)(square + i * width + column);
      *(tile *)(out + row * width + column) = sum;
    }
}
