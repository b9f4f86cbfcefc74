import assert from 'node:assert/strict';
import { Random } from '../../../src/numerics/random';
import { assertReadsAs, csvOf, example, fixed, kindNamed, type Row, seen, withSetting } from '../../support/messy';
import { check, fit } from '../../support/specs';

const [media, shops, launch, demand] = ['advertising', 'network', 'cannibalization', 'demand'].map(example);
const scaled = (rows: Row[], column: string, factor: number, test: (row: Row, i: number) => boolean) =>
  rows.map((row, i) => (test(row, i) ? { ...row, [column]: Math.round(100 * row[column] * factor) / 100 } : row));
const without = (rows: Row[], test: (row: Row, i: number) => boolean) => rows.filter((row, i) => !test(row, i));
const withValue = (rows: Row[], at: number, change: Row) => rows.with(at, { ...rows[at], ...change });
const HISTORY = `model launch
history "d.csv" { period = quarter; sales = units; advertising = advertising }
belief { sales = 500..2000 }
market { size = 100000; margin = 1; noise = 0.1 }
costs { fixed = 500 }`;
const quarters = Array.from({ length: 16 }, (_, t) => ({
  quarter: t + 1,
  units: 1000 + 13 * (t % 5),
  advertising: 10 * (t % 3),
}));

describe('clean data', () => {
  for (const name of ['advertising', 'network', 'cannibalization', 'choice', 'demand'])
    it(`get no mark from the screening in ${name}, whatever the seed`, async () => {
      for (const seed of [2, 3]) {
        const { spec, files } = kindNamed(name).simulate(seed);
        const kept = await check(spec.replace(/^data .*\{/m, '$&\noutliers = "keep"; totals = "keep"'), files);
        assert.deepEqual((await check(spec, files)).codes, kept.codes);
      }
    });
});

describe('a gross outlier in sales', () => {
  it('is unknown in a media model, which keeps that week’s spend and names the week', async () => {
    const blank = withValue(media.rows, 70, { revenue: '' });
    for (const factor of [10, 4, 0.1, 0]) {
      const rows = scaled(media.rows, 'revenue', factor, (_, t) => t === 70);
      const got = await assertReadsAs([media.spec, rows], [media.spec, blank], ['outlier']);
      assert.match(got.said('outlier'), new RegExp(media.rows[70].week));
      assert.equal((await seen(fixed(media.spec, got, 'keep'), rows)).prepared.campaign.sales[70], rows[70].revenue);
    }
  });

  it('is left out of a network and a launch’s market, in one series or in all', async () => {
    for (const { spec, rows } of [shops, launch])
      for (const isOdd of [(_, i) => i === 403, ({ week }) => week === rows[403].week]) {
        const gaps = (await seen(spec, without(rows, isOdd))).codes;
        const got = await assertReadsAs(
          [spec, scaled(rows, 'units', 10, isOdd)],
          [spec, without(rows, isOdd)],
          ['outlier'],
        );
        assert.ok(got.codes.length <= gaps.length + 1);
      }
  });

  it('is left out where a shelf stays empty for some weeks, also in a short history', async () => {
    const weeks = [...new Set(shops.rows.map(({ week }) => week))].slice(0, 48);
    const rows = shops.rows.filter(({ week }) => weeks.includes(week));
    for (const length of [2, 3, 4]) {
      const isOut = ({ week, category }: Row) =>
        category === rows[0].category && weeks.slice(20, 20 + length).includes(week);
      await assertReadsAs(
        [shops.spec, scaled(rows, 'units', 0.01, isOut)],
        [shops.spec, without(rows, isOut)],
        ['outlier'],
      );
    }
  });

  it('is not excused by a price that is worked out from it', async () => {
    const spec = shops.spec.replace(/price +=.*/, 'price = revenue / units');
    const rows = shops.rows.map((row) => ({ ...row, revenue: row.units * row.price }));
    await assertReadsAs(
      [spec, scaled(rows, 'units', 10, (_, i) => i === 403)],
      [spec, without(rows, (_, i) => i === 403)],
      ['outlier'],
    );
  });

  it('gives way to the sales around it in a history, which can have no gap', async () => {
    await assertReadsAs(
      [HISTORY, withValue(quarters, 8, { units: 10000 })],
      [HISTORY, withValue(quarters, 8, { units: 1013 })],
      ['outlier'],
    );
  });

  it('stays where it comes back each year, or a control or an event accounts for it', async () => {
    assert.deepEqual(
      (
        await seen(
          media.spec,
          scaled(media.rows, 'revenue', 4, (_, t) => t % 52 === 46),
        )
      ).codes,
      [],
    );
    const sale = scaled(media.rows, 'revenue', 4, (_, t) => t === 70);
    assert.deepEqual((await seen(media.spec, withValue(sale, 70, { price: 7 }))).codes, []);
    const flagged = sale.map((row, t) => ({ ...row, event: t === 70 ? 'fair' : '' }));
    assert.deepEqual((await seen(media.spec.replace('price, holiday', 'price, holiday, event'), flagged)).codes, []);
    const { week } = launch.rows[403];
    const event = `${launch.spec}\nevent "Fair" { period = "${week}"; effect = "passing" }`;
    assert.deepEqual(
      (
        await seen(
          event,
          scaled(launch.rows, 'units', 10, (row) => row.week === week),
        )
      ).codes,
      [],
    );
  });

  it('stays where it is the empty shelf before a relaunch', async () => {
    const factors = { 68: 0.5, 69: 0.4, 70: 0.1, 71: 2, 72: 1.8, 73: 1.5 };
    const rows = media.rows.map((row, t) => ({ ...row, revenue: row.revenue * (factors[t] ?? 1) }));
    assert.equal((await seen(media.spec, rows)).prepared.campaign.sales[70], rows[70].revenue);
  });

  it('stays where it is the filling of shelves at a launch', async () => {
    const first = launch.rows.findIndex(({ product, units }) => product === 'Alder Cold Brew' && units > 0);
    assert.deepEqual(
      (
        await seen(
          launch.spec,
          scaled(launch.rows, 'units', 10, (_, i) => i === first),
        )
      ).codes,
      [],
    );
  });
});

describe('a gross outlier in a price or in spend', () => {
  it('is left out where the decimal point has slipped', async () => {
    for (const factor of [100, 0.1])
      await assertReadsAs(
        [shops.spec, scaled(shops.rows, 'price', factor, (_, i) => i === 403)],
        [shops.spec, without(shops.rows, (_, i) => i === 403)],
        ['outlier'],
      );
  });

  it('is found in a short panel too', async () => {
    const isOdd = (_, i) => i === 403;
    await assertReadsAs(
      [demand.spec, scaled(demand.rows, 'price', 100, isOdd)],
      [demand.spec, without(demand.rows, isOdd)],
      ['outlier'],
    );
  });

  it('is asked about where it is a burst of spend that sales do not show', async () => {
    const rows = scaled(media.rows, 'tv', 100, (_, t) => t === 1);
    const asked = await seen(media.spec, rows);
    assert.deepEqual([asked.codes, asked.prepared], [['outlier'], undefined]);
    await assertReadsAs(
      [fixed(media.spec, asked, 'slip'), rows],
      [media.spec, without(rows, (_, t) => t === 1)],
      ['outlier'],
    );
    assert.deepEqual(
      (
        await seen(
          media.spec,
          scaled(rows, 'revenue', 1.8, (_, t) => t === 1),
        )
      ).codes,
      [],
    );
  });
});

describe('a column that is not what its role takes', () => {
  it('is asked about where a cost is of the whole row, or a promotion is 1 or 2', async () => {
    const costs = shops.rows.map((row) => ({ ...row, cost: row.cost * row.units }));
    await assertReadsAs(
      [fixed(shops.spec, await seen(shops.spec, costs), 'cost / units'), costs],
      [shops.spec, shops.rows],
      [],
    );
    const codes = shops.rows.map((row) => ({ ...row, promoted: row.promoted > 0.3 ? 1 : 2 }));
    const flags = codes.map((row) => ({ ...row, promoted: 2 - row.promoted }));
    await assertReadsAs([fixed(shops.spec, await seen(shops.spec, codes), '== 1'), codes], [shops.spec, flags], []);
  });

  it('loses the rows in which a price is −999', async () => {
    const isOdd = (_, t) => t % 50 === 20;
    const rows = media.rows.map((row, t) => (isOdd(row, t) ? { ...row, price: -999 } : row));
    await assertReadsAs([media.spec, rows], [media.spec, without(media.rows, isOdd)], ['outlier']);
  });
});

describe('a partial first or last period', () => {
  for (const [name, { spec, rows }, sales] of [
    ['advertising', media, 'revenue'],
    ['network', shops, 'units'],
    ['cannibalization', launch, 'units'],
  ] as const)
    it(`is left out of ${name}, and named`, async () => {
      const weeks = rows.map(({ week }) => week).sort();
      for (const [week, days] of [
        [weeks.at(-1), 1],
        [weeks.at(-1), 4],
        [weeks[0], 2],
      ]) {
        const isPart = (row: Row) => row.week === week;
        const got = await assertReadsAs(
          [spec, scaled(rows, sales, days / 7, isPart)],
          [spec, without(rows, isPart)],
          ['partial-period'],
        );
        assert.match(got.said('partial-period'), new RegExp(week));
      }
    });

  it('is left out of demand and of a history', async () => {
    const last = demand.rows.at(-1)!.quarter;
    const isLast = ({ quarter }: Row) => quarter === last;
    await assertReadsAs(
      [demand.spec, scaled(demand.rows, 'units', 0.3, isLast)],
      [demand.spec, without(demand.rows, isLast)],
      ['partial-period'],
    );
    await assertReadsAs(
      [HISTORY, withValue(quarters, 15, { units: 300 })],
      [HISTORY, quarters.slice(0, 15)],
      ['partial-period'],
    );
  });

  it('may be two, and is not seen in a fall that a price accounts for or in a lasting step', async () => {
    await assertReadsAs(
      [media.spec, scaled(media.rows, 'revenue', 0.4, (_, t) => t > 153)],
      [media.spec, media.rows.slice(0, 154)],
      ['partial-period', 'partial-period'],
    );
    const dearer = withValue(
      scaled(media.rows, 'revenue', 0.5, (_, t) => t === 155),
      155,
      { price: 14 },
    );
    for (const rows of [dearer, scaled(media.rows, 'revenue', 0.07, (_, t) => t < 20)])
      assert.deepEqual((await seen(media.spec, rows)).codes, []);
  });

  it('is not seen in a dip that last year had too', async () => {
    assert.deepEqual(
      (
        await seen(
          media.spec,
          scaled(media.rows, 'revenue', 0.5, (_, t) => t % 52 === 51),
        )
      ).codes,
      [],
    );
  });

  it('of zeros, as a template has for weeks to come, is no data', async () => {
    const ahead = (revenue) => media.rows.map((row, t) => (t < 150 ? row : { ...row, revenue }));
    await assertReadsAs([media.spec, ahead(0)], [media.spec, ahead('')], ['no-sales-yet']);
  });
});

describe('a trickle of sales before a launch', () => {
  const own = launch.rows.filter(({ product, units }) => product === 'Alder Cold Brew' && units > 0);
  const weeks = [...new Set(launch.rows.map(({ week }) => week))];
  const start = weeks.indexOf(own[0].week);
  const early = (sales: Record<number, number>) => [
    ...without(launch.rows, ({ product, week }) => product === own[0].product && start - weeks.indexOf(week) in sales),
    ...Object.entries(sales).map(([before, units]) => ({ ...own[0], week: weeks[start - Number(before)], units })),
  ];

  it('does not date the launch', async () => {
    const always = Object.fromEntries(Array.from({ length: start }, (_, t) => [t + 1, 1 + (t % 3)]));
    for (const sales of [{ 25: 1 }, { 25: 60 }, { 9: 2, 8: 1, 3: 4, 1: 2 }, always]) {
      const { prepared, said } = await seen(launch.spec, early(sales));
      assert.equal(prepared.market.launch, start);
      assert.match(said('stray-sales'), new RegExp(own[0].week));
    }
  });

  it('is not seen in a short first week or a steady climb', async () => {
    assert.equal((await seen(launch.spec, early({ 1: 9 }))).prepared.market.launch, start - 1);
    assert.equal((await seen(launch.spec, early({ 3: 2, 2: 5, 1: 14 }))).prepared.market.launch, start - 3);
  });

  it('is kept in a market where a high price accounts for it', async () => {
    const [{ city, product }] = demand.rows;
    const codesWith = async (firstPrice: number) => {
      const prices = [firstPrice, NaN, 5.5, 5, 4.5, 5.2, 4.8, 5.4];
      const rows = demand.rows.flatMap((row) => {
        if (row.city !== city || row.product !== product) return [row];
        const price = prices[row.quarter - 1];
        return price
          ? [{ ...row, price, units: row.quarter === 1 ? 100 : Math.round(3000 * Math.exp(5 - price)) }]
          : [];
      });
      return (await seen(demand.spec, rows)).codes.includes('stray-sales');
    };
    assert.deepEqual([await codesWith(7.5), await codesWith(5)], [false, true]);
  });

  it('is kept on request', async () => {
    assert.equal(
      (await seen(withSetting(launch.spec, 'outliers = "keep"'), early({ 25: 1 }))).prepared.market.launch,
      start - 25,
    );
  });

  it('is left out of a history, and so is one after a category has gone', async () => {
    await assertReadsAs(
      [HISTORY, [{ quarter: -4, units: 2, advertising: 0 }, ...quarters]],
      [HISTORY, quarters],
      ['stray-sales'],
    );
    const isGone = ({ category, week }: Row) => category === 'Milk' && week > '2025-01-01';
    const rows = shops.rows.map((row, i) => (isGone(row) ? { ...row, units: 1 + (i % 3) } : row));
    await assertReadsAs([shops.spec, rows], [shops.spec, without(rows, isGone)], ['stray-sales']);
  });
});

describe('a control of text or codes', () => {
  const events = ['none', 'none', 'clearance', 'none', 'fair', 'none', 'none'];
  const marked = (rows: Row[], keys: string[]) => {
    const cells = [...new Set(rows.map((row) => keys.map((key) => row[key]).join()))];
    return rows.map((row) => {
      const event = events[cells.indexOf(keys.map((key) => row[key]).join()) % events.length];
      return {
        ...row,
        event,
        weather: ['none', 'clearance', 'fair'].indexOf(event) + 1,
        a: +(event === 'clearance'),
        b: +(event === 'fair'),
      };
    });
  };
  const cases = {
    advertising: [
      media,
      (terms) => media.spec.replace('price, holiday', terms),
      ({ campaign }) => campaign.controls.map(({ values }) => values),
    ],
    network: [
      shops,
      (terms) => withSetting(shops.spec, `controls = [${terms}]`),
      ({ model }) => model.panel.stores[0].controls,
    ],
    cannibalization: [
      launch,
      (terms) => withSetting(launch.spec, `controls = [${terms}]`),
      ({ market }) => market.products[0].controls,
    ],
    demand: [
      demand,
      (terms) => demand.spec.replace('[promoted]', `[${terms}]`),
      ({ design }) => design.regressors.map(({ values }) => values),
    ],
  } as const;

  for (const [name, [{ rows }, specWith, controlsOf]] of Object.entries(cases))
    it(`becomes dummies in ${name}`, async () => {
      const all = marked(rows, name === 'demand' ? ['city', 'quarter'] : ['week']);
      const wanted = controlsOf((await seen(specWith('a, b'), all)).prepared);
      for (const term of ['event', 'factor(weather)', 'weather'])
        assert.deepEqual(controlsOf((await seen(specWith(term), all)).prepared), wanted, term);
    });
});

describe('a 4-4-5 year', () => {
  it('has its longer months taken for no effect of the spend that they hold', async () => {
    const random = new Random(2);
    let day = Date.parse('2020-01-04');
    const rows = Array.from({ length: 48 }, (_, t) => {
      const weeks = t % 3 === 2 ? 5 : 4;
      day += 7 * 864e5 * weeks;
      const spend = weeks * (80 + 40 * random.uniform());
      return { end: new Date(day).toISOString().slice(0, 10), spend, sales: weeks * (5000 + 50 * random.normal()) };
    });
    const spec = `model advertising
data "d.csv" { period = end; sales = sales; themes = [spend] }
baseline { season = false }
estimate { chains = 1; draws = 150; holdout = 0; sensitivity = false }`;
    const [{ evidence }] = (await fit(spec, { 'd.csv': csvOf(rows) })).table('contributions');
    assert.notEqual(evidence, 'clear');
  });
});
