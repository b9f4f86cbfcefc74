// A regression on each theme's stock at a middling carry-over and saturation. It chooses the baseline's terms, and places the
// sampler's coordinates.
import { inverseFromCholesky } from '../../../numerics/cholesky';
import { addScaled, diagonalOf } from '../../../numerics/matrix';
import { mean, sum } from '../../../numerics/statistics';
import { type Baseline, type Campaign, unitFree } from './campaign';
import { type Drift, likeliestDrift, ridge, Whitener } from './drift';
import { type Regressor, seasonTerms } from './regressors';
import { spendShares } from './share-prior';

export interface Sample {
  readonly campaign: Campaign;
  /** Over their mean, and 0 where `seen` is. */
  readonly sales: Float64Array;
  readonly seen: Float64Array;
  /** The standard deviation of those sales. */
  readonly spread: number;
  /** Over the past and the coming periods. */
  readonly stocks: readonly Float64Array[];
  /** Those of a `Whitener`. */
  readonly weights: Float64Array;
  readonly sizes?: Float64Array;
}

export interface RoughFit {
  readonly terms: readonly Regressor[];
  /** The terms', and then the stocks'. */
  readonly coefficients: Float64Array;
  readonly factor: Float64Array;
  readonly residuals: Float64Array;
  readonly logMarginal: number;
  readonly drift: Drift;
}

const HARMONICS = [1, 2, 3, 4, 6, 9, 13, 18, 26];

/** It need not be the model's own form. */
export function roughStock(exposure: Float64Array, typical: number): Float64Array {
  const saturated = exposure.map((value) => Math.log1p(unitFree(value / typical)));
  let stock = 2 * mean(saturated.subarray(0, 8));
  return saturated.map((value) => (stock = stock / 2 + value));
}

/** With a mean of 1 over the data, so that a coefficient is a share of sales. */
export const roughStocks = ({ themes, periods }: Campaign): Float64Array[] =>
  themes.map(({ exposure, typical }) => {
    const stocks = roughStock(exposure, typical);
    const usual = mean(stocks.subarray(0, periods));
    return stocks.map((value) => value / usual);
  });

export const stockSdsOf = (campaign: Campaign): number[] =>
  spendShares(campaign).map(
    (share) => Math.sqrt(share) * Math.max(campaign.share.to, campaign.share.byReturn ? 0.45 : 0),
  );

export const errorsOf = ({
  factor,
  coefficients: { length },
}: Pick<RoughFit, 'factor' | 'coefficients'>): Float64Array =>
  diagonalOf(inverseFromCholesky(factor, length), length).map(Math.sqrt);

/** Its drift is the likeliest for its own residuals. */
export function regress(sample: Sample, terms: readonly Regressor[], drift: Drift): RoughFit {
  const { campaign, sales, weights, sizes, stocks, spread } = sample;
  const whitener = new Whitener(drift, weights, sizes);
  const columns = [...terms.map(({ values }) => values), ...stocks];
  const sds = [...terms.map(({ priorSd }) => priorSd), ...stockSdsOf(campaign)];
  const fit = ridge(
    columns.map((column) => whitener.apply(column)),
    sds,
    whitener.apply(sales),
  );
  const residuals = sales.slice();
  columns.forEach((column, i) => addScaled(residuals, -fit.coefficients[i], column));
  const count = sum(sample.seen);
  const even = sizes ? residuals.map((value, t) => value / sizes[t]) : residuals;
  // A term that its prior holds tightly uses up only a part of a degree of freedom.
  const used = sizes ? sum(errorsOf(fit).map((error, k) => 1 - (error / sds[k]) ** 2)) : columns.length;
  const next = likeliestDrift(even, weights, Math.max(count - used, count / 4), spread / 1000);
  return { ...fit, terms, residuals, logMarginal: fit.logMarginal - whitener.logDeterminant / 2, drift: next };
}

export function settle(sample: Sample, terms: readonly Regressor[], from?: Drift): RoughFit {
  const start = from ?? { persistence: 0, noise: sample.spread ** 2 / 4, drift: 0 };
  return regress(sample, terms, regress(sample, terms, regress(sample, terms, start).drift).drift);
}

/** A season that is too smooth leaves its peaks to advertising, so the richest that the data allow is taken. */
export function withSeason(sample: Sample, fixed: readonly Regressor[], baseline: Baseline): RoughFit {
  const choices = HARMONICS.filter(
    (order, i) => i === 0 || (HARMONICS[i - 1] < baseline.season / 2 - 0.5 && order <= sum(sample.seen) / 5),
  );
  const fits = (baseline.harmonics ? [baseline.harmonics] : choices).map((harmonics) =>
    settle(sample, [...fixed, ...seasonTerms(sample.campaign, baseline, harmonics, sample.spread)]),
  );
  const best = Math.max(...fits.map(({ logMarginal }) => logMarginal));
  return fits.findLast(({ logMarginal }) => logMarginal >= best - 3) ?? fits[0];
}
