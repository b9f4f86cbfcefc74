import assert from 'node:assert/strict';
import { appendFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { DiskFiles } from '../../src/engine/disk-files';
import { ProgressEstimator } from '../../src/engine/progress-estimator';
import { runSpec, type RunOptions } from '../../src/engine/run';
import { decodeResult } from '../../src/report/archive';
import { DISK } from '../../src/tools/disk';
import { scratch } from '../support/cli';

describe('the engine', () => {
  let workerScript: string;
  before(() => {
    workerScript = join(scratch(), 'worker.js');
    buildSync({
      entryPoints: [join(__dirname, 'trial-worker.ts')],
      outfile: workerScript,
      bundle: true,
      platform: 'node',
    });
  });

  const run = (
    task: string,
    { threads = 2, seed = 1, ...options }: Partial<RunOptions> & { threads?: number; seed?: number } = {},
  ) =>
    runSpec(
      { specPath: workerScript, text: `model trial\nestimate { task = "${task}"; seed = ${seed} }`, threads },
      { workerScript, ...options },
    );

  async function values(...args: Parameters<typeof run>) {
    const outcome = await run(...args);
    assert.ok(outcome.status === 'done', JSON.stringify(outcome));
    return decodeResult(outcome.archive).state.value as number[];
  }

  it('gives each task its own stream, the same on any number of threads', async () => {
    const one = await values('draw', { threads: 1 });
    assert.equal(new Set([...one, ...(await values('draw', { seed: 2 }))]).size, 24);
    assert.deepEqual(await values('draw', { threads: 3 }), one);
  });

  it('shares tasks among its threads, and keeps them off the main one', async () => {
    const threads = new Set(await values('thread', { threads: 3 }));
    assert.equal(threads.size, 3);
    assert.ok(!threads.has(0));
  });

  it('reports each stage, and never goes back', async () => {
    const seen = [];
    await values('draw', { onProgress: (progress) => seen.push(progress) });
    assert.deepEqual(
      [...new Set(seen.map(({ stage }) => stage))],
      ['Reading the data', 'First', 'Second', 'Saving the result'],
    );
    assert.ok(seen.every(({ fraction }, at) => at === 0 || fraction >= seen[at - 1].fraction));
  });

  it('cancels tasks that would never end', async () => {
    const abort = new AbortController();
    const onProgress = ({ stage }) => stage === 'First' && setTimeout(() => abort.abort(), 500);
    assert.deepEqual(await run('spin', { signal: abort.signal, onProgress }), { status: 'cancelled' });
  });

  it('shows a preview, and keeps the result when stopped early', async () => {
    const stop = new AbortController();
    assert.equal((await values('until-stopped', { stopEarly: stop.signal, onPreview: () => stop.abort() })).length, 12);
  });

  it('gives a message when a thread dies, throws or cannot start', async () => {
    for (const [task, options, message] of [
      ['exit', {}, /stopped unexpectedly \(code 3\)/],
      ['throw', {}, /^Broken on purpose\n\s+at /],
      ['draw', { workerScript: `${workerScript}.gone` }, /worker thread failed/],
    ] as const) {
      const outcome = await run(task, options);
      assert.match(outcome.status === 'failed' ? outcome.message : outcome.status, message);
    }
  });

  it("passes on the earliest task's refusal", async () => {
    const outcome = await run('refuse', { threads: 3 });
    assert.deepEqual(outcome.status === 'refused' && outcome.problems.map(({ message }) => message), [
      'Task 2 is too hard.',
    ]);
  });

  it('estimates the time left from the pace of the fit alone', () => {
    const pace = new ProgressEstimator();
    pace.next('Reading', 0, 0);
    assert.deepEqual(pace.next('Fitting', 0, 9000), { stage: 'Fitting', fraction: 0 });
    assert.equal(pace.next('Fitting', 0.01, 9050), undefined);
    assert.equal(pace.next('Fitting', 0.25, 11_000)?.secondsLeft, 6);
  });
});

describe('files on the disk', () => {
  const named = (text: string) => ({ text, span: { start: 0, end: 0 } });

  it('are read once until they change', async () => {
    const folder = scratch({ 'in/d.csv': 'a,b\n1,2\n' });
    const cache = new Map();
    const read = () => new DiskFiles(join(folder, 's.mspec'), { cache }).table(named('in\\d.csv'), {});
    assert.equal(await read(), await read());
    appendFileSync(join(folder, 'in/d.csv'), '3,4\n');
    assert.equal((await read()).rows, 2);
  });

  it('are suggested when misspelt', async () => {
    const files = new DiskFiles(join(scratch({ 'in/sales.csv': '' }), 's.mspec'));
    await assert.rejects(files.bytes(named('in/sale.csv')), /Did you mean "in\/sales.csv"/);
    await assert.rejects(files.bytes(named('in')), /is not a file/);
  });

  it('stay unread outside a workspace that is not trusted, also through a link', async () => {
    const folder = scratch({ 'outside.csv': 'a', 'work/inside.csv': 'a' });
    symlinkSync(folder, join(folder, 'work/link'), 'junction');
    const files = new DiskFiles(join(folder, 'work/s.mspec'), { onlyInside: [join(folder, 'work')] });
    assert.equal((await files.bytes(named('inside.csv'))).length, 1);
    for (const path of ['../outside.csv', 'link/outside.csv'])
      await assert.rejects(files.bytes(named(path)), /not trusted/);
  });

  it('hold one whole result after saves at once, and no draft after a failed one', async () => {
    const folder = scratch();
    await Promise.all([1, 2, 3].map((byte) => DISK.write(join(folder, 'a.mfit'), new Uint8Array(1e6).fill(byte))));
    assert.equal(new Set(readFileSync(join(folder, 'a.mfit'))).size, 1);
    mkdirSync(join(folder, 'b.mfit'));
    await assert.rejects(DISK.write(join(folder, 'b.mfit'), new Uint8Array(1)));
    assert.deepEqual(readdirSync(folder), ['a.mfit', 'b.mfit']);
  });
});
