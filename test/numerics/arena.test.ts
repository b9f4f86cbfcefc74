import assert from 'node:assert/strict';
import { Arena } from '../../src/numerics/arena';

describe('an arena', () => {
  it('gives separate arrays of zeros, whatever the last user left and however long they are', () => {
    const arena = new Arena();
    for (let round = 0; round < 3; round++, arena.reset()) {
      const arrays = [3, 0, 1000, 3_000_000, 7].map((length) => arena.floats(length));
      assert.ok(arrays.every((values) => !values.some(Boolean)));
      arrays.forEach((values, k) => values.fill(k + 1));
      assert.ok(arrays.every((values, k) => values.every((value) => value === k + 1)));
    }
  });

  it('uses its memory again after a reset', () => {
    const arena = new Arena();
    const [, second, third] = [0, 1, 2].map(() => (arena.reset(), arena.floats(4)));
    assert.equal(second.buffer, third.buffer);
  });
});
