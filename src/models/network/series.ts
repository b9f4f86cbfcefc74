// From a store's figures to the series that can be modelled.
import { changesOf } from '../../common/arrays';
import { SALES, type SeriesId, type StoreSeries, type Variable, WHOLE_STORE } from './panel';
import { usablePeriods } from './var/design';

/** With fewer periods to explain, BIC keeps a tenth of all possible links in pure noise. */
export const FEWEST_PERIODS = 15;
/** Smaller changes are rounding, as in a fixed price that is worked out from revenue and units. */
export const ROUNDING = 1e-10;

export interface LeftOut extends SeriesId {
  readonly reason: 'constant' | 'missing';
}

/** A value with no logarithm is missing. */
export function logsOf(figures: Float64Array): Float64Array {
  const logs = new Float64Array(figures.length);
  for (let t = 0; t < logs.length; t++) logs[t] = figures[t] > 0 ? Math.log(figures[t]) : NaN;
  return logs;
}

/**
 * `levels[variable][category]` are a store's figures, in logs where the variable is. A period counts only if every series
 * is known in it, so the patchiest series are left out until half of the store's periods remain. `periods` is how many do.
 */
export function modelSeries(
  levels: readonly (readonly Float64Array[])[],
  variables: readonly Variable[],
  differenced: readonly (readonly boolean[])[],
  lags: number,
): { series: StoreSeries[]; leftOut: LeftOut[]; periods: number } {
  const leftOut: LeftOut[] = [];
  const periodsOf = (some: readonly StoreSeries[]): number[] =>
    usablePeriods(
      some.map(({ values }) => values),
      lags,
    );
  const varies = ({ variable, category, values, levels }: StoreSeries, periods: readonly number[]): boolean => {
    const sizeAt = (period: number): number => (variables[variable].logged ? 1 : Math.abs(levels[period]));
    const moves = periods.some((period) => Math.abs(values[period] - values[periods[0]]) > ROUNDING * sizeAt(period));
    if (!moves) leftOut.push({ variable, category, reason: periods.length < FEWEST_PERIODS ? 'missing' : 'constant' });
    return moves;
  };

  // Constant series go first, so that their gaps cost nothing.
  const all = levels.flatMap((byCategory, variable) =>
    byCategory.map((figures, i): StoreSeries => ({
      variable,
      category: variables[variable].storeWide ? WHOLE_STORE : i,
      levels: figures,
      differenced: differenced[variable][i],
      values: differenced[variable][i] ? changesOf(figures) : figures,
    })),
  );
  const known = new Map(all.map((one) => [one, periodsOf([one])]));
  const lengthOf = (one: StoreSeries): number => known.get(one)?.length ?? 0;
  const longest = Math.max(...all.filter((one) => one.variable === SALES).map(lengthOf));
  if (longest < FEWEST_PERIODS) return { series: [], leftOut, periods: longest };
  let series = all.filter((one) => varies(one, known.get(one) ?? []));

  let periods = periodsOf(series);
  for (const patchiest of series.toSorted((a, b) => lengthOf(a) - lengthOf(b))) {
    if (periods.length >= Math.max(FEWEST_PERIODS, longest / 2)) break;
    leftOut.push({ variable: patchiest.variable, category: patchiest.category, reason: 'missing' });
    series = series.filter((one) => one !== patchiest);
    periods = periodsOf(series);
  }
  return { series: series.filter((one) => varies(one, periods)), leftOut, periods: periods.length };
}
