import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { runSpec, type RunOptions } from '../../src/engine/run';
import { runSpecApart } from '../../src/engine/run-apart';
import { scratch } from '../support/cli';
import { isAlive, launch, realBuild, until } from './processes';
import { buildWith } from './slow-runs';

describe('a run in a process of its own', () => {
  let workerScript: string;
  before(() => {
    const folder = buildWith('trial-worker.ts');
    copyFileSync(join(realBuild, 'run.js'), join(folder, 'run.js'));
    workerScript = join(folder, 'worker.js');
  });
  const requestFor = (task: string, threads = 2) => ({
    specPath: workerScript,
    text: `model trial\nestimate { task = "${task}" }`,
    threads,
  });
  const run = (task: string, options: Partial<RunOptions> = {}, threads?: number) =>
    runSpecApart(requestFor(task, threads), { workerScript, resumeFolder: scratch(), ...options });

  /** As Node options for the process. */
  async function withOptions<T>(options: string, work: () => Promise<T>) {
    const before = process.env.NODE_OPTIONS ?? '';
    process.env.NODE_OPTIONS = options;
    return work().finally(() => (process.env.NODE_OPTIONS = before));
  }

  it('gives the file that a run in threads gives', async () => {
    assert.deepEqual(await run('draw'), await runSpec(requestFor('draw'), { workerScript }));
  });

  it('can be stopped and cancelled', async () => {
    const [stop, cancel] = [new AbortController(), new AbortController()];
    const stopped = await run('until-stopped', { stopEarly: stop.signal, onPreview: () => stop.abort() });
    const onProgress = ({ stage }) => stage === 'First' && cancel.abort();
    assert.deepEqual(
      [stopped.status, (await run('spin', { signal: cancel.signal, onProgress })).status],
      ['done', 'cancelled'],
    );
  });

  it('leaves this process alive, with a message, when a full heap or the system ends that one', async () => {
    const full = await withOptions('--max-old-space-size=64', () => run('hoard'));
    assert.match(
      full.status === 'failed' ? full.message : full.status,
      /^Demandlab's process ran out of memory\. Lower/,
    );
    const killed = await run('kill');
    assert.match(
      killed.status === 'failed' ? killed.message : killed.status,
      /^Demandlab's process was ended from outside/,
    );
  });

  it('takes no more threads than the heap of Electron has room for', async () => {
    const electron = join(scratch({ 'electron.js': "process.versions.electron = '41.0.0';" }), 'electron.js');
    const notes: string[] = [];
    await withOptions(`--require ${JSON.stringify(electron)}`, () =>
      run('heavy', { onNote: (note) => notes.push(note) }, 8),
    );
    assert.deepEqual(notes, ['Using 6 threads, to fit in memory.']);
  });

  it('runs as Node, and ends when the editor is killed, even in the middle of a loop', async () => {
    const folder = scratch();
    const [script, told] = [join(folder, 'editor.js'), join(folder, 'told')];
    const contents = `require('../../src/engine/run-apart').runSpecApart(...${JSON.stringify([requestFor('tell-and-spin', 1), { workerScript }])});`;
    buildSync({ stdin: { contents, resolveDir: __dirname }, outfile: script, bundle: true, platform: 'node' });
    const editor = launch(process.execPath, [script], { env: { TELL: told, DEMANDLAB_CACHE: folder } });
    await until('the task starts', () => existsSync(told) && readFileSync(told).length > 0);
    const [pid, asNode] = readFileSync(told, 'utf8').split(' ');
    assert.equal(asNode, '1');
    await editor.kill();
    await until('the run ends', () => !isAlive(Number(pid)));
  });
});
