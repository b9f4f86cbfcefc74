import { intervalOf } from '../../../inference/mcmc/diagnostics';
import type { FitContext, Fitted } from '../../../fitting/kind';
import { recoupTable } from '../decide/recoup';
import { stateOf } from '../decide/what-if';
import { BENCHMARKS } from '../model/build-model';
import type { MarketProblem } from '../model/market';
import { reportOf } from '../report/report';
import { sample } from './chain';
import { arrivalsOf, effectsOf, isClear, widthOf } from './effects';
import type { MarketResults } from './results';
import { forecast } from './side-fits/forecast';
import { excessOf, lossesOf, placebo, placeboPlan, type PlaceboSide } from './side-fits/placebos';
import { priorChanges } from './side-fits/prior-changes';
import { widened } from './widen';

/** A posterior this wide, as a share of the prior, has learnt little. */
const MOSTLY_PRIOR = 0.6;

/** The posterior, widened by what the placebos find. */
export async function sampleWithPlacebos(
  prepared: MarketProblem,
  context: FitContext,
): Promise<Pick<MarketResults, 'fit' | 'placebo' | 'priors' | 'mostlyPrior'>> {
  const { market, estimate } = prepared;
  const sampled = await sample(prepared, context, 0.7);
  const { length, periods } = placeboPlan(market, estimate.placebos);
  const inputs = periods.map((period) => ({ period, length }));
  const [runs, priors] = await Promise.all([
    Promise.all(context.start({ stage: 'Trying placebo launches', task: placebo, shared: market, inputs, until: 0.8 })),
    // On this thread, while the pool works.
    Promise.resolve(priorChanges(market, sampled.model)),
  ]);
  const excess = { 'own-brand': excessOf(runs, 'own-brand'), rivals: excessOf(runs, 'rivals') };
  const fit = widened(sampled, excess);
  const [early, before, after] = [
    effectsOf(sampled, 'earlyEffect', 'all'),
    effectsOf(sampled, 'effect', 'all'),
    effectsOf(fit, 'effect', 'all'),
  ];
  const ratio = (side: PlaceboSide): number =>
    widthOf(intervalOf(after.parts[side])) / widthOf(intervalOf(before.parts[side])) || 1;
  const real = { period: market.launch, converged: true, ...lossesOf(market, early.changes, early.bases) };
  return {
    fit,
    priors,
    mostlyPrior: priors.map(
      (prior, j) => prior !== undefined && widthOf(before.intervals[j]) > MOSTLY_PRIOR * widthOf(intervalOf(prior)),
    ),
    placebo: { length, real, runs, widening: { 'own-brand': ratio('own-brand'), rivals: ratio('rivals') } },
  };
}

export async function fit(prepared: MarketProblem, context: FitContext): Promise<Fitted> {
  const { market, estimate, count } = prepared;
  const found = await sampleWithPlacebos(prepared, context);
  const window = effectsOf(found.fit, 'effect', count);
  const late = effectsOf(found.fit, 'lateEffect', count);
  const arrived = arrivalsOf(found.fit, late);
  const settled = arrived.every((done, j) => done || !(isClear(window.intervals[j]) || isClear(late.intervals[j])));

  const variants = [{}, ...(estimate.benchmarks ? BENCHMARKS.map((benchmark) => ({ benchmark })) : [])];
  const losses = settled ? late : window;
  const measured = losses.intervals.map((interval, j) =>
    found.mostlyPrior[j] ? { ...interval, upper: Infinity } : interval,
  );
  // Both at once, and the longest tasks first.
  const [recoup, forecasts] = await Promise.all([
    recoupTable(
      found.fit,
      { ...losses, intervals: measured },
      settled ? 'once settled' : 'in the window',
      context,
      0.85,
    ),
    Promise.all(
      context.start({ stage: 'Comparing forecasts', task: forecast, shared: market, inputs: variants, until: 0.99 }),
    ),
  ]);
  const analysis = { ...prepared, ...found, window, late, arrived, settled, forecasts, recoup };
  return { report: reportOf(analysis), state: stateOf(analysis) };
}
