// Whole runs of the command, in CPU seconds.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { csvOf, firstOf, salesOf, SETTINGS, specOf, testOf } from '../../models/experiment/worlds';
import { root } from '../../support/cli';
import { duration, type Line, memory } from '../line';
import { bestOfTurns, folder, metered } from '../meter';

const [REGIONS, DAYS] = [210, 730];

function runOf(name: string, blocks: string, file = 'sales.csv') {
  writeFileSync(join(folder, `${name}.mspec`), specOf(blocks).replace('sales.csv', file));
  return (command: string, ...flags: string[]) =>
    () => {
      const run = metered(process.execPath, [join(root, 'dist/cli.js'), command, `${name}.mspec`, ...flags]);
      return { ...run, seconds: run.cpu };
    };
}

export function experiment(): Line[] {
  writeFileSync(join(folder, 'sales.csv'), csvOf(salesOf({ ...SETTINGS.drift, regions: REGIONS }, 1, DAYS)));
  const { tested, before, during } = SETTINGS.drift;
  writeFileSync(join(folder, 'small.csv'), csvOf(salesOf(SETTINGS.drift, 1)));
  const works = [
    [
      'Measuring a test, 40 regions by 178 days',
      runOf('small', testOf(firstOf(tested), before, before + during), 'small.csv'),
      2,
    ],
    [`Measuring a test, ${REGIONS} regions by ${DAYS} days`, runOf('test', testOf(firstOf(20), DAYS - 28, DAYS)), 2],
    [`Designing a test, ${REGIONS} regions by ${DAYS} days`, runOf('design', 'design { lift = 0.03 }'), 30],
  ] as const;
  return works.map(([work, command, most]) => {
    const [run, check] = bestOfTurns(command('run', '--threads', '1'), command('check'));
    return {
      work,
      ours: `${duration(run.seconds)}, ${memory(run)}`,
      against: `Only reading and checking: ${duration(check.seconds)}`,
      figure: run.seconds,
      unit: ' s',
      target: { most },
    };
  });
}
