/** Rows of fewer than this cannot show it. */
const FEWEST_ROWS = 20;

/**
 * Whether a price, cost or margin is of the whole row and not of a unit: within each series it rises and falls in
 * proportion to the units, which no figure for a unit does.
 */
export function isLineTotal(values: Float64Array, units: Float64Array, series: Int32Array): boolean {
  const last = new Map<number, number>();
  let [pairs, alike] = [0, 0];
  const stride = Math.ceil(values.length / 5000);
  for (let row = 0; row < values.length; row += stride) {
    if (!(values[row] > 0 && units[row] > 0)) continue;
    const before = last.get(series[row]);
    last.set(series[row], row);
    const change = before === undefined ? 0 : Math.log(units[row] / units[before]);
    if (before === undefined || Math.abs(change) < 0.05) continue;
    pairs++;
    if (Math.abs(Math.log(values[row] / values[before]) / change - 1) < 0.7) alike++;
  }
  return pairs >= FEWEST_ROWS && alike > 0.7 * pairs;
}
