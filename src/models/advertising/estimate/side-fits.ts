// Short fits of changed models, which test the main one: forecasts of hidden periods, and another baseline.
import { intervalOf, type Interval } from '../../../inference/mcmc/diagnostics';
import type { Random } from '../../../numerics/random';
import { mean, sum, thinned } from '../../../numerics/statistics';
import type { Task } from '../../../fitting/kind';
import { type Campaign, type Structure, totalOver } from '../model/campaign';
import { linearPart, modelOf } from '../model/model';
import { drawNoise } from '../model/noise';
import { BruceStates } from './bruce-states';
import { newSeed } from './point';
import { quickSample, type Tuning } from './sampler';
import { fittedOf, statesOf } from './states';

export type SideQuestion = (
  | { readonly ask: 'holdout'; readonly until: number; readonly count: number }
  | { readonly ask: 'baseline' }
  | { readonly ask: 'rolling'; readonly structure: Structure }
) & { readonly tuning?: Tuning };

const STEPS_AHEAD = 10;

/** Forecasts of so many periods from `until` on. */
function holdout(
  campaign: Campaign,
  { until, count, tuning }: SideQuestion & { ask: 'holdout' },
  random: Random,
): Interval[] {
  const model = modelOf(campaign, { until });
  const states = statesOf(model);
  const forecasts = quickSample(model, random, tuning).flatMap(({ point }) =>
    [0, 1, 2].map(() => {
      const draw = states.draw({ point, seed: newSeed(random) });
      return { means: fittedOf(states, draw), noise: drawNoise(model, draw.parameters, random) };
    }),
  );
  return Array.from({ length: count }, (_, k) => ({
    ...intervalOf(forecasts.map(({ means, noise }) => campaign.scale * (means[until + k] + noise[until + k]))),
    estimate: campaign.scale * mean(forecasts.map(({ means }) => means[until + k])),
  }));
}

/** Each theme's contribution under the flexible baseline, and then that of all our own. */
function otherBaseline(campaign: Campaign, random: Random, tuning?: Tuning): Interval[] {
  const model = modelOf(campaign, { flexible: true });
  const states = statesOf(model);
  const [all] = campaign.windows;
  const rows = quickSample(model, random, tuning).map((point) => {
    const { simulator } = states;
    simulator.enter(states.draw(point));
    const none = totalOver(simulator.unadvertised(all), campaign.counted, all);
    const actual = simulator.scaling(1, all, (sales) => sales);
    const each = simulator.scaling(0, all, (sales, _, i) => actual[i] - sales);
    return [...each, simulator.run() - none - sum(each.filter((_, i) => !campaign.themes[i].ours))];
  });
  return rows[0].map((_, k) => intervalOf(rows.map((row) => campaign.scale * row[k])));
}

/**
 * Equations (9) and (10). The parameters come from the first three quarters of the data. From origins spread over the
 * rest, the states are filtered and then run ahead. A row holds an origin's errors, 1 to 10 periods ahead.
 */
function rollingErrors(campaign: Campaign, structure: Structure, random: Random): number[][] {
  const { periods, sales, scale } = campaign;
  const until = Math.min(periods - STEPS_AHEAD, Math.floor(0.75 * periods));
  const model = modelOf(campaign, { structure, until });
  const states = new BruceStates(model);
  const points = thinned(quickSample(model, random), 40);
  const origins = Array.from({ length: periods - STEPS_AHEAD - until + 1 }, (_, k) => until + k);
  return thinned(origins, 8).map((origin) => {
    const forecasts = points.map((point) => {
      const draw = states.draw(point, (observed) => {
        const linear = linearPart(model, states.likelihood.parameters.values());
        for (let t = until; t < origin; t++) observed[t] = sales[t] / scale - linear[t];
      });
      // Later shocks have a mean of zero, and would only add Monte Carlo error.
      for (const shocks of Object.values(draw.shocks))
        for (let first = 0; first < shocks.length; first += periods) shocks.fill(0, first + origin, first + periods);
      return fittedOf(states, draw);
    });
    return Array.from(
      { length: STEPS_AHEAD },
      (_, k) => sales[origin + k] - (scale * sum(forecasts.map((one) => one[origin + k]))) / points.length,
    );
  });
}

export const sideFit: Task<Campaign, SideQuestion, { intervals: Interval[]; errors: number[][] }> = {
  name: 'advertising.side-fit',
  run(campaign, question, random) {
    if (question.ask === 'rolling')
      return { intervals: [], errors: rollingErrors(campaign, question.structure, random) };
    const intervals =
      question.ask === 'holdout'
        ? holdout(campaign, question, random)
        : otherBaseline(campaign, random, question.tuning);
    return { intervals, errors: [] };
  },
};
