import assert from 'node:assert/strict';
import { CholeskyDecomposition, Matrix, determinant, inverse, solve } from 'ml-matrix';
import { cholesky, inverseFromCholesky, logDeterminantFromCholesky, solveCholesky } from '../../src/numerics/cholesky';
import { LeastSquares } from '../../src/numerics/least-squares';
import { multiply, multiplyTransposed, transpose } from '../../src/numerics/matrix';
import { Random } from '../../src/numerics/random';
import { assertAllClose, flat, meanProduct, randomMatrix } from './matrices';

const columnsOf = (matrix) =>
  matrix
    .transpose()
    .to2DArray()
    .map((column) => Float64Array.from(column));

describe('matrix products', () => {
  const random = new Random(1);
  const [a, b] = [randomMatrix(random, 4, 7), randomMatrix(random, 7, 3)];

  it('match ml-matrix, and overwrite what `out` held', () => {
    const expected = flat(a.mmul(b));
    assertAllClose(multiply(flat(a), flat(b), 4, 7, 3, new Float64Array(12).fill(9)), expected, 1e-12);
    assertAllClose(multiplyTransposed(flat(a), transpose(flat(b), 7, 3), 4, 7, 3), expected, 1e-12);
  });

  it('fill both halves of a matrix times its own transpose', () => {
    const values = flat(a);
    assertAllClose(multiplyTransposed(values, values, 4, 7, 4), flat(a.mmul(a.transpose())), 1e-12);
  });
});

describe('cholesky', () => {
  for (const size of [1, 2, 9]) {
    it(`matches ml-matrix at size ${size}`, () => {
      const random = new Random(size);
      const data = randomMatrix(random, 30, size);
      const matrix = meanProduct(data, data);
      const vector = randomMatrix(random, size, 1);
      const inPlace = flat(matrix);
      const factor = cholesky(inPlace, size, inPlace);
      assertAllClose(factor, flat(new CholeskyDecomposition(matrix).lowerTriangularMatrix), 1e-12);
      assertAllClose(solveCholesky(factor, flat(vector)), flat(solve(matrix, vector)), 1e-10);
      assertAllClose(inverseFromCholesky(factor, size), flat(inverse(matrix)), 1e-10);
      assertAllClose([logDeterminantFromCholesky(factor, size)], [Math.log(determinant(matrix))], 1e-10);
    });
  }

  it('gives nothing for a matrix that is indefinite, singular or not a number', () => {
    for (const corner of [2, 1, NaN]) assert.equal(cholesky(Float64Array.of(1, corner, corner, 1), 2), undefined);
  });
});

describe('least squares', () => {
  const random = new Random(2);
  const [x, y] = [randomMatrix(random, 25, 4), randomMatrix(random, 25, 1)];
  const expected = solve(x, y);

  it('matches ml-matrix', () => {
    const regression = new LeastSquares(columnsOf(x));
    const { coefficients, residuals } = regression.fit(flat(y));
    assertAllClose(coefficients, flat(expected), 1e-12);
    assertAllClose(residuals, flat(Matrix.sub(y, x.mmul(expected))), 1e-12);
    assertAllClose(regression.inverseGram(), flat(inverse(x.transpose().mmul(x))), 1e-12);
  });

  it('names the regressors that add nothing, and fits the rest', () => {
    const [a, b, c, d] = columnsOf(x);
    const regression = new LeastSquares([a, b, a.map((value, i) => 1e6 * (value - b[i])), c, new Float64Array(25), d]);
    const [first, second, third, fourth] = flat(expected);
    assert.deepEqual([regression.dependent, regression.rank], [[2, 4], 4]);
    assertAllClose(regression.fit(flat(y)).coefficients, [first, second, 0, third, 0, fourth], 1e-12);
    assertAllClose(regression.inverseGram().subarray(12, 18), [0, 0, 0, 0, 0, 0], 0);
  });

  it('stays accurate on a quadratic in the year, where the normal equations do not', () => {
    const years = Float64Array.from({ length: 40 }, (_, i) => 2000 + i);
    const regression = new LeastSquares([0, 1, 2].map((power) => years.map((year) => year ** power)));
    assertAllClose(regression.fit(years.map((year) => 3 - 2 * year + year ** 2)).coefficients, [3, -2, 1], 1e-4);
  });
});
