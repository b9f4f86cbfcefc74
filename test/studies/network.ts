// Prints the figures of the Network section of docs/accuracy.md: npm run study -- network [accuracy|edges|size|unlinked|coverage|elasticities|substitutes|speed]
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { grangerTest } from '../../src/models/network/estimate/granger-test';
import { PartialRegression } from '../../src/models/network/estimate/partial-regression';
import { ESTIMATORS } from '../../src/models/network/model/method';
import { VarSample } from '../../src/models/network/model/sample';
import { Random } from '../../src/numerics/random';
import { mean } from '../../src/numerics/statistics';
import {
  accuracy,
  coefficientsOf,
  coverage,
  drawStores,
  edgeRates,
  fitsOf,
  LAGS,
  modelOf,
  paperDesign,
  unlinked,
} from '../models/network/processes';
import {
  fileOf,
  shopCoverage,
  shopRows,
  shopSpec,
  substituteRatios,
  substituteRows,
  unlinkedRows,
} from '../models/network/shops';
import { root, scratch } from '../support/cli';
import { fit } from '../support/specs';

const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);

const parts = {
  accuracy() {
    const designs: [string, number, number, number, object][] = [
      ['Defaults', 10, 50, 1000, {}],
      ['`ownLagPenalty = 1; prune = false`', 10, 50, 1000, { ownLagPenalty: 1, prune: false }],
      ['`penalty = "elastic-net"`', 10, 50, 200, { penalty: 'elastic-net' }],
      ['`criterion = "aic"`', 10, 50, 200, { criterion: 'aic' }],
      ...ESTIMATORS.slice(1).map((estimator): any => [`\`method = "${estimator}"\``, 10, 50, 200, { estimator }]),
      ['Defaults, 50 series and 77 periods', 50, 77, 30, {}],
    ];
    for (const [name, size, periods, runs, options] of designs) {
      const { error, found, rejected } = accuracy(paperDesign(size), runs, periods, options);
      row(name, runs, ...[error, found, rejected].map((value) => value.toFixed(3)));
    }
  },

  async edges() {
    const [none, planted] = [unlinked(17), paperDesign(15)];
    const designs: [string, object][] = [
      ['1 store', { runs: 200 }],
      ['1 store, spiky sales', { runs: 200, spiky: true }],
      ['5 stores', { runs: 30, stores: 5 }],
      ['5 stores that share 80% of their shocks', { runs: 60, stores: 5, shared: 0.8 }],
      ['15 stores of 25 periods', { runs: 20, stores: 15, periods: 25, shared: 0.3 }],
      ['The same, with `pool = true`', { runs: 100, stores: 15, periods: 25, shared: 0.3, pool: true }],
    ];
    for (const [name, options] of designs) {
      const [without, within] = [
        await edgeRates({ truth: none, ...options }),
        await edgeRates({ truth: planted, ...options }),
      ];
      row(
        name,
        (options as any).runs,
        without.invented.toFixed(2),
        within.invented.toFixed(2),
        within.found.toFixed(2),
      );
    }
  },

  /** How often a link's test errs at the 10% level, in four stores that share 80% of their shocks. */
  size() {
    const tests = Array.from({ length: 100 }, (_, run) => {
      const model = modelOf(drawStores(unlinked(6), 4, 77, new Random(1, run), 0.8));
      const regressions = fitsOf(model).map(
        (fit, store) => new PartialRegression(new VarSample(model, [store]), fit, LAGS),
      );
      return [...Array(36).keys()]
        .filter((i) => i % 7 !== 0)
        .map((i) => grangerTest(regressions, { variable: 0, from: i % 6, to: Math.floor(i / 6), lag: 1 }));
    }).flat();
    row('p-values below 0.1', mean(tests.map(({ pValue }) => Number(pValue < 0.1))).toFixed(3));
    row('90% intervals without zero', mean(tests.map(({ size }) => Number(size!.lower * size!.upper > 0))).toFixed(3));
  },

  /** Whole runs with the defaults, on 17 unlinked categories with prices and promotions. */
  async unlinked() {
    const designs: [string, number, object][] = [
      ['1 store, 77 weeks', 100, { stores: 1, weeks: 77 }],
      ['5 stores with the same deals, 77 weeks', 40, { stores: 5, weeks: 77 }],
      ['3 stores, 156 seasonal weeks', 30, { stores: 3, weeks: 156, season: 0.4 }],
    ];
    for (const [name, runs, options] of designs) {
      const summaries: any[] = [];
      for (let seed = 1; seed <= runs; seed++)
        summaries.push((await fit(shopSpec(), fileOf(unlinkedRows(seed, options)))).summary);
      row(name, runs, ...['edges', 'samePeriodEdges'].map((key) => mean(summaries.map((one) => one[key])).toFixed(2)));
    }
  },

  coverage() {
    const designs: [string, object][] = [
      ['10 series, 50 periods', { runs: 500, resamples: 200 }],
      ['50 series, 77 periods', { runs: 40, resamples: 100, size: 50, periods: 77 }],
      [
        '10 series, mean of 6 stores that share half their shocks',
        { runs: 100, resamples: 100, stores: 6, shared: 0.5 },
      ],
      [
        '10 series, 77 periods, mean of 15 stores that share 80%',
        { runs: 30, resamples: 100, stores: 15, shared: 0.8, periods: 77 },
      ],
      [
        '10 series, `bands = "percentile"`',
        { runs: 40, resamples: 50, bands: 'percentile', ownLagPenalty: 1, prune: false },
      ],
    ];
    for (const [name, options] of designs) {
      for (const { effect, covered, widths } of coverage(options))
        row(
          name,
          (options as any).runs,
          effect,
          covered.map((share) => (100 * share).toFixed(0)).join(', '),
          mean(widths).toFixed(2),
        );
    }
  },

  async elasticities() {
    for (const [stores, weeks] of [
      [1, 52],
      [5, 104],
    ]) {
      const held: ReturnType<typeof shopCoverage>[] = [];
      for (let seed = 1; seed <= 100; seed++)
        held.push(shopCoverage(await fit(shopSpec(), fileOf(shopRows(seed, { stores, weeks })))));
      row(
        stores,
        weeks,
        ...['elasticities', 'lifts'].map((name) => (100 * mean(held.flatMap((one) => one[name]))).toFixed(0)),
      );
    }
  },

  async substitutes() {
    for (const [weeks, persistence, repeats] of [
      [104, 0, 0],
      [104, 0.7, 0],
      [104, 1, 0],
      [104, 0.7, 0.6],
      [65, 0.7, 0],
    ]) {
      const runs: ReturnType<typeof substituteRatios>[] = [];
      for (let seed = 1; seed <= 40; seed++)
        runs.push(
          substituteRatios(await fit(shopSpec(), fileOf(substituteRows(seed, { weeks, persistence, repeats })))),
        );
      const [ratio, held] = ['ratio', 'held'].map((key) => mean(runs.flat().map((one) => one[key])));
      row(weeks, persistence, repeats, `${ratio.toFixed(2)}, ${(100 * held).toFixed(0)}%`);
    }
  },

  /** Of the built command line, on two threads. */
  speed() {
    const sizes = [
      [15, 17, 'bootstrap = 0; holdout = 0'],
      [15, 17, ''],
      [1, 100, 'bootstrap = 200'],
      [15, 100, 'bootstrap = 5; holdout = 0'],
    ] as const;
    const meter =
      'process.on("exit",()=>console.error("used",(process.cpuUsage().user+process.cpuUsage().system)/1e6,process.resourceUsage().maxRSS/1024))';
    for (const [stores, count, settings] of sizes) {
      // Sales, prices and promotions; every third category's sales follow the next one's price.
      const truth = coefficientsOf(3 * count, (to, from) =>
        to === from || (to < count && to % 3 === 0 && from === count + ((to + 1) % count)) ? 0.4 : 0,
      );
      const rows = drawStores(truth, stores, 77, new Random(1), 0.5).flatMap((series, store) =>
        series.slice(0, count).flatMap((sales, k) =>
          Array.from(sales, (value, t) => {
            const [price, flag] = [series[count + k][t], series[2 * count + k][t]];
            return {
              store,
              week: t + 1,
              category: `c${k}`,
              units: 100 * Math.exp(value - price),
              price: Math.exp(price / 2),
              flag,
            };
          }),
        ),
      );
      const folder = scratch({ ...fileOf(rows), 'a.mspec': shopSpec({ estimate: settings }), 'meter.cjs': meter });
      const args = [
        '-r',
        join(folder, 'meter.cjs'),
        join(root, 'dist/cli.js'),
        'run',
        join(folder, 'a.mspec'),
        '--threads',
        '2',
      ];
      const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
      if (status !== 0) throw new Error(stderr);
      const [, seconds, megabytes] = [...stderr.matchAll(/used (\S+) (\S+)/g)].at(-1)!.map(Number);
      row(stores, 3 * count, settings || 'defaults', `${seconds.toFixed(0)} s`, `${megabytes.toFixed(0)} MB`);
    }
  },
};

async function main(wanted: string[]) {
  for (const [name, part] of Object.entries(parts)) {
    if (wanted.length > 0 && !wanted.includes(name)) continue;
    console.log(`\n${name}`);
    const started = process.cpuUsage();
    await part();
    if (name !== 'speed') console.log(`${(process.cpuUsage(started).user / 1e6).toFixed(0)} CPU seconds`);
  }
}

void main(process.argv.slice(2));
