import type { FitContext, Fitted, Task } from '../../kind';
import { averageMarketOf, profitsOf, type AverageMarket, type Profits } from '../decide/average-market';
import { effectsOf, meanElasticityAt, type Effects } from '../decide/effects';
import { estimate, type Estimate } from './estimate';
import { sampleOf } from '../decide/intervals';
import type { Model, Names, Observed } from '../model/model';
import { firstStagesOf, uninstrumented, type FirstStage } from './precision';
import type { Prepared } from '../spec/prepare';
import { reportOf } from '../report/report';
import { runScenario, type ScenarioResult } from '../decide/scenario-totals';
import { shocksOf, typicalMarketOf, type Shocks } from './shocks';
import { stateOf } from '../decide/what-if';

/** Of the markets in which a scenario's intervals are worked out. */
const SAMPLE_WORK = 1.2e5;

/** All that the report is written from. */
export interface Results {
  readonly prepared: Prepared;
  readonly estimate: Estimate;
  readonly effects: Effects;
  /** Whether demand slopes downward, so that profits and scenarios have a meaning. */
  readonly sound: boolean;
  readonly firstStages: readonly FirstStage[];
  readonly plain: { readonly price: number; readonly sd: number; readonly elasticity: number };
  readonly shocks: Shocks;
  readonly average: AverageMarket;
  readonly profits: Profits;
  readonly scenarios: readonly ScenarioResult[];
}

interface Shared {
  readonly model: Model;
  readonly markets: readonly Observed[];
  readonly names: Names;
}

type Job = { readonly effects: true } | { readonly average: AverageMarket } | Prepared['scenarios'][number];

/** One task for all three, so that they share a round. */
export const workOut: Task<Shared, Job, Effects | Profits | ScenarioResult> = {
  name: 'demand.work-out',
  run({ model, markets, names }, job) {
    if ('effects' in job) return effectsOf(model, markets, names.products.length);
    if ('average' in job) return profitsOf(model, job.average);
    const changed = job.markets.map((m) => markets[m]);
    return runScenario(model, names, job.scenario, changed, sampleOf(model, changed, SAMPLE_WORK, true));
  },
};

export async function fit(prepared: Prepared, context: FitContext): Promise<Fitted> {
  const { design, names } = prepared;
  const found = await estimate(prepared, context);
  const { model, markets } = found;
  const average = averageMarketOf(model, markets);
  const [effects, profits, ...scenarios] = (await context.round<Shared, Job, unknown>({
    stage: 'Working out elasticities, profits and scenarios',
    task: workOut,
    shared: { model, markets, names },
    inputs: [{ effects: true }, { average }, ...prepared.scenarios],
    until: 0.97,
  })) as [Effects, Profits, ...ScenarioResult[]];

  const { coefficients, sd } = uninstrumented(design, found.evaluation.utilities);
  const point = { ...model.estimate, price: coefficients[0], nesting: design.endogenous > 1 ? coefficients[1] : 0 };
  const plain = { price: point.price, sd, elasticity: meanElasticityAt(model, markets, point) };
  const shocks = shocksOf(prepared, found);
  const sound = effects.elasticity.estimate < 0 && Number.isFinite(effects.markup.estimate);
  const firstStages = firstStagesOf(design);
  const report = reportOf({
    prepared,
    estimate: found,
    effects,
    sound,
    firstStages,
    plain,
    shocks,
    average,
    profits,
    scenarios,
  });
  const typical = sound ? typicalMarketOf(prepared, found, shocks, effects, average) : undefined;
  return { report, state: stateOf(model, markets, names, typical) };
}
