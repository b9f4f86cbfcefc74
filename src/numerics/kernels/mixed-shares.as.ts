// Logit shares over many consumers, and their derivatives. Matrices have a row for each product and a column for each
// consumer. ../../economics/inversion.ts names the arrays.
import { exp } from './lanes.as';
import { addScaled, at, dot, get, put } from './vector.as';

/** Overwrites `odds` and `outside` with exp(utility), less each consumer's highest so that nothing overflows. */
export function weigh(
  products: i32,
  consumers: i32,
  count: i32,
  means: usize,
  characteristics: usize,
  tastes: usize,
  odds: usize,
  outside: usize,
): void {
  memory.fill(outside, 0, (<usize>consumers) << 3);
  for (let j = 0; j < products; j++) {
    const row = at(odds, j * consumers);
    for (let i = 0; i < consumers; i++) put(row, i, get(means, j));
    for (let k = 0; k < count; k++)
      addScaled(row, get(characteristics, k * products + j), at(tastes, k * consumers), consumers);
    for (let i = 0; i < consumers; i++) if (get(row, i) > get(outside, i)) put(outside, i, get(row, i));
  }
  for (let j = 0; j < products; j++) addScaled(at(odds, j * consumers), -1, outside, consumers);
  for (let i = 0; i < products * consumers; i += 2) v128.store(at(odds, i), exp(v128.load(at(odds, i))));
  for (let i = 0; i < consumers; i++) put(outside, i, Math.exp(-get(outside, i)));
}

/** The shares once each product's odds are multiplied by its factor. Leaves each consumer's total odds in `totals`. */
export function predict(
  products: i32,
  consumers: i32,
  odds: usize,
  outside: usize,
  factors: usize,
  weights: usize,
  totals: usize,
  scratch: usize,
  shares: usize,
): void {
  memory.copy(totals, outside, (<usize>consumers) << 3);
  for (let j = 0; j < products; j++) addScaled(totals, get(factors, j), at(odds, j * consumers), consumers);
  for (let i = 0; i < consumers; i++) put(scratch, i, get(weights, i) / get(totals, i));
  for (let j = 0; j < products; j++) put(shares, j, get(factors, j) * dot(at(odds, j * consumers), scratch, consumers));
}

/** The lower triangle of ∂share/∂δ, after `predict`. Leaves the probabilities, plain and weighted. */
export function differentiate(
  products: i32,
  consumers: i32,
  odds: usize,
  factors: usize,
  weights: usize,
  totals: usize,
  shares: usize,
  chances: usize,
  weighted: usize,
  jacobian: usize,
): void {
  for (let j = 0; j < products; j++) {
    const first = j * consumers;
    const factor = f64x2.splat(get(factors, j));
    // An odd last pair spills into the next row, which is written later, or into the padding after the last.
    for (let i = 0; i < consumers; i += 2) {
      const chance = f64x2.div(f64x2.mul(factor, v128.load(at(odds, first + i))), v128.load(at(totals, i)));
      v128.store(at(chances, first + i), chance);
      v128.store(at(weighted, first + i), f64x2.mul(chance, v128.load(at(weights, i))));
    }
    const own = at(weighted, first);
    const row = at(jacobian, j * products);
    let k = 0;
    for (; k + 3 <= j; k += 4) lessFourDots(own, at(chances, k * consumers), consumers, at(row, k));
    for (; k <= j; k++) put(row, k, -dot(own, at(chances, k * consumers), consumers));
    put(row, j, get(row, j) + get(shares, j));
  }
}

/** Minus the products of a vector with four rows. It is read once for all four. */
function lessFourDots(x: usize, rows: usize, length: i32, out: usize): void {
  const stride = (<usize>length) << 3;
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  for (let i = 0; i + 2 <= length; i += 2) {
    const pair = v128.load(at(x, i));
    const from = at(rows, i);
    first = f64x2.sub(first, f64x2.mul(pair, v128.load(from)));
    second = f64x2.sub(second, f64x2.mul(pair, v128.load(from + stride)));
    third = f64x2.sub(third, f64x2.mul(pair, v128.load(from + 2 * stride)));
    fourth = f64x2.sub(fourth, f64x2.mul(pair, v128.load(from + 3 * stride)));
  }
  v128.store(out, f64x2.add(f64x2.shuffle(first, second, 0, 2), f64x2.shuffle(first, second, 1, 3)));
  v128.store(out, f64x2.add(f64x2.shuffle(third, fourth, 0, 2), f64x2.shuffle(third, fourth, 1, 3)), 16);
  if (length & 1)
    for (let k = 0; k < 4; k++) put(out, k, get(out, k) - get(x, length - 1) * get(rows, (k + 1) * length - 1));
}

/** ∂share/∂θ, after `differentiate`, where θ·characteristic·draw is part of utility. */
export function tasteSlopes(
  products: i32,
  consumers: i32,
  chances: usize,
  weighted: usize,
  characteristic: usize,
  draws: usize,
  scratch: usize,
  slopes: usize,
): void {
  memory.fill(scratch, 0, (<usize>consumers) << 3);
  for (let j = 0; j < products; j++) addScaled(scratch, get(characteristic, j), at(chances, j * consumers), consumers);
  for (let i = 0; i < consumers; i++) put(scratch, i, get(scratch, i) * get(draws, i));
  for (let j = 0; j < products; j++) {
    const row = at(weighted, j * consumers);
    put(slopes, j, get(characteristic, j) * dot(row, draws, consumers) - dot(row, scratch, consumers));
  }
}
