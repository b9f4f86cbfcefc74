import type { PriceProblem } from '../../../economics/best-prices';
import type { FitContext, Fitted, Task } from '../../../fitting/kind';
import {
  type AverageMarket,
  averageMarketOf,
  type Profits,
  profitsOf,
  typicalMarketOf,
} from '../decide/average-market';
import { type BestPrices, bestPricesOf } from '../decide/best-prices';
import { effectsOf, meanElasticityAt, type PriceEffects } from '../decide/effects';
import { runScenario, type ScenarioResult } from '../decide/scenario-totals';
import { stateOf } from '../decide/state';
import { type DemandSystem, latest, type Names, type ObservedMarket } from '../model/model';
import { plainPreview, previewOf } from '../report/preview';
import { reportOf } from '../report/report';
import type { PreparedDemand } from '../spec/prepare';
import { estimateDemand } from './estimate-demand';
import { resize, type Resizing, sizesToTry } from './market-sizes';
import { uninstrumented } from './precision';
import { shocksOf } from './shocks';
import { isSmall, onThisThread } from './small-fit';

interface FittedMarkets {
  readonly model: DemandSystem;
  readonly markets: readonly ObservedMarket[];
  readonly names: Names;
}

type DemandJob =
  { readonly effects: true } | { readonly average: AverageMarket } | PriceProblem | PreparedDemand['scenarios'][number];

/** One task for all, so that they share a round. */
export const postEstimation: Task<FittedMarkets, DemandJob, PriceEffects | Profits | BestPrices | ScenarioResult> = {
  name: 'demand.work-out',
  run({ model, markets, names }, job) {
    if ('effects' in job) return effectsOf(model, markets, names.products.length);
    if ('scenario' in job)
      return runScenario(
        model,
        names,
        job.scenario,
        job.markets.map((m) => markets[m]),
      );
    if ('average' in job) return profitsOf(model, job.average);
    const selling = latest(markets).filter(({ firms }) => firms.includes(job.firm));
    return bestPricesOf(model, selling, names.products.length, job, (scenario) =>
      runScenario(model, names, scenario, selling),
    );
  },
};

export async function fit(prepared: PreparedDemand, given: FitContext): Promise<Fitted> {
  const context = isSmall(prepared) ? onThisThread(given) : given;
  context.preview(() => plainPreview(prepared));
  const { design, names, priceSearch, method } = prepared;
  const found = await estimateDemand(prepared, context);
  const { model, markets } = found;
  const average = averageMarketOf(model, markets);
  const questions = priceSearch.firms.flatMap((firm) => {
    const hasRivals = latest(markets).some(({ firms }) => firms.some((other) => other !== firm));
    return (hasRivals ? [false, true] : [false]).map((replies) => ({ firm, replies, bounds: priceSearch.bounds }));
  });
  const working = context.start<FittedMarkets, DemandJob, unknown>({
    stage: 'Working out elasticities, profits and scenarios',
    task: postEstimation,
    shared: { model, markets, names },
    inputs: [{ effects: true }, { average }, ...questions, ...prepared.scenarios],
    until: 0.9,
  });
  const resizing: Resizing = {
    ...{ problem: found.problem, weighting: found.weighting, start: found.evaluation.point, model, names },
    nest: design.defaultNest ? 'default' : design.endogenous > 1 ? 'given' : 'none',
    iterations: method.iterations,
    scenarios: prepared.scenarios,
  };
  const elasticity = (): number => meanElasticityAt(model, markets, model.estimate);
  const sound = found.kept.every(({ converged }) => converged) && !context.stopping('the other market sizes');
  const inputs = sound ? sizesToTry(markets) : [];
  const resizings = context.start({
    stage: 'Trying other market sizes',
    task: resize,
    shared: resizing,
    inputs,
    until: 0.97,
  });
  context.preview(() => previewOf(elasticity(), 'Its interval, profits and scenarios are still to come.'));

  const { coefficients, sd, reach } = uninstrumented(
    design,
    found.evaluation.utilities,
    design.defaultNest && model.estimate.nesting,
  );
  const point = { ...model.estimate, price: coefficients[0], nesting: design.endogenous > 1 ? coefficients[1] : 0 };
  const plain = { price: point.price, sd, reach, elasticity: meanElasticityAt(model, markets, point) };
  const shocks = shocksOf(prepared, found);

  const [effects, profits, ...rest] = (await Promise.all(working)) as [PriceEffects, Profits, ...unknown[]];
  const slopesDown = effects.elasticity.estimate < 0 && Number.isFinite(effects.markup.estimate);
  const bestPrices = slopesDown ? (rest.slice(0, questions.length) as BestPrices[]) : [];
  const scenarios = rest.slice(questions.length) as ScenarioResult[];
  const resized = (await Promise.all(resizings)).filter(() => slopesDown);
  const estimation = { prepared, naming: context.naming, estimate: found, plain, shocks };
  const report = reportOf({ ...estimation, effects, slopesDown, average, profits, scenarios, bestPrices, resized });
  const typical = slopesDown ? typicalMarketOf(prepared, found, shocks, effects, average, profits) : undefined;
  return { report, state: stateOf(model, markets, names, typical) };
}
