// npm run study -- advertising [coverage | dynamics | speed | real | compare]
import { readFileSync } from 'node:fs';
import { mean } from '../../src/numerics/statistics';
import { campaign, DATA, type Design, dynamicsOf } from '../models/advertising/campaigns';
import { csv, specOf } from '../models/advertising/support';
import { sharedPath } from '../support/shared';
import { fit, type Source } from '../support/specs';

const FULL = { dynamic: true, wearout: true, pooling: true, interaction: true };
const percent = (flags: boolean[]) => `${(100 * mean(flags.map(Number))).toFixed(1)}% of ${flags.length}`;

async function coverage(title: string, design: Design, campaigns: number, estimate: string) {
  const [covered, found, quiet]: boolean[][] = [[], [], []];
  const ratios: number[] = [];
  for (let seed = 1; seed <= campaigns; seed++) {
    const { rows, contributions } = campaign(seed, { ...design, themes: 4, useless: true });
    const spec = specOf(
      design.dynamic ? `${DATA}; rivals = r` : DATA,
      `${dynamicsOf(design)}\nestimate { ${estimate}; holdout = 0; sensitivity = false }`,
    );
    (await fit(spec, { 'd.csv': csv(rows) }))
      .table('contributions')
      .forEach(({ estimate, lower, upper, evidence }, i) => {
        if (i === 3) return quiet.push(evidence !== 'clear');
        covered.push(lower <= contributions[i] && contributions[i] <= upper);
        found.push(evidence === 'clear');
        return ratios.push(estimate / contributions[i]);
      });
  }
  console.log(`${title}: intervals cover ${percent(covered)}; estimate over truth ${mean(ratios).toFixed(3)}`);
  console.log(`  real effects called clear ${percent(found)}; useless themes not called clear ${percent(quiet)}`);
}

async function timed(title: string, spec: string, source: Source) {
  const before = process.cpuUsage();
  const result = await fit(spec, source);
  const seconds = process.cpuUsage(before).user / 1e6;
  const { converged, minEss, divergences, share } = result.summary;
  const peak = Math.round(process.resourceUsage().maxRSS / 1024);
  console.log(
    `${title}: ${seconds.toFixed(1)} CPU s, peak so far ${peak} MB`,
    JSON.stringify({ converged, minEss, divergences, share }),
  );
  return result;
}

const simulated = (title: string, design: Design, rest: string) =>
  timed(title, specOf(design.dynamic ? `${DATA}; rivals = r` : DATA, rest), { 'd.csv': csv(campaign(1, design).rows) });

const parts: Record<string, () => Promise<unknown>> = {
  coverage: () => coverage('A stock per theme', {}, 150, 'chains = 2; draws = 200'),
  async dynamics() {
    await coverage('Shared stock and wear-out', { shared: true, wearout: true }, 40, 'chains = 1; draws = 200');
    await coverage('All the dynamics', FULL, 40, 'chains = 1; draws = 200');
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
