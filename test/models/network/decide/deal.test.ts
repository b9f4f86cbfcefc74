import assert from 'node:assert/strict';
import { network } from '../../../../src/models/network';
import { checkReferences } from '../../../../src/report/items';
import { recordsOf } from '../../../../src/report/table';
import { assertClose } from '../../../support/close';
import { fit } from '../../../support/specs';
import { DEAL, fileOf, shopRows, shopSpec, trueDeal } from '../shops';

const withDeal = shopSpec({ data: 'cost = cost; brand = brand', blocks: DEAL });

describe('deals', () => {
  it('recover a deal from a long history, in parts that add up', async () => {
    const { table, state, findings } = await fit(withDeal, fileOf(shopRows(1, { stores: 1, weeks: 3000 })));
    const { categories } = state.value.market;
    const found = Object.fromEntries(table('scenarios').map(({ measure, estimate }) => [measure, estimate]));
    const truth = trueDeal(categories.map((one, k) => (k === 0 ? one.regular : one.usual).sales));
    for (const [measure, value] of Object.entries(truth))
      assertClose(found[measure], value, 0.04 * truth.during, measure);
    const sales = table('scenarioSales').map(({ estimate }) => estimate);
    assertClose(
      [found.during + found.after + found.others, sales.reduce((a, b) => a + b), sales[1]],
      [found.total, found.total, found.brand],
      1e-6,
    );

    const regular = categories[0].regular.sales;
    const elsewhere = (worth) =>
      sales.slice(1).reduce((total, units, i) => total + units * worth(categories[i + 1].usual.price), 0);
    const own = (cost) =>
      (2 * regular + found.during) * (1.6 - cost) - 2 * regular * (2 - cost) + found.after * (2 - cost);
    assertClose(
      [found.revenue, found.profit],
      [own(0) + elsewhere((price) => price), own(1.2) + elsewhere((price) => price - 1.2)],
      1e-6,
    );
    // The margin falls from 0.8 to 0.4.
    assertClose(table('scenarioLifts')[0].breakEvenLift, 1, 1e-9);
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
      assertClose([path[0].estimate, path.at(-1).estimate], [1.1 ** estimate - 1, 0], 2e-3);
    }
    const counts = table('samePeriodCategories').filter(({ variable }) => variable === 'price');
    assert.deepEqual(
      counts.map(({ influence }) => influence),
      [2, 1, 0, 0],
    );
    // Cuts run evenly from 10% to 30%, and deeper ones weigh more. Those of D are half as deep in logs.
    const cuts = table('deals').filter(({ measure }) => measure === 'total');
    assertClose(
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
});
