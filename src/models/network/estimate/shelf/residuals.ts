import { rowOf } from '../../../../numerics/matrix';

/**
 * Log sales less the fitted `logs`, with each store's level left in. Small counts have no fair logarithm, and zeros none at all,
 * so a slow item has the working residuals of a quasi-likelihood. Those overshoot from a `rough` fit, which gets padded logs.
 */
export function residualsOf(
  sales: Float64Array,
  logs: Float64Array,
  span: number,
  isSlow: boolean,
  rough = false,
): Float64Array {
  if (!isSlow) return logs.map((value, row) => Math.log(sales[row]) - value);
  const residuals = new Float64Array(logs.length);
  for (let store = 0; store * span < logs.length; store++) {
    const [sold, expected] = [rowOf(sales, store, span), rowOf(logs, store, span).map(Math.exp)];
    let [ratios, count] = [0, 0];
    sold.forEach((units, t) => {
      if (!Number.isNaN(units)) [ratios, count] = [ratios + units / expected[t], count + 1];
    });
    const level = ratios / count;
    sold.forEach((units, t) => {
      const mean = level * expected[t];
      residuals[store * span + t] =
        Math.log(level) + (rough ? Math.log((units + 0.5) / (mean + 0.5)) : units / mean - 1);
    });
  }
  return residuals;
}
