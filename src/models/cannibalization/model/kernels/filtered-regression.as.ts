// Regression on columns that have been through the Kalman filter of one error-correction equation.
import { both, integer, plus } from '../../../../numerics/kernels/lanes.as';
import { addScaled, at, dot, get, put, totals } from '../../../../numerics/kernels/vector.as';

function pair(first: usize, second: usize, index: i32): v128 {
  return f64x2(get(first, index), get(second, index));
}

/** rest − a·b */
function less(rest: v128, a: v128, b: v128): v128 {
  return f64x2.sub(rest, f64x2.mul(a, b));
}

/**
 * Turns the inputs of some columns, a multiple of four, into their standardised innovations. `addresses` says where each
 * starts. `gains` has five numbers a period, and `routes` three a column: the weights of its input on sales, gap and base.
 * The innovations lie in panels of four columns, period after period.
 */
export function whiten(
  addresses: usize,
  routes: usize,
  innovations: usize,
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
  const end = at(gains, 5 * length);
  // Two pairs of columns at a time, as each period has to wait for the last.
  for (let k = 0; k < columns; k += 4, routes = at(routes, 12)) {
    const zero = f64x2.splat(0);
    // prettier-ignore
    const inSales1 = pair(routes, at(routes, 3), 0), inSales2 = pair(routes, at(routes, 3), 6),
      inGap1 = pair(routes, at(routes, 3), 1), inGap2 = pair(routes, at(routes, 3), 7),
      inBase1 = pair(routes, at(routes, 3), 2), inBase2 = pair(routes, at(routes, 3), 8),
      first = <usize>integer(addresses, k), second = <usize>integer(addresses, k + 1),
      third = <usize>integer(addresses, k + 2), fourth = <usize>integer(addresses, k + 3);
    // prettier-ignore
    let gap1 = zero, base1 = zero, level1 = zero, slope1 = zero, gap2 = zero, base2 = zero, level2 = zero, slope2 = zero;
    let place: usize = 0;
    for (let row = gains, to = at(innovations, k * length); row < end; row += 40, place += 8, to += 32) {
      const input1 = v128.load64_lane(second + place, v128.load64_zero(first + place), 1);
      gap1 = plus(gap1, inGap1, input1);
      base1 = plus(base1, inBase1, input1);
      const error1 = f64x2.add(gap1, plus(level1, inSales1, input1));
      const input2 = v128.load64_lane(fourth + place, v128.load64_zero(third + place), 1);
      gap2 = plus(gap2, inGap2, input2);
      base2 = plus(base2, inBase2, input2);
      const error2 = f64x2.add(gap2, plus(level2, inSales2, input2));
      let gain = v128.load64_splat(row);
      gap1 = less(plus(f64x2.mul(closed, base1), kept, gap1), gain, error1);
      gap2 = less(plus(f64x2.mul(closed, base2), kept, gap2), gain, error2);
      gain = v128.load64_splat(row, 8);
      base1 = less(f64x2.mul(persisting, base1), gain, error1);
      base2 = less(f64x2.mul(persisting, base2), gain, error2);
      gain = v128.load64_splat(row, 16);
      level1 = less(f64x2.add(level1, slope1), gain, error1);
      level2 = less(f64x2.add(level2, slope2), gain, error2);
      gain = v128.load64_splat(row, 24);
      slope1 = less(f64x2.mul(damped, slope1), gain, error1);
      slope2 = less(f64x2.mul(damped, slope2), gain, error2);
      gain = v128.load64_splat(row, 32);
      v128.store(to, f64x2.mul(gain, error1));
      v128.store(to, f64x2.mul(gain, error2), 16);
    }
  }
}

/** Two rows by two columns, from the sums along the block's diagonal and across it. */
function storeBlock(to: usize, down: usize, along: v128, across: v128): void {
  v128.store(to, f64x2.shuffle(along, across, 0, 2));
  v128.store(to + down, f64x2.shuffle(across, along, 1, 3));
}

/** The lower triangle of the innovations' products, a panel by a panel. */
export function products(innovations: usize, columns: i32, length: i32, gram: usize): void {
  const down = at(0, columns);
  for (let i = 0; i < columns; i += 4) {
    for (let j = 0; j <= i; j += 4) {
      const zero = f64x2.splat(0);
      // prettier-ignore
      let along00 = zero, along01 = zero, along10 = zero, along11 = zero,
        across00 = zero, across01 = zero, across10 = zero, across11 = zero;
      let x = at(innovations, i * length);
      let y = at(innovations, j * length);
      for (const end = at(x, 4 * length); x < end; x += 32, y += 32) {
        const upper = v128.load(x);
        const lower = v128.load(x, 16);
        let other = v128.load(y);
        along00 = plus(along00, upper, other);
        along10 = plus(along10, lower, other);
        other = f64x2.shuffle(other, other, 1, 0);
        across00 = plus(across00, upper, other);
        across10 = plus(across10, lower, other);
        other = v128.load(y, 16);
        along01 = plus(along01, upper, other);
        along11 = plus(along11, lower, other);
        other = f64x2.shuffle(other, other, 1, 0);
        across01 = plus(across01, upper, other);
        across11 = plus(across11, lower, other);
      }
      const corner = at(gram, i * columns + j);
      storeBlock(corner, down, along00, across00);
      storeBlock(corner + 16, down, along01, across01);
      storeBlock(corner + 2 * down, down, along10, across10);
      storeBlock(corner + 2 * down + 16, down, along11, across11);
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

/** Takes a column, whose coefficient has this posterior variance, out of the products of those after it. */
export function integrateOut(gram: usize, stride: i32, size: i32, column: i32, variance: f64, work: usize): void {
  const next = column + 1;
  for (let i = next; i < size; i++) {
    put(work, i, get(gram, i * stride + column));
    addScaled(at(gram, i * stride + next), -variance * get(work, i), at(work, next), i - column);
  }
}

/** Adds the products of a regression's last `size` columns, which start at `corner`, to another's. */
export function addProducts(gram: usize, stride: i32, corner: usize, cornerStride: i32, size: i32): void {
  for (let i = 0; i < size; i++) addScaled(at(gram, i * stride), 1, at(corner, i * cornerStride), i + 1);
}

/** Turns standard normals into a draw of the coefficients, by the factor that `factorise` left. */
export function substitute(factor: usize, sds: usize, stride: i32, count: i32, drawn: usize): void {
  addScaled(drawn, 1, at(factor, count * stride), count);
  for (let i = count - 1; i >= 0; i--) {
    const value = get(drawn, i) / get(factor, i * stride + i);
    addScaled(drawn, -value, at(factor, i * stride), i);
    put(drawn, i, value * get(sds, i));
  }
}
