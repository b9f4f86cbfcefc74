// The chains of the main fit.
import { countWithin } from '../../../common/numbers';
import { WorkspaceCache } from '../../../numerics/kernels/scope';
import { chainTask, drawsOf, type Posterior, sampleChains } from '../../../fitting/posterior/chains';
import type { FitContext } from '../../../fitting/kind';
import { modelOf } from '../model/build-model';
import type { MarketModel } from '../model/equation';
import type { LaunchMarket, MarketProblem } from '../model/market';
import { splitOf } from '../model/sources';
import { CounterfactualSales } from './counterfactual';
import { errorCovariance } from './gibbs/market-step';
import { GibbsSampler } from './gibbs/sampler';
import { type GibbsState, startingState } from './gibbs/state';
import { monitoredQuantities, type MonitoredQuantity, spansOf } from './quantities';

const workspaces = new WorkspaceCache<
  LaunchMarket,
  { sampler: GibbsSampler; counterfactual: CounterfactualSales; monitored: MonitoredQuantity[] }
>();

export const chain = chainTask(
  'cannibalization.chain',
  (market: LaunchMarket, saved: GibbsState | undefined, random) => {
    const { sampler, counterfactual, monitored } = workspaces.get(market, () => {
      const sampler = new GibbsSampler(modelOf(market));
      return {
        sampler,
        counterfactual: new CounterfactualSales(market, sampler),
        monitored: monitoredQuantities(market, sampler.model),
      };
    });
    const state = saved ?? startingState(sampler.model, random);
    const { launch, periods } = market;
    const spans = spansOf(market);
    return {
      step: () => sampler.sweep(state, random),
      record(row, detail) {
        counterfactual.update(state, random);
        const [split, lateSplit] = [spans.effect, spans.lateEffect].map((span) =>
          splitOf(market, (j) => counterfactual.over(j, ...span).change),
        );
        const dynamics = sampler.steps.map((step) => step.dynamics(state));
        const draw = { state, counterfactual, split, lateSplit, dynamics, covariance: errorCovariance(state) };
        monitored.forEach(({ read }, k) => (row[k] = read(draw)));
        if (!detail) return;
        let at = 0;
        for (const series of [...counterfactual.sold, ...counterfactual.without])
          for (let t = launch; t < periods.length; t++) detail[at++] = series[t];
      },
      save: () => state,
    };
  },
);

/** The posterior, with its numbers found by name. */
export interface MarketPosterior {
  readonly market: LaunchMarket;
  readonly model: MarketModel;
  readonly posterior: Posterior;
  readonly monitored: readonly MonitoredQuantity[];
  readonly draws: (name: string) => Float64Array;
  /** A product's sales in a period from the launch on, with the launch and without, for a sample of the draws. */
  readonly paths: (product: number, period: number) => { sold: Float64Array; without: Float64Array };
}

/** Roughly the arithmetic of one sweep, of which a core does a thousand million a second. */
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
    width: monitored.length,
    watched: monitored.filter(({ group, watched }) => group ?? watched).length,
    names: monitored.map(({ name }) => name),
    detail: { width: 2 * count * after, most: countWithin(MOST_DETAIL / (2 * count * after), 100, 800) },
    warmUp: 100,
    perTask: countWithin(4e8 / work, 5, 100),
    least: 400,
    cap: countWithin(8e10 / work, 1000, 10_000),
    progress: [0, until],
  });
  return withPosterior({ market, model, monitored }, posterior);
}

export function withPosterior(
  { market, model, monitored }: Pick<MarketPosterior, 'market' | 'model' | 'monitored'>,
  posterior: Posterior,
): MarketPosterior {
  const [count, after] = [market.products.length, market.periods.length - market.launch];
  const places = new Map(monitored.map(({ name }, k) => [name, k]));
  return {
    market,
    model,
    posterior,
    monitored,
    draws: (name) => drawsOf(posterior.draws, places.get(name) ?? NaN),
    paths(product, period) {
      const at = product * after + period - market.launch;
      return { sold: drawsOf(posterior.details, at), without: drawsOf(posterior.details, count * after + at) };
    },
  };
}
