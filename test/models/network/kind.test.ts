import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readTable } from '../../../src/data/read-table';
import { network } from '../../../src/models/network';
import { simulate } from '../../../src/models/network/model/simulate';
import { newSpec } from '../../../src/fitting/starter/new-spec';
import { Random } from '../../../src/numerics/random';
import { mean } from '../../../src/numerics/statistics';
import { root } from '../../support/cli';
import { assertClose } from '../../support/close';
import { check, fit } from '../../support/specs';
import { edited, example, header, lines, quickly } from './example';
import { fitNetworksOnly, textsIn } from './parts';
import { coefficientsOf, drawSeries, fitSeries, paperDesign } from './processes';

const nameOf = ({ variable, from, to }) => `${variable}: ${from} → ${to}`;

/** Sales alone, taken as they are, with a list of series for each store. */
function fitSales(stores, settings = '', bands = 'bootstrap = 0;') {
  const rows = stores.flatMap((series, store) =>
    series.flatMap((values, k) => Array.from(values, (value, t) => `${store},${t + 1},c${k},${value}`)),
  );
  const spec = `model network "Sales"
    data "d.csv" { period = week; category = category; sales = sales; ${stores.length > 1 ? 'store = store' : ''} }
    estimate { transform = "none"; ${bands} holdout = 0; ${settings} }`;
  return fit(spec, { 'd.csv': ['store,week,category,sales', ...rows].join('\n') });
}

describe('a category network', () => {
  it('ships the example that the simulator gives', () => {
    for (const [name, text] of Object.entries({ 'grocery.mspec': example.spec, ...example.files })) {
      assert.equal(readFileSync(join(root, 'examples/network', name), 'utf8'), text);
    }
  });

  it('finds the planted links at about their size, and no others, whatever the seed', async () => {
    for (const seed of [2, 3]) {
      const { spec, files, truth } = simulate(seed);
      const { table, warnings } = await fitNetworksOnly(quickly(spec), files);
      const edges = new Map(table('edges').map((edge) => [nameOf(edge), edge.estimate]));
      assert.deepEqual([...edges.keys()].sort(), truth.links.map(nameOf).sort());
      for (const link of truth.links) assertClose(edges.get(nameOf(link)) / link.effect, 1, 0.25, nameOf(link));
      for (const { from, to, estimate } of table('elasticities')) {
        const planted = truth.elasticities.find((one) => one.from === from && one.to === to);
        assertClose(estimate, planted?.effect ?? 0, 0.2, `${from} on ${to}`);
      }
      assert.deepEqual(warnings, []);
    }
  });

  it('says what it found, in tables that agree with each other', async () => {
    const result = await fit(`${example.spec.replace('= 200', '= 20')}labels { "Soft drinks" = "Pop" }`, example.files);
    const { findings, headline, table, main } = result;
    assert.deepEqual(
      headline.slice(2).map(({ estimate }) => estimate),
      [5, 8],
    );
    assert.equal(headline[0].estimate, table('scenarios').find(({ measure }) => measure === 'profit').estimate);
    assert.match(
      findings.join('\n'),
      /^It is unclear whether "Beer fortnight" pays.*\n.*price of Pop lowers Juice sales/,
    );
    assert.ok(findings.join(' ').split(' ').length <= 80);
    assert.match(
      textsIn(result, 'Same week')[0],
      /^Within the same week, .* 3 between substitutes and 2 between complements/,
    );
    assert.match(
      textsIn(result, 'Later weeks')[0],
      /8 links .* 4 through price, 3 through promotion and 1 through sales/,
    );
    assert.deepEqual(main.pickers[1].options.slice(0, 2), ['all stores', 'Central']);
    assert.equal(main.threshold.column, 'stability');
    const responses = table('linkResponses').filter(({ horizon, measure }) => horizon === 1 && measure === 'level');
    const drawn = (row) => `${row.store} ${nameOf(row)}`;
    assert.deepEqual(responses.map(drawn).sort(), table('storeLinks').map(drawn).sort());
    for (const edge of table('edges')) {
      const { lower, upper } = responses.find((row) => row.store === 'all stores' && nameOf(row) === nameOf(edge));
      assert.ok(!edge.echo, nameOf(edge));
      assert.ok(edge.stability > 0.7, nameOf(edge));
      assert.ok(lower * edge.estimate > 0, nameOf(edge));
      assert.ok(upper * edge.estimate > 0, nameOf(edge));
    }
    const sizeOf = (scope) => table('effectSizes').find((row) => row.variable === 'price' && row.scope === scope).size;
    assert.ok(sizeOf('within') > sizeOf('across'));
    const top = (relation) => table('topEffects').find((row) => row.variable === 'price' && row.relation === relation);
    assert.deepEqual(
      [top('substitutes').to, top('complements').to].map((to) => /Juice|Tea/.test(to)),
      [true, false],
    );
    assert.ok(table('concordance').every(({ w }) => w > 0.5));
    assert.deepEqual(main.pickers[0].options, ['price', 'promotion', 'sales']);
    const [edges, categories, coefficients] = ['edges', 'categories', 'coefficients'].map(table);
    assert.equal(
      Object.keys(edges[0]).join(),
      'variable,from,to,stores,estimate,lower,upper,lag,stability,pValue,echo',
    );
    assert.equal(Object.keys(categories[0]).join(), 'variable,category,influence,responsiveness');
    assert.equal(Object.keys(coefficients[0]).join(), 'store,lag,from,fromVariable,to,toVariable,estimate');
    for (const edge of edges) {
      const behind = coefficients.filter(
        (row) => row.toVariable === 'sales' && nameOf({ ...row, variable: row.fromVariable }) === nameOf(edge),
      );
      assert.equal(new Set(behind.map(({ store }) => store)).size, edge.stores);
    }
    assert.equal(categories.length, 3 * 8);
    for (const { variable, category, influence, responsiveness } of categories) {
      const count = (end) => edges.filter((edge) => edge.variable === variable && edge[end] === category).length;
      assert.deepEqual([influence, responsiveness], [count('from'), count('to')]);
    }
  });

  it('guesses a first spec that is ready to run', async () => {
    async function guessed(text) {
      const spec = newSpec(network, await readTable('d.csv', new TextEncoder().encode(text), {}));
      assert.deepEqual((await check(spec, { 'd.csv': text })).codes, [], spec);
      return spec.replace(/ *#.*/g, '').replace(/\s+/g, ' ');
    }
    assert.match(
      await guessed(example.files['grocery.csv']),
      /period = week store = store category = category sales = units price = price promotion = \[promoted\] cost = cost/,
    );
    assert.match(await guessed(edited((row) => (row.units -= 1000))['grocery.csv']), /transform = "none"/);
    assert.match(await guessed([header.replace('store', 'till'), ...lines].join('\n')), /aggregate = "sum"/);
    const wide = Array.from({ length: 30 }, (_, t) => `${t + 1},${10 + ((t * t) % 7)},${20 + ((t * t) % 11)}`);
    assert.match(await guessed(['week,Beer,Gin', ...wide].join('\n')), /unpivot = \[Beer, Gin\]/);
  });

  it('lists the estimator’s coefficients under the right names', async () => {
    const series = drawSeries(paperDesign(5), 100, new Random(1));
    const { table } = await fitSales([series], 'lags = 2');
    const listed = new Float64Array(50);
    for (const { from, to, lag, estimate } of table('coefficients'))
      listed[(to[1] * 5 + Number(from[1])) * 2 + lag - 1] = estimate;
    assertClose(listed, fitSeries(series).coefficients, 1e-9);
  });

  it('stops resampling once the bands have settled, unless the spec says how often', async () => {
    const series = [
      drawSeries(
        coefficientsOf(3, (to, from) => (to === from ? 0.4 : 0)),
        60,
        new Random(6),
      ),
    ];
    const [settled, given] = await Promise.all(
      ['', 'bootstrap = 450'].map((settings) => fitSales(series, settings, '')),
    );
    assert.ok(settled.summary.resamples >= 200);
    assert.ok(settled.summary.resamples < 450);
    assert.deepEqual([given.summary.resamples, settled.warnings], [450, []]);
    const others = given.table('responses');
    const gaps = settled
      .table('responses')
      .map(({ upper }, i) => Math.abs(upper - others[i].upper) / (others[i].upper - others[i].lower));
    assert.ok(mean(gaps.filter(Number.isFinite)) < 0.06);
  });

  it('needs a link in more than half of the stores', async () => {
    const own = coefficientsOf(5, (to, from) => (to === from ? 0.4 : 0));
    const stores = [paperDesign(5), paperDesign(5), own, own].map((truth, i) =>
      drawSeries(truth, 400, new Random(2, i)),
    );
    assert.equal((await fitSales(stores)).summary.edges, 0);
    assert.equal((await fitSales(stores.slice(0, 3))).summary.edges, 4);
  });

  it('reports an empty network among 17 unlinked categories as a finding', async () => {
    const own = coefficientsOf(17, (to, from) => (to === from ? -0.5 : 0));
    const result = await fitSales([1, 2, 3].map((store) => drawSeries(own, 77, new Random(3, store), 0.3)));
    assert.deepEqual(result.table('edges'), []);
    assert.match(result.findings[0], /^No category clearly moves/);
    assert.equal(result.headline.length, 2);
    assert.match(
      textsIn(result, 'Later weeks')[0],
      /no links were found among the 17 categories.* would probably have shown one if/,
    );
  });

  it('keeps only the responses of own effects and edges, where there are very many pairs', async () => {
    const { table, summary } = await fitSales([drawSeries(paperDesign(175), 60, new Random(5))], 'lags = 1');
    assert.ok(summary.edges > 0);
    assert.equal(table('responses').length, (175 + summary.edges) * 2 * 11);
    assert.equal(table('effects').length, 175 ** 2);
  });

  it('warns of a short history and of series that wander', async () => {
    const walks = (periods) =>
      drawSeries(
        coefficientsOf(4, (to, from) => (to === from ? 2 / 3 : 0)),
        periods,
        new Random(4),
      );
    const codes = async (periods) => (await fitSales([walks(periods)])).warnings.map(({ code }) => code);
    assert.ok((await codes(30)).includes('short-history'));
    assert.deepEqual(await codes(300), ['drifting-series']);
  });
});
