// The choice kind's accuracy, speed and memory. Parts: bayesm, files, paper, overlap, compare, coverage, spillovers,
// nests, stocks, ml, memory.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PAPER_TASTES, simulatePanel } from '../../src/models/choice/model/simulate';
import { mean, median } from '../../src/numerics/statistics';
import { aisle, AISLES } from '../models/choice/aisles';
import { brandNest, BRANDS, files, market, spec, TRUTH } from '../models/choice/markets';
import { distancesFrom, realSpec, UTILITIES } from '../models/choice/real-data';
import { demandlab, root, scratch } from '../support/cli';
import { readReference, sharedPath } from '../support/shared';
import { fit } from '../support/specs';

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

const PAPER = { households: 334, trips: 6586, tastes: PAPER_TASTES };
const estimating = (text: string, settings: string) => text.replace('estimate {', `estimate { ${settings};`);
const percent = (fraction: number) => `${(100 * fraction).toFixed(0)}%`;

const unscenic = (text: string) => text.replace(/^scenario[^}]*}/m, '');
const covers = ({ truth, lower, upper }: any) => Number(lower < truth && truth < upper);

/** For each name, the mean of the truths and of the estimates, and how often the interval holds the truth. */
function tabulate(rows: any[]) {
  console.table(
    [...new Set(rows.map(({ name }) => name))].map((name) => {
      const own = rows.filter((row) => row.name === name);
      const [truth, estimate] = ['truth', 'estimate'].map((key) => mean(own.map((row) => row[key])).toPrecision(3));
      const width = median(own.map(({ lower, upper }) => upper - lower)).toPrecision(2);
      return { name, truth, estimate, width, covered: percent(mean(own.map(covers))) };
    }),
  );
}

const PARTS: Record<string, () => void | Promise<void>> = {
  bayesm() {
    for (const [name, draws] of [
      ['yogurt', 2000],
      ['camera', 1000],
    ] as const) {
      const reference = readReference('choice-hierarchical').models[name];
      const data = { [`${name}.csv`]: readFileSync(sharedPath(`data/choice/${name}.csv`), 'utf8') };
      const { tables, seconds } = run(
        realSpec(name, UTILITIES[name], { estimate: `prior = "bayesm"; draws = ${draws}` }),
        data,
      );
      const distances = distancesFrom(reference, tables.parameters).map(({ distance }) => Math.abs(distance));
      const widths = distancesFrom(reference, tables.parameters).map(({ width }) => width);
      const least = Math.min(...tables.parameters.map(({ essBulk }: any) => essBulk));
      console.log(
        `${name}: the largest of ${distances.length} gaps is ${Math.max(...distances).toFixed(1)} Monte Carlo errors; widths are`,
        `${Math.min(...widths).toFixed(2)} to ${Math.max(...widths).toFixed(2)} of bayesm's; bulk ESS ${least.toFixed(0)} in ${seconds.toFixed(1)} CPU s`,
      );
    }
  },

  /** Each public file, with the spec that `demandlab new` guesses. */
  files() {
    for (const file of readdirSync(sharedPath('data/choice')).filter((name) => /(?<!households)\.csv$/.test(name))) {
      const data = { [file]: readFileSync(sharedPath(`data/choice/${file}`), 'utf8') };
      const { summary, seconds, findings, warnings } = run(
        demandlab(['new', 'choice', file], scratch(data)).stdout,
        data,
      );
      const { converged, maxRhat, minEss, draws, diverged } = summary;
      console.log(file, `${seconds.toFixed(1)} CPU s`, JSON.stringify({ converged, maxRhat, minEss, draws, diverged }));
      console.log(
        findings,
        warnings.map(({ code }: any) => code),
      );
    }
  },

  paper() {
    const { spec: text, files: data, truth } = simulatePanel(1, PAPER);
    const { seconds, summary, tables, findings } = run(text, data);
    console.log(`${seconds.toFixed(0)} CPU s`, summary, findings);
    for (const { name, estimate, lower, upper } of tables.parameters)
      console.log(name, ...[estimate, lower, upper].map((value) => value.toFixed(3)), 'truth', truth.parameters[name]);
  },

  /** The generalized nested logit of the paper's comparison, on its own. */
  async overlap() {
    const { spec: text, files: data } = simulatePanel(1, PAPER);
    const plain = unscenic(text)
      .replace(/spillover = .*/, 'spillover = []')
      .replace('temperature]', 'temperature, tv]');
    const nests = `nest "none" { alternatives = ["none"] }
      nest "all" { alternatives = ["Alpine", "Brook", "Clover", "Store", "none"] }`;
    console.log((await fit(plain + nests, data)).summary);
  },

  compare() {
    const { spec: text, files: data, truth } = simulatePanel(1, PAPER);
    const { tables, findings, warnings, seconds } = run(estimating(text, 'compare = true'), data);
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
    console.log(`${seconds.toFixed(0)} CPU s`, findings, warnings);
  },

  async coverage() {
    const rows: any[] = [];
    for (let seed = 100; seed < 140; seed++) {
      const { spec: text, files: data, truth } = simulatePanel(seed, { ...PAPER, households: 200, trips: 4000 });
      const { table } = await fit(estimating(unscenic(text), 'chains = 1; draws = 200'), data);
      const sources = table('sources').filter(({ alternative }) => alternative === 'Alpine');
      rows.push(
        ...table('parameters')
          .map((row) => ({ ...row, truth: truth.parameters[row.name] }))
          .filter((row) => row.truth !== undefined),
        ...sources.map((row) => ({
          ...row,
          name: `${row.term} from ${row.source}`,
          truth: truth.sources[row.term][row.source],
        })),
      );
    }
    tabulate(rows);
    for (const sources of [false, true])
      console.log(
        sources ? 'sources' : 'parameters',
        percent(mean(rows.filter((row) => 'source' in row === sources).map(covers))),
      );
  },

  /** The part of a gain that is new, from a spec with no nest and no spillover, and from one that rules them out. */
  async spillovers() {
    const rows = [];
    for (const size of [0, 0.25, 0.55]) {
      const tastes = { price: [-3.5, 1], feature: [1, 0.35], 'spillover[price]': [size, 0] } as const;
      for (let seed = 1; seed <= 30; seed++) {
        const { spec: text, files: data, truth } = simulatePanel(seed, { households: 150, trips: 3000, tastes });
        const bare = unscenic(text).replace(/^(nest .*|(exposures|stock)[^}]*})/gm, '');
        for (const [form, setting] of Object.entries({ default: '', logit: 'spillover = []' })) {
          const { table } = await fit(estimating(bare.replace(/spillover = .*/, setting), 'method = "ml"'), data);
          for (const row of table('expansion').filter(({ alternative }) => alternative === 'Alpine'))
            rows.push({ ...row, name: `${size} ${row.term}, ${form}`, truth: truth.sources[row.term].outside });
        }
      }
    }
    tabulate(rows);
  },

  /** The rivals that A's gain from price comes from, where the spec names no nest. `nests sampled` uses the sampler. */
  async nests() {
    const sampled = process.argv.includes('sampled');
    const rows = [];
    for (const [name, truths] of Object.entries(AISLES))
      for (const outside of [false, true]) {
        const found = [];
        for (let seed = 1; seed <= (sampled ? 12 : 30); seed++) {
          const { spec, files, sources } = aisle(seed, { ...truths, outside });
          const estimate = sampled ? 'chains = 1; draws = 200' : 'method = "ml"';
          const { table, warnings } = await fit(`${spec}estimate { ${estimate} }`, files);
          const shown = Number(warnings.some(({ code }) => code.startsWith('nests-')));
          const own = table('sources').filter((row) => row.alternative === 'A' && row.term === 'price');
          found.push(...own.map((row) => ({ ...row, shown, truth: sources[row.source] })));
        }
        const [mate, rivals] = [['B'], ['B', 'C', 'D', 'E']].map((some) =>
          found.filter(({ source }) => some.includes(source)),
        );
        const average = (some: any[], of: (row: any) => number) => percent(mean(some.map(of)));
        rows.push({
          truth: `${name}${outside ? ', or nothing' : ''}`,
          'from B': average(mate, ({ truth }) => truth),
          estimate: average(mate, ({ estimate }) => estimate),
          width: average(mate, ({ lower, upper }) => upper - lower),
          'B covered': average(mate, covers),
          'rivals covered': average(rivals, covers),
          'nests shown': average(mate, ({ shown }) => shown),
        });
      }
    console.table(rows);
  },

  /** The elasticity of TV: with its carry-over searched or then taken as known. */
  async stocks() {
    const tastes = { price: [-3.5, 1], feature: [1, 0], tv: [0.15, 0], 'spillover[tv]': [0.1, 0] } as const;
    const rows = [];
    for (let seed = 1; seed <= 40; seed++) {
      const { spec, files: data, truth } = simulatePanel(seed, { households: 150, trips: 3000, tastes });
      const text = estimating(unscenic(spec).replace(/spillover = .*/, 'spillover = tv'), 'method = "ml"');
      const note = (name: string, { table }: Awaited<ReturnType<typeof fit>>) => {
        const own = table('elasticities').find(
          ({ term, from, to }) => term === 'tv' && from === 'Alpine' && to === from,
        );
        const parameter = table('parameters').find((row) => row.name === 'tv');
        rows.push(
          { ...own, name, truth: truth.elasticities.tv },
          { ...parameter, name: `${name}: coefficient`, truth: 0.15 },
        );
      };
      const searched = await fit(text.replace(/carryover = .*/, ''), data);
      note('searched', searched);
      note(
        'taken as known',
        await fit(text.replace(/carryover = .*/, `carryover = ${searched.table('stocks')[0].carryover}`), data),
      );
    }
    tabulate(rows);
  },

  /** How often maximum likelihood's 90% intervals hold the truth. */
  async ml() {
    const truth = { ...TRUTH, 'spillover[deal]': 0.3, 'lambda[brands]': 0.6 };
    const covered = [];
    for (let seed = 1; seed <= 100; seed++) {
      const rows = market({ seed, nests: brandNest(0.6), spillover: 0.3, trips: 15 });
      const { table } = await fit(spec({ rest: BRANDS, utility: 'spillover = deal' }), files(rows));
      for (const { name, lower, upper } of table('parameters'))
        covered.push(Number(lower < truth[name] && truth[name] < upper));
    }
    console.log(`${percent(mean(covered))} of ${covered.length} intervals`);
  },

  memory() {
    const { spec: text, files: data } = simulatePanel(1, { ...PAPER, households: 10_000, trips: 200_000 });
    // A longer run keeps no more draws of the households' tastes than these 200.
    const { seconds, megabytes, summary } = run(estimating(text, 'chains = 2; draws = 100'), data, 2);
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

void main(process.argv.slice(2).filter((word) => word !== 'sampled'));
