// The instrument for ρ with all products in one nest: the appeal of a market's whole range.
import { totalsBy } from '../../../inference/regression/sandwich';
import { type Factor, fitEffects, meansBy } from '../../../numerics/fixed-effects';
import { LeastSquares } from '../../../numerics/least-squares';
import { standardDeviation } from '../../../numerics/statistics';
import { type AbsorbedColumn, absorbs } from './design';

/**
 * The inclusive value of each row's market, with the logs of shares as the predictors and each product's mean give them.
 * It is orthonormal to `basis`, and undefined where it adds nothing to that.
 */
export function rangeInstrument(
  { factors, product, market }: { factors: readonly Factor[]; product: Factor; market: Factor },
  predictors: readonly Float64Array[],
  basis: readonly Float64Array[],
  logShares: AbsorbedColumn,
): Float64Array | undefined {
  const { residuals } = new LeastSquares(predictors).fit(logShares.within);
  const usual = absorbs(factors, product) ? meansBy(product, logShares.values) : undefined;
  const odds = logShares.within.map((log, row) => Math.exp(log - residuals[row] + (usual?.[product.codes[row]] ?? 0)));
  const sums = totalsBy(market, odds);
  const inclusive = odds.map((_, row) => Math.log(sums[market.codes[row]]));
  const within = fitEffects(factors, inclusive).residuals;
  if (!(standardDeviation(within) > 1e-7)) return undefined;
  const fit = new LeastSquares([...basis, within]);
  return fit.dependent.length === 0 ? fit.basis.at(-1) : undefined;
}
