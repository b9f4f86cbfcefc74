// Turns a draw into units: what each product sold, and what it would have sold without the launch.
import { known, type LaunchMarket, type MarketProduct } from '../model/market';
import { toUnits } from '../model/scale';
import { type SourcePart, splitOf } from '../model/sources';
import type { GibbsSampler } from './gibbs/sampler';
import type { GibbsState } from './gibbs/state';

/** One draw from a log-normal tail could dominate a mean, so sales are capped at this multiple of a product's record. */
const MOST_OVER_RECORD = 3;

export const ceilingOf = ({ baseline }: LaunchMarket, { sales }: MarketProduct): number =>
  baseline.proportional ? MOST_OVER_RECORD * Math.max(...known(sales)) : Infinity;

export type Span = [from: number, to: number];

/** By product of the market and then by period, from the launch on. Before it, both are zero. */
export class CounterfactualSales {
  readonly sold: Float64Array[];
  readonly without: Float64Array[];
  private readonly ceilings: number[];
  private readonly effect: Float64Array;
  private readonly splits = new Map<Span, Record<SourcePart, number>>();

  constructor(
    private readonly market: LaunchMarket,
    private readonly sampler: GibbsSampler,
    private readonly launch = market.launch,
  ) {
    const { length } = market.periods;
    [this.sold, this.without] = [0, 1].map(() => market.products.map(() => new Float64Array(length)));
    this.ceilings = market.products.map((product) => ceilingOf(market, product));
    this.effect = new Float64Array(length);
  }

  /** Follows a sweep, whose draws of the noise the filters still hold. */
  update(state: GibbsState): void {
    const { launch, effect } = this;
    this.splits.clear();
    this.sampler.steps.forEach((step, j) => {
      const { equation, filter } = step;
      const { scale, measured, end, product: index } = equation;
      const product = this.market.products[index];
      effect.fill(0);
      if (measured) {
        const dynamics = step.dynamics(state);
        filter.setInputs(state.equations[j].coefficients, ({ ofLaunch }) => ofLaunch === true);
        if (dynamics.effectDrift > 0) filter.addEffectNoise();
        filter.path(dynamics, effect);
      }
      const [sold, without, ceiling] = [this.sold[index], this.without[index], this.ceilings[index]];
      for (let t = launch; t < end; t++) {
        const present = product.onSale[t] === 1;
        if (!present && !(measured && product.replaced && t >= product.end)) continue;
        const seen = product.sales[t];
        sold[t] = !present ? 0 : Number.isNaN(seen) ? Math.min(ceiling, toUnits(scale, filter.sales[t])) : seen;
        if (product.role !== 'launch')
          without[t] = measured ? Math.min(ceiling, toUnits(scale, filter.sales[t] - effect[t])) : sold[t];
      }
    });
  }

  /** Worked out once a draw for each span. */
  splitOver(span: Span): Record<SourcePart, number> {
    const split = this.splits.get(span) ?? splitOf(this.market.products, (j) => this.over(j, ...span).change);
    this.splits.set(span, split);
    return split;
  }

  /** A product's mean change, and its mean sales without the launch, from one period to before another. */
  over(product: number, from: number, to: number): { change: number; without: number } {
    let change = 0;
    let without = 0;
    const [actual, otherwise] = [this.sold[product], this.without[product]];
    for (let t = from; t < to; t++) {
      change += actual[t] - otherwise[t];
      without += otherwise[t];
    }
    return { change: change / (to - from), without: without / (to - from) };
  }
}
