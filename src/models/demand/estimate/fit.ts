import type { FitContext, Fitted, Task } from '../../../fitting/kind';
import {
  type AverageMarket,
  averageMarketOf,
  type Profits,
  profitsOf,
  typicalMarketOf,
} from '../decide/average-market';
import { effectsOf, meanElasticityAt, type PriceEffects } from '../decide/effects';
import { sampleOf } from '../decide/intervals';
import { runScenario, type ScenarioResult } from '../decide/scenario-totals';
import { stateOf } from '../decide/state';
import type { DemandSystem, Names, ObservedMarket } from '../model/model';
import { reportOf } from '../report/report';
import type { PreparedDemand } from '../spec/prepare';
import { estimate } from './estimate';
import { firstStagesOf, uninstrumented } from './precision';
import { shocksOf } from './shocks';

/** The work allowed for the sample of markets behind a scenario's intervals. */
const SAMPLE_WORK = 1.2e5;

interface FittedMarkets {
  readonly model: DemandSystem;
  readonly markets: readonly ObservedMarket[];
  readonly names: Names;
}

type DemandJob = { readonly effects: true } | { readonly average: AverageMarket } | PreparedDemand['scenarios'][number];

/** One task for all three, so that they share a round. */
export const postEstimation: Task<FittedMarkets, DemandJob, PriceEffects | Profits | ScenarioResult> = {
  name: 'demand.work-out',
  run({ model, markets, names }, job) {
    if ('effects' in job) return effectsOf(model, markets, names.products.length);
    if ('average' in job) return profitsOf(model, job.average);
    const changed = job.markets.map((m) => markets[m]);
    return runScenario(model, names, job.scenario, changed, sampleOf(model, changed, SAMPLE_WORK, true));
  },
};

export async function fit(prepared: PreparedDemand, context: FitContext): Promise<Fitted> {
  const { design, names } = prepared;
  const found = await estimate(prepared, context);
  const { model, markets } = found;
  const average = averageMarketOf(model, markets);
  const [effects, profits, ...scenarios] = (await context.round<FittedMarkets, DemandJob, unknown>({
    stage: 'Working out elasticities, profits and scenarios',
    task: postEstimation,
    shared: { model, markets, names },
    inputs: [{ effects: true }, { average }, ...prepared.scenarios],
    until: 0.97,
  })) as [PriceEffects, Profits, ...ScenarioResult[]];

  const { coefficients, sd } = uninstrumented(design, found.evaluation.utilities);
  const point = { ...model.estimate, price: coefficients[0], nesting: design.endogenous > 1 ? coefficients[1] : 0 };
  const plain = { price: point.price, sd, elasticity: meanElasticityAt(model, markets, point) };
  const shocks = shocksOf(prepared, found);
  const slopesDown = effects.elasticity.estimate < 0 && Number.isFinite(effects.markup.estimate);
  const firstStages = firstStagesOf(design);
  const estimation = { prepared, estimate: found, firstStages, plain, shocks };
  const report = reportOf({ ...estimation, effects, slopesDown, average, profits, scenarios });
  const typical = slopesDown ? typicalMarketOf(prepared, found, shocks, effects, average) : undefined;
  return { report, state: stateOf(model, markets, names, typical) };
}
