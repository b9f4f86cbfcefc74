import assert from 'node:assert/strict';
import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { decodeResult } from '../../src/report/archive';
import { saveFit } from '../../src/tools/destination';
import { sales, specOn } from '../editor/harness/fixtures';
import { demandlab, root, scratch } from '../support/cli';

const CLI = join(root, 'dist/cli.js');
const withBootstrap = (count: number) => `${specOn('d.csv')}estimate { bootstrap = ${count} }\n`;

describe('a saved result', () => {
  let folder: string;
  let saved: Buffer;
  const read = (name: string) => readFileSync(join(folder, name));
  const options = () => ({ cwd: folder, env: { ...process.env, DEMANDLAB_CACHE: scratch() } });
  before(() => {
    folder = scratch({ 'a.mspec': withBootstrap(0), 'd.csv': sales({ stores: 4, categories: 4, weeks: 80 }) });
    assert.equal(demandlab(['run', 'a.mspec'], folder).status, 0);
    saved = read('a.mfit');
  });

  for (const signal of ['SIGINT', 'SIGKILL'] as const) {
    it(`is untouched by a run that gets ${signal}`, async () => {
      writeFileSync(join(folder, 'a.mspec'), withBootstrap(10_000));
      const child = spawn(process.execPath, [CLI, 'run', 'a.mspec'], options());
      child.stderr.on('data', (text) => /^[1-9]\d*% /m.test(String(text)) && !child.killed && child.kill(signal));
      assert.deepEqual(await once(child, 'exit'), [null, signal]);
      assert.deepEqual(read('a.mfit'), saved);
    });
  }

  (process.platform === 'win32' ? it.skip : it)(
    'is untouched where the disk fills, and the answer is still printed',
    () => {
      writeFileSync(join(folder, 'a.mspec'), withBootstrap(20));
      const limited = ['-c', 'ulimit -f 2; exec "$@"', 'sh', process.execPath, CLI, 'run', 'a.mspec'];
      const { status, stdout, stderr } = spawnSync('sh', limited, { ...options(), encoding: 'utf8' });
      assert.equal(status, 1);
      assert.match(stderr, /could not be saved as a\.mfit/);
      assert.match(stdout, /^A small shop/);
      assert.deepEqual([read('a.mfit'), readdirSync(folder)], [saved, ['a.mfit', 'a.mspec', 'd.csv']]);
    },
  );

  it('is whole after two runs of its spec at once, and the one before it is kept', async () => {
    writeFileSync(join(folder, 'a.mspec'), withBootstrap(20));
    const shared = options();
    await Promise.all([1, 2].map(() => promisify(execFile)(process.execPath, [CLI, 'run', 'a.mspec'], shared)));
    assert.equal(decodeResult(read('a.mfit')).about.spec, withBootstrap(20));
    assert.deepEqual(read('a.previous.mfit'), saved);
  });

  it('goes to another place if its folder has gone meanwhile', async () => {
    const said = await saveFit(join(folder, 'gone/a.mfit'), { path: join(folder, 'gone/a.mspec'), spec: '' }, saved);
    const [, spare] = /It is kept as (.*): move it/.exec(said!)!;
    assert.deepEqual(readFileSync(spare), saved);
    renameSync(join(spare, '..'), join(folder, 'spare'));
  });
});
