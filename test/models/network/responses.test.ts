import assert from 'node:assert/strict';
import { Matrix } from 'ml-matrix';
import { batchesOf, blend, Tails } from '../../../src/models/network/estimate/bootstrap/tails';
import { Process } from '../../../src/models/network/model/process';
import { responsesOf } from '../../../src/models/network/model/responses';
import { Random } from '../../../src/numerics/random';
import { mean } from '../../../src/numerics/statistics';
import { assertAllClose, flat } from '../../numerics/matrices';
import { coefficientsOf, coverage, LAGS, unlinked } from './processes';

describe('impulse responses', () => {
  const random = new Random(1);
  const [coefficients, correction] = [0, 1].map(() => new Float64Array(18).map(() => 0.3 * random.normal()));
  const covariance = Float64Array.of(4, 1, 0.5, 1, 1, 0, 0.5, 0, 2);
  const dynamics = { lags: LAGS, coefficients, covariance };

  it('are Pesaran and Shin’s', () => {
    const lags = [0, 1].map((lag) =>
      Matrix.from1DArray(
        3,
        3,
        coefficients.filter((_, i) => i % 2 === lag),
      ),
    );
    const shocks = Matrix.from1DArray(3, 3, covariance).mmul(Matrix.diag([1 / 2, 1, Math.SQRT1_2]));
    let [last, before] = [Matrix.eye(3), Matrix.zeros(3, 3)];
    for (const response of responsesOf(dynamics, [2, 0])) {
      assertAllClose(response, flat(last.mmul(shocks).subMatrixRow([2, 0])), 1e-12);
      [last, before] = [lags[0].mmul(last).add(lags[1].mmul(before)), last];
    }
  });

  it('take a correction to first order', () => {
    const at = (step) =>
      responsesOf({ ...dynamics, coefficients: coefficients.map((value, i) => value + step * correction[i]) }, [0, 1]);
    const [down, plain, up] = [-1e-6, 0, 1e-6].map(at);
    responsesOf({ ...dynamics, correction }, [0, 1]).forEach((response, h) =>
      assertAllClose(
        response,
        plain[h].map((value, i) => value + (up[h][i] - down[h][i]) / 2e-6),
        1e-7,
      ),
    );
  });

  it('have bands that cover the truth, where the paper’s miss a leader’s effect', () => {
    for (const { effect, covered, widths } of coverage({ runs: 40, resamples: 50 })) {
      assert.ok(mean(covered) > 0.85 && mean(covered) < 0.97, `${effect}: ${covered}`);
      assert.ok(mean(widths) < 0.35);
    }
    const [leader] = coverage({ runs: 5, resamples: 30, bands: 'percentile', ownLagPenalty: 1, prune: false });
    assert.ok(mean(leader.covered) < 0.5);
  });

  it('take their 5% and 95% points from batches', () => {
    assert.deepEqual(batchesOf(101), [33, 34, 34]);
    const [spread, other] = [50, 30].map((resamples) => {
      const tails = new Tails(resamples);
      for (let i = 0; i < resamples; i++) tails.add(new Float32Array(2000).map(() => 1 + random.normal()));
      return tails.spread();
    });
    blend(spread, other, 0.5);
    assertAllClose([spread.low, spread.mean, spread.high].map(mean), [1 - 1.645, 1, 1 + 1.645], 0.03);
  });

  it('are never simulated from an explosive process', () => {
    const processOf = (values) => new Process({ size: 3, lags: LAGS, coefficients: values });
    assertAllClose([processOf(unlinked(3)).largestRoot()], [0.2 + Math.sqrt(0.24)], 1e-6);
    const explosive = processOf(coefficientsOf(3, () => 0.5));
    assert.ok(explosive.largestRoot() > 1 && explosive.stable().largestRoot() < 1);
  });
});
