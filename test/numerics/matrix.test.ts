import { multiply, multiplyTransposed, transpose } from '../../src/numerics/matrix';
import { Random } from '../../src/numerics/random';
import { assertClose } from '../support/close';
import { flat, randomMatrix } from './matrices';

describe('matrix products', () => {
  const random = new Random(1);
  const [a, b] = [randomMatrix(random, 4, 7), randomMatrix(random, 7, 3)];

  it('match ml-matrix, and overwrite what `out` held', () => {
    const expected = flat(a.mmul(b));
    assertClose(multiply(flat(a), flat(b), 4, 7, 3, new Float64Array(12).fill(9)), expected, 1e-12);
    assertClose(multiplyTransposed(flat(a), transpose(flat(b), 7, 3), 4, 7, 3), expected, 1e-12);
  });

  it('fill both halves of a matrix times its own transpose', () => {
    const values = flat(a);
    assertClose(multiplyTransposed(values, values, 4, 7, 4), flat(a.mmul(a.transpose())), 1e-12);
  });
});
