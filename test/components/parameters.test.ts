import assert from 'node:assert/strict';
import { constant, multiply, sum, Tape, tensorOf, variable } from '../../src/autodiff';
import { above, between, throughLinks } from '../../src/components/constraints';
import { halfNormal, logNormal, normal, weibull } from '../../src/components/distributions';
import { POSITIVE_PART, SOFTPLUS } from '../../src/components/links';
import { Parameters } from '../../src/components/parameters';
import { Random } from '../../src/numerics/random';
import { mean, standardDeviation } from '../../src/numerics/statistics';
import { assertClose, rounding } from '../support/close';

/** By the midpoint rule. */
function integral(density: (x: number) => number, from: number, to: number) {
  let total = 0;
  for (let k = 0.5; k < 20_000; k++) total += density(from + ((to - from) * k) / 20_000);
  return (total * (to - from)) / 20_000;
}

describe('a distribution', () => {
  const cases = {
    normal: [(x) => normal(x, 2, 3), -30, 2],
    halfNormal: [(x) => halfNormal(x, 3), 0, 3 * Math.sqrt(2 / Math.PI)],
    logNormal: [(x) => logNormal(x, 0.5, 0.4), 0, Math.exp(0.58)],
    weibull: [(x) => weibull(x, 2, 3), 0, 1.5 * Math.sqrt(Math.PI)],
  } as const;
  for (const [name, [logDensity, least, expected]] of Object.entries(cases)) {
    it(`integrates to 1, with the right mean: ${name}`, () => {
      const x = variable({});
      const result = logDensity(x);
      const tape = new Tape([result]);
      const density = (value: number) => {
        x.value[0] = value;
        tape.forward();
        return Math.exp(result.value[0]);
      };
      assertClose(integral(density, least, 40), 1, rounding(1e-6));
      assertClose(
        integral((value) => value * density(value), least, 40),
        expected,
        rounding(1e-6),
      );
    });
  }
});

describe('declared parameters', () => {
  function declared() {
    const parameters = new Parameters();
    const floor = parameters.declare('floor', {
      prior: { mean: 1, sd: 0.5 },
      constraint: above(2),
      rows: [{ name: 'floor', group: 'A', factor: 10 }],
    });
    const level = parameters.declare('level', {
      shape: { regions: 2, columns: 2 },
      prior: { mean: [0, 1], sd: 2 },
      constraint: between(floor, 100),
      rows: [undefined, undefined, undefined, { name: 'last level', group: 'B' }],
    });
    const size = parameters.declare('size', {
      shape: { columns: 2 },
      prior: { logDensity: (value) => halfNormal(value, 1) },
      bijection: throughLinks([SOFTPLUS, POSITIVE_PART], [0.5, 0.1]),
      rows: [{ name: 'size', group: 'C' }],
    });
    const product = parameters.define('product', multiply(level, size));
    return { parameters, density: parameters.posterior(normal(sum(product), 300, 50)) };
  }
  const point = Float64Array.of(0.3, -1, 0.5, 0, 1, 0.2, -0.4);

  it('give the coordinates, the table’s rows and a draw by name', () => {
    const { parameters, density } = declared();
    density(point);
    const floor = 2 + Math.exp(1.15);
    assert.deepEqual([parameters.size, parameters.placeOf('size')], [7, 5]);
    assert.deepEqual(
      parameters.quantities.map(({ name, coordinate }) => [name, coordinate]),
      [
        ['floor', 0],
        ['last level', 4],
        ['size', undefined],
      ],
    );
    const expected = [10 * floor, floor + (100 - floor) / (1 + Math.exp(-3)), 0.5 * Math.log1p(Math.exp(0.2))];
    parameters.quantities.forEach((one, k) => assertClose(one.read(), expected[k], rounding(1e-14)));
    const values = parameters.values();
    assert.deepEqual(Object.keys(values), ['floor', 'level', 'size', 'product']);
    assert.equal(values.product[3], values.level[3] * values.size[1]);
    assert.throws(() => parameters.define('size', constant([1])), /two parameters/);
  });

  it('have a posterior with the gradient of finite differences', () => {
    const { density } = declared();
    const gradient = point.slice();
    density(point, gradient);
    const at = (k: number, step: number) => density(point.with(k, point[k] + step));
    gradient.forEach((slope, k) => assertClose(slope, (at(k, 1e-6) - at(k, -1e-6)) / 2e-6, rounding(1e-7)));
  });

  it('have a prior that integrates to 1 over the coordinates', () => {
    for (const declaration of [
      { prior: { mean: 3, sd: 2 }, constraint: above(1) },
      { prior: { logDensity: (value) => halfNormal(value, 1) }, bijection: throughLinks([POSITIVE_PART], [0.3]) },
    ]) {
      const parameters = new Parameters();
      parameters.declare('x', declaration);
      const density = parameters.posterior(tensorOf(0));
      assertClose(
        integral((x) => Math.exp(density(Float64Array.of(x))), -60, 60),
        1,
        rounding(1e-8),
      );
    }
  });

  it('are drawn from their priors, where those can be drawn from', () => {
    const [floors, , sizes] = declared().parameters.priorDraws(new Random(1), 4000);
    const latent = floors!.map((value) => Math.log(value / 10 - 2));
    assertClose(mean(latent) - 1, 0, rounding(0.03));
    assertClose(standardDeviation(latent) - 0.5, 0, rounding(0.025));
    assert.equal(sizes, undefined);
  });
});
