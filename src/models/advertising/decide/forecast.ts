import { rowOf } from '../../../numerics/matrix';
import { Random } from '../../../numerics/random';
import type { Counterfactual } from '../estimate/counterfactuals';
import { linearPart, type Model } from '../model/model';
import { drawNoise, errorSizes, standardError } from '../model/noise';
import { shapeOf, wholeOf } from '../model/schedule';
import { Simulator } from '../model/simulator';

export interface Spending {
  /** Of the coming periods, by period and theme; and any factors on it by region and theme. */
  readonly spend: Float64Array;
  readonly factors?: Float64Array;
}

/** For each plan and draw, sales in each coming period. The past goes on into them, with the same new shocks and noise for all plans. */
export function forecastsOf(
  model: Model,
  plans: readonly Spending[],
  counterfactuals: readonly Counterfactual[],
  seed: number,
): Float64Array[][] {
  const { periods, horizon, scale } = model.campaign;
  const whole = wholeOf(model);
  const simulator = new Simulator(model.structure, whole, counterfactuals[0].past);
  const { regions, columns } = shapeOf(whole);
  const past = simulator.exposure.value.slice();
  return plans.map(({ spend, factors }) => {
    const random = new Random(seed, 'advertising.forecast');
    function continued(before: Float64Array, shock: (t: number) => number): Float64Array {
      const shocks = new Float64Array((before.length / periods) * whole.periods);
      for (let row = 0; row * periods < before.length; row++) {
        shocks.set(rowOf(before, row, periods), row * whole.periods);
        for (let t = periods; t < whole.periods; t++) shocks[row * whole.periods + t] = shock(t);
      }
      return shocks;
    }
    const planned = whole.spend.slice();
    planned.set(spend, planned.length - spend.length);
    simulator.buy(planned, factors);
    for (let row = 0; row < regions * columns; row++)
      simulator.exposure.value.set(rowOf(past, row, whole.periods).subarray(0, periods), row * whole.periods);
    return counterfactuals.map(({ past: { parameters, shocks } }) => {
      const [sizes, sd] = [errorSizes(model, parameters), Math.sqrt(parameters.shockVariance[0])];
      const level = continued(shocks.level, (t) => sizes[t] * sd * standardError(parameters, random));
      const quality = continued(shocks.quality, () => parameters.qualitySd[0] * random.normal());
      simulator.enter({ parameters, shocks: { level, quality } });
      simulator.run();
      const [linear, noise, goodwill] = [
        linearPart(model, parameters),
        drawNoise(model, parameters, random),
        simulator.response.goodwill.value,
      ];
      return new Float64Array(horizon).map(
        (_, k) => scale * (linear[periods + k] + goodwill[periods + k] + noise[periods + k]),
      );
    });
  });
}
