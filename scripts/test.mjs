// `npm test`: sets the checkout up, then runs every check. One that fails does not stop the others.
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { installDependencies } from './lib/dependencies.mjs';
import { heading, node, npm, npmInBackground, root } from './lib/processes.mjs';
import { finish, tally, total, verdict } from './lib/tally.mjs';

/** A check is not a test, so it is counted only when it fails. */
function check(name, script) {
  heading(name);
  return tally({ failed: npm(['run', '--silent', script]) ? [] : [name] });
}

const STATIC_CHECKS = { Lint: 'lint:code', Layout: 'lint:layout', Types: 'typecheck' };

/** The editor's tests mostly wait, so these have the cores meanwhile. */
async function besideStaticChecks(work) {
  const started = Object.entries(STATIC_CHECKS).map(([name, script]) => [
    name,
    npmInBackground(['run', '--silent', script]),
  ]);
  const tallies = [work()];
  for (const [name, running] of started) {
    const { passed, output } = await running;
    heading(name);
    process.stdout.write(output);
    tallies.push(tally({ failed: passed ? [] : [name] }));
  }
  return tallies;
}

/** The tally's path is relative, since npm hands a script's arguments to a shell. */
function suite(name, run) {
  heading(name);
  const file = `.cache/tally-${process.pid}.json`;
  mkdirSync(join(root, '.cache'), { recursive: true });
  const counted = verdict(name, join(root, file), run(file));
  rmSync(join(root, file), { force: true });
  return counted;
}

async function runAll() {
  if (!installDependencies()) return tally({ failed: ['Installing dependencies'] });
  const build = check('Build', 'build');
  if (build.failed.length > 0) return build;
  const reporter = ['--reporter', './scripts/lib/tally-reporter.cjs', '--reporter-option'];
  return total([
    suite('Unit tests', (file) => npm(['run', '--silent', 'test:unit', '--', ...reporter, `file=${file}`])),
    ...(await besideStaticChecks(() =>
      suite('Editor tests', (file) => node(['node_modules/tsx/dist/cli.mjs', 'test/editor/run.ts', '--tally', file])),
    )),
  ]);
}

finish(await runAll());
