// The Kalman filter and simulation smoother of one error-correction equation, with its four states unrolled. Their
// initials name them: gap, base, level and slope. ../equation.ts has the equations.
import { both, log, logOfPower, mantissa, plus, read, write } from '../../../../numerics/kernels/lanes.as';
import { at, clear, get, put } from '../../../../numerics/kernels/vector.as';
import { fillNormal, startStream } from './normal.as';

// The places of the parameters, each with a lane for either of two points. The filter leaves its answer in the last.
const VARIANCE = 0;
const CARRY = 1;
const PERSISTENCE = 2;
const IMPACT = 3;
const DAMPING = 4;
const DRIFT = 5;
const EFFECT_DRIFT = 6;
const SLOPE = 7;
const VARYING = 8;
const BASE_AT_START = 9;
const LOG_LIKELIHOOD = 10;

let start = 0;
let end = 0;
let onset = 0;
let parameters: usize = 0;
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
export function bindSeries(
  series: usize,
  length: i32,
  gainsAt: usize,
  parametersAt: usize,
  from: i32,
  to: i32,
  stepsFrom: i32,
): void {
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
  parameters = parametersAt;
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

export function clearInputs(): void {
  clear(toSales, <i32>((gapNoise - toSales) >> 3));
}

function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

function times(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

/** rest − a·b */
function less(rest: v128, a: v128, b: v128): v128 {
  return f64x2.sub(rest, f64x2.mul(a, b));
}

/**
 * The log likelihood (less its 2π) of both points, with the states and the two steps integrated out. With `keep`, it
 * also sets the gains, to those of the first point.
 */
export function filter(keep: bool): void {
  // prettier-ignore
  const zero = f64x2.splat(0), one = f64x2.splat(1),
    variance = read(parameters, VARIANCE), varying = read(parameters, VARYING),
    carry = read(parameters, CARRY), close = f64x2.sub(one, carry),
    persistence = read(parameters, PERSISTENCE), impact = read(parameters, IMPACT),
    damping = read(parameters, DAMPING), slope = read(parameters, SLOPE),
    persistence2 = times(persistence, persistence), damping2 = times(damping, damping),
    bothFade = times(persistence, damping);
  let drift = read(parameters, DRIFT);
  // The covariances, the means, what is left of each step after filtering, and the sums over periods. Then the last
  // period's innovations, with u their covariances with this period's states and k their gains.
  // prettier-ignore
  let gg = f64x2.splat(gapAtStart), gb = zero, gl = zero, gs = zero, bb = read(parameters, BASE_AT_START), bl = zero,
    bs = zero, ll = f64x2.splat(levelAtStart), ls = zero, ss = f64x2.splat(slopeAtStart),
    g = zero, b = zero, l = zero, s = zero,
    g1 = zero, b1 = zero, l1 = zero, s1 = zero, g2 = zero, b2 = zero, l2 = zero, s2 = zero,
    squares = zero, cross1 = zero, cross2 = zero, gram11 = zero, gram12 = zero, gram22 = zero,
    product = one, logs = zero, least = one,
    ug = zero, ub = zero, ul = zero, us = zero, kg = zero, kb = zero, kl = zero, ks = zero,
    error = zero, gradual = zero, immediate = zero;
  const first = max(start, onset);
  for (let t = start; t < end; t++) {
    if (t === first) drift = add(drift, read(parameters, EFFECT_DRIFT));
    // A logarithm for every period would cost as much as all the rest.
    if ((t & 15) === 0) {
      logs = add(logs, inline.always(logOfPower(product)));
      product = inline.always(mantissa(product));
    }
    // The last period's observation is taken in after the step forward, which so need not wait for its division.
    const withBase = plus(times(carry, gb), close, bb);
    const withSlope = plus(times(carry, gs), close, bs);
    const ahead = add(ls, ss);
    const noise = plus(variance, varying, both(exposure, t));
    gg = less(plus(plus(noise, close, withBase), carry, plus(times(carry, gg), close, gb)), kg, ug);
    gb = less(times(persistence, withBase), kg, ub);
    gl = less(plus(plus(withSlope, close, bl), carry, gl), kg, ul);
    gs = less(times(damping, withSlope), kg, us);
    bb = less(plus(drift, persistence2, bb), kb, ub);
    bl = less(times(persistence, add(bl, bs)), kb, ul);
    bs = less(times(bs, bothFade), kb, us);
    ll = less(add(add(ll, ls), ahead), kl, ul);
    ls = less(times(damping, ahead), kl, us);
    ss = less(plus(slope, damping2, ss), ks, us);
    g = plus(plus(plus(both(toGap, t), close, add(b, both(toTarget, t))), carry, g), kg, error);
    b = plus(plus(times(persistence, b), impact, both(toBase, t)), kb, error);
    l = plus(add(l, s), kl, error);
    s = plus(times(s, damping), ks, error);
    if (t >= first) {
      g1 = less(plus(times(carry, g1), close, b1), kg, gradual);
      b1 = less(plus(impact, persistence, b1), kb, gradual);
      l1 = less(add(l1, s1), kl, gradual);
      s1 = less(times(s1, damping), ks, gradual);
      g2 = less(plus(times(carry, g2), close, b2), kg, immediate);
      b2 = less(times(b2, persistence), kb, immediate);
      l2 = less(add(l2, s2), kl, immediate);
      s2 = less(times(s2, damping), ks, immediate);
    }

    // A period with no sales has no weight, and so no gains.
    const left = get(values, t) - get(toSales, t);
    const pg = add(gg, gl);
    const pb = add(gb, bl);
    const pl = add(gl, ll);
    const ps = add(gs, ls);
    let weight = zero;
    error = zero;
    if (!isNaN(left)) {
      const spread = add(pg, pl);
      weight = f64x2.div(one, spread);
      error = f64x2.sub(f64x2.splat(left), add(g, l));
      product = times(product, spread);
      least = f64x2.pmin(least, spread);
    }
    ug = plus(times(carry, pg), close, pb);
    ub = times(persistence, pb);
    ul = add(pl, ps);
    us = times(damping, ps);
    kg = times(ug, weight);
    kb = times(ub, weight);
    kl = times(ul, weight);
    ks = times(us, weight);
    const score = times(weight, error);
    squares = plus(squares, score, error);
    if (keep) {
      const row = at(gains, 5 * (t - start));
      v128.store64_lane(row, kg, 0);
      v128.store64_lane(row, kb, 0, 8);
      v128.store64_lane(row, kl, 0, 16);
      v128.store64_lane(row, ks, 0, 24);
      put(row, 4, sqrt(f64x2.extract_lane(weight, 0)));
    }
    if (t < first) continue;

    gradual = add(g1, l1);
    immediate = add(add(g2, l2), both(second, t));
    if (!inSales) g2 = add(g2, both(second, t));
    const weighted = times(weight, gradual);
    cross1 = plus(cross1, score, gradual);
    cross2 = plus(cross2, score, immediate);
    gram11 = plus(gram11, weighted, gradual);
    gram12 = plus(gram12, weighted, immediate);
    gram22 = plus(gram22, times(weight, immediate), immediate);
  }
  const width1 = f64x2.splat(prior1);
  const width2 = f64x2.splat(prior2);
  const pivot1 = plus(one, width1, gram11);
  const overlap = f64x2.div(times(width1, gram12), pivot1);
  const pivot2 = plus(one, width2, less(gram22, overlap, gram12));
  const rest = less(cross2, overlap, cross1);
  squares = less(squares, f64x2.div(width1, pivot1), times(cross1, cross1));
  squares = less(squares, f64x2.div(width2, pivot2), times(rest, rest));
  const total = add(add(logs, squares), log(times(product, times(pivot1, pivot2))));
  // Rounding can take a variance below zero, at a point so extreme that it may as well be ruled out.
  const valid = f64x2.gt(f64x2.pmin(least, pivot2), zero);
  write(parameters, LOG_LIKELIHOOD, v128.bitselect(times(total, f64x2.splat(-0.5)), f64x2.splat(-Infinity), valid));
}

/** Of the first point. */
function parameter(place: i32): f64 {
  return get(parameters, 2 * place);
}

/** Draws all the noise, given the data (Durbin and Koopman 2002), with the gains of `filter`. `seed` is uniform. */
export function draw(seed: f64): void {
  // prettier-ignore
  const variance = parameter(VARIANCE), varying = parameter(VARYING), carry = parameter(CARRY),
    persistence = parameter(PERSISTENCE), impact = parameter(IMPACT), damping = parameter(DAMPING),
    drift = parameter(DRIFT), effectDrift = parameter(EFFECT_DRIFT), slope = parameter(SLOPE),
    baseAtStart = parameter(BASE_AT_START);
  startStream(seed);
  fillNormal(scores, 4);
  fillNormal(at(gapNoise, start), end - start);
  fillNormal(at(baseNoise, start), end - start);
  fillNormal(at(slopeNoise, start), end - start);
  const close = 1 - carry;
  const firstGap = sqrt(gapAtStart) * get(scores, 0);
  const firstBase = sqrt(baseAtStart) * get(scores, 1);
  const firstLevel = sqrt(levelAtStart) * get(scores, 2);
  const firstSlope = sqrt(slopeAtStart) * get(scores, 3);
  const slopeSd = sqrt(slope);
  const sdBefore = sqrt(drift);
  const sdAfter = sqrt(drift + effectDrift);

  let g = firstGap;
  let b = firstBase;
  let l = firstLevel;
  let s = firstSlope;
  // What the last period's innovation adds to each state.
  // prettier-ignore
  let dg: f64 = 0, db: f64 = 0, dl: f64 = 0, ds: f64 = 0;
  for (let t = start, row = 0; t < end; t++, row += 5) {
    put(gapNoise, t, sqrt(variance + varying * get(exposure, t)) * get(gapNoise, t));
    put(baseNoise, t, (t >= onset ? sdAfter : sdBefore) * get(baseNoise, t));
    put(slopeNoise, t, slopeSd * get(slopeNoise, t));
    g = carry * g + close * (b + get(toTarget, t)) + get(toGap, t) + get(gapNoise, t) + dg;
    b = persistence * b + impact * get(toBase, t) + get(baseNoise, t) + db;
    l = l + s + dl;
    s = damping * s + get(slopeNoise, t) + ds;
    const error = get(gains, row + 4) > 0 ? get(values, t) - get(toSales, t) - g - l : 0;
    put(scores, t, error * get(gains, row + 4) * get(gains, row + 4));
    dg = get(gains, row) * error;
    db = get(gains, row + 1) * error;
    dl = get(gains, row + 2) * error;
    ds = get(gains, row + 3) * error;
  }

  g = b = l = s = 0;
  for (let t = end - 1, row = 5 * (end - start - 1); t >= start; t--, row -= 5) {
    const score =
      get(scores, t) -
      (get(gains, row + 1) * b + get(gains, row + 3) * s) -
      (get(gains, row) * g + get(gains, row + 2) * l);
    b = close * g + persistence * b;
    s = l + damping * s;
    g = carry * g + score;
    l += score;
    put(gapNoise, t, get(gapNoise, t) + (variance + varying * get(exposure, t)) * g);
    put(baseNoise, t, get(baseNoise, t) + (t >= onset ? drift + effectDrift : drift) * b);
    put(slopeNoise, t, get(slopeNoise, t) + slope * s);
  }
  b = close * g + persistence * b;
  g *= carry;
  s = l + damping * s;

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

/** One of two independent normal terms, given their sum and a standard normal. `share` is its part of their variance. */
function partOf(total: f64, share: f64, other: f64, normal: f64): f64 {
  return share * total + sqrt(share * other) * normal;
}

/** After `draw`: the errors, given their mean. They are the gap's noise, less that of the effects that vary. */
export function drawErrors(errors: usize, expected: usize, length: i32): void {
  const variance = parameter(VARIANCE);
  const varying = parameter(VARYING);
  const sd = sqrt(variance);
  fillNormal(errors, length);
  for (let t = 0; t < length; t++) {
    const other = varying * get(exposure, t);
    const normal = get(errors, t);
    const own =
      t < start || t >= end ? sd * normal : partOf(get(gapNoise, t), variance / (variance + other), other, normal);
    put(errors, t, get(expected, t) + own);
  }
}

/** After `draw`: from the onset, the base's noise is ω + ζ. This adds ζ to the base's input. */
export function addEffectNoise(): void {
  const drift = parameter(DRIFT);
  const share = parameter(EFFECT_DRIFT) / (drift + parameter(EFFECT_DRIFT));
  const perImpact = 1 / parameter(IMPACT);
  fillNormal(at(scores, onset), end - onset);
  for (let t = onset; t < end; t++)
    put(toBase, t, get(toBase, t) + perImpact * partOf(get(baseNoise, t), share, drift, get(scores, t)));
}
