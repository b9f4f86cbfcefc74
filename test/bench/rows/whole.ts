// The default command as a user feels it: cold, from starting Node to the printed result, beside the last release.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { mean } from '../../../src/numerics/statistics';
import { root, scratch } from '../../support/cli';
import { type Check, duration, type Line, memory } from '../line';
import { bestOfTurns, folder, metered, ours } from '../meter';
import { RELEASE, releaseFolder } from '../release';
import { estimating, launchSpec, realSpec, storesSpec } from '../specs';

/** The spec's path, for the build in a folder. */
type SpecOf = (build: string) => string;

const runIn = (build: string, spec: string, ...flags: string[]) =>
  metered(process.execPath, [join(build, 'dist/cli.js'), 'run', spec, '--json', ...flags]);

const real = (name: string) => () => realSpec(name).path;

/** Each build runs the example that it ships, after those whose results it reads. */
const example =
  (kind: string, ...names: string[]): SpecOf =>
  (build) => {
    const copy = scratch();
    cpSync(join(build, 'examples', kind), copy, { recursive: true });
    const specs = names.map((name) => join(copy, `${name}.mspec`));
    for (const spec of specs.slice(0, -1)) runIn(build, spec);
    return specs.at(-1)!;
  };

/** Defaults have been mended since the release, so estimates need only lie in its intervals, nine in ten of them. */
function agreement(table: string, ours: string, theirs: string): Check {
  const [now, then] = [ours, theirs].map((json) => JSON.parse(json).tables[table]);
  const keys = Object.keys(then[0]).filter((key) => typeof then[0][key] === 'string');
  const keyOf = (row) => JSON.stringify(keys.map((key) => row[key]));
  const estimates = new Map<string, number>(now.map((row) => [keyOf(row), row.estimate]));
  const paired = then.filter((row) => row.upper > row.lower && estimates.has(keyOf(row)));
  const inside = paired.filter(
    (row) => row.lower <= estimates.get(keyOf(row))! && estimates.get(keyOf(row))! <= row.upper,
  );
  return {
    agrees: paired.length > 0 && inside.length >= 0.9 * paired.length,
    text: `${inside.length} of ${paired.length} \`${table}\` in its intervals`,
  };
}

const describe = (run: { cpu: number; megabytes: number }) => `${duration(run.cpu)}, ${memory(run)}`;

function timed(build: string, specOf: SpecOf) {
  const spec = specOf(build);
  return () => {
    const run = runIn(build, spec, '--out', join(folder, 'whole.mfit'));
    return { ...run, seconds: run.cpu, spec };
  };
}

function firstAnswer({ spec, wall }: { spec: string; wall: number }): Line[] {
  if (wall <= 5) return [];
  const { seconds } = ours('first-answer', { spec, workerScript: join(root, 'dist/worker.js') });
  const against = `all of it: ${duration(wall)}`;
  return [
    {
      work: 'The same: a first answer, by the clock',
      ours: '',
      against,
      figure: seconds,
      unit: ' s',
      target: { most: 5 },
    },
  ];
}

type Side = (build: string, specOf: SpecOf) => ReturnType<typeof timed>;

const SEEDS = [1, 2, 3, 4, 5];

/** A run that goes on until its chains agree is as long as chance has it, so this gives the mean over some seeds. */
const overSeeds: Side = (build, specOf) => () => {
  const runs = SEEDS.map((seed) => {
    const path = specOf(build);
    writeFileSync(path, estimating({ path, text: readFileSync(path, 'utf8') }, `seed = ${seed}`).text);
    return timed(build, () => path)();
  });
  const [cpu, wall] = (['cpu', 'wall'] as const).map((key) => mean(runs.map((run) => run[key])));
  return { ...runs[0], cpu, wall, seconds: cpu };
};

const beside =
  (work: string, specOf: SpecOf, least: number, { table = 'parameters', seeded = false } = {}) =>
  (): Line[] => {
    const sides = [root, releaseFolder()].map((build) => (seeded ? overSeeds : timed)(build, specOf));
    const [now, then] = seeded ? sides.map((side) => side()) : bestOfTurns(...sides);
    const line = {
      work,
      ours: describe(now),
      against: `${RELEASE}: ${describe(then)}`,
      figure: then.cpu / now.cpu,
      target: { least },
      check: agreement(table, now.stdout, then.stdout),
    };
    return [line, ...firstAnswer(now)];
  };

/** For a model that the release lacks. */
const alone = (work: string, specOf: SpecOf, most?: number) => (): Line[] => {
  const [now] = bestOfTurns(timed(root, specOf));
  const target = most === undefined ? undefined : { most };
  return [{ work, ours: describe(now), against: '', figure: now.cpu, unit: ' s', target }, ...firstAnswer(now)];
};

export const WHOLE = {
  'whole-demand': beside('Demand, `cereal-demand.mspec`', real('cereal-demand'), 3),
  'whole-network': beside('Network, 15 stores by 51 series', () => storesSpec().path, 2.5, { table: 'elasticities' }),
  'whole-launch-past': beside('Launch, `past-launches.mspec`', example('launch', 'past-launches'), 3),
  'whole-launch-market': beside(
    'Launch, `market-launch.mspec`',
    example('launch', 'market-demand', 'market-launch'),
    3,
  ),
  'whole-cannibalization-example': beside('Cannibalization, the example', example('cannibalization', 'coffee'), 2, {
    seeded: true,
  }),
  'whole-cannibalization-paper': beside('Cannibalization, 11 series by 290 weeks', () => launchSpec().path, 2, {
    seeded: true,
  }),
  'whole-choice': beside('Choice, `camera.mspec`', real('camera'), 1),
  'whole-advertising-national': alone('Advertising, `retailer-media.mspec`', real('retailer-media'), 20),
  'whole-advertising-regions': alone('Advertising, the regional example', example('advertising', 'regions')),
};
