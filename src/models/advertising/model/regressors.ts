// The linear part of sales: baseline terms and controls, scaled so that one prior suits any units.
import { fourierTerms } from '../../../components/seasonality';
import { LeastSquares } from '../../../numerics/least-squares';
import { dot } from '../../../numerics/matrix';
import { mean, standardDeviation } from '../../../numerics/statistics';
import { type Baseline, type Campaign, type Control, unitFree } from './campaign';

export interface Regressor {
  readonly name: string;
  /** A `correction` deals with a price or spend that follows demand. It counts as baseline, and is not reported. */
  readonly role: 'control' | 'level' | 'season' | 'correction';
  /** Over the data's periods and the coming ones. */
  readonly values: Float64Array;
  readonly priorSd: number;
  /** Turns its coefficient into mean sales for each of the user's units. */
  readonly perUnit: number;
  readonly sign?: 1 | -1;
}

export const isControl = ({ role }: Regressor): boolean => role === 'control';

export const seriesOf = ({ periods, horizon }: Campaign, value: (t: number) => number): Float64Array =>
  new Float64Array(periods + horizon).map((_, t) => value(t));

export const isOftenZero = (values: Float64Array): boolean =>
  values.filter((value) => value === 0).length >= 0.1 * values.length;

/** `spread` is the standard deviation of sales over their mean. A control that is often zero is measured from zero. */
export function controlTerms({ controls, periods, baseline }: Campaign, spread: number): Regressor[] {
  return controls.map(({ name, values, sign, oftenZero }) => {
    const past = values.subarray(0, periods);
    const fromZero = !baseline.intercept || (oftenZero ?? isOftenZero(past));
    const centre = fromZero ? 0 : mean(past);
    const steady = standardDeviation(past) <= 1e-9 * Math.abs(past[0]);
    const sd = steady ? Math.abs(past[0]) || 1 : standardDeviation(past);
    const priorSd = steady ? 3 : 2 * spread;
    return {
      name,
      role: 'control',
      values: values.map((value) => unitFree((value - centre) / sd)),
      priorSd,
      perUnit: 1 / sd,
      sign,
    };
  });
}

export function levelTerms(campaign: Campaign, { intercept, trend }: Baseline, spread: number): Regressor[] {
  const { periods } = campaign;
  const terms: Regressor[] = [];
  if (intercept)
    terms.push({
      name: 'intercept',
      role: 'level',
      values: seriesOf(campaign, () => 1),
      priorSd: 3 + 3 * spread,
      perUnit: 1,
    });
  const rising = seriesOf(campaign, (t) => t / periods - (intercept ? 0.5 : 0));
  if (trend) terms.push({ name: 'trend', role: 'level', values: rising, priorSd: 4 * spread, perUnit: 1 / periods });
  return terms;
}

export const holidayTerms = (holidays: readonly Control[], spread: number): Regressor[] =>
  holidays.map(({ name, values }) => ({
    name: `holiday[${name}]`,
    role: 'season',
    values,
    priorSd: 2 * spread,
    perUnit: 1,
  }));

/** Slow waves, the shortest about a year long, which let the baseline wander. */
export function wanderingTerms(campaign: Campaign, spread: number): Regressor[] {
  const { periods, perYear = 0 } = campaign;
  const count = Math.max(
    2,
    Math.min(Math.floor(periods / 8), perYear > 4 ? Math.max(4, Math.round((2 * periods) / perYear)) : 8),
  );
  return Array.from({ length: count }, (_, k) => ({
    name: `wave[${k + 1}]`,
    role: 'season',
    values: seriesOf(campaign, (t) => Math.cos((Math.PI * (k + 2) * (t + 0.5)) / periods)),
    priorSd: spread / 2,
    perUnit: 1,
  }));
}

export function seasonTerms(
  campaign: Campaign,
  { season, weekdays }: Baseline,
  harmonics: number,
  spread: number,
): Regressor[] {
  const waves = (name: string, length: number, count: number): Regressor[] =>
    fourierTerms(length, count, campaign.periods + campaign.horizon).map(({ harmonic, wave, values }) => ({
      name: `${name}[${wave} ${harmonic}]`,
      role: 'season',
      values,
      priorSd: spread / Math.sqrt(harmonic),
      perUnit: 1,
    }));
  return [...waves('season', season, harmonics), ...waves('weekday', 7, weekdays ? 3 : 0)];
}

export interface FirstStage {
  /** The part of the price that nothing explains. With it among the regressors, the rest of the price is exogenous. */
  readonly surprise: Regressor;
  /** The directions in which that part is uncertain. Their prior must be multiplied by its coefficient. */
  readonly doubts: readonly Regressor[];
  readonly fStatistic: number;
}

/** The first of the two steps of Bruce's footnote 8. `others` are all the exogenous regressors. */
export function firstStage(
  campaign: Campaign,
  price: Regressor,
  others: readonly Float64Array[],
  spread: number,
): FirstStage {
  const past = (values: Float64Array): Float64Array =>
    campaign.sales.map((sales, t) => (Number.isNaN(sales) ? 0 : values[t]));
  const ones = past(seriesOf(campaign, () => 1));
  const fit = new LeastSquares([ones, ...others.map(past), ...campaign.instruments.map(past)]);
  const { residuals } = fit.fit(past(price.values));
  const variance = dot(residuals, residuals) / Math.max(1, dot(ones, ones) - fit.rank);
  const directions = fit.basis.slice(1 + others.length).filter((direction) => dot(direction, direction) > 0);
  const term = (values: Float64Array, priorSd: number): Regressor => ({
    name: 'correction',
    role: 'correction',
    values: seriesOf(campaign, (t) => unitFree(values.at(t) ?? 0)),
    priorSd: unitFree(priorSd),
    perUnit: 1,
  });
  const explained = mean(directions.map((direction) => dot(direction, past(price.values)) ** 2));
  return {
    surprise: term(residuals, 4 * spread),
    doubts: directions.map((direction) => term(direction, Math.sqrt(variance))),
    fStatistic: explained / variance || 0,
  };
}
