// Products and solutions of dense row-major matrices. ../dense.ts names the arrays.
import { addScaled, at, dot, get, lessRows, put } from './vector.as';

function finish(sums: v128, x: usize, y: usize, inner: i32): f64 {
  const sum = f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  return inner & 1 ? sum + get(x, inner - 1) * get(y, inner - 1) : sum;
}

/** A·B′, two rows of A by three of B at a time. At an edge the last row is taken again. `upper` skips the lower triangle. */
export function products(a: usize, b: usize, out: usize, rows: i32, inner: i32, columns: i32, upper: bool): void {
  const end = (<usize>(inner & ~1)) << 3;
  for (let i0 = 0; i0 < rows; i0 += 2) {
    const i1 = min(i0 + 1, rows - 1);
    const a0 = at(a, i0 * inner);
    const a1 = at(a, i1 * inner);
    for (let j0 = upper ? i0 : 0; j0 < columns; j0 += 3) {
      const j1 = min(j0 + 1, columns - 1);
      const j2 = min(j0 + 2, columns - 1);
      const b0 = at(b, j0 * inner);
      const b1 = at(b, j1 * inner);
      const b2 = at(b, j2 * inner);
      let s00 = f64x2.splat(0);
      let s01 = s00;
      let s02 = s00;
      let s10 = s00;
      let s11 = s00;
      let s12 = s00;
      for (let k: usize = 0; k < end; k += 16) {
        const x0 = v128.load(a0 + k);
        const x1 = v128.load(a1 + k);
        const y0 = v128.load(b0 + k);
        const y1 = v128.load(b1 + k);
        const y2 = v128.load(b2 + k);
        s00 = f64x2.add(s00, f64x2.mul(x0, y0));
        s01 = f64x2.add(s01, f64x2.mul(x0, y1));
        s02 = f64x2.add(s02, f64x2.mul(x0, y2));
        s10 = f64x2.add(s10, f64x2.mul(x1, y0));
        s11 = f64x2.add(s11, f64x2.mul(x1, y1));
        s12 = f64x2.add(s12, f64x2.mul(x1, y2));
      }
      put(out, i0 * columns + j0, finish(s00, a0, b0, inner));
      put(out, i0 * columns + j1, finish(s01, a0, b1, inner));
      put(out, i0 * columns + j2, finish(s02, a0, b2, inner));
      put(out, i1 * columns + j0, finish(s10, a1, b0, inner));
      put(out, i1 * columns + j1, finish(s11, a1, b1, inner));
      put(out, i1 * columns + j2, finish(s12, a1, b2, inner));
    }
  }
}

export function product(a: usize, b: usize, out: usize, rows: i32, inner: i32, columns: i32): void {
  products(a, b, out, rows, inner, columns, a === b);
  if (a !== b) return;
  for (let i = 0; i < rows; i++) for (let j = 0; j < i; j++) put(out, i * rows + j, get(out, j * rows + i));
}

/**
 * Overwrites the upper triangle with the Cholesky factor U, where U′·U is the matrix, but with the reciprocals of its
 * diagonal. False if there is no such factor.
 */
export function factorise(matrix: usize, size: i32): bool {
  for (let i = 0; i < size; i++) {
    const pivot = at(matrix, i * size + i);
    let rest = get(pivot, 0);
    for (let k = 0; k < i; k++) rest -= get(matrix, k * size + i) * get(matrix, k * size + i);
    if (!(rest > 0 && rest < Infinity)) return false;
    put(pivot, 0, 1 / sqrt(rest));
    lessRows(at(pivot, 1), get(pivot, 0), at(matrix, i), size, at(matrix, i + 1), size, i, size - i - 1);
  }
  return true;
}

/** Overwrites the sides, which have a row for each of the factor's, with the solution. */
export function substitute(factor: usize, sides: usize, size: i32, width: i32): void {
  for (let i = 0; i < size; i++)
    lessRows(at(sides, i * width), get(factor, i * size + i), at(factor, i), size, sides, width, i, width);
  for (let i = size - 1; i >= 0; i--) {
    const pivot = at(factor, i * size + i);
    const row = at(sides, i * width);
    lessRows(row, get(pivot, 0), at(pivot, 1), 1, at(row, width), width, size - i - 1, width);
  }
}

/** The same for one side, with the vectors along the factor's rows. */
export function substituteOne(factor: usize, side: usize, size: i32): void {
  for (let i = 0; i < size; i++) {
    const pivot = at(factor, i * size + i);
    put(side, i, get(side, i) * get(pivot, 0));
    addScaled(at(side, i + 1), -get(side, i), at(pivot, 1), size - i - 1);
  }
  for (let i = size - 1; i >= 0; i--) {
    const pivot = at(factor, i * size + i);
    put(side, i, (get(side, i) - dot(at(pivot, 1), at(side, i + 1), size - i - 1)) * get(pivot, 0));
  }
}

/** Overwrites the matrix with its factor and the sides with the solution. False if it has no such factor. */
export function solve(matrix: usize, sides: usize, size: i32, width: i32): bool {
  if (!factorise(matrix, size)) return false;
  substitute(matrix, sides, size, width);
  return true;
}
