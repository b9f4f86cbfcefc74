// From a store's figures to the series that can be modelled.
import { changesOf } from '../../../common/arrays';
import {
  completePeriods,
  FEWEST_PERIODS,
  SALES,
  type SeriesId,
  type StoreSeries,
  type Variable,
  WHOLE_STORE,
} from '../model/panel';

/** Smaller changes are rounding, as in a fixed price that is worked out from revenue and units. */
const ROUNDING = 1e-10;

export interface DroppedSeries extends SeriesId {
  readonly reason: 'constant' | 'missing' | 'absent';
}

/** A value with no logarithm is missing. */
export function logsOf(figures: Float64Array): Float64Array {
  const logs = new Float64Array(figures.length);
  for (let t = 0; t < logs.length; t++) logs[t] = figures[t] > 0 ? Math.log(figures[t]) : NaN;
  return logs;
}

/** A series that has been gone for this many periods has left. */
const GONE_AFTER = 4;
/** The longest absence, as a share of its peers' periods, that the other series are made to share. */
const MOST_ABSENCE = 0.1;

/**
 * The series that leave, arrive late or are away for long, while most of the same variable are there. A VAR needs all of
 * its series in each period, so keeping one of these would cost the others theirs.
 */
function absentAmong(
  series: readonly StoreSeries[],
  known: ReadonlyMap<StoreSeries, readonly number[]>,
): StoreSeries[] {
  const counts = new Map<number, Int32Array>();
  for (const one of series) {
    const present = counts.get(one.variable) ?? new Int32Array(one.values.length);
    for (const period of known.get(one) ?? []) present[period]++;
    counts.set(one.variable, present);
  }
  const usual = new Map(
    [...counts].map(([variable, present]) => {
      const peers = series.filter((one) => one.variable === variable).length;
      return [variable, [...present.keys()].filter((period) => present[period] >= Math.max(2, peers / 2))];
    }),
  );
  return series.filter((one) => {
    const [periods, own] = [usual.get(one.variable) ?? [], known.get(one) ?? []];
    let [next, run, longest] = [0, 0, 0];
    for (const period of periods) {
      while (own[next] < period) next++;
      longest = Math.max(longest, (run = own[next] === period ? 0 : run + 1));
    }
    const last = periods[periods.length - 1];
    const gone = run >= GONE_AFTER && one.levels.subarray(last - GONE_AFTER + 1, last + 1).every(Number.isNaN);
    return gone || longest > Math.max(2 * GONE_AFTER, MOST_ABSENCE * periods.length);
  });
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
): { series: StoreSeries[]; leftOut: DroppedSeries[]; periods: number } {
  const leftOut: DroppedSeries[] = [];
  const periodsOf = (some: readonly StoreSeries[]): number[] => completePeriods(some, lags);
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
  const absent = absentAmong(series, known);
  // A category that has gone may still have a list price.
  const isGone = ({ category }: SeriesId): boolean =>
    absent.some((one) => one.variable === SALES && one.category === category);
  for (const { variable, category } of absent)
    if (variable === SALES || !isGone({ variable, category })) leftOut.push({ variable, category, reason: 'absent' });
  series = series.filter((one) => !absent.includes(one) && !isGone(one));

  let periods = periodsOf(series);
  for (const patchiest of series.toSorted((a, b) => lengthOf(a) - lengthOf(b))) {
    if (periods.length >= Math.max(FEWEST_PERIODS, longest / 2)) break;
    leftOut.push({ variable: patchiest.variable, category: patchiest.category, reason: 'missing' });
    series = series.filter((one) => one !== patchiest);
    periods = periodsOf(series);
  }
  return { series: series.filter((one) => varies(one, periods)), leftOut, periods: periods.length };
}
