// `lag`, `diff` and `adstock`. They count periods of the calendar, never rows, and stay within one series.

/** Rows are sorted by series and then by period. */
export interface Panel {
  readonly series: Int32Array;
  readonly periods: Int32Array;
}

/** A negative `steps` looks ahead. */
export function lag(values: Float64Array, steps: number, { series, periods }: Panel): Float64Array {
  let source = 0;
  return values.map((_, row) => {
    const wanted = periods[row] - steps;
    while (series[source] < series[row] || (series[source] === series[row] && periods[source] < wanted)) source++;
    return series[source] === series[row] && periods[source] === wanted ? values[source] : NaN;
  });
}

/** A blank stays blank, and adds nothing to the stock. */
export function adstock(values: Float64Array, carryover: number, { series, periods }: Panel): Float64Array {
  let stock = 0;
  return values.map((value, row) => {
    stock = series[row] === series[row - 1] ? stock * carryover ** (periods[row] - periods[row - 1]) : 0;
    return Number.isNaN(value) ? NaN : (stock += value);
  });
}
