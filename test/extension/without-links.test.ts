import assert from 'node:assert/strict';
import { withoutLinks } from '../../src/extension/without-links';

describe('Text in a notification', () => {
  it('cannot form a link, and reads the same', () => {
    const name = 'No column "[sales](command:a)" or "[price](command:b)"';
    assert.doesNotMatch(withoutLinks(name), /\]\(/);
    assert.equal(withoutLinks(name).replaceAll('\u200b', ''), name);
  });
});
