// The built command line in processes of its own, with the kind of slow-worker.ts or the real ones.
import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { root, scratch } from '../support/cli';
import { launch, realBuild, until } from './processes';

const COPIED = ['cli.js', 'queue.js', 'lib-iconv.js', 'lib-jschardet.js'];

/** The folder of a build that has another worker. */
export function buildWith(worker: string) {
  const folder = scratch();
  const entryPoints = [join(__dirname, worker)];
  buildSync({ entryPoints, outfile: join(folder, 'worker.js'), bundle: true, platform: 'node' });
  for (const name of COPIED) copyFileSync(join(realBuild, name), join(folder, name));
  return folder;
}

let slow: string | undefined;
export const slowBuild = () => (slow ??= buildWith('slow-worker.ts'));

/** The same, as if it were another release. */
export function otherVersion() {
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const renumbered = (name: string) =>
    readFileSync(join(slowBuild(), name), 'utf8').replace(new RegExp(`= ?"${version}";`, 'g'), '= "99.0.0";');
  return scratch(Object.fromEntries([...COPIED, 'worker.js'].map((name) => [name, renumbered(name)])));
}

/** A folder with a spec of the slow kind. Its tasks are 1a, 1b, 1c, and then 2a, 2b, 2c. */
export function slowSpec(rows = 'a,1', settings = '') {
  const folder = scratch({ 'd.csv': `region,y\n${rows.replaceAll(' ', '\n')}\n`, started: '' });
  const at = (name: string) => join(folder, name);
  const text = `model slow\ndata "d.csv" { y = y; ${settings} }\nestimate { folder = "${folder.replaceAll('\\', '/')}" }\n`;
  writeFileSync(at('a.mspec'), text);
  const started = () => readFileSync(at('started'), 'utf8').split('\n').slice(0, -1);
  return {
    at,
    started,
    starts: (task: string, times = 1) =>
      until(`${task} starts`, () => started().filter((name) => name === task).length >= times),
    hold: (task: string) => writeFileSync(at(`hold-${task}`), ''),
    release: (task: string) => rmSync(at(`hold-${task}`)),
    run(args: string[] = [], { build = slowBuild(), env = {} } = {}) {
      writeFileSync(at('started'), '');
      rmSync(at('a.mfit'), { force: true });
      const options = { cwd: folder, env: { DEMANDLAB_CACHE: at('cache'), ...env } };
      return launch(process.execPath, [join(build, 'cli.js'), 'run', 'a.mspec', '--threads', '1', ...args], options);
    },
    /** The file that a run saved. */
    async result(run: ReturnType<typeof launch>) {
      const { status, stderr } = await run.ended;
      assert.equal(status, 0, stderr);
      assert.ok(existsSync(at('a.mfit')), stderr);
      return readFileSync(at('a.mfit'));
    },
  };
}
