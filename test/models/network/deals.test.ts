import assert from 'node:assert/strict';
import { inverse, Matrix } from 'ml-matrix';
import { network } from '../../../src/models/network';
import { clusteredFit } from '../../../src/inference/regression/clustered-least-squares';
import { Random } from '../../../src/numerics/random';
import { mean } from '../../../src/numerics/statistics';
import { checkReferences } from '../../../src/report/items';
import { recordsOf } from '../../../src/report/table';
import { assertAllClose } from '../../numerics/matrices';
import { fit } from '../../support/specs';
import {
  crowdRatios,
  crowdRows,
  DEAL,
  fileOf,
  SHOP,
  shopCoverage,
  shopRows,
  shopSpec,
  trueDeal,
  unlinkedRows,
} from './shops';

const withDeal = shopSpec({ data: 'cost = cost; brand = brand', blocks: DEAL });
const ownOf = (table) =>
  table('elasticities')
    .filter(({ from, to }) => from === to)
    .map(({ estimate }) => estimate);
const OWN = SHOP.elasticities.map((row, k) => row[k]);

describe('errors clustered by period', () => {
  const random = new Random(1);
  const columns = [0, 1, 2].map(() => new Float64Array(30).map(() => random.normal()));
  const [y, ...regressors] = columns;

  it('are HC2 where a period has one row', () => {
    const x = new Matrix(regressors.map((column) => [...column])).transpose();
    const pulls = inverse(x.transpose().mmul(x)).mmul(x.transpose());
    const estimates = pulls.mmul(Matrix.columnVector([...y]));
    const [fitted, leverages] = [x.mmul(estimates).to1DArray(), x.mmul(pulls).diag()];
    const errors = pulls
      .to2DArray()
      .map((row) => Math.hypot(...row.map((pull, i) => (pull * (y[i] - fitted[i])) / Math.sqrt(1 - leverages[i]))));
    const found = clusteredFit(
      regressors,
      y,
      Array.from(y, (_, row) => [row]),
      0,
    );
    assertAllClose([...found.estimates, ...found.errors], [...estimates.to1DArray(), ...errors], 1e-8);
  });

  it('gain nothing from copies of a store', () => {
    const [one, three] = [1, 3].map((copies) => {
      const [response, ...copied] = columns.map((column) =>
        Float64Array.from({ length: 30 * copies }, (_, row) => column[row % 30]),
      );
      return clusteredFit(
        copied,
        response,
        Array.from(y, (_, t) => Array.from({ length: copies }, (_, copy) => 30 * copy + t)),
        copies,
      );
    });
    assertAllClose(three.errors, one.errors, 1e-8);
  });
});

describe('elasticities and deals', () => {
  it('have intervals that cover the truth nine times in ten', async () => {
    const held: any[] = [];
    for (let seed = 1; seed <= 25; seed++) held.push(shopCoverage(await fit(withDeal, fileOf(shopRows(seed)))));
    for (const name of ['elasticities', 'lifts', 'deal']) {
      const share = mean(held.flatMap((one) => one[name]));
      assert.ok(share > 0.83 && share < 0.98, `${name}: ${share}`);
    }
  });

  it('recover a deal from a long history, in parts that add up', async () => {
    const { table, state, findings } = await fit(withDeal, fileOf(shopRows(1, { stores: 1, weeks: 3000 })));
    const { categories } = state.value.market;
    const found = Object.fromEntries(table('scenarios').map(({ measure, estimate }) => [measure, estimate]));
    const truth = trueDeal(categories.map((one, k) => (k === 0 ? one.regular : one.usual).sales));
    for (const [measure, value] of Object.entries(truth))
      assert.ok(Math.abs(found[measure] - value) < 0.04 * truth.during, measure);
    const sales = table('scenarioSales').map(({ estimate }) => estimate);
    assertAllClose(
      [found.during + found.after + found.others, sales.reduce((a, b) => a + b), sales[1]],
      [found.total, found.total, found.brand],
      1e-6,
    );

    const regular = categories[0].regular.sales;
    const elsewhere = (worth) =>
      sales.slice(1).reduce((total, units, i) => total + units * worth(categories[i + 1].usual.price), 0);
    const own = (cost) =>
      (2 * regular + found.during) * (1.6 - cost) - 2 * regular * (2 - cost) + found.after * (2 - cost);
    assertAllClose(
      [found.revenue, found.profit],
      [own(0) + elsewhere((price) => price), own(1.2) + elsewhere((price) => price - 1.2)],
      1e-6,
    );
    // The margin falls from 0.8 to 0.4.
    assertAllClose([table('scenarioLifts')[0].breakEvenLift], [1], 1e-9);
    assert.match(
      findings[1],
      /^"Deal": A for 2 weeks at 20% off with promotion up by 1 .* same brand.* lift of \+100%/,
    );
  });

  it('answer a what-if from the saved state as a scenario does', async () => {
    const files = fileOf(shopRows(2));
    const { state } = await fit(withDeal, files);
    assert.deepEqual(
      network.whatIf.controls(state).map(({ key }) => key),
      ['category', 'priceChange', 'promotion1', 'periods'],
    );
    const answer = network.whatIf.answer(state, { category: 'B', priceChange: -0.15, promotion1: 1, periods: 3 });
    checkReferences({ tables: answer.tables, sections: [{ title: '', items: answer.figures }] } as any);
    const { table } = await fit(shopSpec({ data: 'cost = cost; brand = brand', blocks: answer.spec }), files);
    assert.deepEqual(recordsOf(answer.tables[0]), table('scenarios'));
    const damaged = { version: 1, value: { market: { ...state.value.market, terms: [] } } };
    assert.throws(() => network.whatIf.controls(damaged), /Run its spec again/);
    assert.deepEqual(network.whatIf.controls({ version: 1, value: {} }), []);
  });

  it('follow a clear link over time, and compare categories at their usual cuts', async () => {
    const change = (row) => (row.price = row.category === 'D' ? Math.sqrt(2 * row.price) : row.price);
    const { table } = await fit(shopSpec(), fileOf(shopRows(1, { change })));
    for (const { variable, from, to, estimate } of table('samePeriodLinks').filter(
      ({ variable }) => variable === 'price',
    )) {
      const path = table('samePeriodResponses').filter(
        (row) => row.variable === variable && row.from === from && row.to === to,
      );
      assertAllClose([path[0].estimate, path.at(-1).estimate], [1.1 ** estimate - 1, 0], 2e-3);
    }
    const counts = table('samePeriodCategories').filter(({ variable }) => variable === 'price');
    assert.deepEqual(
      counts.map(({ influence }) => influence),
      [2, 1, 0, 0],
    );
    // Cuts run evenly from 10% to 30%, and deeper ones weigh more. Those of D are half as deep in logs.
    const cuts = table('deals').filter(({ measure }) => measure === 'total');
    assertAllClose(
      cuts.map(({ priceChange }) => priceChange),
      [-0.23, -0.23, -0.23, -0.125],
      0.03,
    );
  });

  it('doubt a shallow deal that takes more from others than it gains', async () => {
    const change = (row) => (row.units *= row.category === 'B' ? 20 : 1);
    const blocks = [-0.05, -0.22].map((cut) => `scenario "${cut}" { category = "A"; priceChange = ${cut} }`).join('\n');
    const { findings } = await fit(shopSpec({ blocks }), fileOf(shopRows(1, { change })));
    assert.deepEqual(
      findings.slice(1, 3).map((text) => text.includes('probably overstated')),
      [true, false],
    );
  });

  it('are not misled by a holiday that is a control, or by sales that wander', async () => {
    const holiday = (row) => {
      row.holiday = Number(row.week % 8 === 0);
      const cut = row.holiday && row.category === 'A' ? 0.8 : 1;
      [row.price, row.units] = [
        row.price * cut,
        row.units * (1 + row.holiday) * cut ** SHOP.elasticities[SHOP.names.indexOf(row.category)][0],
      ];
    };
    const files = fileOf(shopRows(3, { change: holiday }));
    const [blind, controlled] = await Promise.all(
      ['', 'controls = holiday'].map(async (data) => ownOf((await fit(shopSpec({ data }), files)).table)),
    );
    assert.ok(blind[0] < OWN[0] - 0.5);
    assertAllClose(controlled, OWN, 0.3);

    const random = new Random(4);
    let level = 0;
    const walk = Array.from({ length: 301 }, () => (level += 0.2 * random.normal()));
    const { table } = await fit(
      shopSpec(),
      fileOf(shopRows(4, { weeks: 300, change: (row) => (row.units *= Math.exp(walk[row.week])) })),
    );
    assert.ok(table('unitRoots').every(({ variable, differenced }) => variable === 'sales' || !differenced));
    assertAllClose(ownOf(table), OWN, 0.4);
  });

  it('end with their period where there is no room for rivals’ pasts, however demand persists', async () => {
    for (const persistence of [0.7, 1]) {
      const runs: any[] = [];
      for (let seed = 1; seed <= 8; seed++)
        runs.push(crowdRatios(await fit(shopSpec(), fileOf(crowdRows(seed, { persistence })))));
      for (const name of ['elasticities', 'others']) {
        const [ratio, held] = ['ratio', 'held'].map((key) =>
          mean(runs.flatMap((run) => run[name].map((one) => one[key]))),
        );
        assert.ok(Math.abs(ratio - 1) < 0.15 && held > 0.8, `${name} at ${persistence}: ${ratio}, ${held}`);
      }
    }
  });

  it('mark the lagged links that only echo them', async () => {
    const random = new Random(7);
    let demand = 0;
    const demands = Array.from({ length: 401 }, () => (demand = 0.8 * demand + 0.1 * random.normal()));
    // A's price moves C within the week alone, but C's last sales then overstate its lasting demand.
    const prices = new Map(
      shopRows(7, { stores: 1, weeks: 400 }).map((row) => [`${row.category}${row.week}`, row.price / 2]),
    );
    const change = (row) => {
      if (row.category === 'C') row.units = 800 * Math.exp(demands[row.week]) * prices.get(`A${row.week}`) ** -1.5;
      if (row.category === 'D') row.units *= (prices.get(`B${row.week - 1}`) ?? 1) ** 3;
    };
    const { table, findings } = await fit(shopSpec(), fileOf(shopRows(7, { stores: 1, weeks: 400, change })));
    const edge = (from, to) =>
      table('edges').find((row) => row.variable === 'price' && row.from === from && row.to === to);
    assert.deepEqual([edge('A', 'C').echo, edge('B', 'D').echo], [true, false]);
    assert.match(findings.at(-1), /may be only the echo .* cut in B price is followed by a change in D sales/);
  });

  it('are not said to lean one way for the footfall that all categories share', async () => {
    for (let seed = 1; seed <= 6; seed++) {
      const random = new Random(seed);
      const footfall = Array.from({ length: 78 }, () => Math.exp(0.3 * random.normal()));
      const rows = unlinkedRows(seed, { stores: 1, weeks: 77 }).map((row) => ({
        ...row,
        units: row.units * footfall[row.week],
      }));
      assert.doesNotMatch(
        (await fit(shopSpec({ estimate: 'lags = 1; bootstrap = 0; holdout = 0' }), fileOf(rows))).findings[0],
        /On the whole/,
      );
    }
  });

  it('are unknown, and said to be, where price and promotion move as one or move once', async () => {
    const change = (row) => {
      if (row.category === 'A') row.price = row.flag ? 1.5 : 2;
      if (row.category === 'B') row.flag = Number(row.week === 50);
    };
    const { table, warnings, findings } = await fit(withDeal, fileOf(shopRows(5, { change })));
    const unknown = (name) => [
      ...new Set(
        table(name)
          .filter(({ estimate }) => estimate === null)
          .map(({ from }) => from),
      ),
    ];
    assert.deepEqual([unknown('elasticities'), unknown('lifts')], [['A'], ['A', 'B']]);
    assert.match(warnings.find(({ code }) => code === 'not-identified').message, /price of "A"/);
    assert.match(findings[1], /cannot measure/);
    assert.ok(table('scenarios').every(({ estimate }) => estimate === null));
  });

  it('are taken a pair at a time where periods are few', async () => {
    const { warnings, table } = await fit(shopSpec(), fileOf(shopRows(6, { stores: 1, weeks: 22 })));
    assert.ok(warnings.some(({ code }) => code === 'pairwise-elasticities'));
    assert.ok(ownOf(table).every((estimate) => estimate === null || estimate < 0));
  });
});
