// Advertising stocks and their derivatives, for two themes at a time. models/advertising/likelihood.ts names the arrays.
import { both, integer, logOfPower, plus, reduced, twiceAtanh } from './lanes.as';
import { at, dotRows, get, lessRows, put } from './vector.as';

export { filterGoodwill } from './goodwill-filter.as';
export { weighGoodwill } from './goodwill-path.as';

/** Pressure, which is ln(1 + exposure / unit) over its typical value, and its derivative by ln(unit). */
export function saturate(
  periods: i32,
  width: i32,
  exposure: usize,
  values: usize,
  pressure: usize,
  slope: usize,
): void {
  const one = f64x2.splat(1);
  const down = at(0, width);
  const end = at(0, periods * width);
  for (let i = 0; i < width; i += 2) {
    const perUnit = v128.load(at(values, i));
    const scale = v128.load(at(values, width + i));
    const scaleSlope = v128.load(at(values, 2 * width + i));
    for (let cell = at(0, i); cell < end; cell += down) {
      const x = plus(one, v128.load(exposure + cell), perUnit);
      v128.store(pressure + cell, inline.always(logOfPower(x)));
      v128.store(slope + cell, inline.always(reduced(x)));
    }
    for (let cell = at(0, i); cell < end; cell += down) {
      const logged = f64x2.add(v128.load(pressure + cell), inline.always(twiceAtanh(v128.load(slope + cell))));
      v128.store(pressure + cell, f64x2.mul(logged, scale));
    }
    for (let cell = at(0, i); cell < end; cell += down) {
      const units = f64x2.mul(v128.load(exposure + cell), perUnit);
      const steepness = f64x2.div(f64x2.mul(scale, units), f64x2.add(one, units));
      v128.store(slope + cell, f64x2.sub(f64x2.mul(v128.load(pressure + cell), scaleSlope), steepness));
    }
  }
}

/**
 * Each theme's own stock for an amplitude of 1. A row of `out` holds, each for all themes, the stock and what is left of an
 * opening stock. `sums` gains `sign` times the weighted sums over periods of: those two; their derivatives by carry-over;
 * and the stock's by ln(unit), copy and repetition wear-out. Working these out anew is quicker than storing them.
 */
export function trace(
  periods: i32,
  width: i32,
  wearout: bool,
  values: usize,
  pressure: usize,
  slope: usize,
  out: usize,
  weights: usize,
  sign: f64,
  sums: usize,
): void {
  // Compiled twice, so that without wear-out all fits in registers.
  if (wearout) inline.always(follow(periods, width, true, values, pressure, slope, out, weights, sign, sums));
  else inline.always(follow(periods, width, false, values, pressure, slope, out, weights, sign, sums));
}

function addTo(sum: usize, sign: f64, amount: v128): void {
  v128.store(sum, plus(v128.load(sum), f64x2.splat(sign), amount));
}

function follow(
  periods: i32,
  width: i32,
  wearout: bool,
  values: usize,
  pressure: usize,
  slope: usize,
  out: usize,
  weights: usize,
  sign: f64,
  sums: usize,
): void {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  // Keeps a fading number out of the denormal range, where arithmetic is very slow.
  const floor = f64x2.splat(1e-100);
  const down = at(0, width);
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
    // prettier-ignore
    let allStock = zero, allLeft = zero, allByCarry = zero, allLeftByCarry = zero, allByUnit = zero,
      allByCopy = zero, allByRepetition = zero;
    for (let t = 0, cell = at(0, i), row = at(out, i); t < periods; t++, cell += down, row += 2 * down) {
      const g = v128.load(pressure + cell);
      const gByUnit = v128.load(slope + cell);
      const weight = both(weights, t);
      byCarry = plus(stock, carry, byCarry);
      byUnit = plus(wearout ? f64x2.mul(quality, gByUnit) : gByUnit, carry, byUnit);
      stock = plus(f64x2.add(floor, wearout ? f64x2.mul(quality, g) : g), carry, stock);
      leftByCarry = plus(left, carry, leftByCarry);
      left = plus(floor, carry, left);
      if (wearout) {
        byCarry = plus(byCarry, qualityByCarry, g);
        byUnit = plus(byUnit, qualityByUnit, g);
        byCopy = plus(f64x2.mul(qualityByCopy, g), carry, byCopy);
        byRepetition = plus(f64x2.mul(qualityByRepetition, g), carry, byRepetition);
        allByCopy = plus(allByCopy, weight, byCopy);
        allByRepetition = plus(allByRepetition, weight, byRepetition);
        const off = f64x2.eq(g, zero);
        const recovery = v128.and(off, f64x2.sub(one, carry));
        const kept = f64x2.sub(f64x2.sub(one, recovery), plus(copy, repetition, g));
        const lost = f64x2.neg(quality);
        qualityByCarry = plus(v128.and(off, f64x2.sub(quality, one)), kept, qualityByCarry);
        qualityByUnit = plus(f64x2.mul(lost, f64x2.mul(repetition, gByUnit)), kept, qualityByUnit);
        qualityByCopy = plus(lost, kept, qualityByCopy);
        qualityByRepetition = plus(f64x2.mul(lost, g), kept, qualityByRepetition);
        quality = plus(recovery, kept, quality);
      }
      v128.store(row, stock);
      v128.store(row + down, left);
      allStock = plus(allStock, weight, stock);
      allLeft = plus(allLeft, weight, left);
      allByCarry = plus(allByCarry, weight, byCarry);
      allLeftByCarry = plus(allLeftByCarry, weight, leftByCarry);
      allByUnit = plus(allByUnit, weight, byUnit);
    }
    addTo(at(sums, i), sign, allStock);
    addTo(at(sums, width + i), sign, allLeft);
    addTo(at(sums, 2 * width + i), sign, allByCarry);
    addTo(at(sums, 3 * width + i), sign, allLeftByCarry);
    addTo(at(sums, 4 * width + i), sign, allByUnit);
    if (!wearout) continue;
    addTo(at(sums, 5 * width + i), sign, allByCopy);
    addTo(at(sums, 6 * width + i), sign, allByRepetition);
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
  dotRows(matrix, rows, columns, used, vector, out);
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

/** out = −matrix · vector, where row k has the entries from `starts[k]` on, each in the column that `places` gives. */
export function timesSparse(entries: usize, starts: usize, places: usize, rows: i32, vector: usize, out: usize): void {
  for (let k = 0, n = 0; k < rows; k++) {
    let sum: f64 = 0;
    for (const end = integer(starts, k + 1); n < end; n++) sum -= get(entries, n) * get(vector, integer(places, n));
    put(out, k, sum);
  }
}

/** out −= matrix′ · weights, for such a matrix. */
export function lessSparse(entries: usize, starts: usize, places: usize, rows: i32, weights: usize, out: usize): void {
  for (let k = 0, n = 0; k < rows; k++) {
    const weight = get(weights, k);
    for (const end = integer(starts, k + 1); n < end; n++) {
      const to = at(out, integer(places, n));
      put(to, 0, get(to, 0) - weight * get(entries, n));
    }
  }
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
  let precision: f64 = 0;
  let gain: f64 = 0;
  let next: f64 = 0;
  let settled = false;
  for (let t = 0; t < periods; t++) {
    // The variance soon stops changing, and then no period need wait for a division.
    if (!settled || get(seen, t) === 0) {
      const ahead = persistence * persistence * variance + drift;
      precision = get(seen, t) / (ahead + noise);
      gain = ahead * precision;
      next = precision === 0 ? ahead : gain * noise;
      settled = precision !== 0 && abs(next - variance) < 1e-15 * next;
    }
    const error = get(residuals, t) - persistence * mean;
    put(tape, 4 * t, mean);
    put(tape, 4 * t + 1, variance);
    put(tape, 4 * t + 2, precision);
    put(tape, 4 * t + 3, error);
    mean = persistence * (1 - gain) * mean + gain * get(residuals, t);
    variance = next;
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
    gain = (persistence * persistence * before + drift) * precision;
    const kept = 1 - gain;
    const byError = byMean * gain - surprise;
    const direct = (surprise * surprise - precision) / 2;
    const byTotal = gain * (byVariance * gain - byMean * surprise) + direct;
    const byAhead = byVariance * (kept * kept) + (byMean * surprise * kept + direct);
    put(residualSlopes, t, byError);
    byNoise += byTotal;
    byDrift += byAhead;
    byPersistence += (byMean - byError) * get(tape, 4 * t) + 2 * persistence * before * byAhead;
    byMean = byMean * (kept * persistence) + surprise * persistence;
    byVariance = byAhead * (persistence * persistence);
  }
  put(slopes, 0, byPersistence);
  put(slopes, 1, byNoise);
  put(slopes, 2, byDrift);
  put(slopes, 3, byVariance);
  return (Math.log(product) - sum) / 2;
}
