// The figures in docs/cannibalization.md. Parts: coverage [FIRST COUNT], plain, placebos, real, speed.
import { readFileSync } from 'node:fs';
import { SOURCES } from '../../src/models/cannibalization/model/sources';
import { Random } from '../../src/numerics/random';
import { mean, sum } from '../../src/numerics/statistics';
import { coverageOf, studyMarket, GENERATORS } from '../models/cannibalization/coverage';
import { paperMarket, specOf } from '../models/cannibalization/markets';
import { sharedPath } from '../support/shared';
import { fit } from '../support/specs';

type Row = Awaited<ReturnType<typeof coverageOf>>[number];

async function coverage(markets: number[], baseline = '') {
  const rows: Row[] = [];
  for (const index of markets) rows.push(...(await coverageOf(index, 300, baseline)));
  const groups: Record<string, (row: Row) => boolean> = {
    all: () => true,
    'launch takes sales': ({ takes }) => takes,
    'launch takes none': ({ takes }) => !takes,
    ...Object.fromEntries(GENERATORS.map(({ generator }) => [generator, (row: Row) => row.generator === generator])),
  };
  console.log(
    '% covered (mean error and mean width, as % of the launch’s sales; root mean square error in standard errors)',
  );
  for (const [name, belongs] of Object.entries(groups)) {
    const own = rows.filter(belongs);
    if (own.length > 0) console.log(`${name}: ${own.length / (SOURCES.length - 1)} markets`);
    for (const source of own.length > 0 ? SOURCES.slice(1) : []) {
      const percent = (key: 'covered' | 'error' | 'width') =>
        (100 * mean(own.filter((row) => row.source === source).map((row) => Number(row[key])))).toFixed(0);
      const spread = Math.sqrt(mean(own.filter((row) => row.source === source).map(({ z }) => z * z)));
      console.log(
        `  ${source.padEnd(26)} ${percent('covered')} (${percent('error')}, ${percent('width')}, ${spread.toFixed(2)})`,
      );
    }
  }
}

/** How often the placebos take the headline, by the true share of the launch's sales that is cannibalization. */
async function placebos(markets: number[]) {
  const led: Record<string, number[]> = { none: [], 'under 25%': [], '25% or more': [] };
  for (const index of markets) {
    const { instruments, csv, truth } = studyMarket(index);
    const more = 'estimate { chains = 1; draws = 200; benchmarks = false }';
    const { summary } = await fit(specOf(instruments, more), { 'sales.csv': csv });
    const rate = 1 - truth.sources['net-demand'] / truth.sources.total;
    led[rate === 0 ? 'none' : rate < 0.25 ? 'under 25%' : '25% or more'].push(Number(!summary.placeboPassed));
  }
  for (const [rate, runs] of Object.entries(led))
    console.log(`Cannibalization of ${rate}: the placebos lead in ${sum(runs)} of ${runs.length} markets`);
}

const CARS = `model cannibalization "Where did the Nissan Leaf's sales come from?"
data "../data/cannibalization/norway-cars.csv" { period = date; product = product; brand = brand; category = category; sales = units }
launch { products = ["Nissan Leaf"] }`;

async function real() {
  const paths = ['3ds', 'switch'].map((name) => sharedPath(`specs/nintendo-${name}.mspec`));
  for (const spec of [...paths.map((path) => readFileSync(path, 'utf8')), CARS]) {
    const before = process.cpuUsage();
    const { findings, summary, warnings } = await fit(spec, paths[0]);
    const seconds = Math.round(process.cpuUsage(before).user / 1e6);
    console.log(
      findings,
      summary,
      warnings.map(({ code }) => code),
      `${seconds} CPU seconds`,
    );
  }
}

async function speed() {
  const { csv } = paperMarket(new Random(1, 'speed'), true, { count: 11, weeks: 290, launch: 76 });
  const before = process.cpuUsage();
  const { summary, table } = await fit(specOf('[price, advertising]'), { 'sales.csv': csv });
  const { user, system } = process.cpuUsage(before);
  console.log(`${table('elasticities').length} effects:`, summary);
  console.log(
    `${((user + system) / 1e6).toFixed(0)} CPU seconds, ${(process.resourceUsage().maxRSS / 1024).toFixed(0)} MB`,
  );
}

const [part, first = '9000', count = '180'] = process.argv.slice(2);
const markets = Array.from({ length: Number(count) }, (_, k) => Number(first) + k);
const papers = markets.filter((index) => GENERATORS[index % GENERATORS.length].generator === 'paper');
const parts = {
  coverage: () => coverage(markets),
  plain: () => coverage(papers, 'baseline { form = "plain" }'),
  placebos: () => placebos(markets.slice(0, 90)),
  real,
  speed,
};

async function main() {
  for (const [name, run] of Object.entries(parts)) if (!part || part === name) await run();
}
void main();
