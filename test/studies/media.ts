// npm run study -- media [forms | regions | recovery] [MARKETS [FIRST SEED]]
// The default advertising model on truths of other forms. With AGAINST set to another build's dist/library.js, `forms` runs that instead.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { mean, median, sum } from '../../src/numerics/statistics';
import { DATA } from '../models/advertising/campaigns';
import { FORMS, market, REGIONAL_DATA, regionalMarket } from '../models/advertising/markets';
import { csv, type Row, specOf } from '../models/advertising/support';
import { scratch } from '../support/cli';
import { sharedPath } from '../support/shared';
import { fit } from '../support/specs';

const [part = 'forms', markets = '30', firstSeed = '1', only = ''] = process.argv.slice(2);
const seeds = Array.from({ length: Number(markets) }, (_, k) => Number(firstSeed) + k);
/** One chain and no side fits. The model and the budget's search are the defaults. */
const SAMPLING = 'estimate { chains = 1; draws = 400; holdout = 0; sensitivity = false }';

const percent = (share: number) => `${Math.round(100 * share)}%`;
const covers = (lower: unknown, truth: number, upper: unknown) =>
  Number(Number(lower) <= truth && truth <= Number(upper));

async function fitted(data: string, rows: Row[]) {
  const spec = specOf(data, SAMPLING);
  if (!process.env.AGAINST) return fit(spec, { 'd.csv': csv(rows) });
  const folder = scratch({ 'd.csv': csv(rows) });
  writeFileSync(join(folder, 'a.mspec'), spec);
  const result = await createRequire(__filename)(process.env.AGAINST).run(join(folder, 'a.mspec'), { threads: 1 });
  return { summary: result.summary, table: (name: string): any[] => result.table(name) };
}

function scored(row: any, truth: number) {
  return {
    covered: covers(row.lower, truth, row.upper),
    error: Math.abs(row.estimate / truth - 1),
    ratio: row.estimate / truth,
    width: (row.upper - row.lower) / truth,
    clear: Number(row.evidence === 'clear'),
  };
}

type Score = ReturnType<typeof scored>;
const averageOf = (scores: Score[], key: keyof Score) => mean(scores.map((one) => one[key]));
const describe = (scores: Score[]) => ({
  covered: percent(averageOf(scores, 'covered')),
  error: percent(averageOf(scores, 'error')),
  ratio: averageOf(scores, 'ratio').toFixed(2),
  width: percent(median(scores.map(({ width }) => width))),
  clear: percent(averageOf(scores, 'clear')),
});

async function trial(seed: number, form: string) {
  const truth = market(seed + 1000 * Object.keys(FORMS).indexOf(form), FORMS[form]);
  const { table, summary } = await fitted(DATA, truth.rows);
  const scores = table('contributions').map((row, i) => scored(row, truth.contributions[i]));
  const schedule = table('allocationSchedule');
  const gain = truth.gain((_, theme, period) => schedule[period * scores.length + theme].best);
  const [promised, lower, upper] = ['', 'Lower', 'Upper'].map((end) => Number(summary[`allocationGain${end}`]));
  return { scores, gain, promised, covered: covers(lower - 1e-3, gain, upper + 1e-3), all: sum(truth.contributions) };
}

function summarise(form: string, trials: Awaited<ReturnType<typeof trial>>[]) {
  const [always, flights] = [[0], [1, 2]].map((themes) =>
    describe(trials.flatMap(({ scores }) => themes.map((i) => scores[i]))),
  );
  const total = (key: 'gain' | 'promised' | 'all') => sum(trials.map((one) => one[key]));
  const { covered, error, width } = describe(trials.flatMap(({ scores }) => scores.slice(0, 3)));
  console.log(
    `${form}: covered ${covered}, error ${error}, width ${width};`,
    `always on ${Object.values(always).join(' ')}; flights ${Object.values(flights).join(' ')};`,
    `useless called clear ${percent(mean(trials.map(({ scores }) => scores[3].clear)))};`,
    `gain covered ${percent(mean(trials.map((one) => one.covered)))}, delivered ${(total('gain') / total('promised')).toFixed(2)},`,
    `${percent(total('gain') / total('all'))} of advertising's sales`,
  );
}

const parts: Record<string, () => Promise<void>> = {
  async forms() {
    console.log('For a sort of theme: covered, mean error, estimate over truth, median width, called clear');
    const all: Awaited<ReturnType<typeof trial>>[] = [];
    for (const form of Object.keys(FORMS).filter((name) => new RegExp(only).test(name))) {
      const trials: typeof all = [];
      for (const seed of seeds) trials.push(await trial(seed, form));
      summarise(form, trials);
      all.push(...trials);
    }
    summarise('Overall', all);
  },
  async regions() {
    const scores: Score[][] = [];
    const local: number[] = [];
    for (const seed of seeds) {
      const forms = Object.values(FORMS);
      const truth = regionalMarket(seed, { truth: forms[seed % 5] });
      const { table } = await fitted(
        seed % 2 ? `${REGIONAL_DATA}; population = population` : REGIONAL_DATA,
        truth.rows,
      );
      scores.push(table('contributions').map((row, i) => scored(row, truth.contributions[i])));
      const themes = ['search', 'social', 'tv'];
      local.push(
        ...table('regions').map((row) =>
          covers(row.lower, truth.byRegion[Number(row.region.slice(1)) - 1][themes.indexOf(row.theme)], row.upper),
        ),
      );
    }
    const named = ['search, always on', 'social, in flights', 'national TV'].map((name, i) => [
      name,
      describe(scores.map((one) => one[i])),
    ]);
    console.table({ ...Object.fromEntries(named), all: describe(scores.flat()) });
    console.log(`Single regions' contributions covered: ${percent(mean(local))}`);
  },
  async recovery() {
    for (const file of ['recovery-national.csv', 'recovery-regions.csv']) {
      const text = readFileSync(sharedPath(`data/advertising/${file}`), 'utf8');
      const [names, ...lines] = text
        .trim()
        .split('\n')
        .map((line) => line.split(','));
      const controls = names.filter((name) => /^c\d$/.test(name)).join(', ');
      const spec = `model advertising "Recovery"\ndata "d.csv" { period = date; region = geo; sales = y; themes = columns("x*"); controls = [${controls}] }`;
      const { table, summary } = await fit(spec, { 'd.csv': text });
      const rows = table('contributions').map((row) => {
        const truth = sum(
          lines.map((line) => Number(line[names.indexOf(`contribution_${row.theme.replaceAll('`', '')}`)])),
        );
        const { covered, ratio, width } = scored(row, truth);
        return {
          theme: row.theme,
          error: percent(ratio - 1),
          width: percent(width),
          covered: covered === 1,
          evidence: row.evidence,
        };
      });
      console.log(`${file}: converged ${summary.converged}`);
      console.table(rows);
    }
  },
};

void parts[part]();
