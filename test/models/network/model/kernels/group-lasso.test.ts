import assert from 'node:assert/strict';
import { inverse, Matrix } from 'ml-matrix';
import { GroupLasso } from '../../../../../src/models/network/model/kernels/group-lasso';
import { Random } from '../../../../../src/numerics/random';
import { flat, meanProduct, randomMatrix } from '../../../../numerics/matrices';
import { assertClose } from '../../../../support/close';

describe('the group lasso', () => {
  const random = new Random(2);
  const starts = [0, 3, 4, 6, 9, 11];
  const [x, y] = [randomMatrix(random, 30, 11), randomMatrix(random, 30, 3)];
  const gram = meanProduct(x, x);
  const precision = inverse(meanProduct(y, y));
  const weights = Float64Array.of(1, 0, 1, 1, 0.5, Infinity, 1, 1, 1, 1, 1, 1, 9, 0, 1);
  const moments = {
    equations: 3,
    starts,
    gram: flat(gram),
    cross: flat(meanProduct(y, x)),
    squares: flat(meanProduct(y, y)),
  };
  const residualsOf = (coefficients) => Matrix.sub(y, x.mmul(coefficients.transpose()));
  const open = () => {
    const lasso = new GroupLasso(moments, weights);
    lasso.precision.set(flat(precision));
    return lasso;
  };

  /** The kernel's step, written from the residuals themselves. */
  function plainSweep(coefficients, k, threshold) {
    for (let group = 0; group < 5; group++) {
      const [first, last] = [starts[group], starts[group + 1] - 1];
      const bend = Math.max(...gram.subMatrix(first, last, first, last).abs().sum('row'));
      const slope = precision.mmul(meanProduct(residualsOf(coefficients), x)).div(precision.get(k, k));
      const target = Matrix.mul(coefficients, bend).add(slope).subMatrix(k, k, first, last);
      const kept = Math.max(0, 1 - (threshold * weights[k * 5 + group]) / target.norm());
      coefficients.setSubMatrix(target.mul(kept / bend), k, first);
    }
  }

  it('matches a plain version sweep by sweep, from a warm start', () => {
    const coefficients = randomMatrix(random, 3, 11);
    const lasso = open();
    lasso.startFrom(flat(coefficients));
    for (let sweep = 0; sweep < 30; sweep++) {
      lasso.sweep(sweep % 3, 0.2);
      plainSweep(coefficients, sweep % 3, 0.2);
      assertClose(lasso.coefficients, flat(coefficients), 1e-12);
    }
    const expected = meanProduct(residualsOf(coefficients), residualsOf(coefficients));
    assertClose(lasso.residualCovariance(), flat(expected), 1e-12);
    assertClose(lasso.residualVariance(1), expected.get(1, 1), 1e-12);
  });

  it('reaches the same minimum by its active set', () => {
    const [whole, active] = [open(), open()];
    const thresholds = Float64Array.of(0.2, 0.1, 0.15);
    assert.ok(whole.solve(thresholds, 1e-12));
    assert.ok(active.solveByActiveSet(thresholds, 1e-12));
    assertClose(active.coefficients, whole.coefficients, 1e-10);
  });

  it('never penalises a weight of zero, and never admits an infinite one', () => {
    const lasso = open();
    const nonzero = () => [...lasso.coefficients.keys()].filter((i) => lasso.coefficients[i] !== 0);
    assert.ok(lasso.solve(Float64Array.of(99, 99, 99), 1e-10));
    assert.deepEqual(nonzero(), [3, 28, 29, 30]);
    assert.ok(lasso.solve(Float64Array.of(1e-9, 1e-9, 1e-9), 1e-10));
    assertClose(lasso.coefficients.subarray(11, 14), [0, 0, 0], 0);
    assert.equal(nonzero().length, 30);
  });
});
