// What VS Code calls, inside the extension host, to run the tests that are bundled beside this file.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import Mocha from 'mocha';
import TallyReporter from '../../../scripts/lib/tally-reporter.cjs';
import { PATIENCE } from '../harness/until';

export async function run(): Promise<void> {
  const mocha = new Mocha({
    timeout: 3 * PATIENCE,
    slow: PATIENCE,
    forbidOnly: true,
    grep: process.env.DEMANDLAB_GREP,
    reporter: TallyReporter,
    reporterOptions: { file: process.env.DEMANDLAB_TALLY, style: 'spec' },
  });
  const files = readdirSync(__dirname).filter((name) => name.endsWith('.host.js'));
  for (const name of files.sort()) mocha.addFile(join(__dirname, name));
  const failures = await new Promise<number>((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} failed.`);
}
