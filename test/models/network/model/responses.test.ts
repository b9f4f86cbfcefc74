import assert from 'node:assert/strict';
import { Matrix } from 'ml-matrix';
import { responsesOf } from '../../../../src/models/network/model/responses';
import { VarProcess } from '../../../../src/models/network/model/var';
import { Random } from '../../../../src/numerics/random';
import { flat } from '../../../numerics/matrices';
import { assertClose } from '../../../support/close';
import { coefficientsOf, LAGS, unlinked } from '../processes';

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
      assertClose(response, flat(last.mmul(shocks).subMatrixRow([2, 0])), 1e-12);
      [last, before] = [lags[0].mmul(last).add(lags[1].mmul(before)), last];
    }
  });

  it('take a correction to first order', () => {
    const at = (step) =>
      responsesOf({ ...dynamics, coefficients: coefficients.map((value, i) => value + step * correction[i]) }, [0, 1]);
    const [down, plain, up] = [-1e-6, 0, 1e-6].map(at);
    responsesOf({ ...dynamics, correction }, [0, 1]).forEach((response, h) =>
      assertClose(
        response,
        plain[h].map((value, i) => value + (up[h][i] - down[h][i]) / 2e-6),
        1e-7,
      ),
    );
  });

  it('are never simulated from an explosive process', () => {
    const processOf = (values) => new VarProcess({ size: 3, lags: LAGS, coefficients: values });
    assertClose(processOf(unlinked(3)).largestRoot(), 0.2 + Math.sqrt(0.24), 1e-6);
    const explosive = processOf(coefficientsOf(3, () => 0.5));
    assert.ok(explosive.largestRoot() > 1);
    assert.ok(explosive.stable().largestRoot() < 1);
  });
});
