// What to do at one age, as three curves that are quick to look up.
import { clamp } from '../../../../common/numbers';
import { type EvenGrid, pointAt } from './axis';
import type { Bellman } from './bellman';

export interface Policy {
  /** For each belief: the funded goodwill that advertising aims at. */
  readonly target: Float64Array;
  /** For each goodwill: the belief above which goodwill is topped up to the target. Little of it may be left to fade. */
  readonly advertiseAbove: Float64Array;
  /** For each goodwill: the belief below which the product is scrapped. */
  readonly scrapBelow: Float64Array;
}

/** A threshold that lies off the axis. It is finite so that it can be interpolated. */
const BEYOND = 1e6;

/** For each goodwill, the belief above which `gain` is positive. More goodwill never raises that belief. */
function thresholds(beliefs: EvenGrid, count: number, gain: (row: number, node: number) => number): Float64Array {
  const found = new Float64Array(count);
  let row = 0;
  while (row < beliefs.count && gain(row, 0) <= 0) row++;
  for (let node = 0, lowest = BEYOND; node < count; node++) {
    while (row > 0 && gain(row - 1, node) > 0) row--;
    const above = row > 0 && row < beliefs.count ? gain(row, node) : 0;
    if (above > 0) lowest = Math.min(lowest, pointAt(beliefs, row - above / (above - gain(row - 1, node))));
    found[node] = row === 0 ? -BEYOND : lowest;
  }
  return found;
}

/** Carries the target smoothly on below the beliefs at which advertising pays, where a blurred threshold reaches. */
function continued(target: Float64Array): Float64Array {
  const all = target.slice();
  for (let row = all.length - 1; row >= 0; row--) {
    if (!Number.isNaN(all[row])) continue;
    const [next, after] = row + 2 < all.length ? [all[row + 1], all[row + 2]] : [0, 0];
    all[row] = clamp((1 + next) ** 2 / (1 + after) - 1, 0, next);
  }
  return all;
}

export function policyOf(
  beliefs: EvenGrid,
  { costs, grid: { count } }: Bellman,
  { actionValue, valueOfStaying, target }: Record<'actionValue' | 'valueOfStaying' | 'target', Float64Array>,
): Policy {
  const bestReturn = (row: number, node: number): number => {
    let best = 0;
    for (let j = node + 1; j < count; j++)
      best = Math.max(
        best,
        (actionValue[row * count + j] - actionValue[row * count + node]) / (costs[j] - costs[node]),
      );
    return best - 1;
  };
  return {
    target: continued(target),
    advertiseAbove: thresholds(beliefs, count, bestReturn),
    scrapBelow: thresholds(beliefs, count, (row, node) => valueOfStaying[row * count + node]),
  };
}
