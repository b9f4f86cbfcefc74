// How long a large file takes to load, and in how much memory, beside the CSV library's plain parse of the same file.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { isoDate } from '../../src/data/days';
import { Random } from '../../src/numerics/random';
import { root, scratch } from '../support/cli';

const random = new Random(1);
const lines = ['week,store,category,sales,price,promotion,cost,stock,feature,display,region,note'];
for (let row = 0; row < 1e6; row++) {
  const keys = [isoDate(19000 + 7 * (row % 200)), Math.floor(row / 4000), `Category ${Math.floor(row / 200) % 20}`];
  const amounts = [
    1 + random.integer(5000),
    ...[2, 3, 2].map((digits) => (0.1 + 9 * random.uniform()).toFixed(digits)),
  ];
  lines.push(
    [
      ...keys,
      ...amounts,
      random.integer(900),
      random.integer(2),
      random.integer(2),
      'North West',
      'regular week',
    ].join(),
  );
}
const spec =
  'model network\ndata "big.csv" { period = week; store = store; category = category; sales = sales; price = price; promotion = promotion }';
const folder = scratch({
  'big.csv': lines.join('\n'),
  'big.mspec': spec,
  'usage.js': "process.on('exit', () => console.log(JSON.stringify(process.resourceUsage())));",
});
const contents = "require('papaparse').parse(require('fs').readFileSync('big.csv', 'utf8'))";
buildSync({ stdin: { contents, resolveDir: root }, bundle: true, platform: 'node', outfile: join(folder, 'plain.js') });

function measure(what: string, args: string[]) {
  const { stdout, stderr, status } = spawnSync(process.execPath, ['-r', './usage.js', ...args], {
    cwd: folder,
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stdout);
  return { what, 'CPU s': +((userCPUTime + systemCPUTime) / 1e6).toFixed(1), 'peak MB': Math.round(maxRSS / 1024) };
}

console.log(`A million rows by 12 columns, ${Math.round(statSync(join(folder, 'big.csv')).size / 1e6)} MB`);
console.table([
  measure('demandlab check: read, sort, check and prepare', [join(root, 'dist/cli.js'), 'check', 'big.mspec']),
  measure('Papa Parse alone, to arrays of text', ['plain.js']),
]);
