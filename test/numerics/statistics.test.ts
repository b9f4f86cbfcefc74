import assert from 'node:assert/strict';
import { correlation as correlationMatrix, Matrix } from 'ml-matrix';
import { Random } from '../../src/numerics/random';
import { correlation, mean, median, quantile, variance } from '../../src/numerics/statistics';
import { assertClose } from '../support/close';
import { randomMatrix } from './matrices';

describe('descriptive statistics', () => {
  it('match ml-matrix, even far from zero', () => {
    const data = randomMatrix(new Random(1), 50, 2);
    const [x, y] = Matrix.add(data, 1e6).transpose().to2DArray();
    const expected = [data.mean('column')[0] + 1e6, data.variance('column')[0], correlationMatrix(data).get(0, 1)];
    assertClose([mean(x), variance(x), correlation(x, y)], expected, 1e-8);
  });

  it('interpolate quantiles in numeric order', () => {
    const quantiles = [0, 0.25, 0.5, 1].map((probability) => quantile([10, 2, 1, 4], probability));
    assert.deepEqual(quantiles, [1, 1.75, 3, 10]);
  });

  it('are NaN where they cannot be known', () => {
    assert.deepEqual([mean([]), variance([1]), median([]), median([1, 2, NaN])], [NaN, NaN, NaN, NaN]);
  });
});
