import assert from 'node:assert/strict';
import { LAPSE } from '../../../src/models/launch/estimation/filter';
import { logLikelihoods } from '../../../src/models/launch/estimation/likelihood';
import {
  addedGoodwill,
  beliefVariance,
  learningRate,
  lift,
  noveltyAt,
  signalVariance,
} from '../../../src/models/launch/inputs';
import { between, placeOn } from '../../../src/models/launch/programme/axis';
import { placeAmong } from '../../../src/models/launch/programme/goodwill-grid';
import { policyAt, resolutionOf, solve } from '../../../src/models/launch/programme/solve';
import { CEREAL } from '../../../src/models/launch/simulate';
import { normalCdf } from '../../../src/numerics/distributions';
import { Random } from '../../../src/numerics/random';
import { sum, variance } from '../../../src/numerics/statistics';
import { fit } from '../../support/specs';
import { near, PAPER, pastLaunches } from './designs';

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
    near(found, expected + 5 * Math.log((1 - LAPSE) * (1 - LAPSE / 2)), 1e-3);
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
        const surprise = shocks[age] - noveltyAt(model, age) - lift(model, added) - belief;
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
    near(sum(logLikelihoods(model, [productOf(0, advertising, shocks, true)])), Math.log(total / draws), 0.1);
  });

  it('is finite for advertising and exits that no policy would choose', () => {
    const odd = [productOf(0, [0, 900, 0.001], [-14, 3, -20]), productOf(null, [5, 5], [-2, -2], true)];
    assert.ok(logLikelihoods(CEREAL, odd).every(Number.isFinite));
  });
});

describe('estimation from past launches', () => {
  it('recovers what the spec leaves out within three standard errors, and holds the rest', async () => {
    const { spec, files, truth } = pastLaunches(
      1,
      { ...PAPER, established: 6, launches: 12, periods: 14, launchPeriods: 6 },
      { count: 5 },
    );
    const held =
      spec.replace('margin = 1', 'margin = 1; novelty = [0.42, 0.463]') +
      '\ngoodwill { saturation = 4.608 }\nestimate { advertisingError = 0.05 }';
    const { table, summary, checks } = await fit(held, files);
    const rows = table('parameters').filter(({ name }) => name in truth);
    assert.equal(rows.filter(({ source }) => source === 'estimated').length, 7);
    for (const { name, estimate, sd, lower, upper } of rows) {
      near(estimate, truth[name], 3 * sd);
      assert.ok(lower <= estimate && estimate <= upper && sd < 0.3 * truth[name], name);
    }
    assert.equal(summary.converged, true);
    assert.ok(Number(summary.valueLower) < Number(summary.value) && Number(summary.value) < Number(summary.valueUpper));
    assert.equal(checks.find(({ title }) => title === 'Fit')?.verdict, 'good');
  });
});
