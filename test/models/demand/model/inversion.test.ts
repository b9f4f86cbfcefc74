import assert from 'node:assert/strict';
import { MarketChoices, utilitiesOf } from '../../../../src/economics/market';
import { Inverter, tastesOf } from '../../../../src/models/demand/model/inversion';
import { Random } from '../../../../src/numerics/random';
import { sum } from '../../../../src/numerics/statistics';
import { assertClose } from '../../../support/close';

const targets = Int32Array.of(0, 1, 1);

function marketOf(seed, parameters, level) {
  const random = new Random(seed);
  const normals = (length) => Float64Array.from({ length }, () => random.normal());
  const nodeSet = { weights: new Float64Array(101).fill(1 / 101), draws: normals(303) };
  const [means, characteristics] = [normals(13).map((z) => level + 3 * z), normals(26)];
  const utilities = utilitiesOf(means, characteristics, tastesOf(nodeSet, targets, parameters), 101);
  const none = new Int32Array(13);
  const { shares } = new MarketChoices({
    ...nodeSet,
    utilities,
    prices: means,
    slopes: nodeSet.weights,
    firms: none,
    nests: none,
    nesting: 0,
  });
  const observed = { shares, characteristics };
  return { means, observed, nodeSet, inverter: new Inverter([observed], [nodeSet], targets) };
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
        const { means, observed, nodeSet, inverter } = marketOf(seed, parameters, level);
        for (const guess of [undefined, means.map(() => 40)])
          assertClose(inverter.invert(observed, nodeSet, parameters, guess), means, 1e-6, `${size} ${level} ${seed}`);
      }
    }
  });

  it('is as exact with slopes as without, from any distance and with hardly an outside share', () => {
    const parameters = Float64Array.of(1, -0.7, 0.4);
    const wanted = { columns: Array.from(parameters, () => new Float64Array(13)), factors: parameters };
    for (const level of [-10, -3, 0, 3]) {
      for (const distance of [0, 1e-11, 8e-10, 2e-8, 1e-6, 1e-3, 1]) {
        const { means, observed, nodeSet, inverter } = marketOf(2, parameters, level);
        const found = means.map((mean, j) => mean + distance * Math.cos(j / 5));
        const without = inverter.invert(observed, nodeSet, parameters, found);
        assert.ok(inverter.invertAt(observed, nodeSet, parameters, found, 0, true, wanted));
        const allowed = 1e-13 / (1 - sum(observed.shares));
        for (const one of [found, without]) assertClose(one, means, 2 * allowed, `${level} ${distance}`);
      }
    }
  });

  it('gives the slopes that finite differences do', () => {
    const parameters = Float64Array.of(1, -0.7, 0.4);
    const { observed, nodeSet, inverter } = marketOf(1, parameters, -3);
    const slopes = Array.from(parameters, () => new Float64Array(13));
    const wanted = { columns: slopes, factors: Float64Array.of(1, 1, 1) };
    assert.ok(inverter.invertAt(observed, nodeSet, parameters, new Float64Array(13), 0, false, wanted));
    slopes.forEach((found, p) => {
      const [low, high] = [-1e-5, 1e-5].map((step) =>
        inverter.invert(observed, nodeSet, parameters.with(p, parameters[p] + step)),
      );
      assertClose(
        found,
        high.map((mean, j) => (mean - low[j]) / 2e-5),
        1e-6,
        `${p}`,
      );
    });
  });

  it('fails where there are too few consumers to buy the shares', () => {
    const parameters = Float64Array.of(1, 1, 1);
    const { observed, nodeSet, inverter, means } = marketOf(1, parameters, 0);
    assert.equal(
      inverter.invert(
        observed,
        { ...nodeSet, weights: nodeSet.weights.map((weight) => weight / 10) },
        parameters,
        means,
      ),
      undefined,
    );
  });
});
