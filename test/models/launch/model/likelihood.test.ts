import assert from 'node:assert/strict';
import { LAPSE } from '../../../../src/models/launch/model/filter';
import {
  addedGoodwill,
  beliefVariance,
  learningRate,
  lift,
  ageEffectAt,
  signalVariance,
} from '../../../../src/models/launch/model/inputs';
import { logLikelihoods } from '../../../../src/models/launch/model/likelihood';
import { between, placeOn } from '../../../../src/models/launch/model/programme/axis';
import { placeAmong } from '../../../../src/models/launch/model/programme/goodwill-grid';
import { policyAt, resolutionOf, solve } from '../../../../src/models/launch/model/programme/solve';
import { CEREAL } from '../../../../src/models/launch/model/simulate';
import { normalCdf } from '../../../../src/numerics/distributions';
import { Random } from '../../../../src/numerics/random';
import { sum, variance } from '../../../../src/numerics/statistics';
import { assertClose } from '../../../support/close';
import { PAPER, pastLaunches } from '../designs';

const density = (error, spread) => Math.exp((-error * error) / (2 * spread)) / Math.sqrt(2 * Math.PI * spread);

const productOf = (age, advertising, shocks, scrapped = false) => ({
  name: '',
  age,
  scrapped,
  advertising: Float64Array.from(advertising),
  shocks: Float64Array.from(shocks),
  markets: Float64Array.from(shocks, () => CEREAL.count),
});

describe('the likelihood of past launches', () => {
  it('is that of a normal sample, where advertising does nothing and the product is safe', () => {
    const shocks = [-3.1, -2.2, -3.9, -2.8, -3.3];
    const found = sum(logLikelihoods({ ...CEREAL, elasticity: 0 }, [productOf(null, [0, 0, 0, 0, 0], shocks)]));
    const spread = signalVariance(CEREAL);
    const expected = -2 * Math.log(2 * Math.PI * spread) - Math.log(5) / 2 - (4 * variance(shocks)) / (2 * spread);
    assertClose(found, expected + 5 * Math.log((1 - LAPSE) * (1 - LAPSE / 2)), 1e-3);
  });

  it('is what plain simulation of the first belief and of goodwill gives, for a launch that was scrapped', () => {
    const model = { ...CEREAL, sd: 0.8, advertisingError: 0.1 };
    const [advertising, shocks] = [
      [8, 4, 0, 0],
      [-6.9, -7.6, -9, -10.8],
    ];
    const programme = solve(model, { low: -15, high: -11 }, resolutionOf(model, 1));
    const random = new Random(1);
    const above = (belief, curve, age, goodwill) => {
      const limit = between(policyAt(programme, age)[curve], placeAmong(programme.grid.funded, goodwill));
      return 1 / (1 + Math.exp((limit - belief) / Math.hypot(0.05, 0.02)));
    };
    const [draws, width] = [200_000, 4];
    let total = 0;
    for (let draw = 0; draw < draws; draw++) {
      let [belief, goodwill, weight] = [-15.5 + (width * (draw + 0.5)) / draws, 0, width];
      advertising.forEach((spend, age) => {
        const funded = goodwill + model.effectiveness * spend;
        const miss = Math.log(
          (1 + between(policyAt(programme, age).target, placeOn(programme.beliefs, belief))) / (1 + funded),
        );
        const active = above(belief, 'advertiseAbove', age, goodwill);
        const added = addedGoodwill(model, funded);
        const surprise = shocks[age] - ageEffectAt(model, age) - lift(model, added) - belief;
        weight *= above(belief, 'scrapBelow', age, goodwill);
        weight *=
          spend > 0
            ? (active * density(miss, 0.01) * model.effectiveness) / (1 + funded)
            : 1 - active * normalCdf(miss / 0.1);
        weight *= density(surprise, beliefVariance(model, age) + signalVariance(model));
        belief += learningRate(model, age) * surprise;
        goodwill = added * model.carryover * Math.exp(model.goodwillNoise * random.normal());
      });
      total += weight * (1 - above(belief, 'scrapBelow', 4, goodwill));
    }
    assertClose(sum(logLikelihoods(model, [productOf(0, advertising, shocks, true)])), Math.log(total / draws), 0.1);
  });

  it('is finite for advertising and exits that no policy would choose', () => {
    const odd = [productOf(0, [0, 900, 0.001], [-14, 3, -20]), productOf(null, [5, 5], [-2, -2], true)];
    assert.ok(logLikelihoods(CEREAL, odd).every(Number.isFinite));
  });
});

describe('the likelihood near the edge of exit', () => {
  it('has no ripples where advertising is weak, goodwill steady and the future counts for much', () => {
    const weak = { elasticity: 0.3, effectiveness: 2, saturation: 100, carryover: 0.75, goodwillNoise: 0.1 };
    const calm = { count: 1, noise: 0.15, localNoise: 0, sd: 0.4, discount: 0.992, advertisingError: 0.2 };
    const design = { ...PAPER, established: 3, launches: 12, newOffset: 0, newSpread: 0.3 };
    const { model, products } = pastLaunches(1, design, { ...weak, ...calm });
    const values = Array.from({ length: 24 }, (_, i) =>
      sum(logLikelihoods({ ...model, effectiveness: 2 * 1.003 ** i }, products)),
    );
    values.slice(2).forEach((value, i) => assertClose(value - 2 * values[i + 1] + values[i], 0, 0.25));
  });
});
