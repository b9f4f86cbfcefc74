// Symmetric positive definite matrices, flat and row-major, through their lower factor L, where L·L′ is the matrix.

/** The lower factor, or undefined where the matrix is not positive definite. `out` may be the matrix itself. */
export function cholesky(
  matrix: Float64Array,
  size: number,
  out: Float64Array = new Float64Array(size * size),
): Float64Array | undefined {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * size + j];
      for (let k = 0; k < j; k++) rest -= out[i * size + k] * out[j * size + k];
      if (j < i) out[i * size + j] = rest / out[j * size + j];
      else if (rest > 0 && rest < Infinity) out[i * size + i] = Math.sqrt(rest);
      else return undefined;
    }
    for (let j = i + 1; j < size; j++) out[i * size + j] = 0;
  }
  return out;
}

/** Overwrites the vector with L⁻¹ times it. */
export function solveLower(factor: Float64Array, vector: Float64Array): Float64Array {
  const size = vector.length;
  for (let i = 0; i < size; i++) {
    let rest = vector[i];
    for (let k = 0; k < i; k++) rest -= factor[i * size + k] * vector[k];
    vector[i] = rest / factor[i * size + i];
  }
  return vector;
}

/** Overwrites the vector with L′⁻¹ times it. */
export function solveLowerTransposed(factor: Float64Array, vector: Float64Array): Float64Array {
  const size = vector.length;
  for (let i = size - 1; i >= 0; i--) {
    const value = (vector[i] /= factor[i * size + i]);
    for (let k = 0; k < i; k++) vector[k] -= factor[i * size + k] * value;
  }
  return vector;
}

/** Overwrites the vector with (L·L′)⁻¹ times it. */
export function solveCholesky(factor: Float64Array, vector: Float64Array): Float64Array {
  return solveLowerTransposed(factor, solveLower(factor, vector));
}

/** (L·L′)⁻¹. `out` must not be the factor. */
export function inverseFromCholesky(
  factor: Float64Array,
  size: number,
  out: Float64Array = new Float64Array(size * size),
): Float64Array {
  // Each row is solved as `solveCholesky` would, but in place: a view of each costs more than a small matrix's arithmetic.
  for (let unit = 0, row = 0; unit < size; unit++, row += size) {
    for (let i = 0; i < size; i++) {
      let rest = Number(i === unit);
      for (let k = unit; k < i; k++) rest -= factor[i * size + k] * out[row + k];
      out[row + i] = rest / factor[i * size + i];
    }
    for (let i = size - 1; i >= 0; i--) {
      const value = (out[row + i] /= factor[i * size + i]);
      for (let k = 0; k < i; k++) out[row + k] -= factor[i * size + k] * value;
    }
  }
  return out;
}

/** log|L·L′| */
export function logDeterminantFromCholesky(factor: Float64Array, size: number): number {
  let sum = 0;
  for (let i = 0; i < size; i++) sum += Math.log(factor[i * size + i]);
  return 2 * sum;
}
