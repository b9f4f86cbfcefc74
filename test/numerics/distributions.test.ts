import assert from 'node:assert/strict';
import * as distributions from '../../src/numerics/distributions';
import { assertClose } from '../support/close';

describe('distributions', () => {
  const { chiSquareQuantile, chiSquareTail, fQuantile, fTail } = distributions;
  const { normalCdf, normalQuantile, normalTail, tQuantile, tTail } = distributions;

  it('give the critical values of printed tables, and tails that undo them', () => {
    const critical = [normalQuantile(0.95), tQuantile(0.95, 10), chiSquareQuantile(0.95, 5), fQuantile(0.95, 3, 20)];
    assertClose(critical, [1.6449, 1.8125, 11.0705, 3.0984], 1e-4);
    const [z, t, chiSquare, f] = critical;
    const tails = [normalTail(z), tTail(t, 10), chiSquareTail(chiSquare, 5), fTail(f, 3, 20)];
    assertClose([...tails, 1 - normalCdf(z), 1 - tTail(-t, 10)], Array(6).fill(0.05), 1e-12);
  });

  it('keep their precision far out', () => {
    const ratios = [
      chiSquareTail(400, 2) / Math.exp(-200),
      tTail(1e10, 1) / (Math.atan(1e-10) / Math.PI),
      normalTail(20) / (chiSquareTail(400, 1) / 2),
    ];
    assertClose(ratios, [1, 1, 1], 1e-10);
  });

  it('handle the ends of their range', () => {
    const tails = [chiSquareTail(0, 3), chiSquareTail(Infinity, 3), fTail(Infinity, 2, 5), tTail(0, 4), tTail(NaN, 4)];
    assert.deepEqual(tails, [1, 0, 0, 0.5, NaN]);
    assert.deepEqual([chiSquareQuantile(0, 3), fQuantile(1, 2, 5), fQuantile(2, 2, 5)], [0, Infinity, NaN]);
  });
});
