// A figure that stands on the rows of several regions, period after period.
import { isSharedOut } from '../../../language/screening/repeated-values';
import { mean } from '../../../numerics/statistics';
import type { Series } from './series';

const NEARLY_ALL = 0.95;
/** With fewer different figures, a few regions may just have the same steady budget. */
const FEWEST_FIGURES = 5;

export interface Repeats {
  /** For each period in which they are alike, the cells that have the figure. */
  readonly sets: readonly number[][];
  /** The other regions' cells in those periods, which have 0. */
  readonly zeros: readonly number[];
}

/** Shares of one sum may differ in their last digit. */
function areAlike(cells: Float64Array, set: readonly number[]): boolean {
  const slack = Math.min(1.001, 1e-3 * cells[set[0]]);
  return set.length > 1 && set.every((cell) => Math.abs(cells[cell] - cells[set[0]]) <= slack);
}

/** The figure must be on over the share `least` of the regions' rows, and nearly always be the same on them. */
export function repeatsOf(series: Series, cells: Float64Array, least = 0.5): Repeats | undefined {
  const periods = Array.from(series.counted, (_, t) => {
    const all = series.regions.map((_, g) => g * series.length + t).filter((cell) => series.rows[cell] === 1);
    return { all, set: all.filter((cell) => cells[cell] > 0) };
  }).filter(({ all, set }) => all.length > 1 && set.length > 0);
  const alike = periods.filter(({ set }) => areAlike(cells, set));
  if (alike.length === 0 || alike.length < NEARLY_ALL * periods.length) return undefined;
  const reach = mean(periods.map(({ all, set }) => set.length / all.length));
  const varies = new Set(alike.map(({ set }) => cells[set[0]])).size >= FEWEST_FIGURES;
  if (reach < NEARLY_ALL && !(reach > least && varies)) return undefined;
  return {
    sets: alike.map(({ set }) => set),
    zeros: periods.flatMap(({ all }) => all.filter((cell) => cells[cell] === 0)),
  };
}

/** Whether the digits show a sum divided among the rows: they add up to whole money or cents, or some carry the remainder. */
export function showsSplit(cells: Float64Array, { sets }: Repeats): boolean {
  const uneven = sets.filter((set) => set.some((cell) => Math.abs(cells[cell] / cells[set[0]] - 1) > 1e-9));
  const cents = cells.map((value) => Number((100 * value).toPrecision(15)));
  return uneven.length > sets.length / 4 || isSharedOut(cells, sets) || isSharedOut(cents, sets);
}
