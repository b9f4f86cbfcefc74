// Fits the seven models of Bruce's Tables 4 and 5, and ranks them.
import { bridgeSample, type Evidence } from '../../../inference/mcmc/bridge-sampling';
import { diagnose } from '../../../inference/mcmc/diagnostics';
import { mean, sum, thinned } from '../../../numerics/statistics';
import { drawsOf } from '../../../fitting/posterior/chains';
import type { FitContext, Task } from '../../../fitting/kind';
import type { Campaign, Structure } from '../model/campaign';
import { type Model, modelOf } from '../model/model';
import { type Sample, sample } from './sampler';
import { sideFit } from './side-fits';
import { newSeed } from './point';
import { fittedOf, statesOf } from './states';

const paper = (dynamic: boolean, pooling: Structure['pooling'], interaction: boolean): Structure => ({
  shared: true,
  wearout: true,
  dynamic,
  pooling,
  interaction,
});

export const SEVEN: readonly Structure[] = [
  paper(false, 'none', false),
  paper(false, 'per-theme', false),
  paper(true, 'none', false),
  paper(true, 'per-theme', false),
  paper(false, 'none', true),
  paper(true, 'pairwise', false),
  paper(true, 'pairwise', true),
];

export interface Errors {
  readonly mad: number;
  readonly rmse: number;
}

export interface ComparedModel extends Evidence {
  /** The paper's number for it. */
  readonly model: number;
  readonly structure: Structure;
  readonly maxRhat: number;
  readonly inSample: Errors;
  readonly five: Errors;
  readonly ten: Errors;
}

export function errorsOf(misses: readonly number[]): Errors {
  const known = misses.filter((miss) => !Number.isNaN(miss));
  return { mad: mean(known.map(Math.abs)), rmse: Math.sqrt(mean(known.map((miss) => miss ** 2))) };
}

/** With dynamic forgetting, each point's density has its particle filter's weight, so the estimate is of the exact model. */
export const judge: Task<Model, Pick<Sample, 'points' | 'chains'>, Evidence & { inSample: Errors }> = {
  name: 'advertising.judge',
  run(model, { points, chains }, random) {
    const { campaign } = model;
    const states = statesOf(model);
    const logDensity = (point: Float64Array): number =>
      states.logWeight({ point, seed: newSeed(random) }) + states.logDensity;
    const densities = points.map((one) => one.logDensity);
    const { logMarginal, error } = bridgeSample(
      points.map(({ point }) => point),
      densities,
      chains,
      logDensity,
      random,
    );
    const fits = thinned(points, 100).map((point) => fittedOf(states, states.draw(point)));
    const misses = Array.from(campaign.sales, (sales, t) => sales - campaign.scale * mean(fits.map((fit) => fit[t])));
    const inUnits = logMarginal - (sum(model.seen) + campaign.experiments.length) * Math.log(campaign.scale);
    return { logMarginal: inUnits, error, inSample: errorsOf(misses) };
  },
};

/** Best first. With one theme there is nothing to pool or interact, which leaves models 1 and 3. */
export async function compare(
  context: FitContext,
  campaign: Campaign,
  [from, until]: readonly [number, number],
): Promise<ComparedModel[]> {
  const entries = SEVEN.map((structure, k) => ({ model: k + 1, structure })).filter(
    ({ structure }) => campaign.themes.length > 1 || (structure.pooling === 'none' && !structure.interaction),
  );
  const progress = (done: number): number => from + ((until - from) * done) / (entries.length + 2);
  const inputs = entries.map(({ structure }) => ({ ask: 'rolling', structure }) as const);
  const forecasts = await context.round({
    stage: 'Forecasting with each model',
    task: sideFit,
    shared: campaign,
    inputs,
    until: progress(2),
  });
  const comparison: ComparedModel[] = [];
  for (const [k, entry] of entries.entries()) {
    if (context.stopping('some of the models to compare')) break;
    const model = modelOf(campaign, entry);
    const subject = `model ${entry.model}`;
    const run = await sample(context, model, {
      settings: { chains: 2, draws: 600 },
      cap: 600,
      progress: [progress(k + 2), progress(k + 2.8)],
      subject,
    });
    const draws = [{ points: run.points, chains: run.chains }];
    const [judged] = await context.round({
      stage: `Weighing ${subject}`,
      task: judge,
      shared: model,
      inputs: draws,
      until: progress(k + 3),
    });
    const points = run.points.map(({ point }) => point);
    const maxRhat = Math.max(...Array.from(points[0], (_, i) => diagnose(drawsOf(points, i), run.chains).rhat));
    const [five, ten] = [5, 10].map((steps) => errorsOf(forecasts[k].errors.flatMap((row) => row.slice(0, steps))));
    comparison.push({ ...entry, ...judged, maxRhat, five, ten });
  }
  return comparison.sort((a, b) => b.logMarginal - a.logMarginal || 0);
}
