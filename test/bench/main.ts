// Prints the table of docs/performance.md. It fails if a row cannot run or the two sides disagree, but not for a miss.
import { existsSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { sharedPath } from '../support/shared';
import { installPeers, versionOf } from './install';
import { HEADING, type Line, rowOf } from './line';
import { advertising, regions } from './rows/advertising';
import { cannibalization } from './rows/cannibalization';
import { hierarchical, maximum } from './rows/choice';
import { demand } from './rows/demand';
import { activation, keystroke } from './rows/editor';
import { experiment } from './rows/experiment';
import { network } from './rows/network';
import { SCALING } from './rows/scaling';
import { THREADS } from './rows/threads';
import { WHOLE } from './rows/whole';

const ROWS: Record<string, () => Line[] | Promise<Line[]>> = {
  ...WHOLE,
  experiment,
  'choice-camera': () => hierarchical('camera'),
  'choice-yogurt': () => hierarchical('yogurt'),
  'choice-maximum': maximum,
  'advertising-national': advertising,
  'advertising-regions': regions,
  cannibalization,
  network,
  demand,
  ...THREADS,
  ...SCALING,
  activation,
  keystroke,
};

const SOFTWARE = ['r-base', 'r-bayesm', 'r-mlogit', 'r-glmnet', 'r-glasso', 'cmdstan', 'numpy', 'statsmodels'];

/** `choice` names all the rows that start with `choice-`. */
const names = (asked: string, row: string) => `${row}-`.startsWith(`${asked}-`);

async function main(asked: string[]) {
  const rows = Object.keys(ROWS);
  if (!asked.every((one) => rows.some((row) => names(one, row))))
    throw new Error(`Name rows, or the first word of some: ${rows.join(', ')}.`);
  if (!existsSync(sharedPath('data')))
    throw new Error('The benchmark reads the public data in ../shared, which is absent.');
  installPeers();
  const versions = SOFTWARE.map((name) => `${name.replace('r-base', 'R').replace('r-', '')} ${versionOf(name)}`);
  const software = [`Node ${process.versions.node}`, ...versions, `gcc ${versionOf('gcc_impl_linux-64')}`];
  console.log(`${cpus()[0].model.trim()}, ${availableParallelism()} cores. ${software.join(', ')}.\n\n${HEADING}`);
  for (const row of rows.filter((row) => asked.length === 0 || asked.some((one) => names(one, row)))) {
    try {
      for (const line of await ROWS[row]()) {
        console.log(rowOf(line));
        if (line.check?.agrees === false) process.exitCode = 1;
      }
    } catch (thrown) {
      console.error(`${row} could not be measured:`, thrown);
      process.exitCode = 1;
    }
  }
}

main(process.argv.slice(2))
  .catch((thrown) => {
    console.error(thrown.message);
    process.exitCode = 2;
  })
  .finally(() => process.exit());
