// Turns a draw into units: what each product sold, and what it would have sold without the launch.
import type { Random } from '../../../numerics/random';
import { drawPart } from '../model/filter';
import { known, type Market, type Product } from '../model/market';
import type { Sampler } from './gibbs/sampler';
import { toUnits } from '../model/scale';
import type { ChainState } from './gibbs/state';

/** A log-normal tail has no end, and one draw could carry a mean. No product is taken to sell more than this times its record. */
const MOST_OVER_RECORD = 3;

export const ceilingOf = ({ baseline }: Market, { sales }: Product): number =>
  baseline.proportional ? MOST_OVER_RECORD * Math.max(...known(sales)) : Infinity;

/** By product of the market and then by period, from the launch on. Before it, both are zero. */
export class Outcome {
  readonly sold: Float64Array[];
  readonly without: Float64Array[];
  private readonly ceilings: number[];
  private readonly effect: Float64Array;

  constructor(
    private readonly market: Market,
    private readonly sampler: Sampler,
    private readonly launch = market.launch,
  ) {
    const { length } = market.periods;
    [this.sold, this.without] = [0, 1].map(() => market.products.map(() => new Float64Array(length)));
    this.ceilings = market.products.map((product) => ceilingOf(market, product));
    this.effect = new Float64Array(length);
  }

  /** Follows a sweep, whose draws of the noise the filters still hold. */
  update(state: ChainState, random: Random): void {
    const { launch, effect } = this;
    this.sampler.steps.forEach((step, j) => {
      const { equation, filter } = step;
      const { scale, measured, end, product: index } = equation;
      const product = this.market.products[index];
      effect.fill(0);
      if (measured) {
        const dynamics = step.dynamics(state);
        const { wobble, drift, pace } = dynamics;
        filter.setInputs(state.equations[j].coefficients, ({ ofLaunch }) => ofLaunch === true);
        // After the launch, the base's noise is ω + ζ, and ζ belongs to the launch.
        if (wobble > 0)
          for (let t = launch; t < end; t++)
            filter.inputs.base[t] += drawPart(filter.baseNoise[t], wobble, drift, random) / pace;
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

  /** A product's mean change, and its mean sales without the launch, from one period to before another. */
  over(product: number, from: number, to: number): { change: number; without: number } {
    let change = 0;
    let without = 0;
    for (let t = from; t < to; t++) {
      change += this.sold[product][t] - this.without[product][t];
      without += this.without[product][t];
    }
    return { change: change / (to - from), without: without / (to - from) };
  }
}
