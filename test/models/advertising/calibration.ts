// Simulation-based calibration (Talts et al. 2018): where the truth is drawn from the prior and the sales from the
// model, an exact sampler ranks the truth uniformly among its draws.
import { SEVEN } from '../../../src/models/advertising/estimate/compare';
import { linearPart } from '../../../src/models/advertising/estimate/counterfactuals';
import { quickSample } from '../../../src/models/advertising/estimate/sampler';
import { type Draw, States } from '../../../src/models/advertising/estimate/states';
import { type Model, modelOf } from '../../../src/models/advertising/model/model';
import { readingsOf } from '../../../src/models/advertising/model/quantities';
import { Replay } from '../../../src/models/advertising/model/replay';
import { Random } from '../../../src/numerics/random';
import { mean } from '../../../src/numerics/statistics';
import { campaign, DATA } from './campaigns';
import { csv, prepared, specOf } from './support';

/** Every reported parameter, goodwill at two times, and the first theme's contribution. */
function quantitiesOf({ likelihood, model }: States, draw: Draw) {
  const replay = new Replay(model.shape, model.stage);
  replay.enter(draw);
  replay.run();
  const goodwill = replay.goodwill.slice();
  const parameters = readingsOf(likelihood).filter(({ group }) => !['Controls', 'Baseline'].includes(group));
  return {
    goodwill,
    values: {
      ...Object.fromEntries(parameters.map((one) => [one.name, one.read()])),
      control: draw.coefficients[0],
      intercept: draw.coefficients[1],
      'goodwill[10]': goodwill[10],
      'goodwill[last]': goodwill.at(-1)!,
      contribution: replay.run(0) - replay.runScaled(0, 0, model.campaign.windows[0]),
    } as Record<string, number>,
  };
}

function ranksOf(design: Model, random: Random) {
  const states = new States(design);
  const point = new Float64Array(states.likelihood.size);
  point.set(states.likelihood.parameters.draw(random));
  const { values } = states.draw({ point, seed: 1 });
  const { start, startSd, shockSd, noise } = states.dynamicsAt();
  const { size } = design.shape;
  const shocks = new Float64Array((design.stage.periods + 1) * size).map((_, at) =>
    at < size ? start[at] + startSd[at] * random.normal() : shockSd[at % size] * random.normal(),
  );
  const coefficients = Float64Array.from(design.regressors, ({ priorSd }) => priorSd * random.normal());
  const truth = quantitiesOf(states, { values, shocks, coefficients });
  const linear = linearPart(design, coefficients);
  // The priors stay those of the design's own sales.
  const model = { ...design, sales: truth.goodwill.map((one, t) => one + linear[t] + noise ** 0.5 * random.normal()) };
  const fitted = new States(model);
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
