import assert from 'node:assert/strict';
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Journal } from '../../src/engine/journal';
import { scratch } from '../support/cli';
import { killAll, until } from './processes';
import { otherVersion, slowSpec } from './slow-runs';

const filesIn = (folder: string) =>
  existsSync(folder)
    ? (readdirSync(folder, { recursive: true }) as string[])
        .filter((name) => name.endsWith('.tasks'))
        .map((name) => join(folder, name))
    : [];

describe('a run that was killed', () => {
  after(killAll);

  async function killed(rows?: string, settings?: string, signal?: NodeJS.Signals) {
    const spec = slowSpec(rows, settings);
    spec.hold('2b');
    const run = spec.run();
    await spec.starts('2b');
    await until('tasks are kept', () => filesIn(spec.at('cache')).some((file) => readFileSync(file).length > 0));
    await sleep(100);
    assert.equal((await run.kill(signal)).status, signal ?? 'SIGKILL');
    spec.release('2b');
    return spec;
  }

  it('goes on where it stopped, gives the same file, and leaves nothing behind', async () => {
    await Promise.all(
      [killed(), killed('a,1 b,2', 'by = region', 'SIGINT')].map(async (killing, grouped) => {
        const spec = await killing;
        const before = spec.started().length;
        const run = spec.run();
        const resumed = await spec.result(run);
        assert.match((await run.ended).stderr, /Going on from an earlier run, which finished \d tasks/);
        // Only the task that was cut short starts twice.
        assert.equal(before + spec.started().length, grouped ? 13 : 7);
        assert.deepEqual(readdirSync(spec.at('cache/resume')), []);
        assert.deepEqual(await spec.result(spec.run()), resumed);
        assert.equal(spec.started().length, grouped ? 12 : 6);
      }),
    );
  });

  it('starts afresh once the spec, the data or the version has changed', async () => {
    await Promise.all(
      ['spec', 'data', 'version'].map(async (changed) => {
        const spec = await killed();
        if (changed === 'spec') appendFileSync(spec.at('a.mspec'), '# More\n');
        if (changed === 'data') writeFileSync(spec.at('d.csv'), 'region,y\na,2\n');
        await spec.result(spec.run([], changed === 'version' ? { build: otherVersion() } : {}));
        assert.deepEqual([spec.started().length, readdirSync(spec.at('cache/resume'))], [6, []], changed);
      }),
    );
  });
});

describe('kept tasks', () => {
  it('are whole or absent after damage, expire, and are no hindrance where the disk refuses', async () => {
    const root = scratch({ file: '' });
    const [journal, refused] = [root, join(root, 'file')].map((folder) => new Journal(folder, 'spec', ['v1']));
    for (const task of ['a', 'b', 'c']) [journal, refused].forEach((one) => one.keep(task, `output ${task}`));
    assert.deepEqual(readdirSync(root), ['file']);
    await until('tasks are kept', () => filesIn(root).length > 0);
    refused.keep('d', 1);

    const [file] = filesIn(root);
    writeFileSync(file, readFileSync(file, 'latin1').replace('output a', 'output x').slice(0, -1), 'latin1');
    const old = join(root, `${'0'.repeat(32)}-${'1'.repeat(32)}`);
    mkdirSync(old);
    utimesSync(old, 0, 0);
    const next = new Journal(root, 'spec', ['v1']);
    assert.deepEqual(
      ['a', 'b', 'c'].map((task) => next.find(task)?.output),
      [undefined, 'output b', undefined],
    );
    for (const one of [journal, refused, next]) one.discard();
    assert.deepEqual(readdirSync(root), ['file']);
  });
});
