// Logit shares over many consumers, and their derivatives. Matrices have a row for each product and a column for each
// consumer.
import { factorise, products as multiply, substitute, substituteOne } from '../../../../numerics/kernels/dense.as';
import { both, exp, log } from '../../../../numerics/kernels/lanes.as';
import { addScaled, at, clear, dotRows, get, lessRows, put } from '../../../../numerics/kernels/vector.as';

/** The tolerance in log shares. A looser one moves the optimum of the fit. */
const TOLERANCE = 1e-13;
/** A last step this short changes no slope by more than that share, and leaves an error of about its square. */
const LAST_STEP = 1e-8;
const MOST_STEPS = 150;
/** The longest step in δ. The odds are computed anew once δ has moved twice as far. */
const LONGEST: f64 = 10;

let products: i32, consumers: i32, count: i32;
// ../inversion.ts sets these by name. Each array has room for one number more than it holds.
export let parameters: i32, theta: usize;
export let shares: usize, means: usize, shift: usize, direction: usize, factors: usize, predicted: usize, gaps: usize;
export let weights: usize, outside: usize, totals: usize, scratch: usize, tastes: usize, draws: usize;
export let odds: usize, probabilities: usize, weighted: usize, jacobian: usize, characteristics: usize;
export let targets: usize, averages: usize, sums: usize, slopes: usize;

/** The characteristic that a parameter multiplies. */
function targetOf(parameter: i32): i32 {
  return load<i32>(targets + ((<usize>parameter) << 2));
}

/** Loads the market that has been written to the arrays, and works out its consumers' tastes. */
export function loadMarket(productCount: i32, consumerCount: i32, characteristicCount: i32): void {
  products = productCount;
  consumers = consumerCount;
  count = characteristicCount;
  clear(tastes, count * consumers);
  for (let p = 0; p < parameters; p++)
    addScaled(at(tastes, targetOf(p) * consumers), get(theta, p), at(draws, p * consumers), consumers);
}

/** Overwrites `odds` and `outside` with exp(utility) at `means`, less each consumer's highest so that nothing overflows. */
function computeOdds(): void {
  // Globals would be read anew after every store.
  const width = consumers;
  const top = outside;
  const first = odds;
  const down = at(0, width);
  const end = at(first, products * width);
  for (let j = 0, row = first; row < end; j++, row += down) {
    const mean = f64x2.splat(-get(means, j));
    // An odd last pair spills into the next row, which is written later.
    for (let i: usize = 0; i < down; i += 16) v128.store(row + i, mean);
    lessRows(row, -1, at(characteristics, j), products, tastes, width, count, width);
  }
  for (let i = 0; i < width; i += 2) {
    let highest = f64x2.splat(0);
    for (let cell = at(first, i); cell < end; cell += down) highest = f64x2.pmax(highest, v128.load(cell));
    if (i + 1 === width) highest = f64x2.replace_lane(highest, 1, 0);
    for (let cell = at(first, i); cell < end; cell += down) v128.store(cell, f64x2.sub(v128.load(cell), highest));
    v128.store(at(top, i), exp(f64x2.neg(highest)));
  }
  for (let cell = first; cell < end; cell += 16) v128.store(cell, inline.always(exp(v128.load(cell))));
}

/** Predicts the shares at means + shift + length·direction, and gives the largest of their `gaps`, in logs. */
function errorAfter(length: f64): f64 {
  const width = consumers;
  for (let j = 0; j < products; j += 2) {
    const step = f64x2.mul(f64x2.splat(length), v128.load(at(direction, j)));
    v128.store(at(factors, j), inline.always(exp(f64x2.add(v128.load(at(shift, j)), step))));
  }
  for (let i = 0; i < width; i += 2) v128.store(at(totals, i), f64x2.neg(v128.load(at(outside, i))));
  lessRows(totals, -1, factors, 1, odds, width, products, width);
  for (let i = 0; i < width; i += 2)
    v128.store(at(scratch, i), f64x2.div(v128.load(at(weights, i)), v128.load(at(totals, i))));
  dotRows(odds, products, width, width, scratch, predicted);
  let usual = true;
  for (let j = 0; j < products; j++) {
    const share = get(factors, j) * get(predicted, j);
    const ratio = get(shares, j) / share;
    if (!(ratio > 1e-300 && ratio < 1e300)) usual = false;
    put(predicted, j, share);
    put(gaps, j, ratio);
  }
  if (usual) for (let j = 0; j < products; j += 2) v128.store(at(gaps, j), inline.always(log(v128.load(at(gaps, j)))));
  else for (let j = 0; j < products; j++) put(gaps, j, Math.log(get(gaps, j)));
  return largest(gaps);
}

/** Of a number for each product. NaN if any is. */
function largest(values: usize): f64 {
  let most: f64 = 0;
  for (let j = 0; j < products; j++) {
    const size = abs(get(values, j));
    if (isNaN(size)) return size;
    if (size > most) most = size;
  }
  return most;
}

/** Factorises ∂share/∂δ at the last prediction. Leaves the probabilities, plain and times minus the weights. */
function differentiate(): bool {
  const width = consumers;
  const size = products;
  const shifts = factors;
  const from = odds;
  const plain = probabilities;
  const scaled = weighted;
  // From the last pair, as an odd one spills into the next row's first.
  for (let i = (width - 1) & ~1; i >= 0; i -= 2) {
    const inverse = f64x2.div(f64x2.splat(1), v128.load(at(totals, i)));
    const weight = f64x2.neg(v128.load(at(weights, i)));
    for (let j = 0, cell = at(0, i); j < size; j++, cell = at(cell, width)) {
      const probability = f64x2.mul(f64x2.mul(both(shifts, j), v128.load(from + cell)), inverse);
      v128.store(plain + cell, probability);
      v128.store(scaled + cell, f64x2.mul(probability, weight));
    }
  }
  multiply(weighted, probabilities, jacobian, products, width, products, true);
  for (let j = 0; j < products; j++)
    put(jacobian, j * (products + 1), get(jacobian, j * (products + 1)) + get(predicted, j));
  return factorise(jacobian, products);
}

/** Sets `direction` to Newton's step, by the last factor, and gives its length. */
function newtonStep(): f64 {
  for (let j = 0; j < products; j++) put(direction, j, get(predicted, j) * get(gaps, j));
  substituteOne(jacobian, direction, products);
  return largest(direction);
}

/**
 * Newton's method from `means`, which it overwrites with the δ that gives the shares. False if it finds none. On the way,
 * δ is means + shift: a shift costs an exponential for each product, and new means one for each consumer too.
 */
function solve(tolerance: f64): bool {
  clear(shift, products);
  clear(direction, products);
  computeOdds();
  let error = errorAfter(0);
  let factorised = false;
  for (let step = 0; !(error < tolerance); step++) {
    if (step === MOST_STEPS || isNaN(error)) return false;
    // Factorising costs several steps, so a factor is kept while it serves.
    const fresh = !factorised;
    if (fresh) factorised = error < Infinity && differentiate();
    let length: f64 = 0;
    let next: f64 = Infinity;
    if (factorised) {
      length = min(1, LONGEST / newtonStep());
      next = errorAfter(length);
      for (let tries = 0; fresh && tries < 5 && !(next < error); tries++) next = errorAfter((length /= 3));
    }
    if (!(next < 0.05 * error)) factorised = false;
    if (next < error) {
      addScaled(shift, length, direction, products);
      error = next;
    } else {
      clear(direction, products);
      errorAfter(0);
      if (!fresh) continue;
      if (error < 100 * TOLERANCE) break;
      // The contraction of Berry, Levinsohn and Pakes (1995) is slow, but never goes wrong.
      for (let j = 0; j < products; j++) put(shift, j, get(shift, j) + max(-LONGEST, min(get(gaps, j), LONGEST)));
      error = errorAfter(0);
    }
    if (largest(shift) > 2 * LONGEST) {
      addScaled(means, 1, shift, products);
      clear(shift, products);
      computeOdds();
      error = errorAfter(0);
    }
  }
  addScaled(means, 1, shift, products);
  return true;
}

export function search(): bool {
  return solve(TOLERANCE);
}

/** Also sets `slopes`. They need a new factor anyway, so that takes the last step. False too if there is no factor. */
export function searchWithSlopes(): bool {
  if (!solve(LAST_STEP / 10)) return false;
  if (differentiate() && newtonStep() < LAST_STEP) addScaled(means, 1, direction, products);
  else if (!search() || !differentiate()) return false;
  tasteSlopes();
  return true;
}

/** ∂δ/∂θ, a row for each product, after `differentiate`. θ·characteristic·draw is part of utility. */
function tasteSlopes(): void {
  const width = consumers;
  clear(averages, count * width);
  for (let k = 0; k < count; k++)
    lessRows(at(averages, k * width), -1, at(characteristics, k * products), 1, probabilities, width, products, width);
  // Below the draws go their products with each consumer's expected characteristic, so that one product serves both.
  for (let p = 0; p < parameters; p++) {
    const own = at(draws, p * width);
    const average = at(averages, targetOf(p) * width);
    const below = at(own, parameters * width);
    for (let i = 0; i < width; i += 2)
      v128.store(at(below, i), f64x2.mul(v128.load(at(own, i)), v128.load(at(average, i))));
  }
  multiply(weighted, draws, sums, products, width, 2 * parameters, false);
  for (let p = 0; p < parameters; p++) {
    const values = at(characteristics, targetOf(p) * products);
    for (let j = 0; j < products; j++) {
      const sum = at(sums, 2 * j * parameters + p);
      put(slopes, j * parameters + p, get(values, j) * get(sum, 0) - get(sum, parameters));
    }
  }
  substitute(jacobian, slopes, products, parameters);
}
