// Among hundreds of possible links the lasso keeps a few by chance, and stores that move together keep the same ones. So
// each gets a Granger test that allows for both, and the false discovery rate is controlled.
import { solveRidge } from '../../../numerics/dense';
import { fQuantile, fTail, normalQuantile, tQuantile } from '../../../numerics/distributions';
import { addScaled, dot } from '../../../numerics/matrix';
import { median, sum } from '../../../numerics/statistics';
import type { CandidateLink, PartialledSeries, PartialRegression } from './partial-regression';

export interface GrangerTest {
  /** The chance of as much evidence for a link that does not exist. */
  readonly pValue: number;
  /** By least squares over all stores, where it can be had. */
  readonly size?: { readonly estimate: number; readonly lower: number; readonly upper: number };
}

/** The stores' slopes added up. Their variance has every covariance between two stores' errors (Beck and Katz 1995). */
function combined(stores: readonly PartialledSeries[]): { slopes: Float64Array; variance: Float64Array } {
  const lags = stores[0].regressors.length;
  const slopes = new Float64Array(lags);
  const variance = new Float64Array(lags * lags);
  for (const { regressors, response, errors } of stores) {
    const mixed = regressors.map((column) => new Float64Array(column.length));
    for (const other of stores) {
      const covariance = dot(errors, other.errors);
      mixed.forEach((column, lag) => addScaled(column, covariance, other.regressors[lag]));
    }
    regressors.forEach((column, a) => {
      slopes[a] += dot(column, response);
      mixed.forEach((other, b) => (variance[a * lags + b] += dot(column, other)));
    });
  }
  return { slopes, variance };
}

/** In one store, this is an F test of Granger causality. */
export function grangerTest(regressions: readonly PartialRegression[], link: CandidateLink): GrangerTest {
  const stores = regressions
    .flatMap((regression) => regression.partialOut(link))
    .filter(({ size }) => size.degrees > 0);
  if (stores.length === 0) return { pValue: 1 };
  const degrees = median(stores.map(({ size }) => size.degrees));
  const { slopes, variance } = combined(stores.map(({ existence }) => existence));
  const statistic = dot(slopes, solveRidge(variance, 1e-9 * (1 + variance[0]), slopes));
  const pValue = fTail(statistic / slopes.length, slopes.length, degrees);

  const sized = combined(stores.map(({ size }) => size));
  const weight = sum(stores.map(({ size }) => dot(size.regressors[0], size.regressors[0])));
  const estimate = sized.slopes[0] / weight;
  const halfWidth = (tQuantile(0.95, degrees) * Math.sqrt(sized.variance[0])) / weight;
  return Number.isFinite(halfWidth)
    ? { pValue, size: { estimate, lower: estimate - halfWidth, upper: estimate + halfWidth } }
    : { pValue };
}

/** The largest p-value that passes, so that no more than `share` of those that do are false (Benjamini and Hochberg 1995). */
export function fdrThreshold(pValues: readonly number[], tried: number, share: number): number {
  const passing = pValues.toSorted((a, b) => a - b).findLastIndex((p, rank) => p <= (share * (rank + 1)) / tried) + 1;
  return (share * Math.max(1, passing)) / tried;
}

/** For each p-value, the smallest false discovery rate at which it passes. */
export function qValues(pValues: readonly number[]): number[] {
  const order = [...pValues.keys()].sort((a, b) => pValues[a] - pValues[b]);
  const shares = pValues.map(() => 1);
  for (let rank = order.length, least = 1; rank > 0; rank--)
    shares[order[rank - 1]] = least = Math.min(least, (pValues[order[rank - 1]] * order.length) / rank);
  return shares;
}

/** The effect, in errors for each standard deviation of its source, that passes a test at `level` four times in five. */
export function minimumDetectableEffect(level: number, lags: number, periods: number, stores: number): number {
  const degrees = Math.max(3, periods - 2 * lags - 4);
  const needed = Math.sqrt(Math.max(0, lags * fQuantile(1 - level, lags, degrees) - (lags - 1)));
  // The statistic is a noncentral t, whose spread grows with its mean.
  return (needed + normalQuantile(0.8) * Math.sqrt(1 + needed ** 2 / (2 * degrees))) / Math.sqrt(degrees * stores);
}
