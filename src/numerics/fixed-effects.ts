import { addScaled, dot } from './matrix';

/** A level, from 0 to `count` − 1, for each row. Every level has a row. */
export interface Factor {
  readonly codes: Int32Array;
  readonly count: number;
}

const TOLERANCE = 1e-13;
const MOST_STEPS = 5000;

/** The mean of each level's rows. */
export function meansBy({ codes, count }: Factor, values: Float64Array): Float64Array {
  const [sums, rows] = [new Float64Array(count), new Float64Array(count)];
  for (let row = 0; row < codes.length; row++) {
    sums[codes[row]] += values[row];
    rows[codes[row]]++;
  }
  return sums.map((sum, level) => sum / rows[level]);
}

/** A level for each pair of levels that occurs. */
export function crossed(first: Factor, second: Factor): Factor {
  const levels = new Map<number, number>();
  const codes = first.codes.map((code, row) => {
    const pair = code * second.count + second.codes[row];
    const level = levels.get(pair) ?? levels.size;
    levels.set(pair, level);
    return level;
  });
  return { codes, count: levels.size };
}

/**
 * Least squares on the levels of several factors, with no dummy columns. Conjugate gradients take one step for one
 * factor, and stay quick where demeaning by each in turn would crawl. Effects are unique only up to constants.
 */
export function fitEffects(
  factors: readonly Factor[],
  values: Float64Array,
): { residuals: Float64Array; effects: Float64Array[] } {
  const size = factors.reduce((sum, { count }) => sum + count, 0);
  const split = (all: Float64Array): Float64Array[] => {
    let end = 0;
    return factors.map(({ count }) => all.subarray(end, (end += count)));
  };
  const [effects, sums, preconditioned, direction, rows] = Array.from({ length: 5 }, () => new Float64Array(size));
  const [sumsOf, directionOf] = [split(sums), split(direction)];
  split(rows).forEach((counts, f) => factors[f].codes.forEach((code) => counts[code]++));
  const residuals = values.slice();
  const change = new Float64Array(values.length);
  const tolerance = TOLERANCE ** 2 * dot(values, values);

  for (let step = 0, lastNorm = Infinity; step < MOST_STEPS; step++) {
    sums.fill(0);
    for (const [f, { codes }] of factors.entries())
      for (let row = 0, to = sumsOf[f]; row < codes.length; row++) to[codes[row]] += residuals[row];
    for (let level = 0; level < size; level++) preconditioned[level] = sums[level] / rows[level];
    const residualNorm = dot(sums, preconditioned);
    if (!(residualNorm > tolerance)) break;
    for (let level = 0; level < size; level++)
      direction[level] = preconditioned[level] + (residualNorm / lastNorm) * direction[level];
    lastNorm = residualNorm;
    change.fill(0);
    for (const [f, { codes }] of factors.entries())
      for (let row = 0, from = directionOf[f]; row < codes.length; row++) change[row] += from[codes[row]];
    const length = residualNorm / dot(change, change);
    addScaled(effects, length, direction);
    addScaled(residuals, -length, change);
  }
  return { residuals, effects: split(effects) };
}
