// npm run study -- advertising [exactness | coverage | dynamics | speed | real | compare]
import { readFileSync } from 'node:fs';
import { readTable } from '../../src/data/read-table';
import { advertising } from '../../src/models/advertising';
import { newSpec } from '../../src/fitting/starter/new-spec';
import { mean } from '../../src/numerics/statistics';
import { calibrate } from '../models/advertising/calibration';
import { campaign, DATA, type Design, dynamicsOf, scaled } from '../models/advertising/campaigns';
import { csv, specOf } from '../models/advertising/support';
import { sharedPath } from '../support/shared';
import { fit, type Source } from '../support/specs';

type Truth = ReturnType<typeof campaign>;

const FULL = { dynamic: true, wearout: true, pooling: true, interaction: true };
const percent = (flags: boolean[]) => `${(100 * mean(flags.map(Number))).toFixed(1)}% of ${flags.length}`;

const covers = (lower: unknown, truth: number, upper: unknown) => Number(lower) <= truth && truth <= Number(upper);

async function trial(truth: Truth, design: Design, sampling: string) {
  const spec = specOf(
    design.dynamic ? `${DATA}; rivals = r` : DATA,
    `${dynamicsOf(design)}\nestimate { holdout = 0; sensitivity = false; ${sampling} }`,
  );
  const { table, summary } = await fit(spec, { 'd.csv': csv(truth.rows) });
  const themes = table('contributions').map((row, theme) => ({
    theme,
    covered: covers(row.lower, truth.contributions[theme], row.upper),
    marginal: covers(row.marginalRoiLower, truth.gain(scaled(theme, 1.001)) / 0.001 / row.spend, row.marginalRoiUpper),
    clear: row.evidence === 'clear',
    ratio: row.estimate / truth.contributions[theme],
  }));
  const schedule = table('allocationSchedule');
  const gain = truth.gain((_, theme, period) => schedule[period * themes.length + theme].best);
  const covered = covers(summary.allocationGainLower, gain, summary.allocationGainUpper);
  return { themes, gain, covered, promised: Number(summary.allocationGain), converged: summary.converged === true };
}

/** The fourth theme is useless. */
async function coverage(
  title: string,
  count: number,
  make: (seed: number) => Truth,
  design: Design = {},
  sampling = 'chains = 1; draws = 300',
) {
  const trials: Awaited<ReturnType<typeof trial>>[] = [];
  const before = process.cpuUsage();
  for (let seed = 1; seed <= count; seed++) trials.push(await trial(make(seed), design, sampling));
  const among = (themes: number[]) => trials.flatMap((one) => themes.map((theme) => one.themes[theme]));
  console.log(
    `${title} (${Math.round(process.cpuUsage(before).user / 1e6)} CPU s):`,
    `useless themes called clear ${percent(among([3]).map(({ clear }) => clear))}`,
    sampling ? '' : `; converged ${percent(trials.map(({ converged }) => converged))}`,
  );
  for (const themes of [[0, 1, 2], [0], [1, 2]]) {
    const own = among(themes);
    console.log(
      `  themes ${themes}:`,
      ...(['covered', 'marginal', 'clear'] as const).map((key) => `${key} ${percent(own.map((row) => row[key]))};`),
      `estimate over truth ${mean(own.map(({ ratio }) => ratio)).toFixed(3)}`,
    );
  }
  const [gains, promises] = (['gain', 'promised'] as const).map((key) => trials.map((one) => one[key]));
  console.log(
    `  reallocation: covered ${percent(trials.map(({ covered }) => covered))};`,
    `truly gained ${percent(gains.map((gain) => gain > 0))}; true over promised ${(mean(gains) / mean(promises)).toFixed(3)}`,
  );
}

const flights = (title: string, count: number, design: Design, sampling?: string) =>
  coverage(title, count, (seed) => campaign(seed, { ...design, themes: 4, useless: true }), design, sampling);

async function exactness(model: number, runs: number) {
  const ranks = await calibrate(model, runs);
  const byQuantity = ranks[0].map((_, k) => ranks.map((run) => run[k].rank));
  const inside = (list: number[]) => list.map((rank) => rank > 0.05 && rank <= 0.95);
  const shifts = byQuantity.map((list) => Math.abs(mean(list) - 0.5) * Math.sqrt(12 * runs));
  const worst = shifts.indexOf(Math.max(...shifts));
  console.log(
    `Model ${model}, ${byQuantity.length} quantities: the middle 90% held ${percent(inside(byQuantity.flat()))};`,
    `the mean rank is at most ${shifts[worst].toFixed(1)} standard errors off (${ranks[0][worst].name})`,
  );
}

async function timed(title: string, spec: string, source: Source) {
  const before = process.cpuUsage();
  const result = await fit(spec, source);
  const seconds = process.cpuUsage(before).user / 1e6;
  const { converged, draws, minEss, divergences, share, shareLower, shareUpper, holdoutError } = result.summary;
  const peak = Math.round(process.resourceUsage().maxRSS / 1024);
  console.log(
    `${title}: ${seconds.toFixed(1)} CPU s, peak so far ${peak} MB`,
    JSON.stringify({ converged, draws, minEss, divergences, share, shareLower, shareUpper, holdoutError }),
    result.warnings.map(({ code }) => code).join(' '),
  );
  return result;
}

const simulated = (title: string, design: Design, rest: string) =>
  timed(title, specOf(design.dynamic ? `${DATA}; rivals = r` : DATA, rest), { 'd.csv': csv(campaign(1, design).rows) });

const parts: Record<string, () => Promise<unknown>> = {
  async exactness() {
    for (let model = 1; model <= 7; model++) await exactness(model, 30);
  },
  coverage: () => flights('A stock per theme', 100, {}, ''),
  async dynamics() {
    await flights('Shared stock and wear-out', 30, { shared: true, wearout: true });
    await flights('All the dynamics', 20, FULL);
  },
  async speed() {
    await simulated('5 themes, 114 weeks, default', { themes: 5 }, '');
    for (const [title, design] of [
      ['model 1', { shared: true, wearout: true }],
      ['model 7', FULL],
    ] as const)
      await simulated(`5 themes, 114 weeks, ${title}`, { themes: 5, ...design }, dynamicsOf(design, 'pairwise'));
    await simulated('10 themes, 209 weeks, default', { themes: 10, periods: 209 }, '');
  },
  async real() {
    for (const path of ['retailer-media', 'brand-tv'].map((name) => sharedPath(`specs/${name}.mspec`)))
      await timed(path.replace(/.*[\\/]/, ''), readFileSync(path, 'utf8'), path);
    for (const file of ['lydia-pinkham.csv', 'weight-control.csv', 'robyn-simulated.csv']) {
      const path = sharedPath(`data/advertising/${file}`);
      await timed(file, newSpec(advertising, await readTable(file, readFileSync(path), {})), path);
    }
  },
  async compare() {
    const result = await simulated('The seven models, on data from model 7', FULL, 'estimate { compare = true }');
    console.table(result.table('comparison'), ['model', 'logBayesFactor', 'mcse', 'rmse5', 'rmse10', 'maxRhat']);
  },
};

void (async () => {
  const asked = process.argv.slice(2);
  for (const name of asked.length > 0 ? asked : Object.keys(parts)) await parts[name]();
})();
