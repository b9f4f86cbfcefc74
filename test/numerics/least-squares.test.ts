import assert from 'node:assert/strict';
import { inverse, Matrix, solve } from 'ml-matrix';
import { LeastSquares } from '../../src/numerics/least-squares';
import { Random } from '../../src/numerics/random';
import { assertClose } from '../support/close';
import { flat, randomMatrix } from './matrices';

const columnsOf = (matrix) =>
  matrix
    .transpose()
    .to2DArray()
    .map((column) => Float64Array.from(column));

describe('least squares', () => {
  const random = new Random(2);
  const [x, y] = [randomMatrix(random, 25, 4), randomMatrix(random, 25, 1)];
  const expected = solve(x, y);

  it('matches ml-matrix', () => {
    const regression = new LeastSquares(columnsOf(x));
    const { coefficients, residuals } = regression.fit(flat(y));
    assertClose(coefficients, flat(expected), 1e-12);
    assertClose(residuals, flat(Matrix.sub(y, x.mmul(expected))), 1e-12);
    assertClose(regression.inverseGram(), flat(inverse(x.transpose().mmul(x))), 1e-12);
  });

  it('names the regressors that add nothing, and fits the rest', () => {
    const [a, b, c, d] = columnsOf(x);
    const regression = new LeastSquares([a, b, a.map((value, i) => 1e6 * (value - b[i])), c, new Float64Array(25), d]);
    const [first, second, third, fourth] = flat(expected);
    assert.deepEqual([regression.dependent, regression.rank], [[2, 4], 4]);
    assertClose(regression.fit(flat(y)).coefficients, [first, second, 0, third, 0, fourth], 1e-12);
    assertClose(regression.inverseGram().subarray(12, 18), [0, 0, 0, 0, 0, 0], 0);
  });

  it('stays accurate on a quadratic in the year, where the normal equations do not', () => {
    const years = Float64Array.from({ length: 40 }, (_, i) => 2000 + i);
    const regression = new LeastSquares([0, 1, 2].map((power) => years.map((year) => year ** power)));
    assertClose(regression.fit(years.map((year) => 3 - 2 * year + year ** 2)).coefficients, [3, -2, 1], 1e-4);
  });
});
