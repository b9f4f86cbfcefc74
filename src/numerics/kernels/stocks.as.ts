// Advertising stocks and their derivatives, for two themes at a time. models/advertising/likelihood.ts names the arrays.
import { at, dot, get, lessRows, put } from './vector.as';

export { filterGoodwill, weighGoodwill } from './goodwill-filter.as';

function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** Of numbers from 1 up, to 1e-14: the exponent, plus the series of 2·atanh for a mantissa between √½ and √2. */
function logarithm(x: v128): v128 {
  const exponent = i64x2.shr_u(i64x2.sub(x, f64x2.splat(Math.SQRT1_2)), 52);
  const mantissa = i64x2.sub(x, i64x2.shl(exponent, 52));
  const big = f64x2.splat(4503599627370496.0);
  const one = f64x2.splat(1);
  const s = f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one));
  const s2 = f64x2.mul(s, s);
  const s4 = f64x2.mul(s2, s2);
  const a = plusProduct(f64x2.splat(2), f64x2.splat(2.0 / 3), s2);
  const b = plusProduct(f64x2.splat(2.0 / 5), f64x2.splat(2.0 / 7), s2);
  const c = plusProduct(f64x2.splat(2.0 / 9), f64x2.splat(2.0 / 11), s2);
  const d = plusProduct(f64x2.splat(2.0 / 13), f64x2.splat(2.0 / 15), s2);
  const series = plusProduct(plusProduct(a, b, s4), plusProduct(c, d, s4), f64x2.mul(s4, s4));
  return plusProduct(f64x2.mul(s, series), f64x2.sub(v128.or(exponent, big), big), f64x2.splat(Math.LN2));
}

/** Pressure, which is ln(1 + exposure / unit) over its typical value, and its derivative by ln(unit). */
export function saturate(
  periods: i32,
  width: i32,
  exposure: usize,
  values: usize,
  pressure: usize,
  slope: usize,
): void {
  for (let i = 0; i < width; i += 2) {
    const perUnit = v128.load(at(values, i));
    const scale = v128.load(at(values, width + i));
    const scaleSlope = v128.load(at(values, 2 * width + i));
    for (let cell = i; cell < periods * width; cell += width) {
      const units = f64x2.mul(v128.load(at(exposure, cell)), perUnit);
      const x = f64x2.add(f64x2.splat(1), units);
      const value = f64x2.mul(logarithm(x), scale);
      v128.store(at(pressure, cell), value);
      v128.store(at(slope, cell), f64x2.sub(f64x2.mul(value, scaleSlope), f64x2.mul(scale, f64x2.div(units, x))));
    }
  }
}

/**
 * Each theme's own stock for an amplitude of 1. A row of `out` holds, each for all themes: the stock; what is left of an
 * opening stock; the derivatives of those two by carry-over; and the stock's by ln(unit), copy and repetition wear-out.
 */
export function trace(
  periods: i32,
  width: i32,
  wearout: bool,
  values: usize,
  pressure: usize,
  slope: usize,
  out: usize,
): void {
  // Compiled twice, so that without wear-out all fits in registers.
  if (wearout) inline.always(follow(periods, width, true, values, pressure, slope, out));
  else inline.always(follow(periods, width, false, values, pressure, slope, out));
}

function follow(
  periods: i32,
  width: i32,
  wearout: bool,
  values: usize,
  pressure: usize,
  slope: usize,
  out: usize,
): void {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  // Keeps a fading number out of the denormal range, where arithmetic is very slow.
  const floor = f64x2.splat(1e-100);
  const columns = (wearout ? 7 : 5) * width;
  for (let i = 0; i < width; i += 2) {
    const carry = v128.load(at(values, 3 * width + i));
    const copy = v128.load(at(values, 4 * width + i));
    const repetition = v128.load(at(values, 5 * width + i));
    let stock = zero;
    let byCarry = zero;
    let byUnit = zero;
    let byCopy = zero;
    let byRepetition = zero;
    let left = one;
    let leftByCarry = zero;
    let quality = one;
    let qualityByCarry = zero;
    let qualityByUnit = zero;
    let qualityByCopy = zero;
    let qualityByRepetition = zero;
    for (let t = 0; t < periods; t++) {
      const g = v128.load(at(pressure, t * width + i));
      const gByUnit = v128.load(at(slope, t * width + i));
      const row = at(out, t * columns + i);
      byCarry = plusProduct(stock, carry, byCarry);
      byUnit = plusProduct(f64x2.mul(quality, gByUnit), carry, byUnit);
      stock = plusProduct(plusProduct(floor, quality, g), carry, stock);
      leftByCarry = plusProduct(left, carry, leftByCarry);
      left = plusProduct(floor, carry, left);
      if (wearout) {
        byCarry = plusProduct(byCarry, qualityByCarry, g);
        byUnit = plusProduct(byUnit, qualityByUnit, g);
        byCopy = plusProduct(f64x2.mul(qualityByCopy, g), carry, byCopy);
        byRepetition = plusProduct(f64x2.mul(qualityByRepetition, g), carry, byRepetition);
        v128.store(at(row, 5 * width), byCopy);
        v128.store(at(row, 6 * width), byRepetition);
        const off = f64x2.eq(g, zero);
        const recovery = v128.and(off, f64x2.sub(one, carry));
        const kept = f64x2.sub(f64x2.sub(one, recovery), plusProduct(copy, repetition, g));
        const lost = f64x2.neg(quality);
        qualityByCarry = plusProduct(v128.and(off, f64x2.sub(quality, one)), kept, qualityByCarry);
        qualityByUnit = plusProduct(f64x2.mul(lost, f64x2.mul(repetition, gByUnit)), kept, qualityByUnit);
        qualityByCopy = plusProduct(lost, kept, qualityByCopy);
        qualityByRepetition = plusProduct(f64x2.mul(lost, g), kept, qualityByRepetition);
        quality = plusProduct(recovery, kept, quality);
      }
      v128.store(row, stock);
      v128.store(at(row, width), left);
      v128.store(at(row, 2 * width), byCarry);
      v128.store(at(row, 3 * width), leftByCarry);
      v128.store(at(row, 4 * width), byUnit);
    }
  }
}

/** out = base + sign · matrix · vector, over the first `used` of the columns. A `base` of 0 stands for zeros; it must not be `out`. */
export function times(
  matrix: usize,
  rows: i32,
  columns: i32,
  used: i32,
  vector: usize,
  sign: f64,
  base: usize,
  out: usize,
): void {
  const stride = at(0, columns);
  const end = at(0, used & ~1);
  let row = 0;
  for (; row + 4 <= rows; row += 4) {
    const first = at(matrix, row * columns);
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let k: usize = 0; k < end; k += 16) {
      const x = v128.load(vector + k);
      a = plusProduct(a, x, v128.load(first + k));
      b = plusProduct(b, x, v128.load(first + stride + k));
      c = plusProduct(c, x, v128.load(first + 2 * stride + k));
      d = plusProduct(d, x, v128.load(first + 3 * stride + k));
    }
    v128.store(at(out, row), f64x2.add(f64x2.shuffle(a, b, 0, 2), f64x2.shuffle(a, b, 1, 3)));
    v128.store(at(out, row), f64x2.add(f64x2.shuffle(c, d, 0, 2), f64x2.shuffle(c, d, 1, 3)), 16);
  }
  if (used & 1)
    for (let i = 0; i < row; i++)
      put(out, i, get(out, i) + get(matrix, i * columns + used - 1) * get(vector, used - 1));
  for (; row < rows; row++) put(out, row, dot(at(matrix, row * columns), vector, used));
  for (let i = 0; i < rows; i++) put(out, i, (base ? get(base, i) : 0) + sign * get(out, i));
}

/** out = base + sign · matrix′ · weights. `sign` is 1 or −1. */
export function weigh(
  matrix: usize,
  rows: i32,
  columns: i32,
  weights: usize,
  sign: f64,
  base: usize,
  out: usize,
): void {
  for (let i = 0; i < columns; i++) put(out, i, base ? -sign * get(base, i) : 0);
  lessRows(out, -sign, weights, 1, matrix, columns, rows, columns);
}

/**
 * The Kalman log likelihood of a first-order autoregression seen through noise, less its constant. `scalars` starts
 * with the persistence and the variances of noise, drift and the opening value; `slopes` gets their derivatives.
 */
export function filterDrift(
  periods: i32,
  residuals: usize,
  seen: usize,
  scalars: usize,
  tape: usize,
  slopes: usize,
  residualSlopes: usize,
): f64 {
  const persistence = get(scalars, 0);
  const noise = get(scalars, 1);
  const drift = get(scalars, 2);
  let mean: f64 = 0;
  let variance = get(scalars, 3);
  let sum: f64 = 0;
  let product: f64 = 1;
  for (let t = 0; t < periods; t++) {
    const ahead = persistence * persistence * variance + drift;
    const precision = get(seen, t) / (ahead + noise);
    const error = get(residuals, t) - persistence * mean;
    put(tape, 4 * t, mean);
    put(tape, 4 * t + 1, variance);
    put(tape, 4 * t + 2, precision);
    put(tape, 4 * t + 3, error);
    mean = persistence * mean + ahead * precision * error;
    variance = precision === 0 ? ahead : ahead * noise * precision;
    sum += error * error * precision;
    if (precision !== 0) product *= precision;
    if (product > 1e200 || product < 1e-200) {
      sum -= Math.log(product);
      product = 1;
    }
  }
  let byMean: f64 = 0;
  let byVariance: f64 = 0;
  let byPersistence: f64 = 0;
  let byNoise: f64 = 0;
  let byDrift: f64 = 0;
  for (let t = periods - 1; t >= 0; t--) {
    const before = get(tape, 4 * t + 1);
    const precision = get(tape, 4 * t + 2);
    const surprise = get(tape, 4 * t + 3) * precision;
    const gain = (persistence * persistence * before + drift) * precision;
    const byError = byMean * gain - surprise;
    const byTotal = gain * (byVariance * gain - byMean * surprise) - (precision - surprise * surprise) / 2;
    const byAhead = byVariance * (1 - 2 * gain) + byMean * surprise + byTotal;
    put(residualSlopes, t, byError);
    byNoise += byTotal;
    byDrift += byAhead;
    byPersistence += (byMean - byError) * get(tape, 4 * t) + 2 * persistence * before * byAhead;
    byMean = (byMean - byError) * persistence;
    byVariance = byAhead * persistence * persistence;
  }
  put(slopes, 0, byPersistence);
  put(slopes, 1, byNoise);
  put(slopes, 2, byDrift);
  put(slopes, 3, byVariance);
  return (Math.log(product) - sum) / 2;
}
