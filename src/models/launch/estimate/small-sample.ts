// The likelihood's curvature gives the errors of a large sample. Past launches are never one.
import { tQuantile, Z_90 } from '../../../numerics/distributions';
import type { Estimand } from '../model/parameters';
import { isLaunch } from '../model/past-products';

/** On the searched scale, for an input that the search pressed against a limit, where its curvature is not measured. */
const ERROR_AT_LIMIT = 0.5;

/** How many times as wide as a normal interval that from so few independent units is. */
export const smallSampleFactor = (units: number): number => tQuantile(0.95, Math.max(2, units - 1)) / Z_90;

/** Products are the independent units. And a launch shows its firm's first error once, which bounds what is known of their sd. */
export function forSmallSample(
  { free, products }: Estimand,
  covariance: Float64Array,
  atBound: readonly boolean[],
): Float64Array {
  const launches = products.filter(isLaunch).length;
  const widened = covariance.map((entry) => entry * smallSampleFactor(products.length) ** 2);
  free.forEach((one, i) => {
    const least = Math.max(
      one === 'sd' ? smallSampleFactor(launches) / Math.sqrt(2 * launches) : 0,
      atBound[i] ? ERROR_AT_LIMIT : 0,
    );
    widened[i * (free.length + 1)] = Math.max(widened[i * (free.length + 1)], least ** 2);
  });
  return widened;
}
