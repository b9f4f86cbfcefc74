// The whole command by the wall clock, from starting Node to the saved result. It needs two idle cores.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../support/cli';
import { duration, type Line, memory } from '../line';
import { bestOfTurns, folder, metered } from '../meter';
import type { Spec } from '../ours/job';
import { launchSpec, realSpec } from '../specs';

/** V8 compiles and collects on threads of its own, so one thread still draws on a second core unless it is held to one. */
function onOneCore() {
  const [, core] = /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))!;
  return ['taskset', '--cpu-list', core];
}

function twoAgainstOne(work: string, { path }: Spec): Line[] {
  const out = join(folder, 'threads.mfit');
  const side =
    (threads: number, prefix: string[] = []) =>
    () => {
      const [command, ...args] = [...prefix, process.execPath, join(root, 'dist/cli.js')];
      const usage = metered(command, [...args, 'run', path, '--out', out, '--threads', `${threads}`]);
      return { ...usage, seconds: usage.wall, result: readFileSync(out) };
    };
  const [two, one, held] = bestOfTurns(side(2), side(1), side(1, onOneCore()));
  const describe = (run: typeof one) => `${duration(run.wall)} (${duration(run.cpu)} of CPU), ${memory(run)}`;
  return [
    {
      work: `Two threads: ${work}`,
      ours: describe(two),
      against: `one thread: ${describe(one)}`,
      figure: one.wall / two.wall,
      target: { least: 1.7 },
      check: { agrees: one.result.equals(two.result), text: 'every byte' },
    },
    { work: 'The same, against one core', ours: '', against: describe(held), figure: held.wall / two.wall },
  ];
}

const onReal = (name: string) => () => twoAgainstOne(`\`${name}.mspec\``, realSpec(name));

export const THREADS = {
  'threads-choice': onReal('camera'),
  'threads-advertising': onReal('retailer-media'),
  'threads-cannibalization': () => twoAgainstOne('cannibalization, 11 series by 290 weeks', launchSpec()),
  'threads-network': onReal('dominicks-drinks'),
};
