import assert from 'node:assert/strict';
import { inverse, Matrix } from 'ml-matrix';
import { GraphicalLasso } from '../../../../../src/models/network/model/kernels/graphical-lasso';
import { Random } from '../../../../../src/numerics/random';
import { flat, meanProduct, randomMatrix } from '../../../../numerics/matrices';
import { assertClose } from '../../../../support/close';

describe('the graphical lasso', () => {
  it('meets the conditions for an optimum, with more variables than rows, a duplicate and warm starts', () => {
    const random = new Random(3);
    const lasso = new GraphicalLasso(13);
    for (const penalty of [0.4, 0.05, 0.2]) {
      const data = randomMatrix(random, 8, 13);
      const sample = meanProduct(data.setColumn(1, data.getColumn(0)), data);
      const { precision, converged } = lasso.solve(flat(sample), penalty, 1e-12);
      assert.ok(converged);
      assert.ok(precision.includes(0));
      flat(inverse(Matrix.from1DArray(13, 13, precision)).sub(sample)).forEach((gap, i) => {
        if (precision[i] === 0) assertClose(gap, 0, penalty + 1e-8);
        else assertClose(gap, i % 14 === 0 ? 0 : penalty * Math.sign(precision[i]), 1e-8);
      });
    }
  });
});
