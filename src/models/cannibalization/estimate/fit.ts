import { intervalOf } from '../../../inference/mcmc/diagnostics';
import type { FitContext, Fitted } from '../../../fitting/kind';
import { recoupTable } from '../decide/recoup';
import { stateOf } from '../decide/what-if';
import { BENCHMARKS } from '../model/build-model';
import type { MarketProblem } from '../model/market';
import { splitDraws } from '../model/sources';
import { headlineOf } from '../report/headline';
import { draftReport } from '../report/report';
import { arrivalsOf, effectsOf, isClear, widthOf } from './effects';
import { withFirstAnswer } from './first-answer';
import { type MarketPosterior, sample } from './posterior';
import type { MarketResults } from './results';
import { forecast, type ForecastAccuracy } from './side-fits/forecast';
import { excessOf, lossesOf, placebo, placeboPlan, type PlaceboSide } from './side-fits/placebos';
import { priorChanges } from './side-fits/prior-changes';
import { widened } from './widen';

/** A posterior this wide, as a share of the prior, has learnt little. */
const MOSTLY_PRIOR = 0.6;

/** The posterior, widened by what the placebos find. */
export async function withPlacebos(
  sampled: MarketPosterior,
  count: number,
  context: FitContext,
): Promise<Pick<MarketResults, 'fit' | 'placebo' | 'priors' | 'mostlyPrior'>> {
  const { market } = sampled;
  const { length, periods } = placeboPlan(market, count);
  const inputs = periods.map((period) => ({ period, length }));
  const [runs, priors] = await Promise.all([
    Promise.all(
      context.start({ stage: 'Trying placebo launches', task: placebo, shared: market, inputs, until: 0.86 }),
    ),
    // On this thread, while the pool works.
    Promise.resolve().then(() => priorChanges(market, sampled.model)),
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

function forecastsOf(
  { market, posterior }: MarketPosterior,
  benchmarks: boolean,
  context: FitContext,
): Promise<ForecastAccuracy[]> {
  const { states } = posterior;
  const inputs = [
    { sums: states.map(({ sums }) => sums) },
    ...(benchmarks ? BENCHMARKS.map((benchmark, k) => ({ benchmark, from: states[k % states.length].gibbs })) : []),
  ];
  return Promise.all(
    context.start({ stage: 'Comparing forecasts', task: forecast, shared: market, inputs, until: 0.95 }),
  );
}

export async function fit(prepared: MarketProblem, context: FitContext): Promise<Fitted> {
  const { market, estimate, count } = prepared;
  const watching = withFirstAnswer(context, (changes) =>
    headlineOf(prepared, { changes, counted: changes.map(() => true), parts: splitDraws(market.products, changes) }),
  );
  const sampled = await sample(prepared, watching, 0.78);
  // The forecasts queue behind the placebos, and keep the pool at work while this thread writes the report.
  const [placebos, forecasting] = [
    withPlacebos(sampled, estimate.placebos, context),
    forecastsOf(sampled, estimate.benchmarks, context),
  ];
  forecasting.catch(() => undefined);
  const found = await placebos;
  const window = effectsOf(found.fit, 'effect', count);
  const late = effectsOf(found.fit, 'lateEffect', count);
  const arrived = arrivalsOf(found.fit, late);
  const settled = arrived.every((done, j) => done || !(isClear(window.intervals[j]) || isClear(late.intervals[j])));
  const results = { ...prepared, ...found, naming: context.naming, window, late, arrived, settled };

  const losses = settled ? late : window;
  const intervals = losses.intervals.map((interval, j) =>
    found.mostlyPrior[j] ? { ...interval, upper: Infinity } : interval,
  );
  const [recoup, forecasts, { finish, state }] = await Promise.all([
    recoupTable(found.fit, { ...losses, intervals }, settled ? 'once settled' : 'in the window', context, 0.99),
    forecasting,
    Promise.resolve().then(() => ({ finish: draftReport(results), state: stateOf(results) })),
  ]);
  return { report: finish({ forecasts, recoup }), state };
}
