// The chains of the main fit.
import { countWithin } from '../../../common/numbers';
import { WorkspaceCache } from '../../../numerics/kernels/scope';
import { chainTask, drawsOf, type Posterior, sampleChains } from '../../chains';
import type { FitContext } from '../../kind';
import type { Model } from '../model/equation';
import type { Market, Prepared } from '../model/market';
import { errorCovariance } from './gibbs/market-step';
import { modelOf } from '../model/equations';
import { Outcome } from './counterfactual';
import { type Reading, readingsOf, spansOf } from './readings';
import { Sampler } from './gibbs/sampler';
import { splitOf } from '../model/sources';
import { type ChainState, startingState } from './gibbs/state';

const workspaces = new WorkspaceCache<Market, { sampler: Sampler; outcome: Outcome; readings: Reading[] }>();

export const chain = chainTask('cannibalization.chain', (market: Market, saved: ChainState | undefined, random) => {
  const { sampler, outcome, readings } = workspaces.get(market, () => {
    const sampler = new Sampler(modelOf(market));
    return { sampler, outcome: new Outcome(market, sampler), readings: readingsOf(market, sampler.model) };
  });
  const state = saved ?? startingState(sampler.model, random);
  const { launch, periods } = market;
  const spans = spansOf(market);
  return {
    step: () => sampler.sweep(state, random),
    record(row, detail) {
      outcome.update(state, random);
      const [split, lateSplit] = [spans.effect, spans.lateEffect].map((span) =>
        splitOf(market, (j) => outcome.over(j, ...span).change),
      );
      const dynamics = sampler.steps.map((step) => step.dynamics(state));
      const draw = { state, outcome, split, lateSplit, dynamics, covariance: errorCovariance(state) };
      readings.forEach(({ read }, k) => (row[k] = read(draw)));
      if (!detail) return;
      let at = 0;
      for (const series of [...outcome.sold, ...outcome.without])
        for (let t = launch; t < periods.length; t++) detail[at++] = series[t];
    },
    save: () => state,
  };
});

/** The posterior, with its numbers found by name. */
export interface Fit {
  readonly market: Market;
  readonly model: Model;
  readonly posterior: Posterior;
  readonly readings: readonly Reading[];
  readonly draws: (name: string) => Float64Array;
  /** A product's sales in a period from the launch on, with the launch and without, for a sample of the draws. */
  readonly paths: (product: number, period: number) => { sold: Float64Array; without: Float64Array };
}

/** Roughly the arithmetic of one sweep, of which a core does a thousand million a second. */
export const workOf = ({ equations, length }: Model): number =>
  equations.reduce((total, { columns }) => total + length * (1500 + (columns.length + equations.length) ** 2 / 8), 0);

/** About how many numbers are kept of the products' paths over time. */
export const MOST_DETAIL = 4e6;

export async function sample({ market, estimate }: Prepared, context: FitContext, until: number): Promise<Fit> {
  const model = modelOf(market);
  const readings = readingsOf(market, model);
  const after = market.periods.length - market.launch;
  const count = market.products.length;
  const work = workOf(model);
  const posterior = await sampleChains(context, {
    task: chain,
    shared: market,
    settings: estimate,
    width: readings.length,
    watched: readings.filter(({ group, watched }) => group ?? watched).length,
    names: readings.map(({ name }) => name),
    detail: { width: 2 * count * after, most: countWithin(MOST_DETAIL / (2 * count * after), 100, 800) },
    warmUp: 100,
    perTask: countWithin(4e8 / work, 5, 100),
    least: 400,
    cap: countWithin(8e10 / work, 1000, 10_000),
    progress: [0, until],
  });
  const places = new Map(readings.map(({ name }, k) => [name, k]));
  return {
    market,
    model,
    posterior,
    readings,
    draws: (name) => drawsOf(posterior.draws, places.get(name) ?? NaN),
    paths(product, period) {
      const at = product * after + period - market.launch;
      return { sold: drawsOf(posterior.details, at), without: drawsOf(posterior.details, count * after + at) };
    },
  };
}
