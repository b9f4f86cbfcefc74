// Simulation-based calibration (Talts et al. 2018): where the truth is drawn from the prior and the sales from the
// model, an exact sampler ranks the truth uniformly among its draws.
import { SEVEN } from '../../../src/models/advertising/estimate/compare';
import { quickSample } from '../../../src/models/advertising/estimate/sampler';
import { BruceStates } from '../../../src/models/advertising/estimate/bruce-states';
import { fittedOf } from '../../../src/models/advertising/estimate/states';
import { type Model, modelOf } from '../../../src/models/advertising/model/model';
import type { Draw } from '../../../src/models/advertising/model/simulator';
import { Random } from '../../../src/numerics/random';
import { mean } from '../../../src/numerics/statistics';
import { campaign, DATA } from './campaigns';
import { csv, prepared, specOf } from './support';

/** Every reported parameter, goodwill at two times, and the first theme's contribution. */
function quantitiesOf(states: BruceStates, draw: Draw) {
  const { likelihood, simulator, model } = states;
  const sales = fittedOf(states, draw);
  const goodwill = simulator.response.goodwill.value.slice();
  const [[actual], [without]] = [1, 0].map((factor) =>
    simulator.scaling(factor, model.campaign.windows[0], (total) => total, [0]),
  );
  const parameters = likelihood.parameters.quantities.filter(({ group }) => !['Controls', 'Baseline'].includes(group));
  return {
    sales,
    values: {
      ...Object.fromEntries(parameters.map((one) => [one.name, one.read()])),
      control: draw.parameters.coefficients[0],
      intercept: draw.parameters.coefficients[1],
      'goodwill[10]': goodwill[10],
      'goodwill[last]': goodwill.at(-1)!,
      contribution: actual - without,
    } as Record<string, number>,
  };
}

function ranksOf(design: Model, random: Random) {
  const states = new BruceStates(design);
  states.likelihood.logDensity(states.likelihood.parameters.drawPoint(random));
  const dynamics = states.dynamicsAt();
  const { start, startSd, shockSd, noise } = dynamics;
  const size = start.length;
  const rows = new Float64Array((design.schedule.periods + 1) * size).map((_, at) =>
    at < size ? start[at] + startSd[at] * random.normal() : shockSd[at % size] * random.normal(),
  );
  const { parameters, shocks } = states.drawWith(dynamics, rows);
  const coefficients = design.regressors.map(({ priorSd }) => priorSd * random.normal());
  const truth = quantitiesOf(states, { parameters: { ...parameters, coefficients }, shocks });
  // The priors stay those of the design's own sales.
  const model = { ...design, sales: truth.sales.map((one) => one + noise ** 0.5 * random.normal()) };
  const fitted = new BruceStates(model);
  const draws = quickSample(model, random).map((one) => quantitiesOf(fitted, fitted.draw(one)).values);
  return Object.entries(truth.values).map(([name, value]) => ({
    name,
    rank: mean(draws.map((draw) => Number(draw[name] < value))),
  }));
}

/** For each run of one of the paper's models, the share of draws below each true quantity. */
export async function calibrate(model: number, runs: number) {
  const files = { 'd.csv': csv(campaign(1, { periods: 36, themes: 2 }).rows) };
  const { campaign: known } = await prepared(specOf(`${DATA}; rivals = r`, 'theme "a0" { emotional = true }'), files);
  const design = modelOf(known, { structure: SEVEN[model - 1] });
  return Array.from({ length: runs }, (_, run) => ranksOf(design, new Random(run, 'calibration', model)));
}
