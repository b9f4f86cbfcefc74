import assert from 'node:assert/strict';
import { readTable } from '../../../../src/data/read-table';
import { cannibalization } from '../../../../src/models/cannibalization';
import type { MarketProblem } from '../../../../src/models/cannibalization/model/market';
import { presenceOf } from '../../../../src/models/cannibalization/spec/presence';
import { newSpec } from '../../../../src/fitting/starter/new-spec';
import { check } from '../../../support/specs';
import { smallMarket, smallSpec } from '../markets';

async function prepared(spec: string, csv = smallMarket()) {
  const { ready, problems, codes } = await check(spec, { 'sales.csv': csv });
  return { market: (ready?.prepared as MarketProblem | undefined)?.market, problems, codes };
}

const only = (product: string, change: (units: number, week: number) => number | '') =>
  smallMarket((name, week, units) => (name === product ? change(units, week) : units));

describe('preparing a launch', () => {
  it('finds the launch, the window and each product’s source', async () => {
    const { market, codes } = await prepared(smallSpec());
    assert.deepEqual(codes, ['short-season']);
    assert.deepEqual([market!.launch, market!.window, market!.unit], [40, 20, 'week']);
    assert.deepEqual(market!.baseline, { season: true, proportional: true, trend: true });
    assert.deepEqual(
      market!.products.map(({ role }) => role),
      ['rivals-other-category', 'launch', 'own-brand-same-category', 'rivals-same-category'],
    );
  });

  const event = (body: string) => smallSpec({ more: `event "E" { ${body} }` });
  const cases: [severity: string, code: string, marks: string, spec: string, csv?: string][] = [
    ['error', 'unknown-value', '"Nwe"', smallSpec().replace('"New"', '"Nwe"')],
    ['error', 'missing-key', 'products', smallSpec().replace('["New"]', '[]')],
    ['error', 'no-sales', '"New"', smallSpec(), only('New', () => 0)],
    ['error', 'too-few-periods', 'products', smallSpec().replace('"New"', '"Old"')],
    ['error', 'too-few-periods', 'period = 60', smallSpec({ launch: 'period = 60' })],
    ['error', 'too-few-periods', 'period = 900', smallSpec({ launch: 'period = 900' })],
    ['error', 'too-few-products', 'product', smallSpec({ data: 'where = product == "New"' })],
    [
      'error',
      'too-many-periods',
      'period',
      smallSpec(),
      smallMarket() + Array.from({ length: 2000 }, (_, t) => `${61 + t},Old,Us,Near,170,2\n`).join(''),
    ],
    ['error', 'mixed-labels', 'brand', smallSpec(), smallMarket().replace('7,Old,Us', '7,Old,Them')],
    [
      'error',
      'negative-value',
      'price',
      smallSpec({ data: 'instruments = [price]' }),
      `${smallMarket()}61,Old,Us,Near,170,-2\n`,
    ],
    [
      'error',
      'too-many-terms',
      'price ^ 9',
      smallSpec({ data: `instruments = [${[1, 2, 3, 4, 5, 6, 7, 8, 9].map((k) => `price ^ ${k}`).join(', ')}]` }),
    ],
    ['error', 'outside-data', 'period = 99', event('period = 99')],
    ['error', 'out-of-range', 'period', event('period = 9..5')],
    ['error', 'missing-key', 'event', event('period = 9; effect = "discontinuation"')],
    ['error', 'no-sales', 'launch', event('period = 9; effect = "discontinuation"; products = ["New"]')],
    ['warning', 'confounded-launch', 'period = 42', event('period = 42')],
    ['warning', 'confounded-launch', 'week > 40', smallSpec({ data: 'controls = [week > 40]' })],
    ['warning', 'constant-column', 'week * 0', smallSpec({ data: 'controls = [week * 0]' })],
    [
      'warning',
      'blank-value',
      'price',
      smallSpec({ data: 'instruments = [price]' }),
      `${smallMarket()}61,Old,Us,Near,170,\n`,
    ],
    ['warning', 'negative-value', 'units', smallSpec(), only('Old', (units, week) => (week === 5 ? -3 : units))],
    ['warning', 'off-sale', 'launch', smallSpec(), only('Old', (units, week) => (week === 5 ? 0 : units))],
    ['warning', 'no-sales', 'sales', smallSpec(), only('Far', () => 0)],
    ['warning', 'short-window', 'window', smallSpec({ launch: 'window = 52' })],
    ['warning', 'short-season', 'season', smallSpec({ more: 'baseline { season = true }' })],
    [
      'warning',
      'unknown-frequency',
      'season',
      smallSpec({ more: 'baseline { season = true }' }).replace('= week', '= t'),
      smallMarket().replace('week', 't'),
    ],
    ['warning', 'sales-before-launch', 'period', smallSpec({ launch: 'period = 44' })],
    ['warning', 'not-measured', 'launch', smallSpec(), only('Far', (units, week) => (week < 50 ? 0 : units))],
    ['warning', 'product-replaced', 'launch', smallSpec(), only('Old', (units, week) => (week > 41 ? 0 : units))],
    ['warning', 'product-left', 'launch', smallSpec(), only('Rival', (units, week) => (week > 50 ? 0 : units))],
    [
      'warning',
      'no-margin',
      'launch',
      smallSpec({ data: 'margin = price' }),
      smallMarket().replace(/(,Old,.*,)[\d.]+$/gm, '$1'),
    ],
  ];
  for (const [severity, code, marks, spec, csv] of cases) {
    it(`marks ${marks} with the ${severity} ${code}`, async () => {
      const { problems } = await prepared(spec, csv);
      const found = problems.find((problem) => problem.code === code && problem.severity === severity);
      assert.ok(found?.marks?.includes(marks), JSON.stringify(problems));
    });
  }

  it('gives other launches and exits steps of their own', async () => {
    const csv = smallMarket((name, week, units) =>
      (name === 'Far' && week < 15) || (name === 'Rival' && week > 52) ? 0 : units,
    );
    const { market } = await prepared(smallSpec(), csv);
    const steps = market!.events.map(({ name, active }) => `${name} ${market!.periods[active.indexOf(1)]}`);
    assert.deepEqual(steps.sort(), ['exit of Rival 53', 'launch of Far 15']);
  });

  it('adds the smallest products up by source, and loses no sales', async () => {
    const extra = Array.from(
      { length: 600 },
      (_, k) => `${1 + (k % 60)},Small ${Math.floor(k / 60)},Them,Near,${20 + (k % 7)},1\n`,
    );
    const csv = smallMarket() + extra.join('');
    const [all, few] = await Promise.all(
      [60, 7].map((series) => prepared(smallSpec({ more: `estimate { series = ${series} }` }), csv)),
    );
    const total = ({ market }: typeof all) => market!.products.reduce((sum, { sales }) => sum + sales[45], 0);
    assert.deepEqual(few.codes, ['short-season', 'products-pooled']);
    assert.ok(few.market!.products.length <= 7);
    assert.ok(few.market!.products.some(({ name }) => name === 'Rest (rivals same category)'));
    assert.equal(total(few), total(all));
  });

  it('keeps the brand’s small products apart before a rival’s larger ones', async () => {
    const extra = Array.from({ length: 600 }, (_, k) => {
      const [week, index] = [1 + (k % 60), Math.floor(k / 60)];
      return index < 2
        ? `${week},Ours ${index},Us,Near,20,1\n`
        : `${week},Theirs ${index},Them,Near,${300 + index},1\n`;
    });
    const { market } = await prepared(smallSpec({ more: 'estimate { series = 8 }' }), smallMarket() + extra.join(''));
    const names = market!.products.map(({ name }) => name);
    for (const name of ['Old', 'Ours 0', 'Ours 1', 'Theirs 9']) assert.ok(names.includes(name), name);
    assert.ok(!names.includes('Theirs 2'));
  });

  it('weights a margin by the sales made at it', async () => {
    const csv = only('New', (units, week) => units && (week % 2 === 0 ? 300 : 100)).replace(
      /(,New,Us,Near,300),.*/g,
      '$1,1',
    );
    const { market } = await prepared(smallSpec({ data: 'margin = 1 + 4 * (price != 1)' }), csv);
    assert.equal(market!.products.find(({ name }) => name === 'New')!.margin, 2);
  });

  it('starts a spec that names the new product, in any order of rows', async () => {
    // Far starts late too and sells more, but is only blank before.
    const [header, ...rows] = only('Far', (units, week) => (week < 20 ? '' : units))
      .trim()
      .split('\n');
    const csv = [header, ...rows.reverse()].join('\n');
    const spec = newSpec(cannibalization, await readTable('sales.csv', new TextEncoder().encode(csv), {}));
    const { market } = await prepared(spec, csv);
    assert.deepEqual([market!.launch, market!.instruments[0].name], [40, 'price']);
    assert.equal(new Set(market!.products.map(({ role }) => role)).size, 4);
  });

  it('refuses more draws than a result can hold', async () => {
    const { codes } = await prepared(smallSpec({ more: 'estimate { chains = 32; draws = 100000 }' }));
    assert.deepEqual(codes, ['too-large', 'short-season']);
  });

  it('tells absence from chance zeros and from blanks', () => {
    const of = (values: number[]) => {
      const { onSale, entered, left } = presenceOf(Float64Array.from(values), new Uint8Array(values.length).fill(1))!;
      return `${onSale.join('')} ${entered} ${left}`;
    };
    assert.equal(of([0, 0, 90, 80, 0, 95, NaN, 90, 0]), '001101110 true true');
    assert.equal(of([0, 1, 0, 0, 2, 0, 1, 0, 0]), '111111111 false false');
    assert.equal(of([NaN, NaN, NaN, 80, 90, 85, NaN]), '0001111 false false');
  });
});
