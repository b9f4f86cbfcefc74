// Logit shares over many consumers, and their derivatives. Matrices have a row for each product and a column for each
// consumer. ../../economics/inversion.ts names the arrays.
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
  for (let j = 0; j < products; j++) {
    const row = at(odds, j * consumers);
    for (let i = 0; i < consumers; i++) put(row, i, Math.exp(get(row, i) - get(outside, i)));
  }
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
    for (let i = 0; i < consumers; i++) {
      const chance = (get(factors, j) * get(odds, first + i)) / get(totals, i);
      put(chances, first + i, chance);
      put(weighted, first + i, chance * get(weights, i));
    }
    for (let k = 0; k <= j; k++) {
      const both = dot(at(weighted, first), at(chances, k * consumers), consumers);
      put(jacobian, j * products + k, k === j ? get(shares, j) - both : -both);
    }
  }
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
