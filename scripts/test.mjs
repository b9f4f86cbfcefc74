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

/** ESLint takes as long as the other checks together, so it has the second core. */
async function staticChecks() {
  heading('Lint');
  const linted = npmInBackground(['run', '--silent', 'lint:code']);
  const others = [check('Layout', 'lint:layout'), check('Types', 'typecheck')];
  return [tally({ failed: (await linted) ? [] : ['Lint'] }), ...others];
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
    ...(await staticChecks()),
    suite('Unit tests', (file) => npm(['run', '--silent', 'test:unit', '--', ...reporter, `file=${file}`])),
    suite('Editor tests', (file) => node(['node_modules/tsx/dist/cli.mjs', 'test/editor/run.ts', '--tally', file])),
  ]);
}

finish(await runAll());
