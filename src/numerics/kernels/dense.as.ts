// Products and solutions of dense row-major matrices. ../dense.ts names the arrays.
import { addScaled, at, dot, get, lessRows, plusLast, put, storeSome, totals } from './vector.as';

/** A·B′, two rows of A by four of B at a time. At an edge the last row is taken again. `upper` skips the lower triangle. */
export function products(a: usize, b: usize, out: usize, rows: i32, inner: i32, columns: i32, upper: bool): void {
  const end = (<usize>(inner & ~1)) << 3;
  for (let i = 0; i < rows; i += 2) {
    const below = min(i + 1, rows - 1);
    const a0 = at(a, i * inner);
    const a1 = at(a, below * inner);
    for (let j = upper ? i : 0; j < columns; j += 4) {
      const b0 = at(b, j * inner);
      const b1 = at(b, min(j + 1, columns - 1) * inner);
      const b2 = at(b, min(j + 2, columns - 1) * inner);
      const b3 = at(b, min(j + 3, columns - 1) * inner);
      let s00 = f64x2.splat(0);
      let s01 = s00;
      let s02 = s00;
      let s03 = s00;
      let s10 = s00;
      let s11 = s00;
      let s12 = s00;
      let s13 = s00;
      for (let k: usize = 0; k < end; k += 16) {
        const x0 = v128.load(a0 + k);
        const x1 = v128.load(a1 + k);
        const y0 = v128.load(b0 + k);
        s00 = f64x2.add(s00, f64x2.mul(x0, y0));
        s10 = f64x2.add(s10, f64x2.mul(x1, y0));
        const y1 = v128.load(b1 + k);
        s01 = f64x2.add(s01, f64x2.mul(x0, y1));
        s11 = f64x2.add(s11, f64x2.mul(x1, y1));
        const y2 = v128.load(b2 + k);
        s02 = f64x2.add(s02, f64x2.mul(x0, y2));
        s12 = f64x2.add(s12, f64x2.mul(x1, y2));
        const y3 = v128.load(b3 + k);
        s03 = f64x2.add(s03, f64x2.mul(x0, y3));
        s13 = f64x2.add(s13, f64x2.mul(x1, y3));
      }
      if (inner & 1) {
        s00 = plusLast(s00, a0, b0, end);
        s01 = plusLast(s01, a0, b1, end);
        s02 = plusLast(s02, a0, b2, end);
        s03 = plusLast(s03, a0, b3, end);
        s10 = plusLast(s10, a1, b0, end);
        s11 = plusLast(s11, a1, b1, end);
        s12 = plusLast(s12, a1, b2, end);
        s13 = plusLast(s13, a1, b3, end);
      }
      inline.always(storeSome(at(out, i * columns + j), totals(s00, s01), totals(s02, s03), columns - j));
      inline.always(storeSome(at(out, below * columns + j), totals(s10, s11), totals(s12, s13), columns - j));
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
  const down = at(0, size);
  const odd = size & 1;
  if (odd) {
    const root = inverseRoot(get(matrix, 0));
    if (root === 0) return false;
    for (let j = 1; j < size; j++) put(matrix, j, root * get(matrix, j));
    put(matrix, 0, root);
  }
  // Two rows at a time, and four of their columns.
  for (let i = odd; i < size; i += 2) {
    const pivot = at(matrix, i * size + i);
    const width = at(0, size - i);
    let first = f64x2.splat(0);
    let link = first;
    let second = first;
    for (let j: usize = 0; j < width; j += 32) {
      const to = pivot + j;
      let a = v128.load(to);
      let b = v128.load(to, 16);
      let c = v128.load(to + down);
      let d = v128.load(to + down, 16);
      for (let own = at(matrix, i); own < pivot; own += down) {
        const left = v128.load(own + j);
        const right = v128.load(own + j, 16);
        const upper = v128.load64_splat(own);
        const lower = v128.load64_splat(own, 8);
        a = f64x2.sub(a, f64x2.mul(upper, left));
        b = f64x2.sub(b, f64x2.mul(upper, right));
        c = f64x2.sub(c, f64x2.mul(lower, left));
        d = f64x2.sub(d, f64x2.mul(lower, right));
      }
      if (j === 0) {
        const root = inverseRoot(f64x2.extract_lane(a, 0));
        const corner = root * f64x2.extract_lane(a, 1);
        const next = inverseRoot(f64x2.extract_lane(c, 1) - corner * corner);
        if (root === 0 || next === 0) return false;
        first = f64x2.splat(root);
        link = f64x2.splat(corner);
        second = f64x2.splat(next);
        v128.store(to, f64x2.shuffle(first, link, 0, 2));
        v128.store(to + down, second);
      } else {
        a = f64x2.mul(a, first);
        v128.store(to, a);
        v128.store(to + down, f64x2.mul(f64x2.sub(c, f64x2.mul(link, a)), second));
      }
      if (j + 16 === width) break;
      b = f64x2.mul(b, first);
      v128.store(to, b, 16);
      v128.store(to + down, f64x2.mul(f64x2.sub(d, f64x2.mul(link, b)), second), 16);
    }
  }
  return true;
}

/** Zero where there is none. */
function inverseRoot(value: f64): f64 {
  return value > 0 ? 1 / sqrt(value) : 0;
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

/** The same for one side, two rows at a time. Pairs never straddle earlier pairs, as reading such a one stalls. */
export function substituteOne(factor: usize, side: usize, size: i32): void {
  const odd = size & 1;
  const down = at(0, size);
  const end = side + down;
  if (odd) {
    put(side, 0, get(side, 0) * get(factor, 0));
    addScaled(at(side, 1), -get(side, 0), at(factor, 1), size - 1);
  }
  for (let i = odd; i < size; i += 2) {
    const pivot = at(factor, i * size + i);
    const first = get(side, i) * get(pivot, 0);
    const second = (get(side, i + 1) - first * get(pivot, 1)) * get(pivot + down, 1);
    const a = f64x2.splat(first);
    const b = f64x2.splat(second);
    v128.store(at(side, i), f64x2.shuffle(a, b, 0, 2));
    for (let to = at(side, i + 2), from = pivot + 16; to < end; to += 16, from += 16) {
      const both = f64x2.add(f64x2.mul(a, v128.load(from)), f64x2.mul(b, v128.load(from + down)));
      v128.store(to, f64x2.sub(v128.load(to), both));
    }
  }
  for (let i = size - 2; i >= odd; i -= 2) {
    const pivot = at(factor, i * size + i);
    let a = f64x2.splat(0);
    let b = a;
    // From the far end, so that the pair just found is needed last.
    for (let known = end - 16, from = at(pivot, size - i - 2); from > pivot; known -= 16, from -= 16) {
      a = f64x2.add(a, f64x2.mul(v128.load(known), v128.load(from)));
      b = f64x2.add(b, f64x2.mul(v128.load(known), v128.load(from + down)));
    }
    const rest = f64x2.sub(v128.load(at(side, i)), totals(a, b));
    const second = f64x2.extract_lane(rest, 1) * get(pivot + down, 1);
    const first = (f64x2.extract_lane(rest, 0) - second * get(pivot, 1)) * get(pivot, 0);
    v128.store(at(side, i), f64x2.replace_lane(f64x2.splat(first), 1, second));
  }
  if (odd) put(side, 0, (get(side, 0) - dot(at(factor, 1), at(side, 1), size - 1)) * get(factor, 0));
}

/** Overwrites the matrix with its factor and the sides with the solution. False if it has no such factor. */
export function solve(matrix: usize, sides: usize, size: i32, width: i32): bool {
  if (!factorise(matrix, size)) return false;
  substitute(matrix, sides, size, width);
  return true;
}
