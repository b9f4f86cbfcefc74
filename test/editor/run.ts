// npm run test:editor -- [--only host|workbench] [--grep TEXT] [--tally FILE]
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { heading, node } from '../../scripts/lib/processes.mjs';
import { finish, tally, total, verdict } from '../../scripts/lib/tally.mjs';
import { findDesktop, runInCodeServer, runInDesktop } from './harness/host-suite';
import { prepareCodeServer } from './harness/install-code-server';
import { scratchFolder } from './harness/scratch';
import { PATIENCE } from './harness/until';

const text = { type: 'string' } as const;
const { only, grep = '', tally: out } = parseArgs({ options: { only: text, grep: text, tally: text } }).values;

async function suite(name: string, obstacle: string | undefined, run: (file: string) => boolean | Promise<boolean>) {
  if (obstacle) return tally({ skipped: [`${name}. ${obstacle}`] });
  heading(name);
  const file = join(scratchFolder(), 'tally.json');
  try {
    return verdict(name, file, await run(file));
  } catch (thrown) {
    console.error(thrown);
    return verdict(name, file, false);
  }
}

async function hostSuite(noCodeServer?: string) {
  const desktop = await findDesktop();
  const obstacle = !desktop && noCodeServer ? `Desktop VS Code cannot be had here. ${noCodeServer}` : undefined;
  return suite('Tests in the extension host', obstacle, (file) => {
    const env = { DEMANDLAB_TALLY: file, DEMANDLAB_GREP: grep, DEMANDLAB_ELSEWHERE: scratchFolder() };
    return desktop ? runInDesktop(desktop, env) : runInCodeServer(env);
  });
}

function workbenchSuite(noCodeServer?: string) {
  return suite('Tests of the installed extension', noCodeServer, (file) =>
    node([
      ...['node_modules/mocha/bin/mocha.js', 'test/editor/workbench/*.ui.ts', '--exit'],
      ...['--timeout', String(3 * PATIENCE), '--slow', String(PATIENCE), ...(grep ? ['--grep', grep] : [])],
      ...['--reporter', './scripts/lib/tally-reporter.cjs', '-O', `file=${file}`, '-O', 'style=spec'],
    ]),
  );
}

async function main() {
  if (only && only !== 'host' && only !== 'workbench') throw new Error('--only takes "host" or "workbench".');
  const noCodeServer = prepareCodeServer();
  const counted = total([
    only === 'workbench' ? tally() : await hostSuite(noCodeServer),
    only === 'host' ? tally() : await workbenchSuite(noCodeServer),
  ]);
  if (out) writeFileSync(out, JSON.stringify(counted));
  else finish(counted);
}

main()
  .catch((thrown) => {
    console.error(thrown);
    process.exitCode = 1;
  })
  .finally(() => process.exit());
