import assert from 'node:assert/strict';
import { kalmanFilter } from '../../../../src/inference/filters/kalman';
import { observedOf, stateSpaceOf } from '../../../../src/models/cannibalization/estimate/side-fits/forecast';
import { modelOf } from '../../../../src/models/cannibalization/model/build-model';
import { dynamicsOf } from '../../../../src/models/cannibalization/model/dynamics';
import { EquationFilter } from '../../../../src/models/cannibalization/model/likelihood';
import { FilteredRegression, roomFor } from '../../../../src/models/cannibalization/model/regression';
import { SeriesSet } from '../../../../src/models/cannibalization/model/series';
import { Random } from '../../../../src/numerics/random';
import { mean, sum, variance } from '../../../../src/numerics/statistics';
import { assertClose } from '../../../support/close';
import { smoothedCovariances, smoothedMeans } from '../../../support/kalman-smoother';
import { preparedOf } from '../coverage';
import { paperMarket, specOf } from '../markets';

const ERROR_VARIANCE = 0.003;

/** One equation with a trend, every route, and a run of missing sales across the launch. */
async function equationCase(form: string) {
  const { csv } = paperMarket(new Random(3), true, { count: 3, weeks: 50, launch: 30 });
  const { market } = await preparedOf(specOf('[price]', `baseline { form = "${form}"; trend = true }`), csv);
  market.products[1].sales.fill(NaN, 28, 33);
  const model = modelOf(market);
  const equation = model.equations[1];
  const random = new Random(4);
  const quantiles = {
    carry: 0.6,
    persistence: 0.4,
    drift: 0.8,
    trend: 0.9,
    damping: 0.1,
    effectDrift: 0.9,
    varying: 0.9,
  };
  const dynamics = dynamicsOf(quantiles, equation, model);
  const coefficients = Float64Array.from(equation.columns, () => 0.05 * random.normal());
  const filter = new EquationFilter(equation);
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

describe('an equation’s Kalman filter', () => {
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
      assertClose(filter.run(dynamics, ERROR_VARIANCE) - (45 / 2) * Math.log(2 * Math.PI), wanted, 1e-6);
    });
  }

  it("filters every column so that their products give the general filter's likelihood", async () => {
    const { equation, dynamics, coefficients, filter, general } = await equationCase('proportional');
    const regression = new FilteredRegression(filter.columns, equation, roomFor(filter.columns.length, 50));
    regression.setResponse(equation.values, new Float64Array(50));
    filter.run(dynamics, ERROR_VARIANCE);
    regression.filter(dynamics, filter.gains);
    const { gram, stride } = regression;
    let gain = 0;
    coefficients.forEach((a, i) => {
      gain += a * gram[coefficients.length * stride + i];
      coefficients.forEach((b, j) => (gain -= (a * b * gram[Math.max(i, j) * stride + Math.min(i, j)]) / 2));
    });
    assertClose(gain, general(coefficients).logLikelihood - general(coefficients.map(() => 0)).logLikelihood, 1e-6);
  });

  it('gives each of two points its own likelihood in one pass, and keeps its gains', async () => {
    const { dynamics, coefficients, filter } = await equationCase('proportional');
    filter.setInputs(coefficients, (_, k) => k > 1);
    const other = Object.fromEntries(Object.entries(dynamics).map(([name, value]) => [name, 0.8 * value])) as any;
    const wanted = [filter.run(dynamics, ERROR_VARIANCE), filter.run(other, 0.01)];
    const gains = filter.gains.slice();
    assert.deepEqual(
      filter.runBoth({ dynamics, variance: ERROR_VARIANCE }, { dynamics: other, variance: 0.01 }),
      wanted,
    );
    assert.deepEqual(filter.gains.slice(), gains);
  });

  it('counts nothing for the padding after a span of any length', async () => {
    const { dynamics, random } = await equationCase('proportional');
    const series = new SeriesSet(2, 70);
    series.fillNormal(random);
    const columns = (['gap', 'base'] as const).map((route, k) => ({ route, values: series.rows[k] }));
    const gramOf = (end: number, seen: number) => {
      const regression = new FilteredRegression(columns, { start: 0, end }, roomFor(2, end));
      regression.filter(dynamics, new SeriesSet(1, 5 * end).rows[0].fill(0.1, 0, 5 * seen));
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
      if (!Number.isNaN(value)) return assertClose(draws[0][t], value, 1e-8);
      const drawn = draws.map((draw) => draw[t]);
      const spread = covariances[t + 1][0] + 2 * covariances[t + 1][2] + covariances[t + 1][12];
      assertClose(mean(drawn), path[t] + means[t + 1][0] + means[t + 1][2], 4.5 * Math.sqrt(spread / 4000));
      assertClose(variance(drawn) / spread, 1, 4.5 * Math.sqrt(2 / 4000));
    });
  });
});
