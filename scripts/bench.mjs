// `npm run bench -- [NAME...]` measures the product beside its peers. See docs/performance.md.
import { node } from './lib/processes.mjs';

const ran =
  node(['scripts/build.mjs']) &&
  node(['node_modules/tsx/dist/cli.mjs', 'test/bench/main.ts', ...process.argv.slice(2)]);
process.exit(ran ? 0 : 1);
