// Runs the chains of the main fit, and finds their numbers by name.
import { countWithin } from '../../../common/numbers';
import { drawsOf, type Posterior, sampleChains } from '../../../fitting/posterior/chains';
import type { FitContext } from '../../../fitting/kind';
import { modelOf } from '../model/build-model';
import type { MarketModel } from '../model/equation';
import type { LaunchMarket, MarketProblem } from '../model/market';
import { chain, type ChainState } from './chain';
import { type PeriodDraws, periodDrawsOf, periodWidth } from './period-draws';
import { monitoredQuantities, type MonitoredQuantity } from './quantities';

export interface MarketPosterior {
  readonly market: LaunchMarket;
  readonly model: MarketModel;
  readonly posterior: Posterior<ChainState>;
  readonly monitored: readonly MonitoredQuantity[];
  readonly draws: (name: string) => Float64Array;
  /** The launch's sales and each source's loss in a period from the launch on, for all the draws. */
  readonly sourcesIn: (period: number) => PeriodDraws;
  /** A product's sales in such a period, with the launch and without, for a sample of the draws. */
  readonly sold: (product: number, period: number) => Float64Array;
  readonly without: (product: number, period: number) => Float64Array;
}

/** Roughly the arithmetic of one sweep, of which a core does two thousand million a second. */
const workOf = ({ equations, length }: MarketModel): number =>
  equations.reduce((total, { columns }) => total + length * (1500 + (columns.length + equations.length) ** 2 / 8), 0);

/** About how many numbers are kept of the products' paths over time. */
export const MOST_DETAIL = 4e6;

export async function sample(
  { market, estimate }: MarketProblem,
  context: FitContext,
  until: number,
): Promise<MarketPosterior> {
  const model = modelOf(market);
  const monitored = monitoredQuantities(market, model);
  const after = market.periods.length - market.launch;
  const count = market.products.length;
  const work = workOf(model);
  const posterior = await sampleChains(context, {
    task: chain,
    shared: market,
    settings: estimate,
    width: monitored.length + periodWidth(market),
    watched: monitored.filter(({ group, watched }) => group ?? watched).length,
    names: monitored.map(({ name }) => name),
    detail: { width: 2 * count * after, most: countWithin(MOST_DETAIL / (2 * count * after), 100, 800) },
    // Nothing is tuned, so warm-up only has to forget the start.
    warmUp: 50,
    perTask: countWithin(4e8 / work, 5, 100),
    least: 400,
    cap: countWithin(8e10 / work, 1000, 10_000),
    // The worst of hundreds of R-hats is mostly chance, and no guide to how much longer the run must be.
    growth: [1.1, 1.2],
    progress: [0, until],
  });
  const places = new Map(monitored.map(({ name }, k) => [name, k]));
  return {
    market,
    model,
    posterior,
    monitored,
    draws: (name) => drawsOf(posterior.draws, places.get(name) ?? NaN),
    sourcesIn: (period) => periodDrawsOf(market, period, posterior.draws, monitored.length),
    sold: (product, period) => drawsOf(posterior.details, product * after + period - market.launch),
    without: (product, period) => drawsOf(posterior.details, (count + product) * after + period - market.launch),
  };
}
