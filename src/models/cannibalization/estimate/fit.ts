import type { FitContext, Fitted } from '../../../fitting/kind';
import { recoupTable } from '../decide/recoup';
import { stateOf } from '../decide/what-if';
import { BENCHMARKS } from '../model/build-model';
import type { MarketProblem } from '../model/market';
import { reportOf } from '../report/report';
import { sample } from './chain';
import { arrivalsOf, effectsOf, isClear } from './effects';
import { forecast } from './side-fits/forecast';
import { lossesOf, placebo, placeboPlan } from './side-fits/placebos';
import { priorChanges } from './side-fits/prior-changes';

export async function fit(prepared: MarketProblem, context: FitContext): Promise<Fitted> {
  const { market, estimate, count } = prepared;
  const main = await sample(prepared, context, 0.7);
  const window = effectsOf(main, 'effect', count);
  const late = effectsOf(main, 'lateEffect', count);
  const early = effectsOf(main, 'earlyEffect', 'all');
  const arrived = arrivalsOf(main, late);
  const settled = arrived.every((done, j) => done || !(isClear(window.intervals[j]) || isClear(late.intervals[j])));

  const { length, periods } = placeboPlan(market, estimate.placebos);
  const inputs = periods.map((period) => ({ period, length }));
  const variants = [{}, ...(estimate.benchmarks ? BENCHMARKS.map((benchmark) => ({ benchmark })) : [])];
  // All at once, and the longest tasks first.
  const [recoup, forecasts, placebos, priors] = await Promise.all([
    recoupTable(main, settled ? late : window, settled ? 'once settled' : 'in the window', context, 0.75),
    Promise.all(
      context.start({ stage: 'Comparing forecasts', task: forecast, shared: market, inputs: variants, until: 0.9 }),
    ),
    Promise.all(
      context.start({ stage: 'Trying placebo launches', task: placebo, shared: market, inputs, until: 0.99 }),
    ),
    // On this thread, while the pool works.
    Promise.resolve(priorChanges(market, main.model)),
  ]);

  const real = { period: market.launch, ...lossesOf(market, early.changes, early.bases) };
  const analysis = {
    ...prepared,
    fit: main,
    window,
    late,
    priors,
    arrived,
    settled,
    placebo: { length, real, runs: placebos },
    forecasts,
    recoup,
  };
  return { report: reportOf(analysis), state: stateOf(analysis) };
}
