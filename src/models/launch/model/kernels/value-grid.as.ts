// Linear algebra on the grid of a dynamic programme. Matrices are row-major, and those averaged have a width that is a multiple of 4.
import { plus } from '../../../../numerics/kernels/lanes.as';
import { addScaled, at, clear, dot, get, put } from '../../../../numerics/kernels/vector.as';

/**
 * Adds Σ weights[i] · row i for 4, 8 or 12 columns, summed in registers; 16 are slower. Once it is inlined, the tests of
 * `columns` vanish.
 */
function strip(columns: i32, out: usize, weights: usize, end: usize, from: usize, stride: usize): void {
  let a = v128.load(out),
    b = v128.load(out, 16),
    c = columns > 4 ? v128.load(out, 32) : a,
    d = columns > 4 ? v128.load(out, 48) : a,
    e = columns > 8 ? v128.load(out, 64) : a,
    f = columns > 8 ? v128.load(out, 80) : a;
  for (; weights < end; weights += 8, from += stride) {
    const weight = v128.load64_splat(weights);
    a = plus(a, weight, v128.load(from));
    b = plus(b, weight, v128.load(from, 16));
    if (columns === 4) continue;
    c = plus(c, weight, v128.load(from, 32));
    d = plus(d, weight, v128.load(from, 48));
    if (columns === 8) continue;
    e = plus(e, weight, v128.load(from, 64));
    f = plus(f, weight, v128.load(from, 80));
  }
  v128.store(out, a);
  v128.store(out, b, 16);
  if (columns === 4) return;
  v128.store(out, c, 32);
  v128.store(out, d, 48);
  if (columns === 8) return;
  v128.store(out, e, 64);
  v128.store(out, f, 80);
}

/** out += Σ weights[i] · row i */
export function combine(out: usize, weights: usize, count: i32, rows: usize, width: i32): void {
  const stride = at(0, width);
  const end = at(weights, count);
  let j = 0;
  for (; j + 12 <= width; j += 12) inline.always(strip(12, at(out, j), weights, end, at(rows, j), stride));
  if (width - j === 8) inline.always(strip(8, at(out, j), weights, end, at(rows, j), stride));
  else if (j < width) inline.always(strip(4, at(out, j), weights, end, at(rows, j), stride));
}

/** Averages each row with those up to `reach` away. The first and last rows stand in for what lies beyond them. */
export function convolve(out: usize, matrix: usize, weights: usize, reach: i32, rows: i32, width: i32): void {
  // The poorest beliefs are worth nothing at any goodwill.
  let zeros = 0;
  while (zeros < rows * width && get(matrix, zeros) === 0) zeros++;
  const empty = zeros / width;
  for (let row = 0; row < rows; row++) {
    const first = max(reach + empty - row, 0);
    const end = min(reach + rows - row, 2 * reach + 1);
    const target = at(out, row * width);
    clear(target, width);
    if (first >= end) continue;
    combine(target, at(weights, first), end - first, at(matrix, (row - reach + first) * width), width);
    let before: f64 = 0;
    let after: f64 = 0;
    for (let i = 0; empty === 0 && i < first; i++) before += get(weights, i);
    for (let i = end; i <= 2 * reach; i++) after += get(weights, i);
    if (before > 0) addScaled(target, before, matrix, width);
    if (after > 0) addScaled(target, after, at(matrix, (rows - 1) * width), width);
  }
}

/** Overwrites a diagonally dominant matrix with its LU factors. */
export function factor(square: usize, width: i32): void {
  for (let k = 0; k < width; k++) {
    const pivot = at(square, k * width + k);
    for (let i = k + 1; i < width; i++) {
      const entry = at(square, i * width + k);
      const multiple = get(entry, 0) / get(pivot, 0);
      put(entry, 0, multiple);
      if (multiple !== 0) inline.always(addScaled(at(entry, 1), -multiple, at(pivot, 1), width - k - 1));
    }
  }
}

/** Overwrites the vector with the factored matrix's inverse times it. */
export function solve(factors: usize, vector: usize, width: i32): void {
  for (let i = 1; i < width; i++)
    put(vector, i, get(vector, i) - inline.always(dot(at(factors, i * width), vector, i)));
  for (let i = width - 1; i >= 0; i--) {
    const pivot = at(factors, i * width + i);
    put(
      vector,
      i,
      (get(vector, i) - inline.always(dot(at(pivot, 1), at(vector, i + 1), width - i - 1))) / get(pivot, 0),
    );
  }
}
