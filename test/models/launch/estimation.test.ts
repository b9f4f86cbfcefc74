import assert from 'node:assert/strict';
import { climb, polish, positionAt } from '../../../src/optimisation/bhhh';
import { stretched, walkRidge } from '../../../src/optimisation/profile-likelihood';
import { LAPSE } from '../../../src/models/launch/model/filter';
import { logLikelihoods } from '../../../src/models/launch/model/likelihood';
import {
  addedGoodwill,
  beliefVariance,
  learningRate,
  lift,
  noveltyAt,
  signalVariance,
} from '../../../src/models/launch/model/inputs';
import { between, placeOn, stratum } from '../../../src/models/launch/model/programme/axis';
import { placeAmong } from '../../../src/models/launch/model/programme/goodwill-grid';
import { policyAt, resolutionOf, solve } from '../../../src/models/launch/model/programme/solve';
import { CEREAL } from '../../../src/models/launch/model/simulate';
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

describe('the likelihood near the edge of exit', () => {
  it('has no ripples where advertising is weak, goodwill steady and the future counts for much', () => {
    const weak = { elasticity: 0.3, effectiveness: 2, saturation: 100, carryover: 0.75, goodwillNoise: 0.1 };
    const calm = { count: 1, noise: 0.15, localNoise: 0, sd: 0.4, discount: 0.992, advertisingError: 0.2 };
    const design = { ...PAPER, established: 3, launches: 12, newOffset: 0, newSpread: 0.3 };
    const { model, products } = pastLaunches(1, design, { ...weak, ...calm });
    const values = Array.from({ length: 24 }, (_, i) =>
      sum(logLikelihoods({ ...model, effectiveness: 2 * 1.003 ** i }, products)),
    );
    values.slice(2).forEach((value, i) => near(value - 2 * values[i + 1] + values[i], 0, 0.25));
  });
});

describe('the search for a maximum', () => {
  const bounds = { low: Float64Array.of(-5, -5), high: Float64Array.of(5, 5) };
  const search = async (termsAt, start) => {
    const evaluate = async (points) => points.map((point) => Float64Array.from(termsAt(point)));
    const [terms] = await evaluate([start]);
    const top = await polish(await climb(positionAt(start, terms), bounds, evaluate, 50), bounds, evaluate);
    return top;
  };

  const sample = Array.from({ length: 2000 }, (_, i) => 2 + 0.5 * stratum(i, 2000));
  const termsAt = ([centre, logSd]) => sample.map((one) => Math.log(density(one - centre, Math.exp(2 * logSd))));

  it('finds the mean and spread of a normal sample, and their curvature', async () => {
    const top = await search(termsAt, Float64Array.of(0, 0));
    const spread = (variance(sample) * 1999) / 2000;
    near(top.point[0], sum(sample) / 2000, 0.004);
    near(top.point[1], Math.log(spread) / 2, 0.004);
    near(top.curvature[0], 2000 / spread, 0.03 * top.curvature[0]);
    near(top.curvature[3], 4000, 0.03 * 4000);
  });

  it('does not take a spike at the top for precision', async () => {
    const spiked = (point) => [...termsAt(point), 3 * Math.exp(-1e6 * (point[0] - 2) ** 2)];
    const { curvature } = await search(spiked, Float64Array.of(2, Math.log(0.5)));
    assert.ok(curvature[0] > 8000 && curvature[0] < 2.05 * 8000, String(curvature[0]));
  });

  it('widens the errors where a sharp top stands on a long ridge', async () => {
    const termsAt = ([x, y]) => [0.5 * Math.exp(-200 * x * x) - 2 * x * x, -200 * (y - 2 * x) ** 2];
    const evaluate = async (points) => points.map((point) => Float64Array.from(termsAt(point)));
    const origin = new Float64Array(2);
    const top = {
      ...positionAt(origin, Float64Array.from(termsAt(origin))),
      curvature: Float64Array.of(1804, -800, -800, 400),
    };
    const local = Float64Array.of(400, 800, 800, 1804).map((entry) => entry / (1804 * 400 - 800 ** 2));
    const covariance = stretched(local, top, await walkRidge(top, 0, bounds, evaluate));
    near(covariance[0], 1 / 5, 0.03);
    near(covariance[1] / covariance[0], 2, 0.05);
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
      '\ngoodwill { effectiveness = 0.795; saturation = 4.608 }\nestimate { advertisingError = 0.05 }';
    const { table, summary, checks } = await fit(held, files);
    const rows = table('parameters').filter(({ name }) => name in truth);
    assert.equal(rows.filter(({ source }) => source === 'estimated').length, 6);
    for (const { name, estimate, sd, lower, upper } of rows) {
      near(estimate, truth[name], 3 * sd);
      assert.ok(lower <= estimate && estimate <= upper && sd < 0.3 * estimate, `${name}: ${estimate} ± ${sd}`);
    }
    assert.equal(summary.converged, true);
    assert.ok(Number(summary.valueLower) < Number(summary.value) && Number(summary.value) < Number(summary.valueUpper));
    assert.equal(checks.find(({ title }) => title === 'Fit')?.verdict, 'good');
  });
});
