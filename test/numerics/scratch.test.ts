import assert from 'node:assert/strict';
import { scratchCopy, scratchFloats, withScratch } from '../../src/numerics/scratch';

describe('scratch memory', () => {
  const twice = (work) => [0, 1].forEach(() => withScratch(work));

  it('gives separate arrays of zeros, whatever the last user left and however long they are', () => {
    twice(() => {
      const arrays = [3, 0, 1000, 3_000_000, 7].map(scratchFloats);
      assert.ok(arrays.every((values) => !values.some(Boolean)));
      arrays.forEach((values, k) => values.fill(k + 1));
      assert.ok(arrays.every((values, k) => values.every((value) => value === k + 1)));
    });
  });

  it('is used again by the next piece of work, but not by one within it', () => {
    const seen: Float64Array[] = [];
    withScratch(() => scratchFloats(4));
    twice(() => {
      const outer = scratchCopy(Float64Array.of(1, 2));
      twice(() => scratchFloats(2).fill(9));
      assert.deepEqual([...outer], [1, 2]);
      seen.push(outer);
    });
    assert.equal(seen[0].buffer, seen[1].buffer);
  });

  it('leaves alone what was asked for outside, even after work that failed', () => {
    withScratch(() => scratchFloats(4));
    assert.throws(() => withScratch(() => assert.fail('stop')), /stop/);
    const kept = scratchFloats(2).fill(5);
    twice(() => scratchFloats(2).fill(9));
    assert.deepEqual([...kept], [5, 5]);
  });
});
