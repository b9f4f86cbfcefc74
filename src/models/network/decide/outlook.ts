// Sales in the coming periods, under the plan: the shelf's equations, from where each item's level stands today.
import { knownValues } from '../../../common/arrays';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { rowProducts } from '../../../numerics/dense';
import { addScaled, dot, rowOf } from '../../../numerics/matrix';
import type { Random } from '../../../numerics/random';
import { mean, quantileOfSorted, sum } from '../../../numerics/statistics';
import type { ItemNoise } from '../estimate/shelf/fit-shelf';
import { NoiseFilter } from '../estimate/shelf/noise';
import { residualsOf } from '../estimate/shelf/residuals';
import { BLOCKS } from '../model/deal-model';
import type { History } from '../model/shelf/history';
import type { Response } from '../model/shelf/response';
import { binsByPeriod } from '../model/shelf/shifts';
import { exactly, independentError, less, totalOf, type Uncertain } from '../model/shelf/uncertain';

const DRAWS = 600;

/** One item's forecast, in logs and over all stores, for each period after the past. */
export interface ItemForecast {
  /** The expected sales in every row, which are zero in the past. */
  readonly sales: Float64Array;
  readonly medians: readonly Uncertain[];
  /** Of the error in predicting each period from all before it, and the share of that error that is carried on. */
  readonly sds: Float64Array;
  readonly gains: Float64Array;
  readonly persistence: number;
  /** The past periods' standardised errors, or NaN. */
  readonly errors: Float64Array;
  /** Its errors are fractions of its sales, and not logs. */
  readonly isSlow: boolean;
}

export interface Outlook {
  /** By item and period, and by item over all periods. The last "item" is the whole shelf. */
  readonly byPeriod: readonly (readonly Interval[])[];
  readonly totals: readonly Interval[];
}

/** A store's level is that of its whole history, moved by how it has lately stood against the other stores. */
function storeLevels(
  residuals: Float64Array,
  chain: Float64Array,
  { stores, span, past, year }: History,
  isSlow: boolean,
): number[] {
  return Array.from({ length: stores }, (_, store) => {
    const own = rowOf(residuals, store, span).subarray(0, past);
    const gaps = knownValues(own.map((value, t) => value - chain[t])).slice(-Math.ceil(year / 2));
    return isSlow ? mean(gaps) : Math.log(mean(gaps.map(Math.exp)));
  });
}

/** `response` is to the history's offers, with no surprises. */
export function forecastItem(
  history: History,
  noise: ItemNoise,
  response: Response,
  item: number,
  random: Random,
): ItemForecast {
  const { span, past, stores } = history;
  const { sales: actual, stocked, isSlow } = history.items[item];
  const logs = response.logSales(item);
  const levels = storeLevels(residualsOf(actual, logs, span, isSlow), noise.residuals, history, isSlow);
  const sales = logs.map((value, row) => {
    const store = Math.floor(row / span);
    return row % span >= past && stocked[store] ? Math.exp(value + levels[store]) || 0 : 0;
  });
  const totals = new Float64Array(span);
  const dealSizes = new Float64Array(span);
  const sizes = response.dealSizeOf(item);
  for (let row = 0; row < sales.length; row++) {
    totals[row % span] += sales[row];
    dealSizes[row % span] += Math.sqrt(sizes[row]) / stores;
  }
  dealSizes.set(dealSizes.map((size, t) => (t < past ? noise.dealSizes[t] : size ** 2)));
  const filter = new NoiseFilter(noise, dealSizes, (t) => t >= past || !Number.isNaN(noise.residuals[t]));
  const today = filter.centre(noise.residuals);

  // The levels were fitted to the past, so only a coefficient's part in the difference from it is an error.
  const known = actual.filter(Number.isFinite).length;
  const weights = sales.map(
    (units, row) => (row % span < past ? Number(actual[row] >= 0) / known : units / totals[row % span]) || 0,
  );
  const figures = Array.from({ length: span - past + 1 }, () => exactly(0));
  response.addShifts(
    figures,
    new Map([[item, weights]]),
    binsByPeriod(sales.length, span, (t) => Math.max(0, t - past + 1)),
  );
  const [before, ...shifts] = figures;
  const sds = filter.inverseSds.slice(past).map((inverse) => Math.sqrt(noise.variance) / inverse);
  const gains = filter.gains.slice(past);
  const meanError = totalOf([independentError(random)], Math.sqrt(noise.variance / today.weight) || 0);
  let carried = 0;
  const medians = shifts.map((shift, ahead) => {
    const level = today.mean + today.level * noise.persistence ** ahead;
    const median = less(shift, before);
    addScaled(median, 1 - today.levelOfOnes * noise.persistence ** ahead, meanError);
    median[0] = Math.log(totals[past + ahead]) + level;
    for (let store = 0; store < stores; store++)
      sales[store * span + past + ahead] *= Math.exp(level + (isSlow ? 0 : carried + sds[ahead] ** 2) / 2);
    carried = noise.persistence ** 2 * carried + (gains[ahead] * sds[ahead]) ** 2;
    return median;
  });
  const spread = Math.sqrt(dot(today.errors, today.errors) / noise.residuals.filter(Number.isFinite).length);
  const errors = today.errors.map((error, t) => (filter.inverseSds[t] > 0 ? error / spread : NaN));
  return { sales, medians, sds, gains, persistence: noise.persistence, errors, isSlow };
}

/** Each simulated period takes the errors of one past period, the same for all items, so that totals have bands too. */
export function outlookOf(
  history: History,
  forecasts: readonly ItemForecast[],
  periods: number,
  random: Random,
): Outlook {
  const { span, past } = history;
  const drawn = [...forecasts, undefined].map(() => Array.from({ length: periods + 1 }, () => new Float64Array(DRAWS)));
  const shelf = drawn[forecasts.length];
  const mixes = new Float64Array(DRAWS * (1 + BLOCKS)).map((_, i) => (i % (1 + BLOCKS) === 0 ? 1 : random.normal()));
  const sources = new Int32Array(periods * DRAWS).map(() => random.integer(past));
  forecasts.forEach(({ medians, sds, gains, persistence, errors, isSlow }, item) => {
    const levels = new Float64Array(DRAWS);
    for (let t = 0; t < periods; t++) {
      const units = rowProducts(mixes, medians[t], 1 + BLOCKS);
      for (let draw = 0; draw < DRAWS; draw++) {
        const known = errors[sources[t * DRAWS + draw]];
        const error = sds[t] * (Number.isNaN(known) ? random.normal() : known);
        const off = levels[draw] + error;
        units[draw] = Math.exp(units[draw]) * (isSlow ? Math.max(0, 1 + off) : Math.exp(off)) || 0;
        levels[draw] = persistence * levels[draw] + gains[t] * error;
      }
      for (const series of [drawn[item], shelf]) for (const place of [t, periods]) addScaled(series[place], 1, units);
    }
  });
  const expected = forecasts.map(({ sales }) => {
    const totals = new Float64Array(periods);
    for (let first = past; first < sales.length; first += span)
      addScaled(totals, 1, sales.subarray(first, first + periods));
    return [...totals, sum(totals)];
  });
  expected.push(shelf.map((_, t) => sum(expected.map((own) => own[t]))));
  const intervals = drawn.map((series, item) =>
    series.map((draws, t) => {
      const sorted = draws.sort();
      return {
        estimate: expected[item][t],
        lower: quantileOfSorted(sorted, 0.05),
        upper: quantileOfSorted(sorted, 0.95),
      };
    }),
  );
  return { byPeriod: intervals.map((own) => own.slice(0, periods)), totals: intervals.map((own) => own[periods]) };
}
