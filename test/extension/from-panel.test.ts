import assert from 'node:assert/strict';
import { readMessage } from '../../src/extension/from-panel';

describe('a message from a panel', () => {
  it('is passed on when it is well formed, and without anything else', () => {
    assert.deepEqual(readMessage({ type: 'action', action: 'export', more: 1 }), { type: 'action', action: 'export' });
    assert.deepEqual(readMessage({ type: 'what-if', values: { a: 1, b: 'x' } }), {
      type: 'what-if',
      values: { a: 1, b: 'x' },
    });
  });

  it('is dropped otherwise', () => {
    for (const message of [
      null,
      'ready',
      { type: 'action', action: 'run' },
      { type: 'what-if', values: { a: {} } },
      { type: 'save', name: 'a', format: 'exe', base64: '' },
    ]) {
      assert.equal(readMessage(message), undefined);
    }
  });

  it('cannot suggest a file in another folder', () => {
    const message = readMessage({ type: 'save', name: '../..\\Who moves whom?', format: 'png', base64: '' });
    assert.equal(message?.type === 'save' && message.name, 'Who moves whom');
  });
});
