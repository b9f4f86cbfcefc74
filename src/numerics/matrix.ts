// Dense matrices as flat row-major Float64Arrays. Pass `out` to allocate nothing; it must not be one of the inputs.

export function identity(size: number): Float64Array {
  const out = new Float64Array(size * size);
  for (let i = 0; i < size; i++) out[i * size + i] = 1;
  return out;
}

export function diagonalOf(matrix: Float64Array, size: number): Float64Array {
  const diagonal = new Float64Array(size);
  for (let i = 0; i < size; i++) diagonal[i] = matrix[i * size + i];
  return diagonal;
}

/** A view, not a copy. */
export function rowOf(matrix: Float64Array, row: number, columns: number): Float64Array {
  return matrix.subarray(row * columns, (row + 1) * columns);
}

export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** target += factor · x */
export function addScaled(target: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * x[i];
}

/** target += Σ factor k · vector k. Four at a time, which reads and writes the target far less. */
export function addCombination(target: Float64Array, factors: Float64Array, vectors: readonly Float64Array[]): void {
  let k = 0;
  for (; k + 4 <= vectors.length; k += 4) {
    // prettier-ignore
    const w = vectors[k], x = vectors[k + 1], y = vectors[k + 2], z = vectors[k + 3],
      a = factors[k], b = factors[k + 1], c = factors[k + 2], d = factors[k + 3];
    for (let i = 0; i < target.length; i++) target[i] += a * w[i] + b * x[i] + (c * y[i] + d * z[i]);
  }
  for (; k < vectors.length; k++) addScaled(target, factors[k], vectors[k]);
}

export function largestDifference(x: Float64Array, y: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) largest = Math.max(largest, Math.abs(x[i] - y[i]));
  return largest;
}

export function transpose(
  matrix: Float64Array,
  rows: number,
  columns: number,
  out: Float64Array = new Float64Array(rows * columns),
): Float64Array {
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) out[j * rows + i] = matrix[i * columns + j];
  return out;
}

/** A·B, where A is rows × inner and B is inner × columns. Zeros in A cost nothing. */
export function multiply(
  a: Float64Array,
  b: Float64Array,
  rows: number,
  inner: number,
  columns: number,
  out: Float64Array = new Float64Array(rows * columns),
): Float64Array {
  out.fill(0);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < inner; k++) {
      const factor = a[i * inner + k];
      if (factor === 0) continue;
      for (let j = 0; j < columns; j++) out[i * columns + j] += factor * b[k * columns + j];
    }
  }
  return out;
}

/** A·B′, where A is rows × inner and B is columns × inner. With a vector for B, this is A·b. */
export function multiplyTransposed(
  a: Float64Array,
  b: Float64Array,
  rows: number,
  inner: number,
  columns: number,
  out: Float64Array = new Float64Array(rows * columns),
): Float64Array {
  const symmetric = a === b && rows === columns;
  for (let i = 0; i < rows; i++) {
    for (let j = symmetric ? i : 0; j < columns; j++) {
      let sum = 0;
      for (let k = 0; k < inner; k++) sum += a[i * inner + k] * b[j * inner + k];
      out[i * columns + j] = sum;
      if (symmetric) out[j * columns + i] = sum;
    }
  }
  return out;
}
