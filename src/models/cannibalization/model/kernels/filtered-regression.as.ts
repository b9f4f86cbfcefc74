// Regression on columns that have been through the Kalman filter of one error-correction equation.
import { both, plus, total, write } from '../../../../numerics/kernels/lanes.as';
import { at, clear, dot, get, put, totals } from '../../../../numerics/kernels/vector.as';

function pair(first: usize, second: usize, index: i32): v128 {
  return f64x2(get(first, index), get(second, index));
}

/** For each pair of columns: the weights of their inputs on sales, gap and base, and then their four states. */
const BYTES_OF_PAIR = 7 * 16;

/**
 * Turns the inputs of an even number of columns, each `length` long, into their standardised innovations. `gains` has
 * five numbers a period, `routes` three a column (the weights of its input on sales, gap and base), and `work` seven.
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
  work: usize,
): void {
  const kept = f64x2.splat(carry);
  const closed = f64x2.splat(1 - carry);
  const persisting = f64x2.splat(persistence);
  const damped = f64x2.splat(damping);
  const down = at(0, length);
  const apart = out - inputs;
  const end = at(work, 7 * columns);
  clear(work, 7 * columns);
  for (let own = work; own < end; own += BYTES_OF_PAIR, routes = at(routes, 6))
    for (let k = 0; k < 3; k++) write(own, k, pair(routes, at(routes, 3), k));
  // A period at a time, as each has to wait for the last, while no column waits for another.
  for (let t = 0; t < length; t++) {
    const toGap = both(gains, 5 * t);
    const toBase = both(gains, 5 * t + 1);
    const toLevel = both(gains, 5 * t + 2);
    const toSlope = both(gains, 5 * t + 3);
    const scale = both(gains, 5 * t + 4);
    for (let own = work, from = at(inputs, t); own < end; own += BYTES_OF_PAIR, from += 2 * down) {
      const input = v128.load64_lane(from + down, v128.load64_zero(from), 1);
      const base = v128.load(own, 64);
      const slope = v128.load(own, 96);
      const gap = plus(plus(f64x2.mul(v128.load(own, 16), input), closed, base), kept, v128.load(own, 48));
      const level = f64x2.add(v128.load(own, 80), slope);
      const error = f64x2.add(gap, plus(level, v128.load(own), input));
      const ahead = plus(f64x2.mul(v128.load(own, 32), input), persisting, base);
      v128.store(own, f64x2.sub(gap, f64x2.mul(toGap, error)), 48);
      v128.store(own, f64x2.sub(ahead, f64x2.mul(toBase, error)), 64);
      v128.store(own, f64x2.sub(level, f64x2.mul(toLevel, error)), 80);
      v128.store(own, f64x2.sub(f64x2.mul(damped, slope), f64x2.mul(toSlope, error)), 96);
      const scaled = f64x2.mul(scale, error);
      v128.store64_lane(from + apart, scaled, 0);
      v128.store64_lane(from + apart + down, scaled, 1);
    }
  }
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
  const down = at(0, stride);
  // Two rows by two columns at a time. The stride is even, so a last row without a partner has room for one.
  for (let i = from & ~1; i <= count; i += 2) {
    const upper = at(factor, i * stride);
    const lower = upper + down;
    const scales = f64x2(i < count ? get(sds, i) : 1, i + 1 < count ? get(sds, i + 1) : 1);
    for (let j = 0; j <= i; j += 2) {
      const left = at(factor, j * stride);
      const right = left + down;
      let upperLeft = f64x2.splat(0);
      let upperRight = upperLeft;
      let lowerLeft = upperLeft;
      let lowerRight = upperLeft;
      for (let k: usize = 0, end = at(0, j); k < end; k += 16) {
        const a = v128.load(upper + k);
        const b = v128.load(lower + k);
        const x = v128.load(left + k);
        const y = v128.load(right + k);
        upperLeft = plus(upperLeft, a, x);
        upperRight = plus(upperRight, a, y);
        lowerLeft = plus(lowerLeft, b, x);
        lowerRight = plus(lowerRight, b, y);
      }
      // Each is a column of the block.
      const own = at(gram, i * stride + j);
      const widths = j < i ? v128.load(at(sds, j)) : scales;
      const firsts = f64x2.mul(f64x2.mul(scales, f64x2.shuffle(widths, widths, 0, 0)), pair(own, own + down, 0));
      const seconds = f64x2.mul(f64x2.mul(scales, f64x2.shuffle(widths, widths, 1, 1)), pair(own, own + down, 1));
      let first = f64x2.sub(firsts, totals(upperLeft, lowerLeft));
      let second = f64x2.sub(seconds, totals(upperRight, lowerRight));
      if (j === i) {
        // No pivot is below 1, but for rounding.
        const pivot = sqrt(max(1, 1 + f64x2.extract_lane(first, 0)));
        const link = f64x2.extract_lane(first, 1) / pivot;
        put(upper, i, pivot);
        put(lower, i, link);
        put(lower, i + 1, sqrt(max(1, 1 + f64x2.extract_lane(second, 1) - link * link)));
        break;
      }
      first = f64x2.div(first, both(left, j));
      second = f64x2.div(f64x2.sub(second, f64x2.mul(first, both(right, j))), both(right, j + 1));
      v128.store(at(upper, j), f64x2.shuffle(first, second, 0, 2));
      v128.store(at(lower, j), f64x2.shuffle(first, second, 1, 3));
    }
  }
  const response = at(factor, count * stride);
  let logMarginal = dot(response, response, count) / 2;
  let product = 1.0;
  for (let i = 0; i < count; i++) {
    product *= get(factor, i * stride + i);
    if (product < 1e150) continue;
    logMarginal -= Math.log(product);
    product = 1;
  }
  return logMarginal - Math.log(product);
}
