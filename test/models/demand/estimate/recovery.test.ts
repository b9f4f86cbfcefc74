import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { profitByShock, readTypicalMarket } from '../../../../src/economics/typical-market';
import { problemOf } from '../../../../src/models/demand/estimate/estimate';
import { GmmObjective } from '../../../../src/models/demand/model/gmm';
import { COFFEE, simulate } from '../../../../src/models/demand/model/simulate';
import { gaussHermite } from '../../../../src/numerics/quadrature';
import { Random } from '../../../../src/numerics/random';
import { correlation, mean } from '../../../../src/numerics/statistics';
import { demandlab, root, scratch } from '../../../support/cli';
import { assertClose } from '../../../support/close';
import { check, fit } from '../../../support/specs';
import { byName, edited, estimated, LOGIT, NESTED, simulated, SMALL, specOf } from '../markets';

const within = (row, truth) => assertClose(row.estimate, truth, 3 * row.sd, row.name);

describe('demand in simulated markets', () => {
  it('ships the example that the simulator gives, and recovers its truth', async () => {
    const { spec, files, truth } = simulate(1);
    for (const [name, text] of Object.entries({ 'coffee.mspec': spec, ...files }))
      assert.equal(readFileSync(join(root, 'examples/demand', name), 'utf8'), text);
    const { table, summary, warnings, findings } = await fit(spec, files);
    for (const row of table('parameters')) within(row, truth.parameters[row.name]);
    assertClose(summary.meanElasticity, truth.meanElasticity, { relative: 0.03 });
    assertClose(summary.meanMarkup, truth.meanMarkup, { relative: 0.05 });
    assert.ok(summary.uninstrumentedElasticity > 0.95 * truth.meanElasticity);
    assert.deepEqual(warnings, []);
    assert.match(findings.at(-1), /raises its price by 1% loses 4\.\d+% \(90%: /);
  });

  it('recovers a nested logit, and a plain one, with instruments that it builds itself', async () => {
    const nested = await fit(specOf({ data: '', utility: 'nest = organic' }), simulated(NESTED).files);
    const found = byName(nested.table('parameters'));
    within(found.price, -1);
    within(found.nesting, 0.5);
    assert.ok(found.nesting.sd < 0.05);
    assert.ok(nested.table('firstStage').every(({ f }) => f > 10));
    const plain = await fit(specOf({ data: '' }), simulated(LOGIT).files);
    within(plain.table('parameters')[0], -1);
    assert.ok(plain.checks.some(({ title }) => title === 'National campaigns would bias the answer'));
  });

  it('gives the same by quadrature and by quasi-random draws', async () => {
    const { files } = simulated({ ...COFFEE, priceSd: 0, quarters: 4 });
    const [first, second] = await Promise.all(
      ['quadrature', 'quasi-random'].map(async (method) => {
        const rest = `estimate { buildInstruments = "differentiation"; integration = "${method}"; draws = 200; starts = 1 }`;
        return (await estimated(specOf({ utility: 'random = organic', rest }), files)).parameters;
      }),
    );
    first.forEach((row, k) => assertClose(second[k].estimate, row.estimate, 0.2 * row.sd, row.name));
  });

  it('takes a user’s quadrature nodes as its own, also where tastes turn out not to differ', async () => {
    const { nodes, weights } = gaussHermite(25);
    const table = ['w,v', ...Array.from(nodes, (node, i) => `${weights[i]},${node}`)].join('\n');
    const specWith = (more) =>
      specOf({ utility: 'random = organic', rest: `estimate { buildInstruments = "differentiation" }\n${more}` });
    let atZero = 0;
    for (let seed = 1; seed <= 4; seed++) {
      const files = { ...simulated(SMALL, seed).files, 'a.csv': table };
      const [own, given] = [
        await estimated(specWith(''), files),
        await estimated(specWith('agents "a.csv" { weight = w; nodes = v }'), files),
      ];
      assert.ok(own.kept.every(({ converged }) => converged));
      assertClose(given.model.estimate.price, own.model.estimate.price, 2e-7);
      atZero += given.atZero.length;
    }
    assert.ok(atZero > 0);
  });

  it('has the gradient that finite differences give, with demographics and built-in nodes', async () => {
    const random = new Random(1);
    const agents = SMALL.cities.flatMap((city) => [1, 2, 3, 4, 5].map(() => `${city},${5e4 + 1e4 * random.normal()}`));
    const rest =
      'agents "a.csv" { market = city; demographics = income }\nestimate { buildInstruments = "differentiation" }';
    const spec = specOf({ utility: 'random = [1, organic]; interactions = [price * log(income), income]', rest });
    const { ready } = await check(spec, { ...simulated(SMALL).files, 'a.csv': ['city,income', ...agents].join('\n') });
    const objective = new GmmObjective(problemOf(ready.prepared, 1));
    const point = Float64Array.of(0.8, 1.5, 0.2, -0.4);
    const { jacobian } = objective.evaluate(point);
    point.forEach((value, p) => {
      const [up, down] = [1e-5, -1e-5].map((step) => objective.evaluate(point.with(p, value + step)).residuals);
      up.forEach((high, l) => assertClose(jacobian[p * up.length + l], (high - down[l]) / 2e-5, 1e-6));
    });
  });

  it('gives the same with an effect absorbed as with its dummies, and clusters its errors', async () => {
    const { files } = simulated(SMALL);
    const dummies = specOf({ absorb: 'product, city' }).replace(
      '[promoted]',
      '[promoted, quarter == 2, quarter == 3, quarter == 4]',
    );
    const price = async (spec, source = files) => (await estimated(spec, source)).parameters[0];
    const [absorbed, spelt] = [await price(specOf()), await price(dummies)];
    assertClose(spelt.estimate, absorbed.estimate, { relative: 1e-9 });
    assertClose(spelt.sd, absorbed.sd, { relative: 1e-9 });
    // Each market twice over holds no more information.
    const copy = edited(files, (row) => void (row.city += ' again'))['d.csv'].replace(/.*\n/, '');
    const twice = edited(
      { 'd.csv': files['d.csv'] + copy },
      (row) => void (row.first = row.city.replace(' again', '')),
    );
    const keeping = (spec) => spec.replace('"d.csv" {', '"d.csv" { totals = "keep";');
    assertClose((await price(keeping(specOf()), twice)).sd, absorbed.sd / Math.SQRT2, { relative: 1e-9 });
    assertClose(
      (await price(keeping(specOf({ rest: 'estimate { cluster = first * quarter * product }' })), twice)).sd,
      absorbed.sd,
      { relative: 1e-9 },
    );
  });

  it('recovers the shocks, mean tastes and profits that launch reads', async () => {
    const { files, markets } = simulated(LOGIT);
    const spec = specOf({
      data: 'instruments = bean_cost; advertising = 3 * promoted',
      rest: 'pricing { retailMarkup = 0.25 }',
    });
    const { table, state } = await fit(spec, files);
    const truth = markets.flatMap(({ rows, city, quarter }) =>
      rows.map((row) => [`${city} ${quarter} ${row.product.name}`, row]),
    );
    const rowOf = ({ market, period, product }) => truth.find(([key]) => key === `${market} ${period} ${product}`)[1];
    const shocks = table('shocks');
    assert.ok(
      correlation(
        shocks.map(({ shock }) => shock),
        shocks.map((row) => rowOf(row).shock),
      ) > 0.995,
    );
    assert.ok(shocks.every((row) => row.advertising === 3 * rowOf(row).promoted && row.time === row.period - 1));
    for (const row of table('products').slice(0, 50)) assertClose(1.25 * row.cost, rowOf(row).cost, { relative: 0.03 });

    const typical = readTypicalMarket(state.value);
    const { share } = profitByShock(typical, 0)(typical.shocks[0]);
    assertClose(share, mean(shocks.filter(({ product }) => product === typical.products[0]).map((row) => row.share)), {
      relative: 0.15,
    });

    const listed = await fit(spec.replace('[promoted]', '[promoted, organic]'), files);
    const { organic } = byName(listed.table('parameters'));
    const quality = (flag) => mean(LOGIT.products.filter((one) => one.organic === flag).map((one) => one.quality));
    assertClose(organic.estimate, quality(1) - quality(0), 0.1);
    listed
      .table('shocks')
      .forEach((row, k) =>
        assertClose(row.shock, shocks[k].shock - organic.estimate * rowOf(row).product.organic, 1e-9),
      );
  });

  it('writes a first spec that runs', () => {
    const folder = scratch(simulated(SMALL).files);
    const { stdout } = demandlab(['new', 'demand', 'd.csv'], folder);
    assert.match(stdout, /firm += firm .*instruments = \[bean_cost\].*absorb = \[product, city, quarter\]/s);
    return fit(stdout, simulated(SMALL).files);
  });
});
