// Sets up one fit: its regressors, and a rough first estimate that places the sampler's coordinates.
import { knownValues } from '../../../common/arrays';
import type { Values } from '../../../components/parameters';
import { addScaled, dot } from '../../../numerics/matrix';
import { mean, standardDeviation, sum } from '../../../numerics/statistics';
import { type Baseline, type Campaign, sizesOf, type Structure, unitFree } from './campaign';
import { type LeastSquaresBasis, leastSquaresBasisOf } from './coefficients';
import { type Drift, likeliestDrift, ridge, Whitener } from './drift';
import { controlTerms, firstStage, levelTerms, type Regressor, seasonTerms, wanderingTerms } from './regressors';
import { pastOf, type Schedule } from './schedule';

export interface Variant {
  readonly structure?: Structure;
  /** Sales from this period on are hidden from the fit. */
  readonly until?: number;
  /** Adds slow waves to the baseline, and a season if it has none. */
  readonly flexible?: boolean;
}

export interface Model {
  readonly campaign: Campaign;
  readonly structure: Structure;
  readonly schedule: Schedule;
  /** Over their mean, and 0 where `seen` is. */
  readonly sales: Float64Array;
  readonly seen: Float64Array;
  /** The standard deviation of those sales. */
  readonly spread: number;
  readonly regressors: readonly Regressor[];
  readonly leastSquares: LeastSquaresBasis;
  readonly rough: { readonly drift: Drift; readonly errors: readonly number[] };
  readonly fStatistic?: number;
}

const HARMONICS = [1, 2, 3, 4, 6, 9, 13, 18, 26];

/** Each theme's share of the spend, with a floor so that no prior rules out an effect. */
export function spendShares(campaign: Campaign): number[] {
  const sizes = sizesOf(campaign);
  return sizes.map((size) => Math.max(unitFree(size / sum(sizes)), 0.002));
}

/** Each theme's stock at a middling carry-over and saturation, with a mean of 1. It need not be the model's own form. */
function roughStocks({ themes, periods }: Campaign): Float64Array[] {
  return themes.map(({ exposure, typical }) => {
    const saturated = exposure.subarray(0, periods).map((value) => Math.log1p(unitFree(value / typical)));
    let stock = 2 * mean(saturated.subarray(0, 8));
    const stocks = saturated.map((value) => (stock = stock / 2 + value));
    const usual = mean(stocks);
    return stocks.map((value) => value / usual);
  });
}

function baselineOf({ baseline, perYear = 0, periods }: Campaign, flexible: boolean): Baseline {
  if (!flexible) return baseline;
  const season = baseline.season || (perYear >= 4 && periods > 1.5 * perYear ? perYear : 0);
  return { ...baseline, trend: true, season };
}

export function modelOf(campaign: Campaign, variant: Variant = {}): Model {
  const { structure = campaign.structure, until = campaign.periods, flexible = false } = variant;
  const seen = campaign.sales.map((sales, t) => Number(t < until && !Number.isNaN(sales)));
  const sales = campaign.sales.map((value, t) => (seen[t] === 1 ? unitFree(value / campaign.scale) : 0));
  const spread = unitFree(standardDeviation(knownValues(campaign.sales)) / campaign.scale);
  const count = sum(seen);
  const baseline = baselineOf(campaign, flexible);
  const stocks = roughStocks(campaign);
  const stockSds = spendShares(campaign).map((share) => Math.sqrt(share) * campaign.share.to);

  const regress = (terms: readonly Regressor[], drift: Drift): ReturnType<typeof ridge> & { drift: Drift } => {
    const whitener = new Whitener(drift, seen);
    const columns = [...terms.map(({ values }) => values.subarray(0, sales.length)), ...stocks];
    const sds = [...terms.map(({ priorSd }) => priorSd), ...stockSds];
    const fit = ridge(
      columns.map((column) => whitener.apply(column)),
      sds,
      whitener.apply(sales),
    );
    const residuals = sales.slice();
    columns.forEach((column, i) => addScaled(residuals, -fit.coefficients[i], column));
    const next = likeliestDrift(residuals, seen, Math.max(count - columns.length, count / 4), spread / 1000);
    return { ...fit, logMarginal: fit.logMarginal - whitener.logDeterminant / 2, drift: next };
  };
  const settle = (terms: readonly Regressor[], from: Drift): ReturnType<typeof regress> =>
    regress(terms, regress(terms, regress(terms, from).drift).drift);
  const plain = { persistence: 0, noise: spread ** 2 / 4, drift: 0 };

  const fixed = [
    ...controlTerms(campaign, spread),
    ...levelTerms(campaign, baseline, spread),
    ...(flexible ? wanderingTerms(campaign, spread) : []),
  ];
  const choices = HARMONICS.filter(
    (order, i) => i === 0 || (HARMONICS[i - 1] < baseline.season / 2 - 0.5 && order <= count / 5),
  );
  const fits = (baseline.harmonics ? [baseline.harmonics] : choices).map((harmonics) => {
    const terms = [...fixed, ...seasonTerms(campaign, baseline, harmonics, spread)];
    return { terms, ...settle(terms, plain) };
  });
  // A season that is too smooth leaves its peaks to advertising, so the richest that the data allow is taken.
  const best = Math.max(...fits.map(({ logMarginal }) => logMarginal));
  let { terms: regressors, drift } = fits.findLast(({ logMarginal }) => logMarginal >= best - 3) ?? fits[0];

  let fStatistic: number | undefined;
  if (campaign.instruments.length > 0) {
    const first = firstStage(
      campaign,
      regressors[0],
      [...regressors.slice(1).map(({ values }) => values), ...stocks],
      spread,
    );
    const second = settle([...regressors, first.surprise], drift);
    const pull = Math.abs(second.coefficients[regressors.length]);
    regressors = [
      ...regressors,
      first.surprise,
      ...first.doubts.map((one) => ({ ...one, priorSd: one.priorSd * pull + 1e-9 })),
    ];
    [drift, fStatistic] = [second.drift, first.fStatistic];
  }
  const whitener = new Whitener(drift, seen);
  const errors = stocks.map((stock) => {
    const white = whitener.apply(stock.map((value) => value - 1));
    return dot(white, white) ** -0.5;
  });
  return {
    campaign,
    structure,
    schedule: pastOf(campaign),
    sales,
    seen,
    spread,
    regressors,
    leastSquares: leastSquaresBasisOf(regressors, drift, seen),
    rough: { drift, errors },
    fStatistic,
  };
}

/** The regressors' part of sales, or that of those with one role, over the past and the coming periods. */
export function linearPart({ regressors, campaign }: Model, { coefficients }: Values, role?: string): Float64Array {
  const part = new Float64Array(campaign.periods + campaign.horizon);
  regressors.forEach((one, k) => {
    if (role === undefined || one.role === role) addScaled(part, coefficients[k], one.values);
  });
  return part;
}
