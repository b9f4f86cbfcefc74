import assert from 'node:assert/strict';
import { ESTIMATORS } from '../../../../src/models/network/model/method';
import { Random } from '../../../../src/numerics/random';
import { assertClose } from '../../../support/close';
import { check, fit } from '../../../support/specs';
import { fitNetworksOnly } from '../parts';
import { DEAL, fileOf, SHOP, shopRows, shopSpec } from '../shops';

const random = new Random(1);
const weekly = Array.from({ length: 62 }, () => random.normal());
const rows = shopRows(1, {
  stores: 2,
  weeks: 60,
  change: (row) => Object.assign(row, { footfall: weekly[row.week], adverts: random.normal() }),
});
const files = fileOf(rows);
const scenario = (settings) => ({ blocks: `scenario "Deal" { category = "A"; ${settings} }` });

describe('a network’s settings', () => {
  const variants = [
    ...ESTIMATORS.map((method) => `method = "${method}"`),
    'penalty = "elastic-net"; criterion = "aic"',
    'pool = true',
    'bands = "percentile"',
    'transform = "differences"',
    'transform = "none"',
  ];
  for (const variant of variants) {
    it(`give every figure with ${variant}`, async () => {
      // Only the transform bears on the deals.
      const run = variant.startsWith('transform') ? fit : fitNetworksOnly;
      const { table } = await run(shopSpec({ estimate: `${variant}; bootstrap = 10; holdout = 3` }), files);
      for (const name of ['elasticities', 'responses', 'forecasts', 'effectSizes', 'stores']) {
        assert.ok(table(name).length > 0, name);
        assert.ok(
          table(name).every((row) => !Object.values(row).includes(null)),
          name,
        );
      }
      assert.ok(table('responses').every(({ lower, upper }) => lower <= upper));
    });
  }

  it('give responses as changes that add up to the levels', async () => {
    for (const transform of ['logs', 'differences']) {
      const { table } = await fitNetworksOnly(
        shopSpec({ estimate: `transform = "${transform}"; bootstrap = 0; holdout = 0` }),
        files,
      );
      const [changes, levels] = ['change', 'level'].map((measure) =>
        table('responses').filter((row) => row.measure === measure),
      );
      let level = 0;
      changes.forEach(({ horizon, estimate }, i) =>
        assertClose((level = (horizon > 0 ? level : 0) + estimate), levels[i].estimate, 1e-6),
      );
      // A dearer week sells less.
      assert.equal(levels[0].variable, 'price');
      assert.ok(levels[0].estimate < -0.1);
    }
  });

  it('hold excluded effects at zero, and keep included ones in every store', async () => {
    const blocks = 'exclude { from = "A"; to = "B" }\ninclude { from = "D"; through = "price" }';
    const { table } = await fit(shopSpec({ blocks }), files);
    const onSales = table('coefficients').filter(({ toVariable, lag }) => toVariable === 'sales' && lag === 1);
    assert.ok(!onSales.some(({ from, to }) => from === 'A' && to === 'B'));
    assert.equal(
      onSales.filter(({ from, to, fromVariable }) => from === 'D' && to !== 'D' && fromVariable === 'price').length,
      2 * 3,
    );
    assert.equal(table('elasticities').find(({ from, to }) => from === 'A' && to === 'B').estimate, 0);
  });

  it('take extra series, one for each category or one for the store', async () => {
    const advertsBefore = (row) =>
      rows.find((one) => one.store === row.store && one.week === row.week - 1 && one.category === 'A')?.adverts ?? 0;
    const moved = rows.map((row) => ({
      ...row,
      units:
        row.units *
        Math.exp(
          row.category === 'B' ? 0.5 * advertsBefore(row) : row.category === 'C' ? 0.5 * weekly[row.week - 1] : 0,
        ),
    }));
    const { table } = await fitNetworksOnly(shopSpec({ data: 'extra = [adverts, footfall]' }), fileOf(moved));
    assert.ok(table('edges').some(({ variable, from, to }) => variable === 'adverts' && from === 'A' && to === 'B'));
    assert.ok(
      table('coefficients').some(
        ({ from, fromVariable, to }) => from === 'all' && fromVariable === 'footfall' && to === 'C',
      ),
    );
    assert.ok(!table('categories').some(({ variable }) => variable === 'footfall'));
  });

  it('take out a season, which would make the categories that peak first seem to lead', async () => {
    const seasonal = (row) => {
      const wave = Math.sin((2 * Math.PI * row.week) / 52.18 + SHOP.names.indexOf(row.category));
      row.units = 100 * Math.exp(0.4 * wave + 0.05 * random.normal());
    };
    const files = fileOf(shopRows(2, { weeks: 156, change: seasonal }));
    const spec = (settings) => shopSpec({ estimate: `transform = "logs"; bootstrap = 0; holdout = 0; ${settings}` });
    const [usual, without] = await Promise.all(
      ['', 'season = false'].map((settings) => fitNetworksOnly(spec(settings), files)),
    );
    assert.equal(usual.summary.edges, 0);
    assert.ok(without.summary.edges > 0);
    assert.ok(without.checks.some(({ title }) => title === 'A season could pass for a link'));
  });

  it('keep the season of two years that lack their last week', async () => {
    const wavesIn = async (weeks) => {
      const { ready } = await check(shopSpec({ data: 'frequency = "weekly"' }), fileOf(shopRows(1, { weeks })));
      return (ready!.prepared as any).model.panel.season.length;
    };
    assert.deepEqual([await wavesIn(90), await wavesIn(103), await wavesIn(104)], [0, 4, 4]);
  });

  const lagsOfFootfall = Array.from({ length: 16 }, (_, i) => `lag(footfall, ${i + 1})`);
  const problems: [string, string, any, ((spec: string) => string)?][] = [
    ['control-differs', 'adverts', { data: 'controls = adverts' }],
    ['constant-column', 'cost', { data: 'controls = cost' }],
    ['too-many-controls', 'controls', { data: `controls = [${lagsOfFootfall}]` }],
    ['mixed-labels', 'week', { data: 'brand = week' }],
    ['negative-value', 'adverts', { data: 'cost = adverts' }],
    ['missing-price', 'cost', { data: 'cost = cost' }, (spec) => spec.replace('price = price;', '')],
    ['missing-price', 'priceChange', { blocks: DEAL }, (spec) => spec.replace('price = price;', '')],
    ['too-few-periods', 'method', { estimate: 'method = "stepwise"; lags = 5' }],
    ['holdout-shortened', 'holdout', { estimate: 'holdout = 50' }],
    ['too-many-included', 'include', { estimate: 'lags = 4', blocks: 'include { to = "A" }' }],
    ['no-season', 'season', { data: 'where = week < 50', estimate: 'season = true' }],
    ['empty-block', 'exclude', { blocks: 'exclude { }' }],
    ['conflicting-effects', 'include', { blocks: 'exclude { from = "A" }\ninclude { to = "B" }' }],
    ['unknown-value', 'prise', { blocks: 'exclude { through = "prise" }' }],
    ['unknown-value', 'Z', { blocks: DEAL.replace('"A"', '"Z"') }],
    ['no-deals', 'scenario', { estimate: 'transform = "none"', blocks: DEAL }],
    ['wrong-promotions', 'promotion', scenario('promotion = [1, 1]')],
    ['empty-scenario', 'scenario', scenario('')],
    ['beyond-data', 'scenario', scenario('priceChange = -0.6')],
    ['unknown-effect', 'A', { blocks: DEAL }, (spec) => spec.replace('price = price', 'price = cost')],
  ];
  for (const [code, marked, parts, edit = String] of problems) {
    it(`are marked with ${code} at ${marked}`, async () => {
      const checked = await check(edit(shopSpec(parts)), files);
      assert.match(
        checked.problems.find((problem) => problem.code === code)?.marks ?? `only ${checked.codes}`,
        new RegExp(`^(?!only ).*${marked}`),
      );
    });
  }
});
