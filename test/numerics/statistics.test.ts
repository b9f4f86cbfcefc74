import assert from 'node:assert/strict';
import { correlation as correlationMatrix, Matrix } from 'ml-matrix';
import * as distributions from '../../src/numerics/distributions';
import { Random } from '../../src/numerics/random';
import { correlation, mean, median, quantile, variance } from '../../src/numerics/statistics';
import { assertAllClose, randomMatrix } from './matrices';

describe('descriptive statistics', () => {
  it('match ml-matrix, even far from zero', () => {
    const data = randomMatrix(new Random(1), 50, 2);
    const [x, y] = Matrix.add(data, 1e6).transpose().to2DArray();
    const expected = [data.mean('column')[0] + 1e6, data.variance('column')[0], correlationMatrix(data).get(0, 1)];
    assertAllClose([mean(x), variance(x), correlation(x, y)], expected, 1e-8);
  });

  it('interpolate quantiles in numeric order', () => {
    const quantiles = [0, 0.25, 0.5, 1].map((probability) => quantile([10, 2, 1, 4], probability));
    assert.deepEqual(quantiles, [1, 1.75, 3, 10]);
  });

  it('are NaN where they cannot be known', () => {
    assert.deepEqual([mean([]), variance([1]), median([]), median([1, 2, NaN])], [NaN, NaN, NaN, NaN]);
  });
});

describe('distributions', () => {
  const { chiSquareQuantile, chiSquareTail, fQuantile, fTail } = distributions;
  const { normalCdf, normalQuantile, normalTail, tQuantile, tTail } = distributions;

  it('give the critical values of printed tables, and tails that undo them', () => {
    const critical = [normalQuantile(0.95), tQuantile(0.95, 10), chiSquareQuantile(0.95, 5), fQuantile(0.95, 3, 20)];
    assertAllClose(critical, [1.6449, 1.8125, 11.0705, 3.0984], 1e-4);
    const [z, t, chiSquare, f] = critical;
    const tails = [normalTail(z), tTail(t, 10), chiSquareTail(chiSquare, 5), fTail(f, 3, 20)];
    assertAllClose([...tails, 1 - normalCdf(z), 1 - tTail(-t, 10)], Array(6).fill(0.05), 1e-12);
  });

  it('keep their precision far out', () => {
    const ratios = [
      chiSquareTail(400, 2) / Math.exp(-200),
      tTail(1e10, 1) / (Math.atan(1e-10) / Math.PI),
      normalTail(20) / (chiSquareTail(400, 1) / 2),
    ];
    assertAllClose(ratios, [1, 1, 1], 1e-10);
  });

  it('handle the ends of their range', () => {
    const tails = [chiSquareTail(0, 3), chiSquareTail(Infinity, 3), fTail(Infinity, 2, 5), tTail(0, 4), tTail(NaN, 4)];
    assert.deepEqual(tails, [1, 0, 0, 0.5, NaN]);
    assert.deepEqual([chiSquareQuantile(0, 3), fQuantile(1, 2, 5), fQuantile(2, 2, 5)], [0, Infinity, NaN]);
  });
});
