// Share and profit as functions of the demand shock ξ.
import { clamp } from '../../../common/numbers';
import { sum } from '../../../numerics/statistics';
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
  const weights = cubicWeights(place - i);
  return Math.exp(
    weights[0] * values[i - 1] + weights[1] * values[i] + weights[2] * values[i + 1] + weights[3] * values[i + 2],
  );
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

/** The shock at which a share or a profit reaches a level. Their logarithms are nearly straight, so chords find it quickly. */
export function shockGiving(market: ProfitInputs, rising: (shock: number) => number, level: number): number {
  const gap = (shock: number): number => Math.log(rising(shock) / level);
  let before = market.curves ? market.curves.share.from : -10;
  let gapBefore = gap(before);
  let shock = before - gapBefore;
  for (let step = 0; step < 12 && Math.abs(shock - (market.curves?.share.from ?? 0)) < WIDEST; step++) {
    const found = gap(shock);
    if (Math.abs(found) < 1e-13) return shock;
    [before, gapBefore, shock] = [shock, found, shock - (found * (shock - before)) / (found - gapBefore)];
  }
  return shockWhere(market, (one) => rising(one) - level);
}

/** What the product would earn in a period if everyone wanted it. */
export function largestProfit(market: ProfitInputs): number {
  return profitAt(market, Infinity);
}

/** The widest spacing of shocks at which a sum gives a smooth function's normal expectation. */
const spacingFor = (sd: number): number => 0.7 * Math.min(sd, 1);

/** For shocks this far apart, from far below the mean to as far above. */
function normalWeights(sd: number, spacing: number): Float64Array {
  const step = spacing / sd;
  const reach = Math.ceil((5 + sd) / step);
  const weights = new Float64Array(2 * reach + 1).map((_, i) => Math.exp(-(((i - reach) * step) ** 2) / 2));
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

/** The expectation of a smooth function of a normal shock, as a function of its mean. */
export function averaging(of: (shock: number) => number, variance: number): (mean: number) => number {
  if (variance === 0) return of;
  const spacing = spacingFor(Math.sqrt(variance));
  const weights = normalWeights(Math.sqrt(variance), spacing);
  const reach = weights.length >> 1;
  return (mean) => {
    let total = 0;
    for (let i = 0; i < weights.length; i++) total += weights[i] * of(mean + (i - reach) * spacing);
    return total;
  };
}

export function tabulated(of: (shock: number) => number, variance: number, { from, step, count }: EvenGrid): Table1D {
  const values = new Float64Array(count);
  const stride = Math.floor(spacingFor(Math.sqrt(variance)) / step);
  if (stride === 0) {
    const average = averaging(of, variance);
    return { from, step, values: values.map((_, i) => average(from + i * step)) };
  }
  // With shocks a whole number of steps apart, all the sums share one table of the function.
  const weights = normalWeights(Math.sqrt(variance), stride * step);
  const margin = stride * (weights.length >> 1);
  const plain = new Float64Array(count + 2 * margin).map((_, i) => of(from + (i - margin) * step));
  for (let k = 0; k < weights.length; k++)
    for (let i = 0; i < count; i++) values[i] += weights[k] * plain[i + k * stride];
  return { from, step, values };
}

/** Logarithms of profit this far apart are joined by cubics to within a part in ten million. */
const SMOOTH_STEP = 0.05;

/** `averaging` for a positive function, quicker where it is wanted at thousands of means between `low` and `high`. */
export function averagingBetween(
  of: (shock: number) => number,
  variance: number,
  low: number,
  high: number,
): (mean: number) => number {
  // Little noise leaves any kink in the function too sharp for a table.
  if (Math.sqrt(variance) < 3 * SMOOTH_STEP) return averaging(of, variance);
  const from = (Math.floor(low / SMOOTH_STEP) - 1) * SMOOTH_STEP;
  const { values } = tabulated(of, variance, {
    from,
    step: SMOOTH_STEP,
    count: Math.ceil((high - low) / SMOOTH_STEP) + 5,
  });
  const logs = { from, step: SMOOTH_STEP, values: values.map(Math.log) };
  return (mean) => fromLogarithms(logs, mean);
}

/** Of the shock in one market and period. */
export function shockVariance({ noise, localNoise }: LaunchInputs): number {
  return noise ** 2 + localNoise ** 2;
}

/** The shock that gives a share. Where that is a share of many markets, `variance` is that of their local shocks. */
export function shockForShare(market: ProfitInputs, share: number, variance = 0): number {
  if (!market.curves && variance === 0) return Math.log(share / (1 - share));
  return shockGiving(
    market,
    averaging((local) => shareAt(market, local), variance),
    share,
  );
}
