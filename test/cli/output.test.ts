import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { sales, specOn } from '../editor/harness/fixtures';
import { demandlab, root, scratch } from '../support/cli';

describe('what the command line prints', () => {
  // One retitles the window, and one is the eight-bit form of an escape, which JSON leaves as it is.
  const LABEL = 'Tea\x1b]0;mine\x07\x9b2J';
  const CONTROL = /(?!\n)\p{Cc}/u;
  let folder: string;
  before(() => {
    const data = sales({ stores: 1, categories: 3, weeks: 60 }).replaceAll('Aisle 1', LABEL);
    const spec = `${specOn('d.csv')}estimate { bootstrap = 0; holdout = 0 }\n`;
    const files = {
      'd.csv': data,
      [`${LABEL}.csv`]: data.replace('units', `units ${LABEL}`),
      [`${LABEL}.mspec`]: spec,
    };
    folder = scratch({ ...(process.platform === 'win32' ? { 'd.csv': data } : files), 'm.mspec': spec });
    assert.equal(demandlab(['run', 'm.mspec'], folder).status, 0);
  });
  const onPosix = process.platform === 'win32' ? it.skip : it;

  onPosix('has no control character on a terminal, from any command', () => {
    const terminal = ['--require', join(scratch({ 'tty.js': 'process.stdout.isTTY = true;' }), 'tty.js')];
    for (const args of [
      ['table', 'm.mfit', 'categories'],
      ['show', 'm.mfit', '--json'],
      ['new', 'network', `${LABEL}.csv`],
      ['simulate', 'launch', LABEL],
      ['check', `${LABEL}.mspec`],
      ['export', 'm.mfit', `${LABEL}.html`],
      [LABEL],
    ]) {
      const { stdout, stderr } = demandlab(args, folder, terminal);
      assert.match(stdout + stderr, /Tea/, args[0]);
      assert.doesNotMatch(stdout + stderr, CONTROL, args[0]);
    }
  });

  it('keeps each label as it is for a pipe or a file', () => {
    assert.ok(demandlab(['table', 'm.mfit', 'categories'], folder).stdout.includes(LABEL));
  });

  onPosix('fails, and says so, where the disk fills', () => {
    for (const args of [
      ['show', 'm.mfit', '--json'],
      ['table', 'm.mfit', 'responses'],
      ['new', 'network', 'd.csv'],
    ]) {
      // The limit is 512 bytes, of which 500 are taken.
      const script = 'printf %500s > out; ulimit -f 1; exec "$@" >> out';
      const command = ['-c', script, 'sh', process.execPath, join(root, 'dist/cli.js'), ...args];
      const { status, stderr } = spawnSync('sh', command, {
        cwd: folder,
        encoding: 'utf8',
        env: { ...process.env, POSIXLY_CORRECT: '1' },
      });
      assert.match(`${status} ${stderr}`, /^1 The output is cut short/, args[0]);
    }
  });
});
