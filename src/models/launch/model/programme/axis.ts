// Evenly spaced points, and functions held on them.
import { clamp } from '../../../../common/numbers';
import { normalQuantile } from '../../../../numerics/distributions';

export interface EvenGrid {
  readonly from: number;
  readonly step: number;
  readonly count: number;
}

export interface Table1D {
  readonly from: number;
  readonly step: number;
  readonly values: Float64Array;
}

export function pointAt({ from, step }: EvenGrid, index: number): number {
  return from + step * index;
}

/** The normal score of one of `count` equally likely strata. */
export function stratum(index: number, count: number): number {
  return normalQuantile((index + 0.5) / count);
}

/** Where a value lies among the points, as a fractional index. */
export function placeOn({ from, step, count }: EvenGrid, value: number): number {
  return clamp((value - from) / step, 0, count - 1);
}

/** Linear, at a fractional index. */
export function between(values: Float64Array, place: number): number {
  const below = Math.min(place | 0, values.length - 2);
  return values[below] + (place - below) * (values[below + 1] - values[below]);
}

/** Linear, and flat beyond the ends. */
export function lookUp({ from, step, values }: Table1D, value: number): number {
  return between(values, clamp((value - from) / step, 0, values.length - 1));
}

/** The weights of the points at −1, 0, 1 and 2 in the cubic through them. */
export function cubicWeights(t: number): [number, number, number, number] {
  const before = t + 1;
  const after = t - 1;
  const later = t - 2;
  return [(-t * after * later) / 6, (before * after * later) / 2, (-before * t * later) / 2, (before * t * after) / 6];
}

/**
 * A normal step on an axis, as the weights of the points around. `sd` is in axis steps. A short step keeps its exact
 * variance on three points: interpolating it instead would add false uncertainty, and so false option value.
 */
export function normalStep(sd: number): Float64Array {
  const variance = sd * sd;
  const gaussianShare = clamp((variance - 0.4) / 0.2, 0, 1);
  const reach = gaussianShare === 0 ? 1 : Math.ceil(6 * sd);
  const weights = new Float64Array(2 * reach + 1);
  if (gaussianShare > 0) {
    let total = 0;
    for (let i = 0; i < weights.length; i++) total += weights[i] = Math.exp(-((i - reach) ** 2) / (2 * variance));
    for (let i = 0; i < weights.length; i++) weights[i] *= gaussianShare / total;
  }
  weights[reach] += (1 - gaussianShare) * (1 - variance);
  weights[reach - 1] += ((1 - gaussianShare) * variance) / 2;
  weights[reach + 1] += ((1 - gaussianShare) * variance) / 2;
  return weights;
}

/** The function's expectation after a normal step. */
export function convolved(table: Table1D, variance: number): Table1D {
  const weights = normalStep(Math.sqrt(variance) / table.step);
  const reach = weights.length >> 1;
  const given = table.values;
  const last = given.length - 1;
  const values = new Float64Array(last + 1);
  for (let i = 0; i <= last; i++) {
    let sum = weights[reach] * given[i];
    if (i >= reach && i + reach <= last)
      for (let k = 1; k <= reach; k++) sum += weights[reach + k] * (given[i - k] + given[i + k]);
    else
      for (let k = 1; k <= reach; k++)
        sum += weights[reach + k] * (given[Math.max(i - k, 0)] + given[Math.min(i + k, last)]);
    values[i] = sum;
  }
  return { from: table.from, step: table.step, values };
}
