import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { network } from '../../../../src/models/network';
import { decodeResult } from '../../../../src/report/archive';
import { checkReferences } from '../../../../src/report/items';
import { recordsOf } from '../../../../src/report/table';
import { folderOf } from '../../../fixtures/results';
import { assertClose } from '../../../support/close';
import { fit } from '../../../support/specs';
import { textsIn } from '../parts';
import { DEAL, fileOf, salesWithoutDeals, SHOP, shopRows, shopSpec, trueDeal } from '../shops';

const withDeal = shopSpec({ data: 'cost = cost; brand = brand', blocks: DEAL });

describe('deals', () => {
  it('recover a deal from a long history, in parts that add up', async () => {
    const rows = shopRows(1, { stores: 1, weeks: 1500 });
    const result = await fit(withDeal, fileOf(rows));
    const { table } = result;
    const found = Object.fromEntries(table('scenarios').map(({ measure, estimate }) => [measure, estimate]));
    const truth = trueDeal(salesWithoutDeals(rows));
    for (const [measure, value] of Object.entries(truth))
      assertClose(found[measure], value, 0.04 * truth.during, measure);
    const sales = table('scenarioSales').map(({ estimate }) => estimate);
    assertClose(
      [
        found.during + found.after + found.others,
        sales.reduce((a, b) => a + b),
        sales[1],
        found.revenue - SHOP.cost * found.total,
      ],
      [found.total, found.total, found.brand, found.profit],
      1e-6,
    );
    // The margin falls from 0.8 to 0.4, and the others' is about 0.68 with their deals.
    const [{ estimate: lift, breakEvenLift }] = table('scenarioLifts');
    const without = found.during / lift;
    const own = (without + found.during) * 0.4 - without * 0.8 + found.after * 0.8;
    assertClose(found.profit - own, 0.68 * found.others, 0.1 * (Math.abs(sales[1]) + Math.abs(sales[2])));
    assertClose(breakEvenLift, 1, 1e-9);
    assert.match(
      textsIn(result, 'Scenarios')[0],
      /^"Deal": A for 2 weeks at 20% off with promotion up by 1 .* same brand.* lift of \+100%/,
    );
  });

  it('answer a what-if from the saved state as a scenario does', async () => {
    const files = fileOf(shopRows(2, { stores: 2, weeks: 60 }));
    const { state } = await fit(withDeal, files);
    assert.deepEqual(
      network.whatIf.controls(state).map(({ key }) => key),
      ['category', 'priceChange', 'promotion1', 'periods', 'kind'],
    );
    const values = { category: 'B', priceChange: -0.15, promotion1: 1, periods: 3 };
    const answer = network.whatIf.answer(state, values);
    checkReferences({ tables: answer.tables, sections: [{ title: '', items: answer.figures }] } as any);
    const lasting = network.whatIf.answer(state, { ...values, kind: 'A new regular price' });
    assert.equal(network.whatIf.answer(state, { ...values, priceChange: 0, promotion1: 0 }).spec, '');
    const blocks = answer.spec + lasting.spec.replace('What if', 'Lasting');
    const { table } = await fit(shopSpec({ data: 'cost = cost; brand = brand', blocks }), files);
    const figures = (rows) => rows.map(({ scenario: _, ...row }) => row);
    assert.deepEqual(
      figures([answer, lasting].flatMap(({ tables }) => recordsOf(tables[0]))),
      figures(table('scenarios')),
    );
    for (const damage of [{ parameters: {} }, { scales: [] }, { typical: { ...state.value.typical, items: [] } }])
      assert.throws(
        () => network.whatIf.controls({ ...state, value: { ...state.value, ...damage } }),
        /Run its spec again/,
      );
    for (const version of [1, 2]) assert.deepEqual(network.whatIf.controls({ version, value: {} }), []);
  });

  it('answer from a result of the first version, after a warning of its fault', () => {
    const { state }: any = decodeResult(readFileSync(join(folderOf(1), 'network.mfit')));
    const values = Object.fromEntries(network.whatIf.controls(state).map(({ key, initial }) => [key, initial]));
    const { findings } = network.whatIf.answer(state, values);
    assert.match(findings[0], /earlier version.* Run its spec again/);
    assert.match(findings[1], /changes total sales by/);
    assert.throws(
      () => network.whatIf.controls({ version: 1, value: { market: { ...state.value.market, terms: [] } } }),
      /Run its spec again/,
    );
  });

  it('are skipped in a group that lacks their category, which keeps its result', async () => {
    const rows = shopRows(2, {
      stores: 2,
      weeks: 40,
      change: ({ store, category }) => store === 1 || category !== 'A',
    });
    const blocks = `${DEAL}\nexclude { from = ["A", "B"]; to = "C" }\ncalendar { periods = 2; apart = ["A", "B"] }`;
    const { table, warnings } = await fit(
      shopSpec({ data: 'cost = cost; by = store', blocks }).replace('store = store;', ''),
      fileOf(rows),
    );
    const groupsIn = (name) => [...new Set(table(name).map(({ store }) => store))];
    assert.deepEqual([groupsIn('scenarios'), groupsIn('calendarGain')], [['1'], ['1', '2']]);
    assert.match(
      warnings.find(({ code }) => code === 'scenario-skipped').message,
      /"Deal" is skipped, as this group has no "A"/,
    );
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
});
