import assert from 'node:assert/strict';
import { listed } from '../../src/common/words';

describe('a list in a sentence', () => {
  it('counts what it leaves out, and leaves out more of long items', () => {
    assert.equal(listed([...'abc']), 'a, b and c');
    assert.equal(listed([...'abcdefgh']), 'a, b, c, d, e and 3 more');
    const long = [...'abcde'].map((letter) => letter.repeat(70));
    assert.equal(listed(long), `${long[0]}, ${long[1]} and 3 more`);
    assert.equal(listed(long.slice(0, 2), { most: 3 }), `${long[0]} and ${long[1]}`);
    assert.equal(listed(long, { most: Infinity }).includes('more'), false);
  });
});
