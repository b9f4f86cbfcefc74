// Sets up one fit: its regressors, and a rough first estimate that places the sampler's coordinates.
import { knownValues } from '../../../common/arrays';
import type { Values } from '../../../components/parameters';
import { addScaled, dot, rowOf } from '../../../numerics/matrix';
import { standardDeviation } from '../../../numerics/statistics';
import { type Baseline, type Campaign, regionCount, type Structure, unitFree } from './campaign';
import { type LeastSquaresBasis, leastSquaresBasisOf } from './coefficients';
import { type Drift, Whitener } from './drift';
import { chooseBaseline, indicesOf } from './mix/baseline';
import { type Confounding, confoundingOf } from './mix/confounding';
import { split } from './mix/departures';
import { type Indices, sizesOverTime } from './mix/panel';
import { type RegionalFit, regionalFitOf } from './mix/regional-fit';
import {
  controlTerms,
  firstStage,
  holidayTerms,
  levelTerms,
  type Regressor,
  seasonTerms,
  wanderingTerms,
} from './regressors';
import { errorsOf, type RoughFit, roughStocks, type Sample, settle, withSeason } from './rough-fit';
import { pastOf, type Schedule } from './schedule';

export interface Variant {
  readonly structure?: Structure;
  /** Sales from this period on are hidden from the fit. */
  readonly until?: number;
  /** Adds slow waves to the baseline, and a season if it has none. */
  readonly flexible?: boolean;
}

/** With regions, `sales` and the regressors are those of the path that they share. */
export interface Model
  extends Pick<Sample, 'campaign' | 'sales' | 'seen' | 'spread'>, Pick<Confounding, 'guards' | 'standIns' | 'shares'> {
  readonly structure: Structure;
  readonly schedule: Schedule;
  readonly regressors: readonly Regressor[];
  readonly leastSquares: LeastSquaresBasis;
  /** With the standard errors of the themes' shares, and of the controls that are held to a sign. */
  readonly rough: { readonly drift: Drift; readonly errors: readonly number[]; readonly heldErrors: readonly number[] };
  /** In each past and coming period, the share of the usual sales that the regions in the data have. */
  readonly coverage: Float64Array;
  readonly indices?: Indices;
  readonly regional?: RegionalFit;
  readonly fStatistic?: number;
}

function baselineOf({ baseline, perYear = 0, periods }: Campaign, flexible: boolean): Baseline {
  if (!flexible) return baseline;
  const season = baseline.season || (perYear >= 4 && periods > 1.5 * perYear ? perYear : 0);
  return { ...baseline, trend: true, season };
}

function sampleOf(campaign: Campaign, until: number): { sample: Sample; regional?: RegionalFit } {
  const { regions, scale } = campaign;
  const spread = unitFree(standardDeviation(knownValues(campaign.sales)) / scale);
  const regional = regions && regionalFitOf(campaign, regions, until, spread);
  const sales = regional
    ? split(regional.sales, regional, regions.sizes).national.map(unitFree)
    : campaign.sales.map((value, t) => (t < until && !Number.isNaN(value) ? unitFree(value / scale) : 0));
  const seen = campaign.sales.map((value, t) =>
    regional
      ? Number(regions.names.some((_, g) => regional.seen[g * campaign.periods + t] > 0))
      : Number(t < until && !Number.isNaN(value)),
  );
  return { sample: { campaign, sales, seen, spread, stocks: roughStocks(campaign), weights: seen }, regional };
}

/** A week's date may be its first day or its last, and the fit shows which. */
function withHolidays(sample: Sample, terms: readonly Regressor[], baseline: Baseline): readonly Regressor[] {
  const waves = seasonTerms(sample.campaign, baseline, 3, sample.spread);
  const choices = baseline.holidays.map((holidays) => [...terms, ...holidayTerms(holidays, sample.spread)]);
  const scores = choices.map((choice) => settle(sample, [...choice, ...waves]).logMarginal);
  return choices[scores.indexOf(Math.max(...scores))] ?? terms;
}

/** Adds the first stage's terms, for a price that follows demand. */
function instrumented(sample: Sample, fit: RoughFit): { terms: Regressor[]; drift: Drift; fStatistic: number } {
  const [price, ...others] = fit.terms;
  const first = firstStage(
    sample.campaign,
    price,
    [...others.map(({ values }) => values), ...sample.stocks],
    sample.spread,
  );
  const second = settle(sample, [...fit.terms, first.surprise], fit.drift);
  const pull = Math.abs(second.coefficients[fit.terms.length]);
  const doubts = first.doubts.map((one) => ({ ...one, priorSd: one.priorSd * pull + 1e-9 }));
  return { terms: [...fit.terms, first.surprise, ...doubts], drift: second.drift, fStatistic: first.fStatistic };
}

function coverageOf(campaign: Campaign): Float64Array {
  const [sizes, coverage] = [sizesOverTime(campaign), new Float64Array(campaign.periods + campaign.horizon)];
  for (let g = 0; g < regionCount(campaign); g++) addScaled(coverage, 1, rowOf(sizes, g, coverage.length));
  return coverage;
}

export function modelOf(campaign: Campaign, variant: Variant = {}): Model {
  const { structure = campaign.structure, until = campaign.periods, flexible = false } = variant;
  const { sample: plain, regional } = sampleOf(campaign, until);
  const { sales, seen, spread } = plain;
  const baseline = baselineOf(campaign, flexible);
  const known = [
    ...controlTerms(campaign, spread),
    ...levelTerms(campaign, baseline, spread),
    ...(flexible ? wanderingTerms(campaign, spread) : []),
  ];
  const fixed = withHolidays(plain, known, baseline);
  const { sample, fit } = structure.form
    ? chooseBaseline(plain, fixed, baseline)
    : { sample: plain, fit: withSeason(plain, fixed, baseline) };
  const indices = structure.form && indicesOf(sample, fit);
  const schedule = pastOf({ campaign, indices });
  const confounding = confoundingOf(sample, fit, schedule, regional);
  const { terms, drift, fStatistic } =
    campaign.instruments.length > 0 ? instrumented(sample, fit) : { ...fit, fStatistic: undefined };
  const regressors = [...terms, ...confounding.terms];

  const whitener = new Whitener(drift, sample.weights, sample.sizes);
  const errors = sample.stocks.map((stock, i) => {
    const white = whitener.apply(stock.map((value) => value - 1));
    return confounding.errors[i] ?? dot(white, white) ** -0.5;
  });
  const heldErrors = terms.some(({ sign }) => sign) ? [...errorsOf(fit)].filter((_, k) => fit.terms.at(k)?.sign) : [];
  return {
    ...{ campaign, structure, schedule, sales, seen, spread, regressors, indices, fStatistic },
    leastSquares: leastSquaresBasisOf(regressors, drift, sample.weights, sample.sizes),
    rough: { drift, errors, heldErrors },
    coverage: coverageOf(campaign),
    regional: confounding.regional,
    guards: confounding.guards,
    shares: confounding.shares,
    standIns: confounding.standIns,
  };
}

/** The regressors' part of sales, or that of some of them, over the past and the coming periods. */
export function linearPart(
  { regressors, coverage }: Model,
  { coefficients }: Values,
  has: (regressor: Regressor) => boolean = () => true,
): Float64Array {
  const part = new Float64Array(coverage.length);
  regressors.forEach((one, k) => {
    if (has(one)) addScaled(part, coefficients[k], one.values);
  });
  return part.map((value, t) => value * coverage[t]);
}
