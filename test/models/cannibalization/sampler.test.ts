import assert from 'node:assert/strict';
import { diagnose } from '../../../src/inference/mcmc/diagnostics';
import { kalmanFilter, smoothedCovariances, smoothedMeans } from '../../../src/inference/filters/kalman';
import {
  dynamicsOf,
  jointSettlingTime,
  priorRanks,
  settlingTime,
} from '../../../src/models/cannibalization/model/dynamics';
import { Filter } from '../../../src/models/cannibalization/model/filter';
import { observedOf, stateSpaceOf } from '../../../src/models/cannibalization/estimate/side-fits/forecast';
import { errorCovariance } from '../../../src/models/cannibalization/estimate/gibbs/market-step';
import { modelOf } from '../../../src/models/cannibalization/model/equations';
import { Regression } from '../../../src/models/cannibalization/model/regression';
import { Sampler } from '../../../src/models/cannibalization/estimate/gibbs/sampler';
import { startingState } from '../../../src/models/cannibalization/estimate/gibbs/state';
import { Random } from '../../../src/numerics/random';
import { mean, sum, variance } from '../../../src/numerics/statistics';
import { coverageOf, preparedOf, sampleOnly } from './coverage';
import { paperMarket, specOf } from './markets';

const near = (found: number, wanted: number, tolerance: number, what = '') =>
  assert.ok(Math.abs(found - wanted) <= tolerance, `${what}: ${found} is not within ${tolerance} of ${wanted}`);

const ERROR_VARIANCE = 0.003;

/** One equation with a trend, every route, and a run of missing sales across the launch. */
async function equationCase(form: string) {
  const { csv } = paperMarket(new Random(3), true, { count: 3, weeks: 50, launch: 30 });
  const { market } = await preparedOf(specOf('[price]', `baseline { form = "${form}"; trend = true }`), csv);
  market.products[1].sales.fill(NaN, 28, 33);
  const model = modelOf(market);
  const equation = model.equations[1];
  const random = new Random(4);
  const ranks = { carry: 0.6, persistence: 0.4, drift: 0.8, trend: 0.9, damping: 0.1, wobble: 0.9, varying: 0.9 };
  const dynamics = dynamicsOf(ranks, equation, model);
  const coefficients = Float64Array.from(equation.columns, () => 0.05 * random.normal());
  const filter = new Filter(equation);
  const pathOf = (weights: Float64Array) => (
    filter.setInputs(weights, () => true),
    filter.path(dynamics, new Float64Array(50))
  );
  /** By the general filter, with the coefficients known. */
  function general(weights: Float64Array) {
    const path = pathOf(weights);
    const covariance = new Float64Array(9).fill(ERROR_VARIANCE);
    const parameters = {
      dynamics: [dynamics, dynamics],
      paths: [path, path],
      covariance,
      market: { rate: 1, variance: 0 },
    };
    const space = stateSpaceOf(model, parameters, [1], 0);
    const periods = kalmanFilter(space, observedOf(model, [1], 0, 50));
    return { space, periods, path, logLikelihood: sum(periods.map((period) => period.logLikelihood)) };
  }
  return { equation, dynamics, coefficients, filter, general, random };
}

describe('the cannibalization sampler', function () {
  this.timeout(300_000);

  for (const form of ['proportional', 'plain']) {
    it(`integrates out the states and the launch's effect as the general filter does (${form})`, async () => {
      const { equation, dynamics, coefficients, filter, general } = await equationCase(form);
      // The log likelihood is quadratic in the two effects, so six values of it give its integral over their prior.
      const at = (a: number, b: number) => {
        coefficients.set([a * equation.columns[0].sd, b * equation.columns[1].sd]);
        return general(coefficients).logLikelihood - (a * a + b * b) / 2;
      };
      const [centre, ga, gb] = [at(0, 0), (at(1, 0) - at(-1, 0)) / 2, (at(0, 1) - at(0, -1)) / 2];
      const [aa, bb] = [2 * centre - at(1, 0) - at(-1, 0), 2 * centre - at(0, 1) - at(0, -1)];
      const ab = at(1, 0) + at(0, 1) - at(1, 1) - centre;
      const determinant = aa * bb - ab * ab;
      const wanted =
        centre + (bb * ga * ga - 2 * ab * ga * gb + aa * gb * gb) / (2 * determinant) - Math.log(determinant) / 2;
      filter.setInputs(coefficients, (_, k) => k > 1);
      near(filter.run(dynamics, ERROR_VARIANCE) - (45 / 2) * Math.log(2 * Math.PI), wanted, 1e-6);
    });
  }

  it("filters every column so that their products give the general filter's likelihood", async () => {
    const { equation, dynamics, coefficients, filter, general } = await equationCase('proportional');
    const regression = new Regression(
      equation.columns.map(({ route }) => route),
      equation,
    );
    equation.columns.forEach(({ values }, k) => regression.setColumn(k, values));
    regression.setResponse(equation.values, new Float64Array(50));
    filter.run(dynamics, ERROR_VARIANCE);
    regression.filter(dynamics, filter.gains);
    const { gram, stride } = regression;
    let gain = 0;
    coefficients.forEach((a, i) => {
      gain += a * gram[coefficients.length * stride + i];
      coefficients.forEach((b, j) => (gain -= (a * b * gram[Math.max(i, j) * stride + Math.min(i, j)]) / 2));
    });
    near(gain, general(coefficients).logLikelihood - general(coefficients.map(() => 0)).logLikelihood, 1e-6);
  });

  it('counts nothing for the padding after a span of any length', async () => {
    const { dynamics, random } = await equationCase('proportional');
    const columns = [0, 1, 2].map(() => new Float64Array(70).map(() => random.normal()));
    const gramOf = (end: number, seen: number) => {
      const regression = new Regression(['gap', 'base'], { start: 0, end });
      columns.forEach((values, k) => regression.setColumn(k, values));
      regression.filter(dynamics, new Float64Array(5 * seen).fill(0.1));
      return regression.gram.slice();
    };
    for (const seen of [62, 63, 64, 65]) assert.deepEqual(gramOf(seen, seen), gramOf(70, seen));
  });

  it("draws sales that equal the known ones, and have the smoother's moments elsewhere", async () => {
    const { equation, dynamics, coefficients, filter, general, random } = await equationCase('proportional');
    const { space, periods, path } = general(coefficients);
    filter.run(dynamics, ERROR_VARIANCE);
    const draws = Array.from(
      { length: 4000 },
      () => (filter.draw(dynamics, ERROR_VARIANCE, random), filter.sales.slice()),
    );
    const [means, covariances] = [smoothedMeans(space, periods), smoothedCovariances(space, periods)];
    equation.values.forEach((value, t) => {
      if (!Number.isNaN(value)) return near(draws[0][t], value, 1e-8);
      const drawn = draws.map((draw) => draw[t]);
      const spread = covariances[t + 1][0] + 2 * covariances[t + 1][2] + covariances[t + 1][12];
      near(mean(drawn), path[t] + means[t + 1][0] + means[t + 1][2], 4.5 * Math.sqrt(spread / 4000));
      near(variance(drawn) / spread, 1, 4.5 * Math.sqrt(2 / 4000));
    });
  });

  it('has the same posterior with the market step and without, where nothing is shared but errors', async () => {
    const { csv } = paperMarket(new Random(5), true, { count: 3, weeks: 60, launch: 35 });
    const sampler = new Sampler(modelOf((await preparedOf(specOf('[]', 'baseline { form = "plain" }'), csv)).market));
    const [whole, without] = [true, false].map((marketStep) => {
      const random = new Random(6);
      const state = startingState(sampler.model, random);
      const rows = Array.from({ length: 3100 }, () => {
        if (marketStep) sampler.sweep(state, random);
        else for (const step of sampler.steps) step.update(state, random);
        const [, first, second] = state.equations;
        const effect = first.coefficients[0] + second.coefficients[0];
        return [effect, effect ** 2, errorCovariance(state)[5], first.ranks.drift, mean(first.errors) ** 2];
      }).slice(100);
      return rows[0].map((_, k) =>
        diagnose(
          Float64Array.from(rows, (row) => row[k]),
          1,
        ),
      );
    });
    whole.forEach((one, k) =>
      near(one.estimate, without[k].estimate, 4 * Math.hypot(one.mcse, without[k].mcse), `${k}`),
    );
  });

  it('draws from the prior when no sales are known, which a wrong Jacobian or conditional would spoil', async () => {
    const { csv } = paperMarket(new Random(5), true, { count: 3, weeks: 24, launch: 14 });
    const model = modelOf((await preparedOf(specOf('[price]', 'baseline { season = true }'), csv)).market);
    for (const { values } of model.equations) values.fill(NaN);
    const [sampler, random] = [new Sampler(model), new Random(8)];
    const state = startingState(model, random);
    const { prior, columns } = model.equations[1];
    // V is inverse Wishart with 10 degrees for 3 rows, so a diagonal entry has 10/6 of the prior's scale for its mean.
    const rows = Array.from({ length: 5000 }, () => {
      sampler.sweep(state, random);
      const { ranks, shrinkage, coefficients, errors } = state.equations[1];
      const covariance = errorCovariance(state);
      const uniform = [
        ranks.carry,
        ranks.persistence,
        ranks.drift,
        ranks.trend,
        state.market.size,
        state.market.season,
      ];
      return [
        ...uniform.flatMap((rank) => [2 * rank, 12 * (rank - 0.5) ** 2]),
        (shrinkage.season / 1.2) ** 2,
        (coefficients[0] / columns[0].sd) ** 2,
        (0.6 * covariance[4]) / prior.noise ** 2,
        (9 * covariance[5] ** 2) / (covariance[4] * covariance[8]),
        errors[20] ** 2 / covariance[4],
      ];
    }).slice(100);
    rows[0].forEach((_, k) => {
      const { estimate, mcse } = diagnose(
        Float64Array.from(rows, (row) => row[k]),
        1,
      );
      assert.ok(mcse < 0.06, `${k} is vague`);
      near(estimate, 1, 4 * mcse, `${k}`);
    });
  });

  it("recovers the paper's parameters in its plain form", async () => {
    const { csv, products } = paperMarket(new Random(7), true, { count: 4, weeks: 260, launch: 120 });
    const more = 'baseline { form = "plain"; season = false }\nestimate { chains = 1; draws = 400 }';
    const fit = await sampleOnly(specOf('[price, advertising]', more), csv);
    const errors = products.flatMap(({ name, carry, noise, persistence, shortRun, longRun }, j) =>
      Object.entries({
        [`adjustment[${name}]`]: carry - 1,
        [`errorSd[${name}]`]: noise,
        [`shortRun[price, ${name}]`]: shortRun[0] / 0.5,
        [`longRun[advertising, ${name}]`]: longRun[1] / 20,
        ...(j === 0 ? { 'persistence[New]': persistence } : {}),
      }).map(([parameter, real]) => {
        const { estimate, sd } = diagnose(fit.draws(parameter), 1);
        near(estimate, real, 4 * sd, parameter);
        assert.ok(sd < 0.35 * Math.abs(real), `${parameter} is vague`);
        return (estimate - real) / sd;
      }),
    );
    near(Math.sqrt(mean(errors.map((error) => error ** 2))), 1, 0.6);
  });

  it('gives the launch its whole effect at once in the benchmark without gradual adjustment', async () => {
    const { csv } = paperMarket(new Random(3), true, { count: 3, weeks: 50, launch: 30 });
    const { market } = await preparedOf(specOf('[]'), csv);
    const [full, instant] = [modelOf(market), modelOf(market, { benchmark: 'instant-adjustment' })];
    assert.ok(full.equations[1].columns[1].values[30] < 0.5);
    assert.deepEqual([...instant.equations[1].columns[1].values.subarray(29, 32)], [0, 1, 1]);
    assert.equal(dynamicsOf(priorRanks(new Random(1)), instant.equations[1], instant).persistence, 0);
  });

  it('covers the realised sources of simulated markets', async () => {
    const rows = [];
    for (let index = 0; index < 6; index++) rows.push(...(await coverageOf(index, 120)));
    assert.ok(mean(rows.map(({ covered }) => Number(covered))) >= 0.75);
    assert.ok(mean(rows.map(({ error }) => Math.abs(error))) < 0.12);
  });

  it("gives the paper's times to settle (Table 5)", () => {
    assert.deepEqual(
      [0.904, 0.969, 0.877].map((persistence) => Math.round(settlingTime(persistence))),
      [23, 73, 18],
    );
    const mixed = (size: number) =>
      jointSettlingTime([
        { size: 1, persistence: 0.904 },
        { size, persistence: 0 },
      ]);
    near(mixed(0), settlingTime(0.904), 0.05);
    near(0.904 ** mixed(3), 0.4, 0.001);
  });
});
