import assert from 'node:assert/strict';
import { CholeskyDecomposition, determinant, inverse, solve } from 'ml-matrix';
import { cholesky, inverseFromCholesky, logDeterminantFromCholesky, solveCholesky } from '../../src/numerics/cholesky';
import { Random } from '../../src/numerics/random';
import { assertClose } from '../support/close';
import { flat, meanProduct, randomMatrix } from './matrices';

describe('cholesky', () => {
  for (const size of [1, 2, 9]) {
    it(`matches ml-matrix at size ${size}`, () => {
      const random = new Random(size);
      const data = randomMatrix(random, 30, size);
      const matrix = meanProduct(data, data);
      const vector = randomMatrix(random, size, 1);
      const inPlace = flat(matrix);
      const factor = cholesky(inPlace, size, inPlace);
      assertClose(factor, flat(new CholeskyDecomposition(matrix).lowerTriangularMatrix), 1e-12);
      assertClose(solveCholesky(factor, flat(vector)), flat(solve(matrix, vector)), 1e-10);
      assertClose(inverseFromCholesky(factor, size), flat(inverse(matrix)), 1e-10);
      assertClose(logDeterminantFromCholesky(factor, size), Math.log(determinant(matrix)), 1e-10);
    });
  }

  it('gives nothing for a matrix that is indefinite, singular or not a number', () => {
    for (const corner of [2, 1, NaN]) assert.equal(cholesky(Float64Array.of(1, corner, corner, 1), 2), undefined);
  });
});
