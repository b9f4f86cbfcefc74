// Regression on columns that have been through the Kalman filter of one error-correction equation.
import { at, dot, get, put } from './vector.as';

function pair(first: usize, second: usize, index: i32): v128 {
  return f64x2(get(first, index), get(second, index));
}

/**
 * Turns the inputs of an even number of columns, each `length` long, into their standardised innovations. `gains` has
 * five numbers a period, and `routes` three a column: the weights of its input on sales, gap and base.
 */
export function whiten(
  inputs: usize,
  routes: usize,
  out: usize,
  columns: i32,
  length: i32,
  gains: usize,
  carry: f64,
  persistence: f64,
  damping: f64,
): void {
  const kept = f64x2.splat(carry);
  const closed = f64x2.splat(1 - carry);
  const persisting = f64x2.splat(persistence);
  const damped = f64x2.splat(damping);
  for (let k = 0; k < columns; k += 2) {
    const first = at(inputs, k * length);
    const second = at(first, length);
    const route = at(routes, 3 * k);
    const toSales = pair(route, at(route, 3), 0);
    const toGap = pair(route, at(route, 3), 1);
    const toBase = pair(route, at(route, 3), 2);
    let gap = f64x2.splat(0);
    let base = gap;
    let level = gap;
    let slope = gap;
    for (let t = 0; t < length; t++) {
      const input = pair(first, second, t);
      const gain = at(gains, 5 * t);
      gap = f64x2.add(f64x2.mul(kept, gap), f64x2.add(f64x2.mul(closed, base), f64x2.mul(toGap, input)));
      level = f64x2.add(level, slope);
      const error = f64x2.add(gap, f64x2.add(level, f64x2.mul(toSales, input)));
      base = f64x2.add(f64x2.mul(persisting, base), f64x2.mul(toBase, input));
      gap = f64x2.sub(gap, f64x2.mul(v128.load64_splat(gain), error));
      base = f64x2.sub(base, f64x2.mul(v128.load64_splat(gain, 8), error));
      level = f64x2.sub(level, f64x2.mul(v128.load64_splat(gain, 16), error));
      slope = f64x2.sub(f64x2.mul(damped, slope), f64x2.mul(v128.load64_splat(gain, 24), error));
      const scaled = f64x2.mul(v128.load64_splat(gain, 32), error);
      put(out, k * length + t, f64x2.extract_lane(scaled, 0));
      put(out, (k + 1) * length + t, f64x2.extract_lane(scaled, 1));
    }
  }
}

function total(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

/** The lower triangle of the columns' products, two by two. `columns` and `length` are even. */
export function products(values: usize, columns: i32, length: i32, gram: usize): void {
  const bytes = (<usize>length) << 3;
  for (let i = 0; i < columns; i += 2) {
    for (let j = 0; j <= i; j += 2) {
      let upperLeft = f64x2.splat(0);
      let upperRight = upperLeft;
      let lowerLeft = upperLeft;
      let lowerRight = upperLeft;
      let x = at(values, i * length);
      let y = at(values, j * length);
      for (const end = x + bytes; x < end; x += 16, y += 16) {
        const upper = v128.load(x);
        const lower = v128.load(x + bytes);
        const left = v128.load(y);
        const right = v128.load(y + bytes);
        upperLeft = f64x2.add(upperLeft, f64x2.mul(upper, left));
        upperRight = f64x2.add(upperRight, f64x2.mul(upper, right));
        lowerLeft = f64x2.add(lowerLeft, f64x2.mul(lower, left));
        lowerRight = f64x2.add(lowerRight, f64x2.mul(lower, right));
      }
      put(gram, i * columns + j, total(upperLeft));
      put(gram, i * columns + j + 1, total(upperRight));
      put(gram, (i + 1) * columns + j, total(lowerLeft));
      put(gram, (i + 1) * columns + j + 1, total(lowerRight));
    }
  }
}

/**
 * Rows `from` onward of the Cholesky factor of I + S·X′X·S, where S holds the prior standard deviations, and below
 * them the response's row. Returns the log marginal likelihood, less what does not depend on S.
 */
export function factorise(gram: usize, sds: usize, factor: usize, stride: i32, count: i32, from: i32): f64 {
  for (let i = from; i <= count; i++) {
    const row = at(factor, i * stride);
    const scale = i < count ? get(sds, i) : 1;
    for (let j = 0; j < i; j++) {
      const other = at(factor, j * stride);
      put(row, j, (scale * get(sds, j) * get(gram, i * stride + j) - dot(row, other, j)) / get(other, j));
    }
    // No pivot is below 1, but for rounding.
    if (i < count) put(row, i, sqrt(max(1, 1 + scale * scale * get(gram, i * stride + i) - dot(row, row, i))));
  }
  const response = at(factor, count * stride);
  let evidence = dot(response, response, count) / 2;
  for (let i = 0; i < count; i++) evidence -= Math.log(get(factor, i * stride + i));
  return evidence;
}
