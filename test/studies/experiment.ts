// The figures in docs/experiment.md. Parts: coverage [TESTS [SETTING…]], power [DESIGNS [SETTING…]], real.
import { readFileSync } from 'node:fs';
import { mean } from '../../src/numerics/statistics';
import { differenceInDifferences, singleSeries } from '../models/experiment/baselines';
import { PUBLIC_TESTS } from '../models/experiment/public-tests';
import { csvOf, firstOf, lifted, salesOf, SETTINGS, specOf, testOf, type Setting } from '../models/experiment/worlds';
import { sharedPath } from '../support/shared';
import { fit } from '../support/specs';

const LIFT = 0.075;
const [part, count, ...named] = process.argv.slice(2);
const chosen = Object.entries<Setting>(SETTINGS).filter(([name]) => named.length === 0 || named.includes(name));
const percent = (values: (number | boolean)[], digits = 1) => (100 * mean(values.map(Number))).toFixed(digits);

async function measured(base: number[][], regions: number[], from: number, to: number, lift: number, weekly?: boolean) {
  const csv = csvOf(lifted(base, regions, from, to, lift).sales, weekly);
  const { table, summary } = await fit(specOf(testOf(regions, from, to, { weekly })), { 'sales.csv': csv });
  const { estimate, lower, upper } = table('effects').find(({ measure }) => measure === 'relative');
  return {
    covers: lower <= lift && lift <= upper,
    width: upper - lower,
    error: estimate - lift,
    verdict: summary.verdict,
  };
}

/** Expected sales do not depend on the lift, so neither does coverage. Every tenth market is measured with none, to show it. */
async function coverage() {
  console.log('setting: % covered; % alike with no lift; width; error; % withheld | simpler methods: % covered, width');
  for (const [name, setting] of chosen) {
    const { tested, before, during, weekly } = setting;
    const [some, none, simple, plain]: any[][] = [[], [], [], []];
    for (const seed of firstOf(Number(count ?? 500))) {
      const base = salesOf(setting, seed);
      some.push(await measured(base, firstOf(tested), before, before + during, LIFT, weekly));
      if (seed % 10 === 0) none.push(await measured(base, firstOf(tested), before, before + during, 0, weekly));
      // They take logs, and so neither zeros nor gaps.
      if (name === 'stores') continue;
      simple.push(singleSeries(base, setting));
      plain.push(differenceInDifferences(base, setting));
    }
    const own = [
      percent(some.map(({ covers }) => covers)),
      percent(none.map(({ covers }, k) => covers === some[10 * k].covers)),
      percent(some.map(({ width }) => width)),
      percent(
        some.map(({ error }) => error),
        2,
      ),
      percent(some.map(({ verdict }) => verdict === 'withheld')),
    ];
    const others = [simple, plain].map((runs) => {
      const widths = runs.map(({ gap, half }) => (1 + LIFT) * Math.exp(gap) * 2 * Math.sinh(half));
      return runs.length > 0 ? `${percent(runs.map(({ gap, half }) => Math.abs(gap) < half))}, ${percent(widths)}` : '';
    });
    console.log(`${name}: ${own.join('; ')} | ${others.join(' | ')}`);
  }
}

/** The best design is run on later data, with just the lift that it promised to show four times in five. */
async function power() {
  for (const [name, setting] of chosen) {
    const { before, weekly } = setting;
    const runs: any[] = [];
    for (const seed of firstOf(Number(count ?? 200))) {
      const base = salesOf(setting, 2000 + seed, before + 42);
      const past = csvOf(
        base.map((row) => row.slice(0, before)),
        weekly,
      );
      const [best] = (await fit(specOf('design {}'), { 'sales.csv': past })).table('designs');
      const regions = best.regions.split(', ').map((region: string) => Number(region.slice(1)) - 1);
      const end = before + best.periods;
      const later = base.map((row) => row.slice(0, end));
      runs.push({
        ...(await measured(later, regions, before, end, best.detectableLift, weekly)),
        lift: best.detectableLift,
      });
    }
    const [seen, covered] = [runs.map(({ verdict }) => verdict === 'lift'), runs.map(({ covers }) => covers)];
    console.log(
      `${name}: seen in ${percent(seen)}%, covered in ${percent(covered)}%; the mean lift was ${percent(runs.map(({ lift }) => lift))}%`,
    );
  }
}

async function real() {
  for (const [name, { spec, files }] of Object.entries(PUBLIC_TESTS)) {
    const { findings, checks } = await fit(
      spec,
      Object.fromEntries(files.map((path) => [path, readFileSync(sharedPath(path))])),
    );
    console.log(
      [name, ...findings, ...checks.filter(({ verdict }) => verdict !== 'good').map(({ text }) => text)].join('\n  '),
    );
  }
}

async function main() {
  for (const [name, run] of Object.entries({ coverage, power, real })) if (!part || part === name) await run();
}
void main();
