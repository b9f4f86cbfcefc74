// Carries the parameters' errors through to sums of sales, by the delta method.
import type { Term } from './pull';
import type { Uncertain } from './uncertain';

/** For each row, which of several figures it counts towards, or −1 for none. */
export type Bins = Int32Array;

/** Bins that depend on the period alone, where rows run through `span` periods of each store. */
export const binsByPeriod = (rows: number, span: number, binOf: (period: number) => number): Bins =>
  new Int32Array(rows).map((_, row) => binOf(row % span));

/** The terms are those of the weighted rows, less those `before`. `shifts` are as `ShelfModel.shifts`. */
export function addShifts(
  figures: readonly Uncertain[],
  shifts: Float32Array,
  terms: readonly Term[],
  before: readonly Term[] | undefined,
  weights: Float64Array,
  bins: Bins,
): void {
  const slopes = new Float64Array(figures.length);
  for (let k = 0; k < terms.length; k++) {
    const { parameter, column } = terms[k];
    if (k === 0 || column !== terms[k - 1].column) {
      const other = before?.[k].column;
      slopes.fill(0);
      for (let row = 0; row < bins.length; row++) {
        const change = other ? column[row] - other[row] : column[row];
        if (change !== 0 && bins[row] >= 0) slopes[bins[row]] += weights[row] * change;
      }
    }
    for (let bin = 0; bin < figures.length; bin++) {
      const slope = slopes[bin];
      if (slope === 0) continue;
      const figure = figures[bin];
      for (let i = 1, at = parameter * (figure.length - 1); i < figure.length; i++, at++)
        figure[i] += slope * shifts[at];
    }
  }
}
