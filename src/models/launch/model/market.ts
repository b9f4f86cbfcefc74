// Share and profit as functions of the demand shock ξ.
import { clamp } from '../../../common/numbers';
import { bisect } from '../../../optimisation/bisection';
import { type LaunchInputs, netMargin } from './inputs';
import { cubicWeights, type EvenGrid, type Table1D } from './programme/axis';

type ProfitInputs = Pick<LaunchInputs, 'size' | 'margin' | 'curves' | 'cannibalization'>;

/** The programme needs a profit that rises with sales. Where a sale adds nothing, this part of the margin stands in. */
const LEAST_MARGIN = 1e-6;

/** Every shock that matters lies within this of the middle of the curves. */
const WIDEST = 100;

/** Below the table, a small product's share and profit are proportional to exp(ξ). Above it, they rise no more. */
function fromLogarithms({ from, step, values }: Table1D, shock: number): number {
  if (shock <= from) return Math.exp(values[0] + shock - from);
  const place = Math.min((shock - from) / step, values.length - 1);
  const i = clamp(place | 0, 1, values.length - 3);
  const [a, b, c, d] = cubicWeights(place - i);
  return Math.exp(a * values[i - 1] + b * values[i] + c * values[i + 1] + d * values[i + 2]);
}

export function shareAt({ curves }: ProfitInputs, shock: number): number {
  return curves ? fromLogarithms(curves.share, shock) : 1 / (1 + Math.exp(-shock));
}

/** A period's profit before advertising and the fixed cost. */
export function profitAt(market: ProfitInputs, shock: number): number {
  const { size, margin, curves } = market;
  return (
    size *
    Math.max(netMargin(market), LEAST_MARGIN * margin) *
    (curves ? fromLogarithms(curves.profit, shock) : shareAt(market, shock))
  );
}

/** The shock at which a function that rises with it is zero. */
export function shockWhere({ curves }: ProfitInputs, rising: (shock: number) => number): number {
  const middle = curves ? curves.share.from : 0;
  return bisect(rising, middle - WIDEST, middle + WIDEST, 48);
}

/** What the product would earn in a period if everyone wanted it. */
export function largestProfit(market: ProfitInputs): number {
  return profitAt(market, Infinity);
}

/** The expectation of a smooth function of a normal shock. */
export function averaged(of: (shock: number) => number, mean: number, variance: number): number {
  if (variance === 0) return of(mean);
  const sd = Math.sqrt(variance);
  const step = Math.min(0.7, 0.7 / sd);
  let [sum, total] = [0, 0];
  for (let reach = Math.ceil((5 + sd) / step), i = -reach; i <= reach; i++) {
    const weight = Math.exp(-((i * step) ** 2) / 2);
    sum += weight * of(mean + i * step * sd);
    total += weight;
  }
  return sum / total;
}

export function tabulated(of: (shock: number) => number, variance: number, { from, step, count }: EvenGrid): Table1D {
  return { from, step, values: new Float64Array(count).map((_, i) => averaged(of, from + i * step, variance)) };
}

/** Of the shock in one market and period. */
export function shockVariance({ noise, localNoise }: LaunchInputs): number {
  return noise ** 2 + localNoise ** 2;
}

/** The shock that gives a share. Where that is a share of many markets, `variance` is that of their local shocks. */
export function shockForShare(market: ProfitInputs, share: number, variance = 0): number {
  if (!market.curves && variance === 0) return Math.log(share / (1 - share));
  return shockWhere(market, (shock) => averaged((local) => shareAt(market, local), shock, variance) - share);
}
