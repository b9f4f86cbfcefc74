import assert from 'node:assert/strict';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { error } from '../../src/common/problem';
import { DiskFiles } from '../../src/engine/disk-files';
import { encodeResult } from '../../src/report/archive';
import { DataWork } from '../../src/server/data-work';
import { LiveCheck } from '../../src/server/live-check';
import { scratch } from '../support/cli';
import { echo } from '../support/echo-kind';

describe('checking as a spec is typed', () => {
  it('marks syntax while a file is still being read, and moves the earlier marks along', async () => {
    const pending: { text: string; finish: (problems) => void }[] = [];
    let onShow = (_problems) => {};
    const shown = () => new Promise<any[]>((resolve) => (onShow = resolve));
    const live = new LiveCheck({
      quick: (text) => (text.startsWith('!') ? [error('syntax', 'Bad')] : []),
      full: (text) => new Promise((finish) => pending.push({ text, finish })),
      show: (problems) => onShow(problems),
    });
    live.update('a prce');
    pending[0].finish([error('unknown-column', 'No prce', { span: { start: 2, end: 6 } })]);
    await live.settled();

    for (const text of ['!a prce', '!!a prce', '!!!a prce']) live.update(text);
    assert.deepEqual(
      (await shown()).map(({ code, span }) => [code, span?.start]),
      [
        ['syntax', undefined],
        ['unknown-column', 5],
      ],
    );
    pending[1].finish([]);
    await new Promise(setImmediate);
    pending[2].finish([]);
    await live.settled();
    assert.deepEqual([pending.map(({ text }) => text), live.problems], [['a prce', '!a prce', '!!!a prce'], []]);
  });

  it('says so when the check itself fails', async () => {
    const live = new LiveCheck({
      quick: () => [],
      full: () => Promise.reject(new Error('Out of memory')),
      show: () => {},
    });
    live.update('');
    await live.settled();
    assert.match(live.problems[0].message, /could not be checked: Out of memory/);
  });

  it('knows whether the saved result is out of date, and with what', async () => {
    const text = 'model echo\ndata "d.csv" { period = week; sales = sales }';
    const folder = scratch({ 'd.csv': 'week,sales\n1,2\n' });
    const [path, saved] = [join(folder, 's.mspec'), join(folder, 's.mfit')];
    const work = new DataWork([echo]);
    assert.deepEqual(await work.freshness({ path, text }), { state: 'none' });

    const files = new DiskFiles(path);
    await files.bytes({ text: 'd.csv', span: { start: 0, end: 0 } });
    const about = {
      formatVersion: 1,
      productVersion: '0',
      model: 'echo',
      title: '',
      seed: 1,
      spec: text,
      data: files.fingerprints,
    };
    const report = { findings: [], warnings: [], checks: [], summary: {}, tables: [], sections: [] };
    writeFileSync(saved, encodeResult({ about, report, state: { version: 1, value: null } }));
    assert.deepEqual(await work.freshness({ path, text: `${text} # note` }), {
      state: 'saved',
      specChanged: false,
      changedFiles: [],
      stopped: false,
    });
    appendFileSync(join(folder, 'd.csv'), '2,3\n');
    assert.deepEqual(await work.freshness({ path, text: `${text}\nestimate {}` }), {
      state: 'saved',
      specChanged: true,
      changedFiles: ['d.csv'],
      stopped: false,
    });
    writeFileSync(saved, readFileSync(saved).subarray(0, 50));
    assert.deepEqual(await work.freshness({ path, text }), { state: 'unreadable' });
  });
});
