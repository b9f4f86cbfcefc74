// The inner loops of filter.ts, which names the arrays.
import { factorise, product } from '../../../numerics/kernels/dense.as';
import { addScaled, at, get, lessRows, put } from '../../../numerics/kernels/vector.as';

const NOISE_VARIANCE = 0;
const SLOW_VARIANCE = 1;
const COVARIANCE = 2;
const COUNT = 3;
const LOG_DETERMINANT = 4;

/** Filters `length` more periods. `rows` starts at the first, and has an even number of series for each, the target last but for padding. */
export function advance(
  rows: usize,
  width: i32,
  length: i32,
  memory: f64,
  persistence: f64,
  variance: f64,
  state: usize,
  noise: usize,
  slow: usize,
  whitened: usize,
  more: usize,
  gram: usize,
): void {
  const stride = (width + 1) & ~1;
  const memories = f64x2.splat(memory);
  const persistences = f64x2.splat(persistence);
  let noiseVariance = get(state, NOISE_VARIANCE);
  let slowVariance = get(state, SLOW_VARIANCE);
  let covariance = get(state, COVARIANCE);
  let count = get(state, COUNT);
  let logDeterminant = get(state, LOG_DETERMINANT);
  let totals: f64 = 1;
  for (let t = 0; t < length; t++) {
    const row = at(rows, t * stride);
    const known = !isNaN(get(row, width - 1));
    const total = noiseVariance + 2 * covariance + slowVariance;
    const gain = (noiseVariance + covariance) / total;
    const gains = f64x2.splat(gain);
    const rests = f64x2.splat(1 - gain);
    const scales = f64x2.splat(1 / sqrt(total));
    for (let i = 0; i < stride; i += 2) {
      const fast = v128.load(at(noise, i));
      const drift = v128.load(at(slow, i));
      const surprise = known ? f64x2.sub(f64x2.sub(v128.load(at(row, i)), fast), drift) : f64x2.splat(0);
      v128.store(at(noise, i), f64x2.mul(memories, f64x2.add(fast, f64x2.mul(gains, surprise))));
      v128.store(at(slow, i), f64x2.mul(persistences, f64x2.add(drift, f64x2.mul(rests, surprise))));
      const white = f64x2.mul(scales, surprise);
      v128.store64_lane(at(whitened, i * length + t), white, 0);
      v128.store64_lane(at(whitened, (i + 1) * length + t), white, 1);
    }
    if (known) {
      // The two add up to what was seen, so what is not known of one is not known of the other.
      noiseVariance -= gain * gain * total;
      slowVariance = noiseVariance;
      covariance = -noiseVariance;
      count++;
      totals *= total;
      if (totals > 1e200) {
        logDeterminant += Math.log(totals);
        totals = 1;
      }
    }
    noiseVariance = memory * memory * noiseVariance + 1;
    slowVariance = persistence * persistence * slowVariance + variance;
    covariance *= memory * persistence;
  }
  product(whitened, whitened, more, width, length, width);
  addScaled(gram, 1, more, width * width);
  put(state, NOISE_VARIANCE, noiseVariance);
  put(state, SLOW_VARIANCE, slowVariance);
  put(state, COVARIANCE, covariance);
  put(state, COUNT, count);
  put(state, LOG_DETERMINANT, logDeterminant + Math.log(totals));
}

/**
 * Solves each of the nested regressions, whose factors are the leading blocks of the largest's. `sides` has a row for each column,
 * and then two for what the states foretell and the variance of the rest. Its first column is free, and each other is a window's.
 * For each form, `out` gets the log likelihood and each window's mean, and then a gap and each window's variance.
 */
export function regress(
  gram: usize,
  size: i32,
  precisions: usize,
  ends: usize,
  least: f64,
  state: usize,
  sides: usize,
  windows: i32,
  factor: usize,
  solved: usize,
  out: usize,
): bool {
  const width = windows + 1;
  for (let i = 0; i < size; i++) {
    const row = at(gram, i * (size + 1));
    for (let j = i; j < size; j++) put(factor, i * size + j, get(row, j));
    put(factor, i * size + i, get(row, i) * (1 + 1e-10) + get(precisions, i) + least);
    put(solved, i * width, get(row, size));
    for (let w = 1; w < width; w++) put(solved, i * width + w, get(sides, i * width + w));
  }
  if (!factorise(factor, size)) return false;
  const count = get(state, COUNT);
  const means = at(solved, size * width);
  const variances = at(means, width);
  for (let w = 0; w < 2 * width; w++) put(means, w, get(sides, size * width + w));
  let squares = get(gram, size * (size + 1) + size);
  let growth: f64 = 1;
  for (let i = 0; i < size; i++) {
    const row = at(solved, i * width);
    const reciprocal = get(factor, i * size + i);
    lessRows(row, reciprocal, at(factor, i), size, solved, width, i, width);
    const fitted = get(row, 0);
    squares -= fitted * fitted;
    growth *= get(precisions, i) > 0 ? reciprocal * sqrt(get(precisions, i)) : reciprocal;
    for (let w = 1; w < width; w++) {
      put(means, w, get(means, w) + get(row, w) * fitted);
      put(variances, w, get(variances, w) + get(row, w) * get(row, w));
    }
    if (i + 1 < load<i32>(ends)) continue;
    const left = max(squares, least);
    put(out, 0, Math.log(growth) - (get(state, LOG_DETERMINANT) + (count - 1) * Math.log(left)) / 2);
    for (let w = 1; w < width; w++) {
      put(out, w, get(means, w));
      put(out, width + w, (get(variances, w) * left) / max(1, count - 3));
    }
    ends += 4;
    out = at(out, 2 * width);
  }
  return true;
}
