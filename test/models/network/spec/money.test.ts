import assert from 'node:assert/strict';
import { readTable } from '../../../../src/data/read-table';
import { newSpec } from '../../../../src/fitting/starter/new-spec';
import { network } from '../../../../src/models/network';
import { outcomeOf } from '../../../../src/models/network/decide/scenario';
import { assertClose } from '../../../support/close';
import { check } from '../../../support/specs';
import { fitShelfOnly } from '../parts';
import { fileOf, shopSpec } from '../shops';

const rows = ['A', 'B'].flatMap((category, item) =>
  Array.from({ length: 40 }, (_, t) => {
    const cut = (t + 3 * item) % 7 === 0 ? 0.2 + 0.1 * (t % 2) : 0;
    const [list, flag] = [2 + item, Number(cut > 0 && t % 3 > 0)];
    const units = Math.round(100 * (1 - cut) ** -3) + ((t * t + item) % 11);
    return { week: t + 1, store: 'S', category, units, flag, cost: 1 + item, list, cut, price: list * (1 - cut) };
  }),
);
const plain = ({ list: _, cut: __, price: ___, flag, ...row }) => ({ ...row, feature: flag });
const itemsOf = async (spec, files) => {
  const { ready, problems } = await check(spec, files);
  assert.ok(ready, `${spec}\n${JSON.stringify(problems)}`);
  return (ready.prepared as any).promotions.records.items;
};

describe('the price paid, in a new spec', () => {
  const start = (columns) => startFrom(rows.map((row) => ({ ...plain(row), ...columns(row) })));
  async function startFrom(records) {
    const files = fileOf(records);
    const table = await readTable('d.csv', new TextEncoder().encode(files['d.csv']), {});
    return { files, spec: newSpec({ ...network, starter: network.topics[0].starter }, table) };
  }
  const layouts = {
    'a deal price or a blank': ({ list, cut, price }) => ({ price: list, promo_price: cut ? price : '' }),
    'a deal price or 0': ({ list, cut, price }) => ({ regular_price: list, promo_price: cut ? price : 0 }),
    'a deal price that is only advertised': ({ cut, price }) => ({ price, promo_price: cut ? price - 0.05 : '' }),
    'a percentage off': ({ list, cut }) => ({ price: list, discount_pct: Math.round(100 * cut) }),
    'a negative fraction off': ({ list, cut }) => ({ price: list, discount_pct: -cut || '' }),
    'a discount that the price already has': ({ price, cut }) => ({ price, discount: cut }),
    'a deal price beside an RSP': ({ list, cut, price }) => ({ RSP: list, promo_price: cut ? price : '' }),
    'a percentage off beside revenue': ({ list, cut, price, units }) => ({
      price: list,
      discount_pct: 100 * cut,
      revenue: price * units,
    }),
    'offers in words': ({ list, cut }) => ({ price: list, mechanic: cut ? `${Math.round(100 * cut)}% off` : '' }),
    'offers that the price already has': ({ cut, price }) => ({ price, mechanic: cut ? '3 for 2' : 'None' }),
  };
  for (const [name, columns] of Object.entries(layouts))
    it(`is found from ${name}`, async () => {
      const { spec, files } = await start(columns);
      const items = await itemsOf(spec, files);
      assertClose(
        items.flatMap(({ price }) => [...price.subarray(0, 40)]),
        rows.map(({ price }) => price),
        1e-9,
      );
      assert.equal(items[0].promotions.length, 1);
    });

  for (const [form, nameOf] of Object.entries({
    after: (key, item) => `${key}_${item}`,
    before: (key, item) => `${item} ${key.replace('_', ' ')}`,
  }))
    it(`is found alike where each item has columns of its own, with its name ${form}`, async () => {
      for (const columns of Object.values(layouts)) {
        const weeks = rows.slice(0, 40).map(({ week }) => ({ week }));
        for (const row of rows) {
          const { week, store: _, category, units, ...own } = { ...plain(row), ...columns(row) };
          for (const [key, value] of Object.entries({ units_sold: units, ...own }))
            weeks[week - 1][nameOf(key, `Item ${category}`)] = value;
        }
        const { spec, files } = await startFrom(weeks);
        const items = await itemsOf(spec, files);
        const read = (key) => items.flatMap((item) => [...item[key].subarray(0, 40)]);
        for (const [key, column] of Object.entries({ price: 'price', cost: 'cost', sales: 'units' }))
          assertClose(
            read(key),
            rows.map((row) => row[column]),
            1e-9,
            spec,
          );
        assert.equal(items[0].promotions.length, 1, spec);
      }
    });

  const assertRead = async (columns, key, valueOf) => {
    const { spec, files } = await start(columns);
    const items = await itemsOf(spec, files);
    assertClose(
      items.flatMap((item) => [...item[key].subarray(0, 40)]),
      rows.map(valueOf),
      1e-9,
      spec,
    );
    return items;
  };

  it('is revenue over units where the price is only that on the shelf', () =>
    assertRead(
      ({ list, price, units }) => ({ shelf_price: list, sales_value: price * units }),
      'price',
      ({ price }) => price,
    ));

  it('is asked for where a multibuy is not in the price', async () => {
    const { spec, files } = await start(({ list, cut }) => ({ price: list, offer: cut ? '3 for 2' : '' }));
    assert.match(spec, /price += CHOOSE_A_COLUMN # the price paid/);
    assert.equal((await check(spec, files)).ready, undefined);
  });

  it('is refused where it is given only on deal', async () => {
    const { spec, files } = await start(({ cut, price }) => ({ promo_price: cut ? price : '' }));
    assert.ok((await check(spec, files)).codes.includes('deal-price-only'));
  });

  it('comes with a flag for each kind of support that is named in words', async () => {
    const supportOf = ({ flag, week }) => (flag ? ['Leaflet', 'Gondola end'][week % 2] : '');
    const { spec, files } = await start((row) => ({ price: row.price, feature: supportOf(row) }));
    const [{ promotions }] = await itemsOf(spec, files);
    assert.deepEqual(
      promotions.map((flags) => flags.subarray(0, 40).join('')).sort(),
      ['Leaflet', 'Gondola end']
        .map((kind) =>
          rows
            .slice(0, 40)
            .map((row) => Number(supportOf(row) === kind))
            .join(''),
        )
        .sort(),
    );
  });

  it('comes with a unit’s cost on deal, and takes no fee for a promotion', async () => {
    const [{ promotions }] = await assertRead(
      ({ price, cut, cost }) => ({ price, promo_cost: cut ? 350 : 0, promo_cost_price: cut ? cost - 0.2 : '' }),
      'cost',
      ({ cost, cut }) => (cut ? cost - 0.2 : cost),
    );
    assert.equal(promotions.length, 1);
  });

  for (const [name, value] of [
    ['funding_pct', 50],
    ['funding', '50%'],
  ])
    it(`comes with a question of what ${name} of ${value} is a share of`, async () => {
      const { spec, files } = await start(({ list, cut, price }) => ({
        price: list,
        promo_price: cut ? price : '',
        [name]: cut ? value : '',
      }));
      const { codes, problems } = await check(spec, files);
      assert.deepEqual(codes, ['unsettled-guess']);
      const { span, text } = problems[0].fixes![0].change as any;
      const [{ funding }] = await itemsOf(spec.slice(0, span.start) + text + spec.slice(span.end), files);
      assertClose(funding[0], 0.5 * 0.2 * 2, 1e-9);
    });

  const percentOf = (price, cost) => 100 * (1 - cost / price);
  for (const [name, valueOf] of Object.entries({
    'Margin %': ({ price, cost }) => percentOf(price, cost),
    'GP%': ({ price, cost }) => percentOf(price, cost) / 100,
    margin: ({ price, cost }) => `${percentOf(price, cost)}%`,
    total_margin: ({ price, cost, units }) => (price - cost) * units,
  }))
    it(`comes with a cost from ${name}`, () =>
      assertRead(
        (row) => ({ price: row.price, cost: '', [name]: valueOf({ ...row, cost: 0.1 + row.cost }) }),
        'cost',
        ({ cost }) => 0.1 + cost,
      ));

  it('comes with a question where a margin does not fall on deals, or may be money', async () => {
    const steady = ({ list, cost, price }) => ({ price, cost: '', margin_pct: percentOf(list, cost) });
    const alone = await start(steady);
    assert.deepEqual((await check(alone.spec, alone.files)).codes, ['unsettled-guess']);
    assert.match(alone.spec, /does not fall on deals/);
    const { spec, files } = await start((row) => ({ ...steady(row), regular_price: row.list }));
    const { span, text } = (await check(spec, files)).problems[0].fixes![0].change as any;
    const [{ cost }] = await itemsOf(spec.slice(0, span.start) + text + spec.slice(span.end), files);
    assertClose(cost.subarray(0, 40), Array(40).fill(1), 1e-9);
    const either = await start(({ price, cost }) => ({ price, cost: '', margin: price - cost }));
    assert.match(either.spec, /guess\(price \* \(1 - margin\), price - margin\)/);
  });

  it('is asked for where a discount may be a share or money', async () => {
    const { spec } = await start(({ list, cut }) => ({ price: list, discount: cut }));
    assert.match(spec, /guess\(price \* \(1 - discount\), price - discount/);
  });
});

describe('a unit’s cost', () => {
  const spec = shopSpec({ data: 'cost = cost' });
  const withCost = (costOf) => fileOf(rows.map((row) => ({ ...row, cost: costOf(row) })));

  for (const lacking of [0, ''])
    it(`is the last known one where it is "${lacking}"`, async () => {
      const files = withCost(({ week, cost }) => (week > 33 ? lacking : cost));
      assert.deepEqual((await check(spec, files)).codes, ['blank-value']);
      const profitOf = async (source) => {
        const moves = [{ category: 0, changes: [-0.2, 0], start: 0, periods: 1 }];
        const scenarios = (await fitShelfOnly(spec, source)).scenarios();
        return outcomeOf(scenarios, { name: '', moves, lasting: false }).totals.profit!.estimate;
      };
      assertClose(await profitOf(files), await profitOf(fileOf(rows)), 1e-6);
    });

  for (const [name, code, costOf] of [
    ['0 for an item', 'blank-value', ({ category, cost }) => (category === 'B' ? 0 : cost)],
    ['for a case', 'cost-above-price', ({ cost }) => 6 * cost],
    ['for a case of one item', 'cost-above-price', ({ category, cost }) => (category === 'B' ? 6 : 1) * cost],
  ] as const)
    it(`is refused where it is ${name}`, async () => {
      const { ready, codes } = await check(spec, withCost(costOf));
      assert.deepEqual([ready, codes], [undefined, [code]]);
    });

  it('may be that of a loss leader, or none where the spec says so', async () => {
    const files = withCost(({ category }) => (category === 'A' ? 2.2 : 0.5));
    assert.deepEqual((await check(spec, files)).codes, []);
    const free = withCost(({ category }) => (category === 'A' ? 1 : 0));
    assert.deepEqual((await check(shopSpec({ data: 'cost = fill(cost, 0)' }), free)).codes, []);
  });
});

describe('funding', () => {
  for (const [name, code, column, valueOf] of [
    ['a percentage', 'funding-share', 'funding_pct', () => 0.5],
    ['a total for one item', 'line-total', 'funding', ({ category, units }) => 0.2 * (category === 'B' ? units : 1)],
  ] as const)
    it(`is refused where it is ${name}`, async () => {
      const files = fileOf(rows.map((row) => ({ ...row, [column]: row.cut ? valueOf(row) : 0 })));
      const { ready, codes } = await check(shopSpec({ data: `cost = cost; funding = ${column}` }), files);
      assert.deepEqual([ready, codes], [undefined, [code]]);
    });
});
