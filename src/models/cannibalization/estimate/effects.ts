// The launch's effects over a stretch of periods, as draws and as intervals.
import { type Interval, intervalOf } from '../../../inference/mcmc/diagnostics';
import { quantile, sum } from '../../../numerics/statistics';
import { type LaunchMarket, type MarketProblem, meanKnown } from '../model/market';
import { unitsPerStep } from '../model/scale';
import { type SourcePart, splitDraws } from '../model/sources';
import type { MarketPosterior } from './posterior';
import { type SpanName, spansOf } from './quantities';

export interface LaunchEffects {
  /** By product: its change a period, and its sales without the launch. */
  readonly changes: readonly Float64Array[];
  readonly bases: readonly Float64Array[];
  readonly intervals: readonly Interval[];
  /** Whether each product's change goes into the sources. */
  readonly counted: readonly boolean[];
  readonly parts: Readonly<Record<SourcePart, Float64Array>>;
}

export const isClear = ({ lower, upper }: Interval): boolean => lower > 0 || upper < 0;

export const widthOf = ({ lower, upper }: Interval): number => upper - lower;

/** For a ratio, whose mean may not exist. */
export const medianInterval = (draws: Float64Array): Interval => ({
  estimate: quantile(draws, 0.5),
  lower: quantile(draws, 0.05),
  upper: quantile(draws, 0.95),
});

export function effectsOf(
  { market, draws }: MarketPosterior,
  span: SpanName,
  count: MarketProblem['count'],
): LaunchEffects {
  const changes = market.products.map(({ name }) => draws(`${span}[${name}]`));
  const bases = market.products.map(({ name }) => draws(`${span}Base[${name}]`));
  const intervals = changes.map(intervalOf);
  const counted = market.products.map(({ role }, j) => count === 'all' || role === 'launch' || isClear(intervals[j]));
  const parts = splitDraws(
    market.products,
    changes.map((change, j) => (counted[j] ? change : change.map(() => 0))),
  );
  return { changes, bases, intervals, counted, parts };
}

/** An effect has settled if, by its 90% interval, less than this share of the launch's sales is still to come. */
const STILL_TO_COME = 0.1;
/** The launch's share of the market may differ by this much between the last two stretches, and count as level. */
const LEVEL = 0.15;

function launchIsLevel(market: LaunchMarket): boolean {
  const [from, to] = spansOf(market).lateEffect;
  const sold = (products: LaunchMarket['products'], start: number): number =>
    sum(products.map(({ sales }) => meanKnown(sales, start, start + to - from) || 0));
  const items = market.products.filter(({ role }) => role === 'launch');
  const [before, last] = [2 * from - to, from].map((start) => sold(items, start) / sold(market.products, start));
  return Math.abs(last / before - 1) < LEVEL;
}

/** By product of the market: whether its effect had arrived by the closing stretch of the data. */
export function arrivalsOf({ market, model, draws }: MarketPosterior, late: LaunchEffects): boolean[] {
  const allowed = STILL_TO_COME * intervalOf(late.parts.total).estimate;
  return market.products.map((product, j) => {
    const equation = model.equations.find((one) => one.product === j);
    if (!equation || !(product.role === 'launch' ? launchIsLevel(market) : equation.measured)) return false;
    const { scale } = equation;
    const units = unitsPerStep(scale, meanKnown(product.sales, ...spansOf(market).lateEffect) || 0);
    const { lower, upper } = medianInterval(draws(`stepToCome[${product.name}]`));
    const most = Math.max(-lower, upper);
    return units * (scale.proportional ? Math.expm1(most) : most) < allowed;
  });
}
