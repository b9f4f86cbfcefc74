import assert from 'node:assert/strict';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { inProcess, inThread, Remote } from '../../src/server/remote';
import { scratch } from '../support/cli';

const SERVED = `
  import { parentPort } from 'node:worker_threads';
  import { refuse } from '../../src/common/problem';
  import { answerCalls } from '../../src/server/remote';
  const port = parentPort ?? { on: (event, hear) => process.on(event, hear), postMessage: (one) => process.send(one) };
  answerCalls(port, {
    calls: 0,
    count() { return ++this.calls; },
    echo: (value) => value,
    refuse: () => refuse('no-good', 'No good.'),
    fail() { throw new Error('A bug.'); },
    uncloneable: () => () => 1,
    hang: () => new Promise(() => undefined),
    die: () => process.exit(3),
  });`;

for (const start of [inThread, inProcess]) {
  describe(`a call ${start.name}`, () => {
    let remote: Remote<any>;
    before(() => {
      const outfile = join(scratch(), 'served.js');
      buildSync({ stdin: { contents: SERVED, resolveDir: __dirname }, outfile, bundle: true, platform: 'node' });
      remote = new Remote(start(outfile));
    });
    after(() => remote.dispose());

    it('brings back its value, its refusal or its fault', async () => {
      const value = { draws: Float64Array.of(-0, NaN), none: undefined };
      assert.deepEqual(await remote.call('echo', value), value);
      await assert.rejects(remote.call('refuse'), {
        problem: { severity: 'error', code: 'no-good', message: 'No good.' },
      });
      await assert.rejects(remote.call('fail'), /A bug\.\n\s+at .*served\.js/);
      await assert.rejects(remote.call('uncloneable'), /could not be cloned/);
    });

    it('fails if the other end dies, and the next call starts a new one', async () => {
      assert.deepEqual(await Promise.all([remote.call('count'), remote.call('count')]), [1, 2]);
      await Promise.all(['hang', 'die'].map((name) => assert.rejects(remote.call(name), /unexpectedly \(code 3\)/)));
      assert.equal(await remote.call('count'), 1);
    });
  });
}
