import assert from 'node:assert/strict';
import { Inverter, tastesOf } from '../../../../src/models/demand/model/inversion';
import { Choices, utilitiesOf } from '../../../../src/economics/market';
import { largestDifference } from '../../../../src/numerics/matrix';
import { Random } from '../../../../src/numerics/random';
import { sum } from '../../../../src/numerics/statistics';

const targets = Int32Array.of(0, 1, 1);

function marketOf(seed, parameters, level) {
  const random = new Random(seed);
  const normals = (length) => Float64Array.from({ length }, () => random.normal());
  const crowd = { weights: new Float64Array(101).fill(1 / 101), draws: normals(303) };
  const [means, characteristics] = [normals(13).map((z) => level + 3 * z), normals(26)];
  const utilities = utilitiesOf(means, characteristics, tastesOf(crowd, targets, parameters), 101);
  const none = new Int32Array(13);
  const { shares } = new Choices({
    ...crowd,
    utilities,
    prices: means,
    slopes: crowd.weights,
    firms: none,
    nests: none,
    nesting: 0,
  });
  const shelf = { shares, characteristics };
  return { means, shelf, crowd, inverter: new Inverter([shelf], [crowd], targets) };
}

describe('share inversion', () => {
  it('finds the utilities behind tiny shares, huge shares and extreme tastes', () => {
    for (const [size, level] of [
      [1, -3],
      [1, -25],
      [1, 3],
      [8, -10],
      [20, -30],
    ]) {
      for (let seed = 1; seed <= 10; seed++) {
        const parameters = Float64Array.of(size, -size, size / 2);
        const { means, shelf, crowd, inverter } = marketOf(seed, parameters, level);
        for (const guess of [undefined, means.map(() => 40)])
          assert.ok(
            largestDifference(inverter.invert(shelf, crowd, parameters, guess), means) < 1e-6,
            `${size} ${level} ${seed}`,
          );
      }
    }
  });

  it('is as exact with slopes as without, from any distance and with hardly an outside share', () => {
    const parameters = Float64Array.of(1, -0.7, 0.4);
    const wanted = { columns: Array.from(parameters, () => new Float64Array(13)), factors: parameters };
    for (const level of [-10, -3, 0, 3]) {
      for (const distance of [0, 1e-11, 8e-10, 2e-8, 1e-6, 1e-3, 1]) {
        const { means, shelf, crowd, inverter } = marketOf(2, parameters, level);
        const found = means.map((mean, j) => mean + distance * Math.cos(j / 5));
        const without = inverter.invert(shelf, crowd, parameters, found);
        assert.ok(inverter.invertAt(shelf, crowd, parameters, found, 0, true, wanted));
        const allowed = 1e-13 / (1 - sum(shelf.shares));
        for (const one of [found, without])
          assert.ok(
            largestDifference(one, means) < 2 * allowed,
            `${level} ${distance}: ${largestDifference(one, means)}`,
          );
      }
    }
  });

  it('gives the slopes that finite differences do', () => {
    const parameters = Float64Array.of(1, -0.7, 0.4);
    const { shelf, crowd, inverter } = marketOf(1, parameters, -3);
    const slopes = Array.from(parameters, () => new Float64Array(13));
    const wanted = { columns: slopes, factors: Float64Array.of(1, 1, 1) };
    assert.ok(inverter.invertAt(shelf, crowd, parameters, new Float64Array(13), 0, false, wanted));
    slopes.forEach((found, p) => {
      const [low, high] = [-1e-5, 1e-5].map((step) =>
        inverter.invert(shelf, crowd, parameters.with(p, parameters[p] + step)),
      );
      assert.ok(
        largestDifference(
          found,
          high.map((mean, j) => (mean - low[j]) / 2e-5),
        ) < 1e-6,
        `${p}`,
      );
    });
  });

  it('fails where there are too few consumers to buy the shares', () => {
    const parameters = Float64Array.of(1, 1, 1);
    const { shelf, crowd, inverter, means } = marketOf(1, parameters, 0);
    assert.equal(
      inverter.invert(shelf, { ...crowd, weights: crowd.weights.map((weight) => weight / 10) }, parameters, means),
      undefined,
    );
  });
});
