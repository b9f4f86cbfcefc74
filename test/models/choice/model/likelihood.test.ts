import assert from 'node:assert/strict';
import { overlappingPairs, swapNests } from '../../../../src/models/choice/estimate/nest-moves';
import { Covariance } from '../../../../src/models/choice/model/covariance';
import { layoutOf } from '../../../../src/models/choice/model/draws';
import { LogitLikelihood } from '../../../../src/models/choice/model/likelihood';
import { logitScaleOf } from '../../../../src/models/choice/model/logit-scale';
import { weightsOf } from '../../../../src/models/choice/model/market';
import { populationSize } from '../../../../src/models/choice/model/model';
import { describePopulation, populationNames } from '../../../../src/models/choice/model/population';
import { ChoicePosterior } from '../../../../src/models/choice/model/posterior';
import { predict } from '../../../../src/models/choice/model/predictor';
import { PopulationPrior } from '../../../../src/models/choice/model/prior';
import { Probabilities } from '../../../../src/models/choice/model/probabilities';
import { localQuadratics } from '../../../../src/models/choice/model/quadratics';
import { dot, largestDifference, multiplyTransposed } from '../../../../src/numerics/matrix';
import { Random } from '../../../../src/numerics/random';
import { mean, standardDeviation } from '../../../../src/numerics/statistics';
import { assertClose } from '../../../support/close';
import { numericGradient } from '../../../support/differences';
import { BRANDS, CROSSED, gnl, market, modelOf, NAMES, spec } from '../markets';

// An odd number of households, with unequal numbers of trips.
const rows = market({ households: 7, trips: 40 }).filter(({ household, trip }) => trip <= 5 * household + 3);
const counted = market({ households: 7, trips: 5, choices: 6 });
const normals = (size: number, sd: number, random = new Random(5)) =>
  new Float64Array(size).map(() => sd * random.normal());

const FORMS: [string, Parameters<typeof spec>[0], object[]][] = [
  ['logit', {}, rows],
  ['logit without intercepts', { utility: 'intercepts = false' }, rows],
  ['logit of counts', { data: 'counts = true' }, counted],
  ['nested logit with bayesm’s prior', { rest: BRANDS, estimate: 'prior = "bayesm"' }, rows],
  [
    'flexible logit with a sign and demographics',
    {
      rest: BRANDS,
      data: 'demographics = income',
      utility: 'spillover = [price, deal]; spilloverAs = ["min", "sum"]; negative = price; common = deal',
    },
    rows,
  ],
  [
    'generalized nested logit of counts, with spillovers',
    { rest: CROSSED, data: 'counts = true', utility: 'spillover = deal' },
    counted,
  ],
];

describe('choice: the likelihood', () => {
  for (const [name, options, data] of FORMS) {
    it(`is the same in the kernel and in plain code, for the ${name}`, async () => {
      const model = await modelOf(spec({ estimate: '', ...options }), data);
      const likelihood = new LogitLikelihood(model, logitScaleOf(model));
      const betas = likelihood.expect(normals(populationSize(model), 0.7));
      const { width, nesting, stride } = layoutOf(model);
      const draw = likelihood.drawAt(betas, new Float64Array(width));
      const { householdStarts, starts, counts } = model.occasions;
      const probabilities = new Probabilities(model.occasions, model.utility);
      probabilities.use(draw);
      let expected = 0;
      for (let h = 0; h < 7; h++)
        for (let t = householdStarts[h]; t < householdStarts[h + 1]; t++) {
          const size = probabilities.at(t, draw, nesting + h * stride);
          for (let j = 0; j < size; j++) expected += counts[starts[t] + j] * Math.log(probabilities.byRow[j]);
        }
      assertClose(likelihood.evaluate(betas), expected, 1e-9);
      const { occasions, utility } = model;
      const whole = { occasions, utility, attributes: [], inputs: [] };
      const { chosen } = predict(whole, weightsOf(whole), { rows: [draw], nesting, stride });
      assertClose(
        dot(
          counts.filter((count) => count > 0),
          chosen.map(Math.log),
        ),
        expected,
        1e-9,
      );
    });

    it(`gives the posterior’s true gradient, for the ${name}`, async () => {
      const posterior = new ChoicePosterior(await modelOf(spec({ estimate: '', ...options }), data));
      const { likelihood, varying, size } = posterior;
      const betas = likelihood.expect(normals(size, 0.3, new Random(6))).slice();
      posterior.use(localQuadratics(likelihood, varying, betas));
      const point = normals(size, 0.4);
      const gradient = new Float64Array(size);
      posterior.differentiate(point, gradient);
      assertClose(
        gradient,
        numericGradient((at) => posterior.logDensity(at), point),
        1e-5,
      );

      const rough = new Float64Array(size);
      posterior.pathGradient(point, rough);
      assertClose(largestDifference(rough, gradient) / Math.hypot(...gradient), 0, 1e-5, 'in single precision');

      const moved = point.slice();
      posterior.place(point);
      posterior.locate(moved, posterior.betas.slice());
      assertClose(moved, point, 1e-9);
    });
  }

  it('is the paper’s formula for overlapping nests', async () => {
    const model = await modelOf(spec({ rest: CROSSED }), rows);
    const probabilities = new Probabilities(model.occasions, model.utility);
    const draw = Float64Array.of(Math.log(0.39), Math.log(0.69), Math.log(3), 0, -1, 0.5, 2, 1, 0.3);
    probabilities.use(draw);
    const size = probabilities.at(0, draw, 4);
    const first = rows.filter(({ household, trip }) => household === 1 && trip === 1);
    const utilities = NAMES.map((name, j) => {
      const row = first.find(({ brand }) => brand === name);
      return row ? [2, 1, 0.3, 0][j] - row.price + 0.5 * row.deal : -Infinity;
    });
    const expected = gnl(utilities, [
      { lambda: 0.4, shares: [1, 0.25, 0.5, 0] },
      { lambda: 0.7, shares: [0, 0.75, 0.5, 1] },
    ]);
    assertClose(probabilities.byRow.subarray(0, size), Float64Array.from(expected.filter(Boolean)), 1e-14);
  });

  it('stays finite where utility over λ would overflow', async () => {
    for (const rest of ['', BRANDS, CROSSED]) {
      const likelihood = new LogitLikelihood(await modelOf(spec({ rest }), rows));
      const population = Float64Array.of(-900, 500, 0, 0, 0, -9, -9, 0, 0);
      const value = likelihood.evaluate(likelihood.expect(population));
      assert.ok(value < -1e3, rest);
      assert.ok(Number.isFinite(value), rest);
      assert.ok(likelihood.scores.every(Number.isFinite), rest);
    }
  });

  it('reports the means and spreads that the households’ own coefficients have', async () => {
    const model = await modelOf(
      spec({ estimate: '', utility: 'negative = price', rest: BRANDS }),
      market({ households: 4000, trips: 2 }),
    );
    const posterior = new ChoicePosterior(model);
    const point = normals(posterior.size, 1);
    point.set(normals(posterior.shared, 0.3));
    // With no quadratics, z is the prior's.
    posterior.place(point);
    const draw = posterior.likelihood.drawAt(posterior.betas, new Float64Array(layoutOf(model).width));
    const described = describePopulation(posterior.likelihood, point, posterior.covarianceAt(point));
    populationNames(model).forEach(({ name, role, of: [k] }, i) => {
      const own = draw.subarray(1).filter((_, at) => at % 5 === k);
      if (role === 'mean' || role === 'sd')
        assertClose(
          role === 'mean' ? mean(own) : standardDeviation(own),
          described[i],
          0.05 * standardDeviation(own),
          name,
        );
    });
  });

  it('has a prior on which λ leaves the choices within a nest, and the nest’s level, as they are', async () => {
    const model = await modelOf(spec({ estimate: '', rest: BRANDS, terms: 'price' }), rows);
    const [low, high] = [0.4, 0.8].map((lambda) => {
      const tastes = Float64Array.of(0, 1.5, 0.5, 1);
      const level = Float64Array.of(0, 1, 1, 1);
      for (const one of [tastes, level]) logitScaleOf(model)?.mapAt([Math.log(lambda - 0.01)])(one, false);
      return { contrast: (tastes[1] - tastes[2]) / lambda, level };
    });
    assertClose(low.contrast, high.contrast, 0.02);
    assertClose(low.level, high.level, 0.02);
  });

  it('leaps between overlapping nests by steps that undo themselves', async () => {
    const rest = `${BRANDS}nest "all" { alternatives = ["A", "B", "C", "none"] }`;
    const model = await modelOf(spec({ rest }), rows);
    const [pair] = overlappingPairs(model);
    const nesting = normals(model.nesting.length, 1);
    const swapped = nesting.slice();
    swapNests(model, pair, swapped);
    assertClose(swapped, Float64Array.of(nesting[1], nesting[0], ...nesting.subarray(2).map((odds) => -odds)), 1e-15);
  });

  it('draws from the weak prior whose density it gives', async () => {
    const model = await modelOf(spec({ estimate: '', rest: BRANDS }), rows);
    const [prior, random, covariance] = [new PopulationPrior(model), new Random(3), new Covariance(5)];
    // Under a density, each slope of its log has a mean of 0, and its product with the coordinate a mean of −1.
    const products = Array.from({ length: 4000 }, () => {
      const point = [...prior.draw(random, covariance), ...covariance.parameters];
      const gradient = new Float64Array(point.length);
      prior.evaluate(Float64Array.from(point), covariance, gradient);
      return gradient.map((slope, i) => slope * point[i]);
    });
    products[0].forEach((_, i) => {
      const own = products.map((row) => row[i]);
      assertClose(mean(own), -1, (4 * standardDeviation(own)) / Math.sqrt(own.length), `coordinate ${i}`);
    });
  });

  for (const prior of ['weak', 'bayesm']) {
    it(`has a ${prior} prior that integrates to 1`, async () => {
      const model = await modelOf(
        spec({ estimate: `prior = "${prior}"`, terms: 'price, deal, price * deal', utility: 'intercepts = false' }),
        rows,
      );
      const density = new PopulationPrior(model);
      const random = new Random(2);
      const weights = Array.from({ length: 20_000 }, () => {
        const z = normals(9, 1, random);
        const covariance = new Covariance(3);
        covariance.parameters.set(
          z.slice(3).map((value, i) => (i < 3 ? 0.3 + (prior === 'weak' ? 1.3 : 0.6) * value : 0.7 * value)),
        );
        covariance.update();
        const means =
          prior === 'weak'
            ? z.slice(0, 3).map((value) => 5 * value)
            : multiplyTransposed(covariance.factor, z, 3, 3, 1).map((value) => 10 * value);
        const volume =
          3 * Math.log(0.7 * (prior === 'weak' ? 1.3 * 5 : 0.6 * 10)) + (prior === 'weak' ? 0 : covariance.logScale);
        return Math.exp(
          density.evaluate(means, covariance, new Float64Array(9)) +
            volume +
            z.reduce((sum, value) => sum + (value * value + Math.log(2 * Math.PI)) / 2, 0),
        );
      });
      assertClose(mean(weights), 1, 0.1);
    });
  }
});
