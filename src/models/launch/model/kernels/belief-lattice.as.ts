// The point-mass filter's lattice, with a line of beliefs for each level of goodwill. Beliefs go in pairs, so `first` and
// `end`, which bound those in use, are even.
import { exp, log, plus, total } from '../../../../numerics/kernels/lanes.as';
import { addScaled, at, clear, get, lessRows, put } from '../../../../numerics/kernels/vector.as';

const NEGLIGIBLE = 1e-7;
const ROOT_TWO_PI = 2.5066282746310002;

// ../filter.ts sets these by name, and says what they hold.
export let mass: usize, added: usize, moves: usize, beliefs: usize, targets: usize, totals: usize;
export let levels: usize, scrapLimits: usize, advertiseLimits: usize;
export let logTargets: usize, odds: usize, weights: usize, line: usize;
export let first: i32, end: i32, lapsed: f64;

let count: i32, rows: i32, steepness: f64, lapseRate: f64;
let levelStep: f64, saturation: f64, elasticity: f64, effectiveness: f64, advertisingError: f64;
let spent: bool, middle: f64, lapse: f64, halfPrecision: f64, rate: f64;
/** From one pair of beliefs to the next, and the factor by which the ratio of the signal's densities changes over it. */
let pairStep: f64, densityBend: f64;
/** The beliefs and the levels that this period's observation can lead to. */
let lowest: i32, highest: i32, firstNode: i32, lastNode: i32;

export function loadLattice(levelCount: i32, beliefCount: i32, decisionScale: f64, chanceOfLapse: f64): void {
  count = levelCount;
  rows = beliefCount;
  steepness = 1 / decisionScale;
  lapseRate = chanceOfLapse;
  first = 0;
  end = rows;
}

/** `step` is that of the levels, in log(1 + g). */
export function loadGoodwill(step: f64, saturationAt: f64, gamma: f64, phi: f64, error: f64): void {
  levelStep = step;
  saturation = saturationAt;
  elasticity = gamma;
  effectiveness = phi;
  advertisingError = error;
}

/** A goodwill's fractional level, short of the last, given its log(1 + g). */
export function placeOf(goodwill: f64, logged: f64): f64 {
  const below = min(<i32>(logged / levelStep), count - 2);
  const share = (goodwill - get(levels, below)) / (get(levels, below + 1) - get(levels, below));
  return min(<f64>below + max(share, 0), <f64>count - 1.000001);
}

/** exp(x), for x within ±680. */
function wideExp(x: v128): v128 {
  const root = inline.always(exp(f64x2.pmin(f64x2.mul(x, f64x2.splat(0.5)), f64x2.splat(340))));
  return f64x2.mul(root, root);
}

/** The row to which a signal moves a belief. */
function rowAfter(row: i32, signal: f64): i32 {
  return <i32>max(0, min(floor(<f64>row + rate * (signal - get(beliefs, row))), <f64>(rows - 2)));
}

/** Begins a period, after `targets` is written. `learning` is in rows for a unit of surprise, and signals fall with goodwill. */
export function begin(
  advertised: bool,
  lapseDensity: f64,
  variance: f64,
  learning: f64,
  lowSignal: f64,
  highSignal: f64,
  lowPlace: f64,
  highPlace: f64,
): void {
  spent = advertised;
  lapse = lapseRate * lapseDensity;
  halfPrecision = 0.5 / variance;
  rate = learning;
  lapsed = 0;
  pairStep = 2 * (get(beliefs, 1) - get(beliefs, 0));
  densityBend = f64x2.extract_lane(exp(f64x2.splat(-2 * halfPrecision * pairStep * pairStep)), 0);
  lowest = rate === 0 ? first : rowAfter(first, lowSignal) & ~1;
  highest = rate === 0 ? end : (rowAfter(end - 1, highSignal) + 3) & ~1;
  firstNode = <i32>lowPlace;
  lastNode = <i32>highPlace + 1;
  for (let node = firstNode; node <= lastNode; node++) clear(at(added, node * rows + lowest), highest - lowest);
  middle = get(beliefs, (first + end) >> 1);
  for (let row = first; row < end; row += 2) {
    v128.store(at(logTargets, row), inline.always(log(f64x2.add(f64x2.splat(1), v128.load(at(targets, row))))));
    // The odds of a belief being taken for less than a threshold are a factor for each.
    const below = f64x2.sub(f64x2.splat(middle), v128.load(at(beliefs, row)));
    v128.store(at(odds, row), wideExp(f64x2.mul(below, f64x2.splat(steepness))));
  }
}

/** Of a pair of beliefs. Far from the target only a lapse explains advertising, and that needs more mass to count. */
function isNegligible(masses: usize, row: i32, logFunded: f64, inverseSd: f64): bool {
  const pair = get(masses, row) + get(masses, row + 1);
  if (pair < NEGLIGIBLE / 1000) return true;
  return spent && pair < 10 * NEGLIGIBLE && abs(get(logTargets, row) - logFunded) * inverseSd > 6.5;
}

/** Reweighs the first `used` levels. `unlifted` is the shock, less what age adds to it. A `fresh` product has no goodwill. */
export function reweighLevels(used: i32, bought: f64, unlifted: f64, fresh: bool): void {
  for (let level = 0; level < used; level++) {
    const goodwill = get(levels, level);
    const funded = goodwill + bought;
    const logs = inline.always(log(f64x2(1 + funded, 1 + max(funded - saturation, 0))));
    const logFunded = f64x2.extract_lane(logs, 0);
    const raised = min(funded, saturation) + f64x2.extract_lane(logs, 1);
    const logRaised = funded <= saturation ? logFunded : f64x2.extract_lane(log(f64x2.splat(1 + raised)), 0);
    // Each level stands for those around it, which adds to the residual’s variance.
    const width = fresh ? 0 : (0.55 * levelStep * (1 + goodwill)) / (1 + funded);
    const inverseSd = 1 / sqrt(advertisingError * advertisingError + width * width);
    const height = (inverseSd * effectiveness) / ((1 + funded) * ROOT_TWO_PI);
    reweigh(level, placeOf(raised, logRaised), unlifted - elasticity * logRaised, logFunded, inverseSd, height);
  }
}

/**
 * Reweighs one level's beliefs by the chance of staying, of the advertising and of the signal, and adds them to the
 * fractional level `place` that the advertising raises it to. `height` is the density of advertising that is on target.
 */
function reweigh(level: i32, place: f64, signal: f64, logFunded: f64, inverseSd: f64, height: f64): void {
  const masses = at(mass, level * rows);
  let from = first;
  let to = end;
  while (from < to && inline.always(isNegligible(masses, from, logFunded, inverseSd))) from += 2;
  while (from < to && inline.always(isNegligible(masses, to - 2, logFunded, inverseSd))) to -= 2;
  if (from === to) return;
  const thresholds = f64x2(get(scrapLimits, level) - middle, get(advertiseLimits, level) - middle);
  const limits = wideExp(f64x2.mul(thresholds, f64x2.splat(steepness)));
  followPolicy(from, to, logFunded, inverseSd, height, f64x2.extract_lane(limits, 1));

  const one = f64x2.splat(1);
  const scrapping = f64x2.splat(f64x2.extract_lane(limits, 0));
  const lapsing = f64x2.splat(lapse);
  const least = f64x2.splat(lapseRate);
  const kept = f64x2.splat(1 - 2 * lapseRate);
  // The signal's density goes from pair to pair by two products, and is found anew where it has all but vanished.
  const step = pairStep;
  const bend = f64x2.splat(densityBend);
  const tiny = f64x2.splat(1e-100);
  let seen = f64x2.splat(0);
  let ratio = seen;
  let lapses = seen;
  let anew = true;
  for (let offset = at(0, from), last = at(0, to); offset < last; offset += 16) {
    if (anew || v128.any_true(f64x2.lt(seen, tiny))) {
      const surprise = f64x2.sub(f64x2.splat(signal), v128.load(beliefs + offset));
      const gain = f64x2.mul(f64x2.sub(surprise, f64x2.splat(step / 2)), f64x2.splat(2 * halfPrecision * step));
      seen = inline.always(exp(f64x2.mul(f64x2.mul(surprise, surprise), f64x2.splat(-halfPrecision))));
      anew = v128.any_true(f64x2.lt(seen, tiny));
      ratio = inline.always(exp(f64x2.pmin(gain, f64x2.splat(300))));
    }
    const stays = f64x2.add(least, f64x2.div(kept, plus(one, scrapping, v128.load(odds + offset))));
    const rest = f64x2.mul(f64x2.mul(v128.load(masses + offset), stays), seen);
    v128.store(weights + offset, f64x2.mul(rest, f64x2.add(lapsing, v128.load(weights + offset))));
    lapses = f64x2.add(lapses, rest);
    seen = f64x2.mul(seen, ratio);
    ratio = f64x2.mul(ratio, bend);
  }
  lapsed += lapse * total(lapses);
  if (rate === 0) raise(weights, from, to, place);
  else learn(from, to, signal, place);
}

/** Sets `weights` to the density of the advertising under the policy. `limit` is the odds factor of advertising at all. */
function followPolicy(from: i32, to: i32, logFunded: f64, inverseSd: f64, height: f64, limit: f64): void {
  const one = f64x2.splat(1);
  const reached = f64x2.splat(logFunded);
  const scale = f64x2.splat(inverseSd);
  const limits = f64x2.splat(limit);
  const whole = f64x2.splat((1 - lapseRate) * (spent ? height : 1));
  const far = f64x2.splat(spent ? 6 : 10);
  const factor = f64x2.splat(spent ? -0.5 : -1.7);
  for (let offset = at(0, from), last = at(0, to); offset < last; offset += 16) {
    const residual = f64x2.mul(f64x2.sub(v128.load(logTargets + offset), reached), scale);
    const near = v128.any_true(f64x2.lt(f64x2.abs(residual), far));
    const against = plus(one, limits, v128.load(odds + offset));
    let follows: v128;
    if (spent) {
      follows = f64x2.sub(one, one);
      if (near) follows = f64x2.div(inline.always(exp(f64x2.mul(f64x2.mul(residual, residual), factor))), against);
    } else if (near) {
      const enough = inline.always(exp(f64x2.pmin(f64x2.mul(residual, factor), f64x2.splat(300))));
      follows = f64x2.sub(one, f64x2.div(one, f64x2.mul(against, f64x2.add(one, enough))));
    } else follows = f64x2.sub(one, f64x2.div(v128.and(one, f64x2.gt(residual, one)), against));
    v128.store(weights + offset, f64x2.mul(whole, follows));
  }
}

/** Moves each belief towards the signal, and splits it between two rows. */
function learn(from: i32, to: i32, signal: f64, place: f64): void {
  const low = rowAfter(from, signal);
  const high = rowAfter(to - 1, signal) + 2;
  const top = <f64>(high - 1) - 1e-9;
  clear(at(line, low), high - low);
  // Rows keep their order, so the two that are being filled stay in registers.
  const stretch = 1 - (rate * pairStep) / 2;
  let unbounded = <f64>from + rate * (signal - get(beliefs, from));
  let below = low;
  let lower: f64 = 0;
  let upper: f64 = 0;
  for (let row = from; row < to; row++, unbounded += stretch) {
    const moved = unbounded < <f64>low ? <f64>low : unbounded > top ? top : unbounded;
    while (moved >= <f64>(below + 1)) {
      put(line, below++, lower);
      lower = upper;
      upper = 0;
    }
    const part = (moved - <f64>below) * get(weights, row);
    lower += get(weights, row) - part;
    upper += part;
  }
  put(line, below, lower);
  put(line, below + 1, upper);
  raise(line, low, high, place);
}

function raise(values: usize, from: i32, to: i32, place: f64): void {
  const node = <i32>place;
  const target = at(added, node * rows + from);
  addScaled(target, <f64>node + 1 - place, at(values, from), to - from);
  addScaled(at(target, rows), place - <f64>node, at(values, from), to - from);
}

/** Ends the period, drops the beliefs at either end that hold next to nothing, and gives the density of what was seen. */
export function conclude(): f64 {
  let sums = f64x2.splat(0);
  for (let row = lowest; row < highest; row += 2) {
    let pair = f64x2.splat(0);
    for (let node = firstNode; node <= lastNode; node++)
      pair = f64x2.add(pair, v128.load(at(added, node * rows + row)));
    v128.store(at(totals, row), pair);
    sums = f64x2.add(sums, pair);
  }
  const sum = total(sums);
  first = lowest;
  end = highest;
  while (first + 2 < end && max(get(totals, first), get(totals, first + 1)) < NEGLIGIBLE * sum) first += 2;
  while (first + 2 < end && max(get(totals, end - 2), get(totals, end - 1)) < NEGLIGIBLE * sum) end -= 2;
  fade(firstNode, lastNode, 1 / sum);
  lapsed /= sum;
  return (sum * sqrt(2 * halfPrecision)) / ROOT_TWO_PI;
}

/** Sets `mass` to a multiple of what these levels of `added` leave a period later. */
export function fade(low: i32, high: i32, times: f64): void {
  const from = at(added, low * rows + first);
  for (let level = 0; level < count; level++) {
    const target = at(mass, level * rows + first);
    clear(target, end - first);
    lessRows(target, -times, at(moves, low * count + level), count, from, rows, high - low + 1, end - first);
  }
}
