// The whole command by the wall clock, from starting Node to the saved result. It needs two idle cores.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../support/cli';
import { duration, type Line, memory } from '../line';
import { folder, metered } from '../meter';
import type { Spec } from '../ours/job';
import { launchSpec, realSpec } from '../specs';

function twoAgainstOne(work: string, { path }: Spec): Line[] {
  const [one, two] = [1, 2].map((threads) => {
    const out = join(folder, `threads-${threads}.mfit`);
    const usage = metered(process.execPath, [
      join(root, 'dist/cli.js'),
      'run',
      path,
      '--out',
      out,
      '--threads',
      `${threads}`,
    ]);
    return { ...usage, result: readFileSync(out) };
  });
  return [
    {
      work: `Two threads: ${work}`,
      ours: `${duration(two.wall)}, ${memory(two)}`,
      against: `one thread: ${duration(one.wall)}, ${memory(one)}`,
      figure: one.wall / two.wall,
      target: { least: 1.7 },
      check: { agrees: one.result.equals(two.result), text: 'every byte' },
    },
  ];
}

const onReal = (name: string) => () => twoAgainstOne(`\`${name}.mspec\``, realSpec(name));

export const THREADS = {
  'threads-choice': onReal('camera'),
  'threads-advertising': onReal('retailer-media'),
  'threads-cannibalization': () => twoAgainstOne('cannibalization, 11 series by 290 weeks', launchSpec()),
  'threads-network': onReal('dominicks-drinks'),
};
