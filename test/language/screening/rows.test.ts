import assert from 'node:assert/strict';
import { Random } from '../../../src/numerics/random';
import { assertClose } from '../../support/close';
import { assertReadsAs, example, fixed, type Row, seen, totalsOf, withSetting } from '../../support/messy';

const [media, shops, launch, demand] = ['advertising', 'network', 'cannibalization', 'demand'].map(example);
const SUM = 'aggregate = "sum"';
const AMOUNTS = ['revenue', 'tv', 'search', 'social', 'print'];
const summed = withSetting(media.spec, SUM);
const clean = ({ spec, rows }): [string, Row[]] => [spec, rows];

/** The media example, shared among regions in shares that change each week. `national` columns are repeated instead. */
function regional(national: string[] = [], regions = ['North', 'South', 'East', 'West']): Row[] {
  const random = new Random(1);
  return media.rows.flatMap((row) => {
    const weights = regions.map((_, i) => (i + 2) * (1 + 0.2 * random.uniform()));
    const whole = weights.reduce((a, b) => a + b);
    return regions.map((region, i) => {
      const parts = AMOUNTS.filter((name) => !national.includes(name)).map((name) => [
        name,
        (row[name] * weights[i]) / whole,
      ]);
      return { region, ...row, ...Object.fromEntries(parts) };
    });
  });
}

describe('a series that is the total of others', () => {
  it('is left out of a network, whatever it is called', async () => {
    for (const category of ['Total', 'Grocery']) {
      const rows = [...shops.rows, ...totalsOf(shops.rows, ['store', 'week'], ['units'], { category })];
      const { said } = await assertReadsAs([shops.spec, rows], clean(shops), ['total-series']);
      assert.match(said('total-series'), new RegExp(`650 rows where "category" is "${category}"`));
    }
  });

  it('is found among stores and categories at once, and with some of its parts filtered away', async () => {
    const stores = [...shops.rows, ...totalsOf(shops.rows, ['category', 'week'], ['units'], { store: 'Chain' })];
    const rows = [...stores, ...totalsOf(stores, ['store', 'week'], ['units'], { category: 'All' })];
    const spec = withSetting(shops.spec, 'where = category != "Tea"');
    await assertReadsAs([spec, rows], [spec, shops.rows], ['total-series', 'total-series']);
  });

  it('is left out of a launch’s market, with the brands’ subtotals and with no label', async () => {
    const brands = totalsOf(launch.rows, ['week', 'brand'], ['units'], {}).map((row) => ({
      ...row,
      product: `${row.brand} total`,
    }));
    const all = totalsOf(launch.rows, ['week'], ['units'], { product: '', brand: '', category: '' });
    await assertReadsAs([launch.spec, [...launch.rows, ...brands, ...all]], clean(launch), ['total-series']);
  });

  it('is left out of demand, as a product or as a market', async () => {
    const products = totalsOf(demand.rows, ['city', 'quarter'], ['units'], { product: 'Category' });
    await assertReadsAs([demand.spec, [...demand.rows, ...products]], clean(demand), ['total-series']);
    const cities = totalsOf(demand.rows, ['product', 'quarter'], ['units', 'potential'], { city: 'US' });
    await assertReadsAs([demand.spec, [...demand.rows, ...cities]], clean(demand), ['total-series']);
  });

  it('is not added to the regions that it holds, but may be picked alone', async () => {
    const rows = [...regional(), ...media.rows.map((row) => ({ region: 'UK', ...row }))];
    await assertReadsAs([summed, rows], clean(media), ['total-series']);
    await assertReadsAs([withSetting(media.spec, 'where = region == "UK"'), rows], clean(media), []);
  });

  it('is not seen in a region that happens to be half of the market, or a brand called Total', async () => {
    const halves = media.rows.flatMap((row) =>
      [0.5, 0.3, 0.2].map((share, region) => ({
        ...row,
        region: `R${region}`,
        ...Object.fromEntries(AMOUNTS.map((name) => [name, share * row[name]])),
      })),
    );
    await assertReadsAs([summed, halves], clean(media), []);
    const renamed = shops.rows.map((row) => ({ ...row, category: row.category.replace('Tea', 'Total') }));
    assert.deepEqual((await seen(shops.spec, renamed)).codes, []);
  });

  it('is asked about where it holds more than the others', async () => {
    const market = totalsOf(launch.rows, ['week'], ['units'], { product: 'Total market' });
    const rows = [...launch.rows, ...market.map((row, t) => ({ ...row, units: row.units + 400 + (t % 7) * 30 }))];
    const asked = await seen(launch.spec, rows);
    assert.equal(asked.prepared, undefined);
    await assertReadsAs([fixed(launch.spec, asked, 'It is a total'), rows], clean(launch), ['total-series']);
    assert.equal(
      (await seen(fixed(launch.spec, asked, 'not a total'), rows)).prepared.market.products.some(
        ({ name }) => name === 'Total market',
      ),
      true,
    );
  });
});

describe('rows that are no parts of a whole', () => {
  it('are asked about where one region holds the others and a little more', async () => {
    const rows = [
      ...regional(),
      ...media.rows.map((row, t) => ({ region: 'UK', ...row, revenue: row.revenue * (1.06 + (t % 3) / 1000) })),
    ];
    await assertReadsAs([fixed(summed, await seen(summed, rows), 'It is a total'), rows], clean(media), [
      'total-series',
    ]);
  });

  it('are not asked about where one product merely sells as much as the rest', async () => {
    const random = new Random(6);
    const others = totalsOf(launch.rows, ['week'], ['units'], { product: 'Leader', brand: 'Elm' });
    const rows = [
      ...launch.rows,
      ...others.map((row) => ({ ...row, units: Math.round(1.2 * row.units * Math.exp(0.05 * random.normal())) })),
    ];
    assert.deepEqual((await seen(launch.spec, rows)).codes, []);
  });

  it('are asked about where they are Actual and Budget, or a region and its restatement', async () => {
    const versions = media.rows.flatMap((row) => [
      { ...row, scenario: 'Actual' },
      { ...row, scenario: 'Budget', revenue: 7e5 },
    ]);
    for (const spec of [media.spec, summed])
      await assertReadsAs([fixed(spec, await seen(spec, versions), '"Actual"'), versions], clean(media), []);
    const copies = regional().flatMap((row) =>
      row.region === 'North' ? [row, { ...row, region: 'North (old)' }] : [row],
    );
    await assertReadsAs([fixed(summed, await seen(summed, copies), '"North (old)"'), copies], clean(media), []);
  });

  it('are asked about where an export ends within a week that the next has whole, but not where a week is split', async () => {
    const part = (row: Row, share: number) => ({
      ...row,
      ...Object.fromEntries(AMOUNTS.map((name) => [name, share * row[name]])),
    });
    const [rows, week] = [regional(), media.rows[80].week];
    const overlapping = [...rows.filter((row) => row.week === week).map((row) => part(row, 3 / 7)), ...rows];
    await assertReadsAs([fixed(summed, await seen(summed, overlapping), 'later row'), overlapping], clean(media), [
      'row-left-out',
    ]);
    await assertReadsAs(
      [summed, rows.flatMap((row) => (row.week === week ? [part(row, 3 / 7), part(row, 4 / 7)] : [row]))],
      clean(media),
      [],
    );
  });
});

describe('a value that repeats across the rows being added', () => {
  it('counts once, also inside a sum, and can be added up after all', async () => {
    const got = await assertReadsAs([summed, regional(['tv'])], clean(media), ['repeated-value']);
    const added = await seen(fixed(summed, got, 'sum(tv)'), regional(['tv']));
    assert.equal(added.prepared.campaign.themes[0].spent, 4 * got.prepared.campaign.themes[0].spent);
    const joint = (spec) => spec.replace('tv, search', 'tv + search');
    await assertReadsAs([joint(summed), regional(['tv'])], [joint(media.spec), media.rows], ['repeated-value']);
  });

  it('counts once for each region where it is repeated for each product', async () => {
    const rows = regional().flatMap((row) =>
      [0.7, 0.3].map((share, i) => ({ ...row, product: `P${i}`, revenue: share * row.revenue })),
    );
    await assertReadsAs([summed, rows], clean(media), new Array(4).fill('repeated-value'));
  });

  it('counts once where it is the sales, in a file with a row for each channel', async () => {
    const channels = AMOUNTS.slice(1);
    const rows = media.rows.flatMap((row) =>
      channels.map((channel) => ({ week: row.week, revenue: row.revenue, channel, spend: row[channel] })),
    );
    const spec = `model advertising\ndata "d.csv" { period = week; sales = revenue; ${SUM}; themes = [if(channel == "tv", spend, 0)] }`;
    const { campaign } = (await seen(spec, rows)).prepared;
    assert.deepEqual([campaign.sales[5], campaign.themes[0].spend[1]], [media.rows[5].revenue, media.rows[1].tv]);
  });

  it('is added up where it is a round sum shared out evenly', async () => {
    const rows = regional(['tv'], ['A', 'B', 'C']).map((row) => ({ ...row, tv: row.tv / 3 }));
    await assertReadsAs([summed, rows], clean(media), []);
  });

  it('is asked about where a week’s figure stands on each of its days', async () => {
    const rows = media.rows.flatMap((row) =>
      [1, 2, 3, 4, 5, 6, 7].map((day) => ({
        ...row,
        ...Object.fromEntries(AMOUNTS.filter((name) => name !== 'tv').map((name) => [name, (row[name] * day) / 28])),
        week: new Date(Date.parse(row.week) + (day - 1) * 864e5).toISOString().slice(0, 10),
      })),
    );
    const spec = withSetting(summed, 'frequency = "weekly"');
    const { campaign } = (await seen(fixed(spec, await seen(spec, rows), 'mean(tv)'), rows)).prepared;
    assert.equal(campaign.themes[0].spend[1], media.rows[1].tv);
  });
});

describe('rows that a file has twice', () => {
  for (const [name, { spec, rows }] of Object.entries({ media, shops, launch, demand }))
    it(`count once in ${name}`, async () => {
      await assertReadsAs([spec, [...rows, ...rows.slice(-9)]], [spec, rows], ['identical-rows']);
    });

  it('count once where rows are added up: some weeks, one row, or the whole file', async () => {
    const rows = regional();
    for (const again of [rows.slice(-16), [rows[50]], rows])
      await assertReadsAs([summed, [...rows, ...again]], clean(media), ['identical-rows']);
    await assertReadsAs([summed, [...media.rows, ...media.rows.slice(-4)]], clean(media), ['identical-rows']);
  });

  it('count once though a running number and the export’s name differ', async () => {
    const rows = [...media.rows, ...media.rows.slice(-4)].map((row, id) => ({
      id,
      file: id < 156 ? 'old' : 'new',
      ...row,
    }));
    await assertReadsAs([media.spec, rows], clean(media), ['identical-rows']);
  });

  it('all count where they are receipts that happen to be alike', async () => {
    const random = new Random(3);
    const rows = media.rows.flatMap(({ week }, t) =>
      Array.from({ length: 5 + Math.floor(20 * random.uniform()) }, (_, i) => ({
        week,
        revenue: 1 + Math.floor(3 * random.uniform()),
        tv: i === 0 ? 10 * (t % 5) : 0,
      })),
    );
    const { prepared, codes } = await seen(
      `model advertising\ndata "d.csv" { period = week; sales = revenue; themes = [tv]; ${SUM} }`,
      rows,
    );
    assert.deepEqual(codes, []);
    assert.equal(
      prepared.campaign.sales.reduce((a, b) => a + b),
      rows.reduce((all, row) => all + row.revenue, 0),
    );
  });

  it('are asked about where their figures differ, with no advice to add them', async () => {
    for (const [spec, whole] of [clean(media), [summed, regional()] as const]) {
      const early = whole.slice(-16).map((row) => ({ ...row, revenue: 0.97 * row.revenue }));
      const rows = [...early, ...whole];
      const asked = await seen(spec, rows);
      assert.deepEqual(asked.codes, ['duplicate-row']);
      assert.doesNotMatch(JSON.stringify(asked.problems), /aggregate/);
      await assertReadsAs([fixed(spec, asked, 'later row'), rows], clean(media), ['row-left-out']);
    }
  });

  it('are offered a sum or a model each where a column tells them apart', async () => {
    const asked = await seen(media.spec, regional());
    assert.match(asked.said('duplicate-row'), /differ in "region"/);
    await assertReadsAs([fixed(media.spec, asked, SUM), regional()], clean(media), []);
    assert.equal((await seen(fixed(media.spec, asked, 'by = region'), regional())).ready?.grouping?.groups.length, 4);
  });

  it('are never added up across years that number their weeks alike', async () => {
    const rows = media.rows.map((row, t) => ({ ...row, start: row.week, week: (t % 52) + 1 }));
    for (const spec of [media.spec, summed]) {
      const asked = await seen(spec, rows);
      assert.deepEqual(asked.codes, ['period-repeats']);
      await assertReadsAs([fixed(spec, asked, 'start'), rows], clean(media), []);
    }
  });
});

describe('labels', () => {
  const respelt = (rows: Row[], column: string) =>
    rows.map((row, i) => ({
      ...row,
      [column]: [row[column].toUpperCase(), row[column].replace(' ', '  ')][i % 11] ?? row[column],
    }));

  it('that differ only in case or spaces are one, in any role', async () => {
    for (const [{ spec, rows }, column] of [
      [launch, 'brand'],
      [launch, 'product'],
      [shops, 'store'],
      [demand, 'firm'],
    ] as const)
      await assertReadsAs([spec, respelt(rows, column)], [spec, rows], ['similar-labels']);
  });

  it('with and without a legal suffix are one', async () => {
    const rows = launch.rows.map((row) => (row.product === 'Alder Instant' ? { ...row, brand: 'Alder Ltd' } : row));
    await assertReadsAs([launch.spec, rows], clean(launch), ['similar-labels']);
  });

  it('match in where however they are spelt', async () => {
    const spec = (name) => withSetting(shops.spec, `where = store == "${name}"`);
    const rows = respelt(shops.rows, 'store');
    for (const name of ['Central', 'CENTRAL'])
      await assertReadsAs([spec(name), rows], [spec('Central'), shops.rows], ['similar-labels', 'similar-labels']);
  });

  it('are asked about where both spellings have rows side by side', async () => {
    const rows = shops.rows.map((row) => ({ ...row, category: row.category.replace('Tea', 'COFFEE') }));
    const spec = fixed(shops.spec, await seen(shops.spec, rows), 'They are two');
    assert.equal((await seen(spec, rows)).prepared.model.panel.categories.length, 8);
  });

  it('that head only the first of their rows are carried down', async () => {
    const blanked = (row, i, column) => (row[column] === shops.rows[i - 1]?.[column] ? '' : row[column]);
    const rows = shops.rows.map((row, i) => ({
      ...row,
      store: blanked(row, i, 'store'),
      week: blanked(row, i, 'week'),
    }));
    await assertReadsAs([shops.spec, rows], clean(shops), ['labels-filled-down']);
  });

  it('that are often blank get no advice to drop their rows', async () => {
    const rows = shops.rows.map((row) => ({ ...row, store: row.store === 'Central' ? '' : row.store }));
    const asked = await seen(shops.spec, rows);
    assert.doesNotMatch(JSON.stringify(asked.problems), /missing\(/);
    assert.equal((await seen(fixed(shops.spec, asked, 'Other'), rows)).prepared.model.panel.stores.length, 5);
  });
});

describe('a series that leaves', () => {
  it('costs the other categories none of their weeks', async () => {
    const isMilk = ({ category }: Row) => category === 'Milk';
    const others = (
      await seen(
        shops.spec,
        shops.rows.filter((row) => !isMilk(row)),
      )
    ).prepared.model.panel;
    for (const absent of [
      ({ week }) => week > '2025-05-01',
      ({ week }) => week < '2023-09-01',
      ({ week }) => week.startsWith('2024'),
    ]) {
      const { prepared, codes } = await seen(
        shops.spec,
        shops.rows.filter((row) => !(isMilk(row) && absent(row as any))),
      );
      assert.ok(codes.includes('absent-series'));
      assert.deepEqual(
        prepared.model.panel.stores[0].series.map(({ levels }) => levels),
        others.stores[0].series.map(({ levels }) => levels),
      );
    }
  });

  it('among regions that are added up keeps the others’ weeks, and gets a control', async () => {
    const isClosed = (row: Row) => row.region === 'West' && row.week >= '2025-01-01';
    const absent = regional().filter((row) => !isClosed(row));
    const blank = regional().map((row) => (isClosed(row) ? { ...row, revenue: '' } : row));
    const { prepared } = await assertReadsAs([summed, blank], [summed, absent], ['row-left-out']);
    const { values, label } = prepared.campaign.controls.at(-1);
    assert.deepEqual([prepared.campaign.periods, label, values[0]], [156, 'coverage of region', 1]);
    assertClose(values.at(-1), 9 / 14, 0.02);
  });
});
