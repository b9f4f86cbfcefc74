// `npm run study -- NAME [PART]` runs test/studies/NAME.ts, which takes too long for the tests.
import { readdirSync } from 'node:fs';
import { node } from './lib/processes.mjs';

const [name, ...parts] = process.argv.slice(2);
const names = readdirSync('test/studies').flatMap((file) => /^([a-z]+)\.ts$/.exec(file)?.[1] ?? []);
if (!names.includes(name)) {
  console.error(`Name a study: ${names.join(', ')}.`);
  process.exit(2);
}
const ran = node(['scripts/build.mjs']) && node(['node_modules/tsx/dist/cli.mjs', `test/studies/${name}.ts`, ...parts]);
process.exit(ran ? 0 : 1);
