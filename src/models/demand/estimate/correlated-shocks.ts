// Finds shocks that rows share, such as a national campaign's, where the standard errors take them for independent.
import { fQuantile } from '../../../numerics/distributions';
import type { Factor } from '../../../numerics/fixed-effects';
import { dot } from '../../../numerics/matrix';
import { sum } from '../../../numerics/statistics';
import type { Design } from '../spec/design';
import { groupsIn, inflationOf } from './small-sample';

export interface Correlated {
  /** A value for `cluster`. */
  readonly by: string;
  /** The price coefficient's standard error with it, over the present one. */
  readonly times: number;
}

const FEWEST_CLUSTERS = 8;
const NOTABLE = 1.25;
/** For each grouping that is tried. */
const FALSE_ALARM = 0.003;

function totalsBy({ codes, count }: Factor, values: Float64Array): Float64Array {
  const totals = new Float64Array(count);
  for (let row = 0; row < codes.length; row++) totals[codes[row]] += values[row];
  return totals;
}

/** `scores` has each row's part in the error of the price coefficient, on any scale. Gives the grouping that matters most, if any does. */
export function correlatedShocks(design: Design, scores: Float64Array): Correlated | undefined {
  function varianceBy(cluster?: Factor): number {
    const totals = cluster ? totalsBy(cluster, scores) : scores;
    return inflationOf(design, cluster) * dot(totals, totals);
  }
  const present = varianceBy(design.cluster);
  const squares = scores.map((score) => score * score);
  const found = design.groupings.flatMap(({ name, factor }) => {
    if (factor.count < FEWEST_CLUSTERS) return [];
    const ratio = varianceBy(factor) / present;
    if (!(ratio > NOTABLE ** 2 && ratio < Infinity)) return [];
    // Where a few clusters hold most of the evidence, their variance is as rough as if there were only those.
    const parts = totalsBy(factor, squares);
    const chance = fQuantile(1 - FALSE_ALARM, sum(parts) ** 2 / dot(parts, parts), groupsIn(design) - 1);
    return ratio > chance ? [{ by: name, times: Math.sqrt(ratio) }] : [];
  });
  return found.sort((a, b) => b.times - a.times)[0];
}
