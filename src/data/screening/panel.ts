/** One column along several series. Rows are sorted by series and then by period. */
export interface PanelValues {
  /** NaN where unknown. */
  readonly values: Float64Array;
  readonly periods: Int32Array;
  /** Each series' first row, and at last the number of rows. */
  readonly starts: readonly number[];
  /** The whole periods in a year, where that is known. */
  readonly year?: number;
}

export function seriesStarts(series: Int32Array): number[] {
  const starts: number[] = [];
  for (let row = 0; row < series.length; row++) if (series[row] !== series[row - 1]) starts.push(row);
  return [...starts, series.length];
}

/** For a handful of values, which it sorts in place. */
export function middleOf(values: number[]): number {
  for (let i = 1; i < values.length; i++)
    for (let k = i; k > 0 && values[k] < values[k - 1]; k--) {
      const value = values[k];
      values[k] = values[k - 1];
      values[k - 1] = value;
    }
  return (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
}

/** A median absolute deviation times this is the standard deviation of normal values. */
export const MAD_TO_SD = 1.4826;
