// The Kalman filter and simulation smoother of one error-correction equation, with its four states unrolled. Their
// initials name them: gap, base, level and slope. ../equation.ts has the equations.
import { addScaled, at, get, put } from '../../../../numerics/kernels/vector.as';

let start = 0;
let end = 0;
let onset = 0;
let values: usize = 0;
let exposure: usize = 0;
let gains: usize = 0;
let toSales: usize = 0;
let toGap: usize = 0;
let toTarget: usize = 0;
let toBase: usize = 0;
let gapNoise: usize = 0;
let baseNoise: usize = 0;
let slopeNoise: usize = 0;
let scores: usize = 0;
let second: usize = 0;
let sales: usize = 0;
let gapAtStart: f64 = 0;
let levelAtStart: f64 = 0;
let slopeAtStart: f64 = 0;
let prior1: f64 = 0;
let prior2: f64 = 0;
let inSales = true;

/** `series` holds the eleven series below, each `length` long, in the order in which they are bound. */
export function bindSeries(series: usize, length: i32, gainsAt: usize, from: i32, to: i32, stepsFrom: i32): void {
  values = series;
  exposure = at(series, length);
  toSales = at(series, 2 * length);
  toGap = at(series, 3 * length);
  toTarget = at(series, 4 * length);
  toBase = at(series, 5 * length);
  gapNoise = at(series, 6 * length);
  baseNoise = at(series, 7 * length);
  sales = at(series, 8 * length);
  slopeNoise = at(series, 9 * length);
  scores = at(series, 10 * length);
  gains = gainsAt;
  start = from;
  end = to;
  onset = stepsFrom;
}

/** The variances of three states before the first period, and of the two onset effects. The second, a column, enters sales or the gap. */
export function bindPriors(
  gap: f64,
  level: f64,
  slope: f64,
  gradual: f64,
  immediate: f64,
  column: usize,
  entersSales: bool,
): void {
  second = column;
  inSales = entersSales;
  gapAtStart = gap;
  levelAtStart = level;
  slopeAtStart = slope;
  prior1 = gradual;
  prior2 = immediate;
}

export function addColumn(total: usize, coefficient: f64, column: usize): void {
  addScaled(at(total, start), coefficient, at(column, start), end - start);
}

/** Sets the gains, and gives the log likelihood (less its 2π) with the states and the two steps integrated out. */
export function filter(
  variance: f64,
  carry: f64,
  persistence: f64,
  impact: f64,
  damping: f64,
  drift: f64,
  effectDrift: f64,
  slope: f64,
  varying: f64,
  baseAtStart: f64,
): f64 {
  const close = 1 - carry;
  // The covariances, the means, what is left of each step after filtering, and the sums over periods.
  // prettier-ignore
  let gg = gapAtStart, gb = 0.0, gl = 0.0, gs = 0.0, bb = baseAtStart, bl = 0.0, bs = 0.0,
    ll = levelAtStart, ls = 0.0, ss = slopeAtStart,
    g = 0.0, b = 0.0, l = 0.0, s = 0.0,
    g1 = 0.0, b1 = 0.0, l1 = 0.0, s1 = 0.0, g2 = 0.0, b2 = 0.0, l2 = 0.0, s2 = 0.0,
    squares = 0.0, cross1 = 0.0, cross2 = 0.0, gram11 = 0.0, gram12 = 0.0, gram22 = 0.0,
    product = 1.0, logDeterminant = 0.0;
  for (let t = start, row = 0; t < end; t++, row += 5) {
    const after = t >= onset;
    const withBase = carry * gb + close * bb;
    const withSlope = carry * gs + close * bs;
    gg = carry * (carry * gg + close * gb) + close * withBase + variance + varying * get(exposure, t);
    gb = persistence * withBase;
    gl = carry * gl + close * bl + withSlope;
    gs = damping * withSlope;
    bb = persistence * persistence * bb + (after ? drift + effectDrift : drift);
    bl = persistence * (bl + bs);
    bs *= persistence * damping;
    ll += 2 * ls + ss;
    ls = damping * (ls + ss);
    ss = damping * damping * ss + slope;
    g = carry * g + close * (b + get(toTarget, t)) + get(toGap, t);
    b = persistence * b + impact * get(toBase, t);
    l += s;
    s *= damping;
    if (after) {
      g1 = carry * g1 + close * b1;
      b1 = persistence * b1 + impact;
      l1 += s1;
      s1 *= damping;
      g2 = carry * g2 + close * b2 + (inSales ? 0 : get(second, t));
      b2 *= persistence;
      l2 += s2;
      s2 *= damping;
    }
    const error = get(values, t) - get(toSales, t) - g - l;
    if (isNaN(error)) continue;

    // prettier-ignore
    const pg = gg + gl, pb = gb + bl, pl = gl + ll, ps = gs + ls, weight = 1 / (pg + pl),
        kg = pg * weight, kb = pb * weight, kl = pl * weight, ks = ps * weight;
    gg -= kg * pg;
    gb -= kg * pb;
    gl -= kg * pl;
    gs -= kg * ps;
    bb -= kb * pb;
    bl -= kb * pl;
    bs -= kb * ps;
    ll -= kl * pl;
    ls -= kl * ps;
    ss -= ks * ps;
    g += kg * error;
    b += kb * error;
    l += kl * error;
    s += ks * error;
    put(gains, row, kg);
    put(gains, row + 1, kb);
    put(gains, row + 2, kl);
    put(gains, row + 3, ks);
    put(gains, row + 4, sqrt(weight));
    squares += weight * error * error;
    // A logarithm for every period would cost as much as all the rest.
    product *= weight;
    if (product > 1e200 || product < 1e-200) {
      logDeterminant -= Math.log(product);
      product = 1;
    }
    if (!after) continue;
    const gradual = g1 + l1;
    const immediate = (inSales ? get(second, t) : 0) + g2 + l2;
    g1 -= kg * gradual;
    b1 -= kb * gradual;
    l1 -= kl * gradual;
    s1 -= ks * gradual;
    g2 -= kg * immediate;
    b2 -= kb * immediate;
    l2 -= kl * immediate;
    s2 -= ks * immediate;
    cross1 += weight * gradual * error;
    cross2 += weight * immediate * error;
    gram11 += weight * gradual * gradual;
    gram12 += weight * gradual * immediate;
    gram22 += weight * immediate * immediate;
  }
  const pivot1 = 1 + prior1 * gram11;
  const overlap = (prior1 * gram12) / pivot1;
  const pivot2 = 1 + prior2 * (gram22 - overlap * gram12);
  const rest = cross2 - overlap * cross1;
  squares -= (prior1 * cross1 * cross1) / pivot1 + (prior2 * rest * rest) / pivot2;
  return -(logDeterminant + Math.log((pivot1 * pivot2) / product) + squares) / 2;
}

// In halves, as tools that read this file as TypeScript would round a longer number.
const STRIDE: u64 = ((<u64>0x9e3779b9) << 32) | (<u64>0x7f4a7c15);
const MIX_1: u64 = ((<u64>0xbf58476d) << 32) | (<u64>0x1ce4e5b9);
const MIX_2: u64 = ((<u64>0x94d049bb) << 32) | (<u64>0x133111eb);
let stream: u64 = 0;
let spare: f64 = NaN;

/** From −1 to 1, by SplitMix64. */
function signedUniform(): f64 {
  let word = (stream += STRIDE);
  word = (word ^ (word >> 30)) * MIX_1;
  word = (word ^ (word >> 27)) * MIX_2;
  return <f64>((<i64>(word ^ (word >> 31))) >> 11) * f64.EPSILON;
}

function normal(): f64 {
  const kept = spare;
  spare = NaN;
  if (!isNaN(kept)) return kept;
  while (true) {
    const x = signedUniform();
    const y = signedUniform();
    const square = x * x + y * y;
    if (square >= 1 || square === 0) continue;
    const scale = sqrt((-2 * Math.log(square)) / square);
    spare = y * scale;
    return x * scale;
  }
}

/** Draws all the noise, given the data (Durbin and Koopman 2002), with the gains of `filter`. `seed` is uniform. */
export function draw(
  seed: f64,
  variance: f64,
  carry: f64,
  persistence: f64,
  impact: f64,
  damping: f64,
  drift: f64,
  effectDrift: f64,
  slope: f64,
  varying: f64,
  baseAtStart: f64,
): void {
  stream = reinterpret<u64>(seed) * MIX_1;
  spare = NaN;
  const close = 1 - carry;
  const firstGap = sqrt(gapAtStart) * normal();
  const firstBase = sqrt(baseAtStart) * normal();
  const firstLevel = sqrt(levelAtStart) * normal();
  const firstSlope = sqrt(slopeAtStart) * normal();
  const slopeSd = sqrt(slope);

  let g = firstGap;
  let b = firstBase;
  let l = firstLevel;
  let s = firstSlope;
  for (let t = start, row = 0; t < end; t++, row += 5) {
    put(gapNoise, t, sqrt(variance + varying * get(exposure, t)) * normal());
    put(baseNoise, t, sqrt(t >= onset ? drift + effectDrift : drift) * normal());
    put(slopeNoise, t, slope > 0 ? slopeSd * normal() : 0);
    g = carry * g + close * (b + get(toTarget, t)) + get(toGap, t) + get(gapNoise, t);
    b = persistence * b + impact * get(toBase, t) + get(baseNoise, t);
    l += s;
    s = damping * s + get(slopeNoise, t);
    const error = get(gains, row + 4) > 0 ? get(values, t) - get(toSales, t) - g - l : 0;
    put(scores, t, error * get(gains, row + 4) * get(gains, row + 4));
    g += get(gains, row) * error;
    b += get(gains, row + 1) * error;
    l += get(gains, row + 2) * error;
    s += get(gains, row + 3) * error;
  }

  g = b = l = s = 0;
  for (let t = end - 1, row = 5 * (end - start - 1); t >= start; t--, row -= 5) {
    const score =
      get(scores, t) -
      get(gains, row) * g -
      get(gains, row + 1) * b -
      get(gains, row + 2) * l -
      get(gains, row + 3) * s;
    g += score;
    l += score;
    put(gapNoise, t, get(gapNoise, t) + (variance + varying * get(exposure, t)) * g);
    put(baseNoise, t, get(baseNoise, t) + (t >= onset ? drift + effectDrift : drift) * b);
    put(slopeNoise, t, get(slopeNoise, t) + slope * s);
    b = close * g + persistence * b;
    g *= carry;
    s = l + damping * s;
  }

  g = firstGap + gapAtStart * g;
  b = firstBase + baseAtStart * b;
  l = firstLevel + levelAtStart * l;
  s = firstSlope + slopeAtStart * s;
  for (let t = start; t < end; t++) {
    g = carry * g + close * (b + get(toTarget, t)) + get(toGap, t) + get(gapNoise, t);
    b = persistence * b + impact * get(toBase, t) + get(baseNoise, t);
    l += s;
    s = damping * s + get(slopeNoise, t);
    put(sales, t, get(toSales, t) + g + l);
  }
}
