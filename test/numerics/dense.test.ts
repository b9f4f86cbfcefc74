import assert from 'node:assert/strict';
import { Matrix, solve } from 'ml-matrix';
import { rowProducts, solveRidge, vectorProducts } from '../../src/numerics/dense';
import { Random } from '../../src/numerics/random';
import { assertClose } from '../support/close';
import { flat } from './matrices';

describe('the dense kernel', () => {
  const random = new Random(1);
  const draw = (rows, columns) => Matrix.rand(rows, columns, { random: () => random.normal() });

  it('multiplies and solves as ml-matrix does, at odd sizes too', () => {
    for (const [rows, inner, columns] of [
      [1, 1, 1],
      [2, 4, 3],
      [7, 5, 11],
      [40, 33, 2],
      [19, 30, 21],
    ]) {
      const [a, b, sides] = [draw(rows, inner), draw(columns, inner), draw(rows, columns)];
      const [same, gram] = [flat(a), a.mmul(a.transpose())];
      assertClose(rowProducts(same, flat(b), inner), flat(a.mmul(b.transpose())), 1e-12);
      assertClose(rowProducts(same, same, inner), flat(gram), 1e-12);
      assertClose(
        solveRidge(flat(gram), 0.5, flat(sides)),
        flat(solve(Matrix.eye(rows).mul(0.5).add(gram), sides)),
        1e-10,
      );
    }
  });

  it('multiplies vectors that are longer than it copies at a time', () => {
    const [a, b] = [draw(3, 1101), draw(4, 1101)];
    const [first, second] = [a, b].map((matrix) => matrix.to2DArray().map((row) => Float64Array.from(row)));
    assertClose(vectorProducts(first, second), flat(a.mmul(b.transpose())), 1e-10);
  });

  it('refuses a matrix that is not positive definite', () => {
    assert.throws(() => solveRidge(Float64Array.of(1, 2, 2, 1), 0, Float64Array.of(1, 1)), /not positive definite/);
  });
});
