// The choice kind's accuracy, speed and memory. Parts: bayesm, maximum, paper, compare, coverage, memory.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildModel } from '../../src/models/choice/build-model';
import { climb, measureErrors } from '../../src/models/choice/maximum-likelihood';
import type { Prepared } from '../../src/models/choice/prepare';
import { simulatePanel } from '../../src/models/choice/simulate';
import { Random } from '../../src/numerics/random';
import { mean, median } from '../../src/numerics/statistics';
import { brandNest, BRANDS, files, market, spec, TRUTH } from '../models/choice/markets';
import { distancesFrom, REAL, realSpec, UTILITIES } from '../models/choice/real-data';
import { root, scratch } from '../support/cli';
import { readReference, sharedPath } from '../support/shared';
import { check } from '../support/specs';

const USAGE = `process.on('exit', () => require('node:worker_threads').isMainThread && require('node:fs').writeFileSync('usage.json', JSON.stringify(process.resourceUsage())));`;

/** A whole run of the built command, start-up and report included. */
function run(text: string, data: Readonly<Record<string, string>>, threads = 1) {
  const cwd = scratch({ ...data, 'a.mspec': text, 'usage.cjs': USAGE });
  const args = [
    '-r',
    './usage.cjs',
    join(root, 'dist/cli.js'),
    'run',
    'a.mspec',
    '--json',
    '--threads',
    String(threads),
  ];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(readFileSync(join(cwd, 'usage.json'), 'utf8'));
  return { ...JSON.parse(stdout), seconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 };
}

const PAPER = { households: 334, trips: 6586, tvEffect: 1 };
const percent = (fraction: number) => `${(100 * fraction).toFixed(0)}%`;

const PARTS: Record<string, () => void | Promise<void>> = {
  bayesm() {
    for (const [name, draws] of [
      ['yogurt', 4000],
      ['camera', 1200],
    ] as const) {
      const reference = readReference('choice-hierarchical').models[name];
      const data = { [`${name}.csv`]: readFileSync(sharedPath(`data/choice/${name}.csv`), 'utf8') };
      const { tables, seconds } = run(
        realSpec(name, UTILITIES[name], { estimate: `prior = "bayesm"; draws = ${draws}` }),
        data,
      );
      const distances = distancesFrom(reference, tables.parameters).map(({ distance }) => Math.abs(distance));
      const rate = Math.min(...tables.parameters.map(({ essBulk }: any) => essBulk)) / seconds;
      console.log(
        `${name}: the largest of ${distances.length} gaps is ${Math.max(...distances).toFixed(1)} Monte Carlo errors; ${seconds.toFixed(0)} CPU s;`,
      );
      console.log(
        `  smallest bulk ESS a second ${rate.toFixed(0)}, ${(rate / reference.efficiency.minEssPerCpuSecond).toFixed(1)} times bayesm's`,
      );
    }
  },

  async maximum() {
    const { ingredients, form } = (await check(realSpec('yogurt', UTILITIES.yogurt), REAL)).ready?.prepared as Prepared;
    const times = Array.from({ length: 21 }, () => {
      const [before, model, random] = [process.cpuUsage(), buildModel(ingredients, form), new Random(1)];
      measureErrors.run(model, { point: climb.run(model, 0, random).point, cluster: false }, random);
      const { user, system } = process.cpuUsage(before);
      return (user + system) / 1000;
    });
    console.log(
      `yogurt, the logit with both kinds of error: ${median(times).toFixed(1)} CPU ms (the first, ${times[0].toFixed(0)})`,
    );
  },

  paper() {
    const { spec: text, files: data, truth } = simulatePanel(1, PAPER);
    const { seconds, summary, tables, findings } = run(`${text}estimate { focus = "Alpine" }`, data);
    console.log(`${seconds.toFixed(0)} CPU s`, summary, findings);
    for (const { name, estimate, lower, upper } of tables.parameters)
      console.log(name, ...[estimate, lower, upper].map((value) => value.toFixed(3)), 'truth', truth.parameters[name]);
  },

  compare() {
    const { spec: text, files: data, truth } = simulatePanel(1, PAPER);
    const { tables, findings, warnings } = run(
      `${text}estimate { compare = true; draws = 150; focus = "Alpine" }`,
      data,
    );
    const rows = tables.comparison.filter(
      ({ alternative, source }: any) => alternative === 'Alpine' && source === 'outside',
    );
    const shown = ({ estimate, lower, upper, clear }: any) =>
      `${percent(estimate)} (${percent(lower)} to ${percent(upper)})${clear ? '' : ' unclear'}`;
    console.table(
      rows.map((row: any) => ({
        model: row.model,
        term: row.term,
        new: shown(row),
        truth: percent(truth.sources[row.term].outside),
      })),
    );
    console.table(tables.models);
    console.log(findings, warnings);
  },

  coverage() {
    const truth: Record<string, number> = {
      ...TRUTH,
      'spillover[deal]': 0.3,
      'lambda[brands]': 0.6,
      'sd[intercept[A]]': 1,
    };
    const rows = Array.from({ length: 24 }, (_, seed) => {
      const data = files(
        market({ seed: 100 + seed, households: 60, trips: 15, nests: brandNest(0.6), spillover: 0.3, spread: 1 }),
      );
      return run(spec({ rest: BRANDS, utility: 'spillover = deal', estimate: 'chains = 1; draws = 500' }), data).tables
        .parameters;
    }).flat();
    const covers = ({ name, lower, upper }: any) => Number(lower < truth[name] && truth[name] < upper);
    console.table(
      Object.entries(truth).map(([name, value]) => {
        const own = rows.filter((row) => row.name === name);
        return {
          name,
          truth: value,
          mean: mean(own.map(({ estimate }) => estimate)).toFixed(2),
          covered: percent(mean(own.map(covers))),
        };
      }),
    );
    console.log(`90% intervals cover ${percent(mean(rows.filter(({ name }) => name in truth).map(covers)))}`);
  },

  memory() {
    const { spec: text, files: data } = simulatePanel(1, { ...PAPER, households: 10_000, trips: 200_000 });
    const { seconds, megabytes, summary } = run(`${text}estimate { chains = 2; draws = 100 }`, data, 2);
    console.log(
      `10,000 households and 200,000 trips on two threads: ${megabytes.toFixed(0)} MB, ${seconds.toFixed(0)} CPU s`,
      summary,
    );
  },
};

async function main(names: string[]) {
  for (const name of names.length > 0 ? names : Object.keys(PARTS)) {
    if (!Object.hasOwn(PARTS, name)) throw new Error(`Name a part: ${Object.keys(PARTS).join(', ')}.`);
    await PARTS[name]();
  }
}

void main(process.argv.slice(2));
