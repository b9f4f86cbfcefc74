// Expectations over the grid of a dynamic programme. Matrices are row-major, and their width is a multiple of 4.
import { addScaled, at, dot, get, put } from './vector.as';

/** out = Σ weights[i] · row i, summed in registers. */
function combine(out: usize, weights: usize, count: i32, rows: usize, width: i32): void {
  const stride = (<usize>width) << 3;
  let column = 0;
  for (; column + 8 <= width; column += 8) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let i = 0, from = at(rows, column); i < count; i++, from += stride) {
      const weight = v128.load_splat<f64>(at(weights, i));
      a = f64x2.add(a, f64x2.mul(weight, v128.load(from)));
      b = f64x2.add(b, f64x2.mul(weight, v128.load(from, 16)));
      c = f64x2.add(c, f64x2.mul(weight, v128.load(from, 32)));
      d = f64x2.add(d, f64x2.mul(weight, v128.load(from, 48)));
    }
    const to = at(out, column);
    v128.store(to, a);
    v128.store(to, b, 16);
    v128.store(to, c, 32);
    v128.store(to, d, 48);
  }
  if (column === width) return;
  memory.fill(at(out, column), 0, 32);
  for (let i = 0; i < count; i++) addScaled(at(out, column), get(weights, i), at(rows, i * width + column), 4);
}

/** out = matrix · square, where the matrix's columns before `first` are zero. */
export function multiply(out: usize, matrix: usize, square: usize, rows: i32, width: i32, first: i32): void {
  for (let row = 0; row < rows; row++)
    combine(at(out, row * width), at(matrix, row * width + first), width - first, at(square, first * width), width);
}

/** Averages each row with those up to `reach` away. The first and last rows stand in for what lies beyond them. */
export function blur(out: usize, matrix: usize, weights: usize, reach: i32, rows: i32, width: i32): void {
  for (let row = 0; row < rows; row++) {
    const first = max(reach - row, 0);
    const end = min(reach + rows - row, 2 * reach + 1);
    const target = at(out, row * width);
    combine(target, at(weights, first), end - first, at(matrix, (row - reach + first) * width), width);
    let before: f64 = 0;
    let after: f64 = 0;
    for (let i = 0; i < first; i++) before += get(weights, i);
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
      if (multiple !== 0) addScaled(at(entry, 1), -multiple, at(pivot, 1), width - k - 1);
    }
  }
}

/** Overwrites the vector with the factored matrix's inverse times it. */
export function solve(factors: usize, vector: usize, width: i32): void {
  for (let i = 1; i < width; i++) put(vector, i, get(vector, i) - dot(at(factors, i * width), vector, i));
  for (let i = width - 1; i >= 0; i--) {
    const pivot = at(factors, i * width + i);
    put(vector, i, (get(vector, i) - dot(at(pivot, 1), at(vector, i + 1), width - i - 1)) / get(pivot, 0));
  }
}
