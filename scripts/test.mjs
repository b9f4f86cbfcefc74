// `npm test`: sets the checkout up, then runs every check. One that fails does not stop the others.
import { mkdirSync, rmSync } from 'node:fs';
import { getPriority, setPriority } from 'node:os';
import { join } from 'node:path';
import { installDependencies } from './lib/dependencies.mjs';
import { heading, nodeInBackground, npm, root } from './lib/processes.mjs';
import { finish, tally, total, verdict } from './lib/tally.mjs';

/** A check is not a test, so it is counted only when it fails. */
function check(name, script) {
  heading(name);
  return tally({ failed: npm(['run', '--silent', script]) ? [] : [name] });
}

/** A tally's path is relative, since npm hands a script's arguments to a shell. */
const tallyFile = (suite) => `.cache/tally-${suite}-${process.pid}.json`;

function counted(name, file, passed) {
  const result = verdict(name, join(root, file), passed);
  rmSync(join(root, file), { force: true });
  return result;
}

function unitTests() {
  heading('Unit tests');
  const file = tallyFile('unit');
  const reporter = ['--reporter', './scripts/lib/tally-reporter.cjs', '--reporter-option', `file=${file}`];
  return counted('Unit tests', file, npm(['run', '--silent', 'test:unit', '--', ...reporter]));
}

async function editorTests() {
  const file = tallyFile('editor');
  const script = ['node_modules/tsx/dist/cli.mjs', 'test/editor/run.ts', '--tally', file];
  const { passed, output } = await nodeInBackground(script);
  heading('Editor tests');
  process.stdout.write(output);
  return counted('Editor tests', file, passed);
}

async function runAll() {
  if (!installDependencies()) return tally({ failed: ['Installing dependencies'] });
  const build = check('Build', 'build');
  if (build.failed.length > 0) return build;
  mkdirSync(join(root, '.cache'), { recursive: true });
  // The editor's tests mostly wait, so the rest run beside them and give way.
  const editor = editorTests();
  setPriority(Math.min(getPriority() + 5, 19));
  const checks = [check('Lint', 'lint:code'), check('Layout', 'lint:layout'), check('Types', 'typecheck')];
  return total([...checks, unitTests(), await editor]);
}

finish(await runAll());
