// npm run study -- demand [defaults | coverage | clusters | alarms | juice | nevo | size], after npm run build.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MarketChoices, utilitiesOf } from '../../src/economics/market';
import { equilibrium } from '../../src/economics/pricing';
import { effectsOf } from '../../src/models/demand/decide/effects';
import { COFFEE, csvOfMarkets } from '../../src/models/demand/model/simulate';
import { fitEffects } from '../../src/numerics/fixed-effects';
import { withWorkspaces } from '../../src/numerics/kernels/scope';
import { LeastSquares } from '../../src/numerics/least-squares';
import { dot } from '../../src/numerics/matrix';
import { Random } from '../../src/numerics/random';
import { mean, standardDeviation, sum } from '../../src/numerics/statistics';
import { byName, edited, estimated, LOGIT, NESTED, PANEL, panelOf, simulated, specOf } from '../models/demand/markets';
import { shockedMarket, SHOCKS, TRUTHS } from '../models/demand/shocked-markets';
import { marketFile } from '../models/launch/market-data';
import { root, scratch } from '../support/cli';
import { sharedPath } from '../support/shared';
import { check, fit } from '../support/specs';

/** What a merger of Alder and Birch does in the last quarter. Prices were rounded, so costs are those that they imply. */
function trueMerger(markets) {
  let [before, after, revenue, dearer] = [0, 0, 0, 0];
  for (const { market, rows, size, quarter } of markets) {
    if (quarter !== markets.at(-1).quarter) continue;
    if (!rows.some(({ product }) => product.firm === 'Birch')) continue;
    const firms = market.firms.map((firm, j) => (rows[j].product.firm === 'Birch' ? 0 : firm));
    const was = new MarketChoices(market);
    const { prices, choices } = equilibrium({ ...market, firms }, was.impliedCosts());
    before += size * sum(was.shares);
    after += size * sum(choices.shares);
    revenue += size * dot(was.shares, market.prices);
    dearer += size * dot(was.shares, prices);
  }
  return { share: after / before - 1, price: dearer / revenue - 1 };
}

async function coverage() {
  const merger = 'scenario "M" { merge = ["Alder", "Birch"] }';
  const designs = [
    ['logit, prices in other markets', 200, LOGIT, { data: '', utility: 'nest = false', rest: merger }, { price: -1 }],
    [
      'nested',
      200,
      NESTED,
      { utility: 'nest = organic', rest: `${merger}\nestimate { buildInstruments = "rival-sums" }` },
      { price: -1, nesting: 0.5 },
    ],
    [
      'random',
      100,
      COFFEE,
      {
        utility: 'random = [price, organic]',
        rest: `${merger}\nestimate { buildInstruments = "differentiation"; starts = 1; draws = 49 }`,
      },
      { price: -1, 'sd[price]': COFFEE.priceSd, 'sd[organic]': COFFEE.organicSd },
    ],
  ] as const;
  for (const [name, runs, design, settings, parameters] of designs) {
    const found = {};
    for (let seed = 1; seed <= runs; seed++) {
      const { files, markets } = simulated({ ...design, cities: design.cities.slice(0, 12) }, seed);
      const { table, summary } = await fit(specOf(settings), files);
      const note = (what, truth, estimate, lower, upper) =>
        (found[what] ??= []).push({
          error: estimate / truth - 1,
          covers: lower !== null && lower <= truth && truth <= upper,
        });
      const rows = byName(table('parameters'));
      for (const [key, truth] of Object.entries(parameters))
        note(key, truth, rows[key].estimate, rows[key].lower, rows[key].upper);
      const plain = table('estimators')[1];
      note('price, uninstrumented', -1, plain.estimate, plain.lower, plain.upper);
      const elasticity = mean(markets.flatMap((one) => one.rows.map((row) => row.elasticity)));
      note(
        'mean elasticity',
        elasticity,
        summary.meanElasticity,
        summary.meanElasticityLower,
        summary.meanElasticityUpper,
      );
      const markup = mean(markets.flatMap((one) => one.rows.map(({ cost }, j) => 1 - cost / one.market.prices[j])));
      note('mean margin', markup, summary.meanMarkup, summary.meanMarkupLower, summary.meanMarkupUpper);
      // In a plain logit, the change in sales depends on no parameter, and has no uncertainty to cover.
      for (const measure of design === LOGIT ? ['price'] : ['price', 'share']) {
        const { relative, relativeLower, relativeUpper } = table('scenarios').find((row) => row.measure === measure);
        note(`${measure} after a merger`, trueMerger(markets)[measure], relative, relativeLower, relativeUpper);
      }
    }
    for (const [what, all] of Object.entries<any[]>(found)) {
      const errors = all.map(({ error }) => 100 * error);
      const covered = 100 * mean(all.map(({ covers }) => Number(covers)));
      console.log(
        `${name}: ${what}: bias ${mean(errors).toFixed(1)}%, sd ${standardDeviation(errors).toFixed(1)}%, covered ${covered.toFixed(0)}% of ${runs}`,
      );
    }
  }
}

/** A spec with no `nest`, `random` or `cluster`. Every other market has no instruments of its own either, and half of those have no promotions. */
async function defaults() {
  const [runs = 100, first = 1000] = process.argv.slice(3).map(Number);
  const rows = [];
  for (const truth of TRUTHS) {
    for (const [name, shocks] of Object.entries(SHOCKS)) {
      const found = {};
      const note = (what, value) => (found[what] ??= []).push(Number(value));
      for (let seed = first + runs * rows.length, end = seed + runs; seed < end; seed++) {
        const market = shockedMarket(seed, truth, shocks, seed % 4 === 1 ? { promotions: 0 } : {});
        const spec = specOf({ data: seed % 2 ? '' : 'instruments = input_cost' });
        const { model, markets, nestingFrom } = await withWorkspaces(() => estimated(spec, market.files));
        const count = Math.sqrt(market.truth.diversion.length);
        const { elasticity, leaving, pairs } = effectsOf(model, markets, count);
        const holds = ({ lower, upper }, value) => lower <= value && value <= upper;
        note('mean elasticity', holds(elasticity, market.truth.elasticity));
        note('leaving', holds(leaving, market.truth.leaving));
        pairs.elasticities.forEach((interval, at) => {
          const isOwn = at % (count + 1) === 0;
          note(isOwn ? 'own' : 'cross', holds(interval, market.truth.elasticities[at]));
          note(isOwn ? 'own leaving' : 'diversion', holds(pairs.diversion[at], market.truth.diversion[at]));
        });
        note('elasticity’s width', (elasticity.lower - elasticity.upper) / market.truth.elasticity);
        note('error in leaving', Math.abs(leaving.estimate - market.truth.leaving));
        note('by price levels', ['markets', 'periods'].includes(nestingFrom));
        note('cannot say', nestingFrom === 'nothing');
      }
      const percents = Object.entries<number[]>(found).map(([what, all]) => [what, Math.round(100 * mean(all))]);
      rows.push({ truth, shocks: name, ...Object.fromEntries(percents) });
    }
  }
  console.table(rows);
}

/** The parts of the runs in which the interval, or 1.645 standard errors, held −1; J rejected at 10%; and shocks seemed shared. */
async function priceCoverage(spec, filesOf, runs) {
  const counts = { covered: 0, bySandwich: 0, rejected: 0, warned: 0 };
  for (let seed = 1; seed <= runs; seed++) {
    const { parameters, overidentification, shared } = await estimated(spec, filesOf(seed));
    const [price] = parameters;
    counts.covered += Number(price.lower < -1 && price.upper > -1);
    counts.bySandwich += Number(Math.abs(price.estimate + 1) < 1.645 * price.sd);
    counts.rejected += Number(overidentification.p < 0.1);
    counts.warned += Number(shared.by.length > 0 && shared.times > 1.25);
  }
  return Object.fromEntries(Object.entries(counts).map(([name, count]) => [name, count / runs]));
}

async function clusters() {
  const runs = 400;
  for (const [name, panel, settings] of [
    [
      '24 clusters, 12 instruments',
      { cities: 24, quarters: 2, instruments: 12 },
      { rest: 'estimate { cluster = city }' },
    ],
    ['an effect for every two rows', { cities: 24, quarters: 2, instruments: 3 }, { absorb: 'product * city' }],
    ['independent shocks', {}, {}],
    ['national shocks', { national: 0.5 }, {}],
    ['national shocks, taken as independent', { national: 0.5 }, { rest: 'estimate { cluster = false }' }],
  ] as const)
    console.log(
      name,
      await priceCoverage(
        specOf({ data: PANEL, utility: 'nest = false', ...settings }),
        (seed) => panelOf(panel, seed),
        runs,
      ),
    );
}

/** Files with nothing wrong in them, and what the checks before a fit say of them. */
async function alarms() {
  const runs = Number(process.argv[3] ?? 60);
  const costed = specOf({ data: 'instruments = input_cost; cost = unit_cost' });
  const shocked = (seed, design = {}) =>
    shockedMarket(seed, TRUTHS[seed % 2], Object.values(SHOCKS)[(seed >> 1) % 4], design).files;
  const changed = (change: (row, random: Random) => unknown) => (seed) => {
    const random = new Random(seed, 'alarms');
    return [costed, edited(shocked(seed), (row) => change(row, random))];
  };
  const sorts = {
    'shared shocks, with costs': (seed) => [costed, shocked(seed)],
    'costs that swing by half': changed((row, random) => void (row.unit_cost *= 0.6 * Math.exp(0.4 * random.normal()))),
    'prices and costs that rise 10% a quarter': changed((row) => {
      for (const key of ['price', 'unit_cost', 'input_cost']) row[key] *= 1.1 ** row.quarter;
    }),
    'a loss leader': changed((row) => void (row.product === 'P0' && (row.unit_cost = 1.15 * row.price))),
    'products often off the shelf': (seed) => [costed, shocked(seed, { stocked: 0.6 })],
    'firms that set prices': (seed) => [
      specOf({ data: 'instruments = bean_cost; cost = unit_cost' }),
      { 'd.csv': csvOfMarkets(simulated({ ...NESTED, cities: COFFEE.cities.slice(0, 8) }, seed).markets, 'Alder') },
    ],
    'launches and exits': (seed) => [
      'model demand\ndata "d.csv" { market = region; period = quarter; product = product; firm = firm; sales = units; marketSize = potential; price = price; instruments = grain_cost; advertising = advertising }\nutility { absorb = [product, region] }',
      { 'd.csv': marketFile(seed) },
    ],
    'a firm of three truly enters': (seed) => [costed, shocked(seed, { enters: 5 })],
  };
  for (const [name, make] of Object.entries(sorts)) {
    const counts = {};
    for (let seed = 1; seed <= runs; seed++) {
      const [spec, files] = make(seed);
      const said = (await check(spec, files)).problems.map(({ severity, code }) => `${severity} ${code}`);
      for (const one of new Set(said)) counts[one] = (counts[one] ?? 0) + 1;
    }
    console.log(`${name}, of ${runs} files:`, counts);
  }
}

/** With no model: the category's response to its prices, over a product's to its own, is the part of lost sales that leaves. */
function juice() {
  const [, ...rows] = readFileSync(sharedPath('data/network/orange-juice.csv'), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const factor = (...columns: number[]) => {
    const levels = new Map();
    const codes = Int32Array.from(rows, (row) => {
      const key = columns.map((column) => row[column]).join();
      return levels.get(key) ?? levels.set(key, levels.size).get(key);
    });
    return { codes, count: levels.size };
  };
  const totalBy = ({ codes, count }, values: Float64Array) => {
    const totals = new Float64Array(count);
    codes.forEach((code, row) => (totals[code] += values[row]));
    return Float64Array.from(codes, (code) => totals[code]);
  };
  const [sales, price, promotion, feature] = [3, 4, 5, 6].map((column) =>
    Float64Array.from(rows, (row) => Number(row[column])),
  );
  const [market, logs] = [factor(0, 1), (values) => values.map(Math.log)];
  for (const [name, effects, usual, all] of [
    ['between weeks', [factor(0, 2)], factor(2), factor()],
    ['between stores in a week', [factor(0, 2), factor(1, 2)], factor(1, 2), factor(1)],
  ] as const) {
    const whole = totalBy(all, sales);
    const shares = totalBy(usual, sales).map((own, row) => own / whole[row]);
    const within = (values) => fitEffects(effects, values).residuals;
    const slope = ([response, ...columns]: Float64Array[]) => new LeastSquares(columns).fit(response).coefficients[0];
    const drivers = [logs(price), promotion, feature].map(within);
    const weighted = (values: Float64Array, power: number) => values.map((value, row) => value * shares[row] ** power);
    const own = slope([within(logs(sales)), ...drivers].map((values) => weighted(values, 0.5)));
    const category = slope([
      within(logs(totalBy(market, sales))),
      ...drivers.map((values) => totalBy(market, weighted(values, 1))),
    ]);
    console.log(
      `${name}: the category ${category.toFixed(2)}, a product ${own.toFixed(2)}, so ${((100 * category) / own).toFixed(0)}% leaves`,
    );
  }
}

/** Runs the built command line, and returns its CPU seconds and peak memory with the result. */
function timed(spec, threads) {
  const report = `process.on('exit', () => require('node:worker_threads').isMainThread && console.error(JSON.stringify(process.resourceUsage())));`;
  const folder = scratch({ 'usage.cjs': report });
  const args = [
    '-r',
    join(folder, 'usage.cjs'),
    join(root, 'dist/cli.js'),
    'run',
    spec,
    '--json',
    '--threads',
    String(threads),
    '--out',
    join(folder, 'out.mfit'),
  ];
  const began = performance.now();
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  const usage = JSON.parse(stderr.trim().split('\n').at(-1));
  const cost = {
    seconds: (performance.now() - began) / 1e3,
    cpu: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    megabytes: usage.maxRSS / 1024,
  };
  return { ...JSON.parse(stdout), cost };
}

function nevo() {
  const text = readFileSync(sharedPath('specs/cereal-demand.mspec'), 'utf8').replace(/start {[^}]*}/, '');
  const [few, many] = [4, 44].map((starts) => {
    const copies = Object.fromEntries(
      ['products', 'agents'].map((name) => [
        `nevo-${name}.csv`,
        readFileSync(sharedPath(`data/demand/nevo-${name}.csv`)),
      ]),
    );
    const spec = text.replaceAll('../data/demand/', '').replace('steps = 1', `steps = 1; starts = ${starts}`);
    return timed(join(scratch({ ...copies, 'nevo.mspec': spec }), 'nevo.mspec'), 1);
  });
  console.log('whole run', few.cost, 'CPU seconds a start', (many.cost.cpu - few.cost.cpu) / 40, many.checks[0].text);
}

/** 56 products, 47 markets and 20 quarters, with the taste parameters of Table 4 of Hitsch (2006) in kind. */
function size() {
  const random = new Random(1, 'size');
  const products = Array.from({ length: 56 }, (_, j) => ({
    ...{
      name: `P${j}`,
      firm: j % 5,
      sugar: random.uniform(),
      fibre: random.uniform(),
      family: Number(j % 3 === 0),
      wholesome: Number(j % 4 === 1),
    },
    ...{ quality: 0.5 * random.normal(), cost: 1.5 + random.uniform(), from: j < 46 ? 0 : 2 + random.integer(14) },
  }));
  const national = Array.from({ length: 20 }, () => products.map(() => 0.1 * random.normal()));
  const [data, agents] = [['city,quarter,product,firm,share,price,sugar,fibre,family,wholesome'], ['city,income,age']];
  for (let city = 0; city < 47; city++) {
    const centres = [0.4 * random.normal(), 0.4 * random.normal()];
    const people = Array.from({ length: 50 }, () => centres.map((centre) => centre + 0.7 * random.normal()));
    agents.push(...people.map((person) => `${city},${person}`));
    const crowd = [0, 1, 2, 3]
      .flatMap(() => people)
      .flatMap(([income, age]) => {
        const [family, wholesome] = [1.5 * random.normal(), random.normal()];
        return [1, -1].map((sign) => [
          0.2 * income + 0.1 * age,
          -0.6 * income,
          0.8 * age,
          sign * family,
          sign * wholesome,
        ]);
      });
    const tastes = Float64Array.from([0, 1, 2, 3, 4].flatMap((k) => crowd.map((person) => person[k])));
    const [weights, slopes] = [
      Float64Array.from(crowd, () => 1 / crowd.length),
      Float64Array.from(crowd, ([taste]) => taste - 1.5),
    ];
    national.forEach((moves, quarter) => {
      const sold = products.flatMap((one, j) =>
        quarter >= one.from && random.uniform() < 0.95
          ? [{ ...one, move: moves[j], shock: 0.2 * random.normal() }]
          : [],
      );
      const costs = Float64Array.from(
        sold,
        (one) => one.cost * (1 + one.move + 0.2 * one.shock + 0.05 * random.normal()),
      );
      const prices = costs.map((cost) => cost + 0.8);
      const fixed = ['sugar', 'fibre', 'family', 'wholesome'].flatMap((name) => sold.map((one) => one[name]));
      const means = Float64Array.from(sold, (one, j) => one.quality + one.shock - 0.5 - 1.5 * prices[j]);
      const utilities = utilitiesOf(means, Float64Array.from([...prices, ...fixed]), tastes, crowd.length);
      const firms = Int32Array.from(sold, (one) => one.firm);
      const settled = equilibrium({ prices, firms, nests: firms, nesting: 0, utilities, weights, slopes }, costs);
      sold.forEach((one, j) =>
        data.push(
          [
            city,
            quarter,
            one.name,
            one.firm,
            settled.choices.shares[j],
            settled.prices[j],
            one.sugar,
            one.fibre,
            one.family,
            one.wholesome,
          ].join(),
        ),
      );
    });
  }
  const spec = `model demand "The paper's size"
    data "d.csv" { market = city; period = quarter; product = product; firm = firm; share = share; price = price }
    agents "a.csv" { market = city; demographics = [income, age] }
    utility {
      absorb = [product, city, quarter]; random = [family, wholesome]
      interactions = [price * income, price * age, sugar * income, fibre * age]
    }
    scenario "Merger" { merge = [0, 1] }`;
  const folder = scratch({ 'd.csv': data.join('\n'), 'a.csv': agents.join('\n'), 'd.mspec': spec });
  const { cost, tables, summary, checks } = timed(join(folder, 'd.mspec'), 2);
  console.log(
    summary.rows,
    'rows',
    cost,
    checks.map(({ text }) => text),
    tables.starts,
  );
  console.table(tables.parameters.map((row, k) => ({ ...row, truth: [-1.5, 1.5, 1, 0.2, 0.1, -0.6, 0.8][k] })));
}

async function main() {
  for (const [name, part] of Object.entries({ defaults, coverage, clusters, alarms, juice, nevo, size }))
    if ((process.argv[2] ?? name) === name) await part();
}
void main();
