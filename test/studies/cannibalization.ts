// The figures in docs/accuracy.md. Parts: coverage [FIRST COUNT], declines, short, plain, real, speed.
import { readFileSync } from 'node:fs';
import { SOURCES } from '../../src/models/cannibalization/model/sources';
import { Random } from '../../src/numerics/random';
import { mean, sum } from '../../src/numerics/statistics';
import { coverageOf, studyMarket, GENERATORS } from '../models/cannibalization/coverage';
import { lifeCycleMarket, paperMarket, shopperMarket, specOf } from '../models/cannibalization/markets';
import { sharedPath } from '../support/shared';
import { fit } from '../support/specs';

type Row = Awaited<ReturnType<typeof coverageOf>>[number];

async function coverage(markets: ReturnType<typeof studyMarket>[], more = '', withPlacebos = false) {
  const rows: Row[] = [];
  for (const market of markets) rows.push(...(await coverageOf(market, more, withPlacebos)));
  if (withPlacebos) placebos(rows.filter(({ source }) => source === 'net-demand'));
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

/** By the true share of the launch's sales that is cannibalization. */
function placebos(rows: Row[]) {
  const rates = { none: [-1, 1e-9], 'under 25%': [1e-9, 0.25], '25% or more': [0.25, 9] };
  for (const [name, [low, high]] of Object.entries(rates)) {
    const own = rows.filter(({ rate }) => rate >= low && rate < high);
    const [widened, found] = [
      own.filter(({ placebo }) => placebo.widening['own-brand'] > 1.2),
      own.filter((row) => row.belowTotal),
    ];
    console.log(
      `Cannibalization of ${name}, in ${own.length} markets: placebos widen ${widened.length}, and it is clear in ${found.length}`,
    );
  }
  const runs = rows.flatMap(({ placebo }) => placebo.runs);
  console.log(`${sum(runs.map(({ converged }) => Number(converged)))} of ${runs.length} placebos converged`);
}

/** Shoppers whose products follow bell curves, as when the bend's prior was chosen, or Bass curves. */
const decliningMarket = (index: number, curve: 'bell' | 'bass') => ({
  generator: 'shoppers',
  takes: index % 3 > 0,
  instruments: '[]',
  ...shopperMarket(new Random(index, 'explore'), index % 3 > 0, curve),
});

/** Life cycles with 20 to 49 weeks before the launch, and 15 to 44 from it on. */
function shortMarket(_: number, index: number) {
  const [random, takes] = [new Random(index, 'explore'), index % 3 > 0];
  const launch = 20 + random.integer(30);
  const dates = { launch, weeks: launch + 15 + random.integer(30) };
  return { generator: 'life cycles', takes, instruments: '[price]', ...lifeCycleMarket(random, takes, dates) };
}

const CARS = `model cannibalization "Where did the Nissan Leaf's sales come from?"
data "../data/cannibalization/norway-cars.csv" { period = date; product = product; brand = brand; category = category; sales = units }
launch { products = ["Nissan Leaf"] }`;

async function real() {
  const paths = ['3ds', 'switch'].map((name) => sharedPath(`specs/nintendo-${name}.mspec`));
  for (const spec of [...paths.map((path) => readFileSync(path, 'utf8')), CARS]) {
    const before = process.cpuUsage();
    const { headline, findings, summary, warnings } = await fit(spec, paths[0]);
    const seconds = Math.round(process.cpuUsage(before).user / 1e6);
    console.log(
      headline,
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

// The priors were chosen on markets 9000 to 9179, so those would flatter them.
const [part, first = '20000', count = '120'] = process.argv.slice(2);
const markets = Array.from({ length: Number(count) }, (_, k) => Number(first) + k);
const papers = markets.filter((index) => GENERATORS[index % GENERATORS.length].generator === 'paper');
const parts = {
  coverage: () => coverage(markets.map(studyMarket), '', true),
  async declines() {
    for (const curve of ['bell', 'bass'] as const) {
      console.log(curve);
      await coverage(markets.map((_, index) => decliningMarket(index, curve)));
    }
  },
  async short() {
    for (const more of ['', 'baseline { season = false }']) await coverage(markets.slice(0, 70).map(shortMarket), more);
  },
  plain: () => coverage(papers.map(studyMarket), 'baseline { form = "plain" }'),
  real,
  speed,
};

async function main() {
  for (const [name, run] of Object.entries(parts)) if (!part || part === name) await run();
}
void main();
