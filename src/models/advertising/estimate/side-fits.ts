// Short fits of changed models, which test the main one: forecasts of hidden periods, and another baseline.
import { intervalOf, type Interval } from '../../../inference/mcmc/diagnostics';
import type { Random } from '../../../numerics/random';
import { mean, sum, thinned } from '../../../numerics/statistics';
import type { Task } from '../../../fitting/kind';
import { type Campaign, type Structure, totalOver } from '../model/campaign';
import { linearPart, modelOf } from '../model/model';
import { quickSample } from './sampler';
import { newSeed, statesOf } from './states';

export type SideQuestion =
  | { readonly ask: 'holdout'; readonly until: number }
  | { readonly ask: 'baseline' }
  | { readonly ask: 'rolling'; readonly structure: Structure };

const STEPS_AHEAD = 10;

/** Forecasts of the periods from `until` on. */
function holdout(campaign: Campaign, until: number, random: Random): Interval[] {
  const model = modelOf(campaign, { until });
  const states = statesOf(model);
  const forecasts = quickSample(model, random).flatMap(({ point }) =>
    [0, 1, 2].map(() => {
      const draw = states.draw({ point, seed: newSeed(random) });
      const means = states.fitted(draw).map((sales) => campaign.scale * sales);
      return { means, noise: campaign.scale * Math.sqrt(draw.parameters.noiseVariance[0]) };
    }),
  );
  return Array.from({ length: campaign.periods - until }, (_, k) => ({
    ...intervalOf(forecasts.map(({ means, noise }) => means[until + k] + noise * random.normal())),
    estimate: mean(forecasts.map(({ means }) => means[until + k])),
  }));
}

/** Each theme's contribution under the flexible baseline, and then that of all. */
function otherBaseline(campaign: Campaign, random: Random): Interval[] {
  const model = modelOf(campaign, { flexible: true });
  const states = statesOf(model);
  const [all] = campaign.windows;
  const rows = quickSample(model, random).map((point) => {
    const { simulator } = states;
    simulator.enter(states.draw(point));
    const none = totalOver(simulator.unadvertised(all), campaign.counted, all);
    const actual = simulator.scaling(1, all, (sales) => sales);
    return [...simulator.scaling(0, all, (sales, _, i) => actual[i] - sales), simulator.run() - none];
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
  const states = statesOf(model);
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
      return states.fitted(draw);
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
    return {
      intervals:
        question.ask === 'holdout' ? holdout(campaign, question.until, random) : otherBaseline(campaign, random),
      errors: [],
    };
  },
};
