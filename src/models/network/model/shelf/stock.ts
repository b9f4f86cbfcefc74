// The stock that homes keep of the whole category, whatever its brand. With V the shelf's units over their usual number,
//
//     stock = Σ weight[lag]·(V[t − lag] − 1)         ln sales[i] = … − θ·stock / V
//
// So a share θ of the shelf's extra units is later used in place of any item. Those are so many units, and a smaller share
// of a busy period's sales than of a quiet one's.
import { AFTER } from './records';

/** For each row: first as if homes keep a typical share from one period to the next, and then how a slower use differs. */
export type Stocks = readonly Float64Array[];

function decaying(kept: number): number[] {
  return Array.from({ length: AFTER }, (_, lag) => ((1 - kept) * kept ** lag) / (1 - kept ** AFTER));
}

const [FAST, SLOW] = [decaying(0.4), decaying(0.8)];

/** For each of `Stocks`, by lag less 1. The first add up to 1, and the second to 0. */
export const STOCK_WEIGHTS = [
  FAST.map((weight, lag) => (weight + SLOW[lag]) / 2),
  FAST.map((weight, lag) => SLOW[lag] - weight),
];

/** An item's own pantry is used up in this way. */
const PANTRY_WEIGHTS = decaying(0.5);

/** The rows run through `span` periods of each store, which starts with nothing put by. */
function usedUp(bought: Float64Array, weights: readonly number[], span: number): Float64Array {
  const used = new Float64Array(bought.length);
  for (let row = 0; row < bought.length; row++) {
    if (bought[row] === 0) continue;
    const lags = Math.min(AFTER, span - 1 - (row % span));
    for (let lag = 0; lag < lags; lag++) used[row + 1 + lag] += weights[lag] * bought[row];
  }
  return used;
}

/** From V. */
export function stocksFrom(volumes: Float64Array, span: number): Float64Array[] {
  const extra = volumes.map((volume) => volume - 1);
  return STOCK_WEIGHTS.map((weights) => usedUp(extra, weights, span));
}

/** What is taken in each row from a pantry that holds one item. */
export const pantryFrom = (bought: Float64Array, span: number): Float64Array => usedUp(bought, PANTRY_WEIGHTS, span);
