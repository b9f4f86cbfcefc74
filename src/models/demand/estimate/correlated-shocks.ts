// Finds shocks that rows share, such as a national campaign's, where the standard errors take them for independent.
import { totalsBy } from '../../../inference/regression/sandwich';
import { fQuantile } from '../../../numerics/distributions';
import type { Factor } from '../../../numerics/fixed-effects';
import { dot } from '../../../numerics/matrix';
import { sum } from '../../../numerics/statistics';
import type { IvDesign } from '../model/design';
import { clusterCount, smallSampleFactor } from './small-sample';

export interface Correlated {
  /** A value for `cluster`. */
  readonly by: string;
  /** The price coefficient's standard error with it, over the present one. */
  readonly times: number;
}

const FEWEST_CLUSTERS = 8;
const LEAST_ERROR_RATIO = 1.25;
/** The chance of a false warning, for each grouping that is tried. */
const TEST_SIZE = 0.003;

/** `scores` has each row's part in the error of the price coefficient, on any scale. Gives the grouping that matters most, if any does. */
export function correlatedShocks(design: IvDesign, scores: Float64Array): Correlated | undefined {
  function varianceBy(cluster?: Factor): number {
    const totals = cluster ? totalsBy(cluster, scores) : scores;
    return smallSampleFactor(design, cluster) * dot(totals, totals);
  }
  const present = varianceBy(design.cluster);
  const squares = scores.map((score) => score * score);
  const found = design.groupings.flatMap(({ name, factor }) => {
    if (factor.count < FEWEST_CLUSTERS) return [];
    const ratio = varianceBy(factor) / present;
    if (!(ratio > LEAST_ERROR_RATIO ** 2 && ratio < Infinity)) return [];
    // Where a few clusters hold most of the evidence, their variance is as rough as if there were only those.
    const parts = totalsBy(factor, squares);
    const chance = fQuantile(1 - TEST_SIZE, sum(parts) ** 2 / dot(parts, parts), clusterCount(design) - 1);
    return ratio > chance ? [{ by: name, times: Math.sqrt(ratio) }] : [];
  });
  return found.sort((a, b) => b.times - a.times)[0];
}
