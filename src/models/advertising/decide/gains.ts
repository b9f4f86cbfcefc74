// What the draws of a gain say. With pooling, quality can explode in a few of them under a schedule never tried.
import { type Interval, intervalOf } from '../../../inference/mcmc/diagnostics';
import { mean, median, quantile } from '../../../numerics/statistics';
import type { Structure } from '../model/campaign';

type Pooling = Pick<Structure, 'pooling'>;

/** With pooling the estimate is the median, since those few draws would carry a mean. */
export function gainOf({ pooling }: Pooling, gains: Float64Array): Interval {
  const interval = intervalOf(gains);
  return pooling === 'none' ? interval : { ...interval, estimate: median(gains) };
}

/** Above this a draw's gain earns a schedule nothing more. */
export function ceilingOf({ pooling }: Pooling, gains: Float64Array): number {
  return pooling === 'none' ? Infinity : quantile(gains, 0.75);
}

/**
 * What schedules are ranked by. A loss counts in full, up to all the sales that there are to lose. Beyond that, one draw
 * that explodes would veto a schedule, and the answer would depend on the seed.
 */
export function meritOf(structure: Pooling, gains: Float64Array, allSales: number): number {
  const ceiling = ceilingOf(structure, gains);
  return mean(gains.map((gain) => Math.min(Math.max(gain, -allSales), ceiling)));
}

/** Whether a few extreme draws carry the mean. */
export function runsAway(gains: Float64Array): boolean {
  const { estimate, lower } = intervalOf(gains);
  const middle = median(gains);
  return middle > lower && estimate - middle > middle - lower;
}
