// One market's logit choices, their slopes in price, and the prices that its firms would set. Matrices have a row for
// each product and a column for each consumer.
import { factorise, substituteOne } from '../../numerics/kernels/dense.as';
import { exp, integer, log, plus, total } from '../../numerics/kernels/lanes.as';
import { at, clear, get, put, totals as sideBySide } from '../../numerics/kernels/vector.as';

const MOST_STEPS = 5000;
/** Steps in which the change in prices must halve, where there are many consumers and so each step is slow. */
const PATIENCE = 40;
/** A price this many times the highest at the start has run away: some consumers would pay anything. */
const RUNAWAY: f64 = 1000;
/** Changes in utility up to which five and nine terms of the series give exp to rounding. */
const SHORT_SERIES = 0.0015;
const LONG_SERIES = 0.07;

// ../workspace.ts sets these by name, and says what they hold.
export let utilities: usize, slopes: usize, weights: usize, listPrices: usize, prices: usize, costs: usize;
export let firms: usize, nests: usize, byFirm: usize, byNest: usize, members: usize, free: usize;
export let probabilities: usize, withinNest: usize, shares: usize, directSlopes: usize, found: usize, among: usize;
export let weighted: usize, peaks: usize, outside: usize, totals: usize, sums: usize, line: usize, chosenAt: usize;

let products: i32, nesting: f64, steepest: f64, single: bool;
/** The bytes of a row, which holds an even number of consumers. */
let down: usize;
/** Whether `probabilities` are those of this market, at the prices `chosenAt`. */
let chosen: bool;

function rowOf(matrix: usize, product: i32): usize {
  return matrix + <usize>product * down;
}

/** Loads the market that has been written to the arrays. An odd consumer out gets a twin of no weight. */
export function loadMarket(productCount: i32, consumers: i32, nestingParameter: f64): void {
  products = productCount;
  nesting = nestingParameter;
  single = consumers === 1;
  down = at(0, (consumers + 1) & ~1);
  chosen = false;
  if (consumers & 1) {
    put(weights, consumers, 0);
    put(slopes, consumers, get(slopes, consumers - 1));
    for (let j = products - 1; j >= 0; j--)
      for (let i = consumers; i >= 0; i--)
        put(rowOf(utilities, j), i, get(utilities, j * consumers + min(i, consumers - 1)));
  }
  let most = f64x2.splat(0);
  for (let i: usize = 0; i < down; i += 16) {
    v128.store(weighted + i, f64x2.mul(v128.load(weights + i), v128.load(slopes + i)));
    most = f64x2.pmax(most, f64x2.abs(v128.load(slopes + i)));
  }
  steepest = max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1));
}

/** Takes a product off the market that was just loaded. */
export function withdraw(product: i32): void {
  for (let i: usize = 0; i < down; i += 16) v128.store(rowOf(utilities, product) + i, f64x2.splat(-1e4));
}

/** Where the run of products with the same key as the one at `from` ends. */
function runEnd(order: usize, keys: usize, from: i32, end: i32): i32 {
  const key = integer(keys, integer(order, from));
  while (++from < end && integer(keys, integer(order, from)) === key);
  return from;
}

/** Turns a nest's utilities into those that give the same choices in a plain logit. */
function applyNesting(from: i32, to: i32): void {
  const scale = f64x2.splat(1 - nesting);
  for (let i: usize = 0; i < down; i += 16) {
    let peak = f64x2.splat(-Infinity);
    let sum = f64x2.splat(0);
    for (let k = from; k < to; k++) peak = f64x2.pmax(peak, v128.load(rowOf(probabilities, integer(byNest, k)) + i));
    for (let k = from; k < to; k++) {
      const cell = rowOf(i, integer(byNest, k));
      const relative = f64x2.div(f64x2.sub(v128.load(probabilities + cell), peak), scale);
      const odds = inline.always(exp(relative));
      v128.store(probabilities + cell, relative);
      v128.store(withinNest + cell, odds);
      sum = f64x2.add(sum, odds);
    }
    const shift = plus(peak, f64x2.splat(-nesting), log(sum));
    for (let k = from; k < to; k++) {
      const cell = rowOf(i, integer(byNest, k));
      v128.store(probabilities + cell, f64x2.add(v128.load(probabilities + cell), shift));
      v128.store(withinNest + cell, f64x2.div(v128.load(withinNest + cell), sum));
    }
  }
}

/** Leaves odds in `probabilities`, less each consumer's highest utility, and their sums in `sums`. So does `updateOdds`. */
function computeOdds(): void {
  // Globals would be read anew after every store.
  const width = down;
  const slope = slopes;
  const peak = peaks;
  const sum = sums;
  for (let j = 0; j < products; j++) {
    const change = f64x2.splat(get(prices, j) - get(listPrices, j));
    const from = rowOf(utilities, j);
    const row = rowOf(probabilities, j);
    for (let i: usize = 0; i < width; i += 16)
      v128.store(row + i, plus(v128.load(from + i), change, v128.load(slope + i)));
  }
  for (let from = 0, to = 0; nesting !== 0 && from < products; from = to)
    applyNesting(from, (to = runEnd(byNest, nests, from, products)));
  const end = rowOf(probabilities, products);
  clear(peak, <i32>(width >> 3));
  for (let row = probabilities; row < end; row += width)
    for (let i: usize = 0; i < width; i += 16)
      v128.store(peak + i, f64x2.pmax(v128.load(peak + i), v128.load(row + i)));
  for (let i: usize = 0; i < width; i += 16) {
    const none = inline.always(exp(f64x2.neg(v128.load(peak + i))));
    v128.store(outside + i, none);
    v128.store(sum + i, none);
    v128.store(totals + i, f64x2.splat(1));
  }
  for (let row = probabilities; row < end; row += width) {
    for (let i: usize = 0; i < width; i += 16) {
      const odds = inline.always(exp(f64x2.sub(v128.load(row + i), v128.load(peak + i))));
      v128.store(row + i, odds);
      v128.store(sum + i, f64x2.add(v128.load(sum + i), odds));
    }
  }
}

/** Most steps towards an equilibrium are small, and then a series is as exact as exp and far quicker. */
function updateOdds(): void {
  const width = down;
  const sum = sums;
  for (let i: usize = 0; i < width; i += 16)
    v128.store(sum + i, f64x2.div(v128.load(outside + i), v128.load(totals + i)));
  for (let j = 0; j < products; j++) {
    const change = get(prices, j) - get(chosenAt, j);
    const size = steepest * abs(change);
    const row = rowOf(probabilities, j);
    if (size < SHORT_SERIES) inline.always(scaleRow(row, change, 4));
    else if (size < LONG_SERIES) inline.always(scaleRow(row, change, 8));
    else inline.always(scaleRow(row, change, 0));
  }
}

/** Multiplies odds by exp(slope · change): by its series up to a power, or else exactly. Inlined, the tests of `power` vanish. */
function scaleRow(row: usize, change: f64, power: i32): void {
  const width = down;
  const slope = slopes;
  const sum = sums;
  const one = f64x2.splat(1);
  const first = f64x2.splat(change);
  const second = f64x2.mul(first, f64x2.splat(change * 0.5));
  const third = f64x2.mul(second, f64x2.splat(change * (1.0 / 3)));
  const fourth = f64x2.mul(third, f64x2.splat(change * 0.25));
  const fifth = f64x2.mul(fourth, f64x2.splat(change * 0.2));
  const sixth = f64x2.mul(fifth, f64x2.splat(change * (1.0 / 6)));
  const seventh = f64x2.mul(sixth, f64x2.splat(change * (1.0 / 7)));
  const eighth = f64x2.mul(seventh, f64x2.splat(change * 0.125));
  for (let i: usize = 0; i < width; i += 16) {
    const x = v128.load(slope + i);
    let factor = fourth;
    if (power === 0) factor = inline.always(exp(f64x2.mul(x, first)));
    else {
      if (power === 8) factor = plus(fourth, x, plus(fifth, x, plus(sixth, x, plus(seventh, x, eighth))));
      factor = plus(one, x, plus(first, x, plus(second, x, plus(third, x, factor))));
    }
    const odds = f64x2.mul(v128.load(row + i), factor);
    v128.store(row + i, odds);
    v128.store(sum + i, f64x2.add(v128.load(sum + i), odds));
  }
}

/** Sets the probabilities, `shares` and `directSlopes` at `prices`. */
export function choose(): void {
  let largest: f64 = chosen && nesting === 0 ? 0 : Infinity;
  for (let j = 0; j < products; j++) {
    const change = abs(get(prices, j) - get(chosenAt, j));
    if (!(change <= largest)) largest = change;
  }
  // After a long step, odds that had all but vanished would count again.
  if (steepest * largest < 5) updateOdds();
  else computeOdds();
  chosen = true;
  const width = down;
  const inverse = sums;
  const weight = weights;
  const weightedSlope = weighted;
  for (let i: usize = 0; i < width; i += 16) {
    v128.store(totals + i, f64x2.mul(v128.load(totals + i), v128.load(inverse + i)));
    v128.store(inverse + i, f64x2.div(f64x2.splat(1), v128.load(inverse + i)));
  }
  for (let j = 0; j < products; j++) {
    const row = rowOf(probabilities, j);
    let share = f64x2.splat(0);
    let slope = share;
    for (let i: usize = 0; i < width; i += 16) {
      const probability = f64x2.mul(v128.load(row + i), v128.load(inverse + i));
      v128.store(row + i, probability);
      share = plus(share, probability, v128.load(weight + i));
      slope = plus(slope, probability, v128.load(weightedSlope + i));
    }
    put(shares, j, total(share));
    put(directSlopes, j, total(slope) / (1 - nesting));
    put(chosenAt, j, get(prices, j));
  }
}

/** Over consumers: Σ line · a and Σ line · b. */
function withLine(a: usize, b: usize): v128 {
  const width = down;
  const own = line;
  let first = f64x2.splat(0);
  let second = first;
  for (let i: usize = 0; i < width; i += 16) {
    first = plus(first, v128.load(own + i), v128.load(a + i));
    second = plus(second, v128.load(own + i), v128.load(b + i));
  }
  return sideBySide(first, second);
}

/** Sets `among` to ∂share/∂price for each pair of some products. */
function setSlopes(list: usize, count: i32): void {
  const width = down;
  const own = line;
  const weightedSlope = weighted;
  for (let a = 0; a < count; a++) {
    const j = integer(list, a);
    const row = rowOf(probabilities, j);
    for (let i: usize = 0; i < width; i += 16)
      v128.store(own + i, f64x2.neg(f64x2.mul(v128.load(weightedSlope + i), v128.load(row + i))));
    for (let b = 0; b <= a; b += 2) {
      const c = min(b + 1, a);
      const pair = inline.always(
        withLine(rowOf(probabilities, integer(list, b)), rowOf(probabilities, integer(list, c))),
      );
      put(among, a * count + b, f64x2.extract_lane(pair, 0));
      put(among, a * count + c, f64x2.extract_lane(pair, 1));
    }
    for (let b = 0; b <= a; b++) {
      const k = integer(list, b);
      let slope = get(among, a * count + b) + (a === b ? get(directSlopes, j) : 0);
      if (nesting !== 0 && integer(nests, j) === integer(nests, k))
        slope +=
          (nesting / (1 - nesting)) * f64x2.extract_lane(withLine(rowOf(withinNest, k), rowOf(withinNest, k)), 0);
      put(among, a * count + b, slope);
      put(among, b * count + a, slope);
    }
  }
}

export function slopesAmong(count: i32): void {
  setSlopes(members, count);
}

/** Sets `found` to the slope of each product's share in its own price. */
export function ownSlopes(): void {
  for (let j = 0; j < products; j++) {
    store<i32>(members, j);
    setSlopes(members, 1);
    put(found, j, get(among, 0));
  }
}

/** Sets `found` to the slope of the share that buys nothing in each product's price. */
export function outsideSlopes(): void {
  for (let i: usize = 0; i < down; i += 16)
    v128.store(line + i, f64x2.div(f64x2.mul(v128.load(weighted + i), v128.load(outside + i)), v128.load(totals + i)));
  for (let j = 0; j < products; j += 2) {
    const pair = withLine(rowOf(probabilities, j), rowOf(probabilities, min(j + 1, products - 1)));
    v128.store(at(found, j), f64x2.neg(pair));
  }
}

/** In a plain logit, a product's share were its price alone to change by this much. */
export function shareAfter(product: i32, change: f64): f64 {
  const row = rowOf(probabilities, product);
  let share = f64x2.splat(0);
  for (let i: usize = 0; i < down; i += 16) {
    const probability = v128.load(row + i);
    const against = inline.always(
      exp(f64x2.pmin(f64x2.mul(v128.load(slopes + i), f64x2.splat(-change)), f64x2.splat(700))),
    );
    const all = plus(probability, f64x2.sub(f64x2.splat(1), probability), against);
    share = plus(share, v128.load(weights + i), f64x2.div(probability, all));
  }
  return total(share);
}

/** Sets `found` to the costs at which `prices` are each firm's best, and to NaN for a firm that has none. */
export function impliedCosts(): void {
  for (let from = 0, to = 0; from < products; from = to) {
    to = runEnd(byFirm, firms, from, products);
    const own = byFirm + 4 * from;
    const count = to - from;
    setSlopes(own, count);
    for (let cell = 0; cell < count * count; cell++) put(among, cell, -get(among, cell));
    for (let k = 0; k < count; k++) put(costs, k, get(shares, integer(own, k)));
    const solved = factorise(among, count);
    if (solved) substituteOne(among, costs, count);
    for (let k = 0; k < count; k++)
      put(found, integer(own, k), solved ? get(prices, integer(own, k)) - get(costs, k) : NaN);
  }
}

/** Adds Γ·margins to `found` for a run of `byFirm`: what a product's lost buyers go on to spend with those products. */
function recapture(from: i32, to: i32, given: usize, factor: f64): void {
  const width = down;
  const earned = line;
  const weightedSlope = weighted;
  clear(earned, <i32>(width >> 3));
  for (let k = from; k < to; k += 2) {
    const j = integer(byFirm, k);
    const next = integer(byFirm, min(k + 1, to - 1));
    const margin = f64x2.splat(factor * (get(prices, j) - get(costs, j)));
    const nextMargin = f64x2.splat(next === j ? 0 : factor * (get(prices, next) - get(costs, next)));
    const row = rowOf(given, j);
    const nextRow = rowOf(given, next);
    for (let i: usize = 0; i < width; i += 16) {
      const money = plus(f64x2.mul(margin, v128.load(row + i)), nextMargin, v128.load(nextRow + i));
      v128.store(earned + i, plus(v128.load(earned + i), money, v128.load(weightedSlope + i)));
    }
  }
  for (let k = from; k < to; k += 2) {
    const j = integer(byFirm, k);
    const next = integer(byFirm, min(k + 1, to - 1));
    const pair = inline.always(withLine(rowOf(probabilities, j), rowOf(probabilities, next)));
    put(found, j, get(found, j) + f64x2.extract_lane(pair, 0));
    if (next !== j) put(found, next, get(found, next) + f64x2.extract_lane(pair, 1));
  }
}

/** Moves the `free` prices to each firm's best at `costs`, by the ζ-markup fixed point. False if they do not settle. */
export function settle(tolerance: f64): bool {
  let highest: f64 = 0;
  for (let j = 0; j < products; j++) highest = max(highest, get(prices, j));
  let least: f64 = Infinity;
  for (let step = 0, reached = 0; step < MOST_STEPS && (single || step - reached < PATIENCE); step++) {
    choose();
    clear(found, products);
    for (let from = 0, to = 0; from < products; from = to) {
      to = runEnd(byFirm, firms, from, products);
      let moves = 0;
      for (let k = from; k < to; k++) moves |= integer(free, integer(byFirm, k));
      if (!moves) continue;
      recapture(from, to, probabilities, 1);
      for (let first = from, end = from; nesting !== 0 && first < to; first = end)
        recapture(first, (end = runEnd(byFirm, nests, first, to)), withinNest, nesting / (1 - nesting));
    }
    let largest: f64 = 0;
    for (let j = 0; j < products; j++) {
      if (!integer(free, j)) continue;
      const next = get(costs, j) + (get(found, j) - get(shares, j)) / get(directSlopes, j);
      if (!(get(directSlopes, j) < 0 && abs(next) < RUNAWAY * highest)) return false;
      const change = abs(next / get(prices, j) - 1);
      if (!(change <= largest)) largest = change;
      put(prices, j, next);
    }
    if (largest < tolerance) return true;
    if (largest < least / 2) {
      least = largest;
      reached = step;
    }
  }
  return false;
}
