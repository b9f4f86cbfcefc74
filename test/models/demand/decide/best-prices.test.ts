import assert from 'node:assert/strict';
import { whatIf } from '../../../../src/models/demand/decide/what-if';
import { UNNAMED } from '../../../../src/report/naming';
import { recordsOf } from '../../../../src/report/table';
import { assertClose } from '../../../support/close';
import { check, fit } from '../../../support/specs';
import { edited, specOf } from '../markets';
import { shockedMarket, SHOCKS } from '../shocked-markets';

// Firm F0 has P0 and P3. Its margins of about 1.2 are below those that would be best.
const market = shockedMarket(2, 'nested', SHOCKS.independent, {
  products: 6,
  cities: 6,
  quarters: 8,
  stocked: 1,
  nesting: 0.5,
});
const files = edited(market.files, (row) => void (row.firm !== 'F0' && (row.unit_cost = '')));
const specWith = (rest) => specOf({ data: 'instruments = input_cost; cost = unit_cost', rest });
const profitIn = (result, scenario) =>
  result.table('scenarios').find((row) => row.scenario === scenario && row.measure === 'profit');

describe('demand with the user’s own costs', () => {
  let result;
  before(
    async () =>
      (result = await fit(specWith('scenario "still" { products = "P0"; priceChange = 0; repricing = "all" }'), files)),
  );

  it('reckons profit at those costs, and moves no price where nothing changes', () => {
    let profit = 0;
    edited(
      files,
      (row) => void (row.quarter === '8' && row.unit_cost && (profit += row.units * (row.price - row.unit_cost))),
    );
    const { before, estimate } = profitIn(result, 'still');
    assertClose(before, profit, { relative: 1e-9 });
    assertClose(estimate, 0, 1e-6 * profit);
    assert.deepEqual(
      result
        .table('margins')
        .filter(({ actual }) => actual !== null)
        .map(({ product }) => product)
        .sort(),
      ['P0', 'P3'],
    );
  });

  it('finds prices that no others nearby beat, with and without replies', async () => {
    const nudges = [
      [0, 0],
      [0.01, 0],
      [-0.01, 0],
      [0, 0.01],
      [0, -0.01],
    ];
    const cases = [
      ['hold', 'none'],
      ['reply', 'all'],
    ];
    const scenarios = cases.flatMap(([rivals, repricing]) => {
      const best = result.table('bestPrices').filter((row) => row.rivals === rivals);
      return nudges.map(
        (nudge, k) =>
          `scenario "${rivals} ${k}" { products = ["P0", "P3"]; priceChange = [${best.map((row, j) => row.estimate + nudge[j])}]; repricing = "${repricing}" }`,
      );
    });
    const tried = await fit(specWith(`${scenarios.join('\n')}\npricing { bounds = -0.01..0.01 }`), files);
    for (const [rivals] of cases) {
      const gains = nudges.map((_, k) => profitIn(tried, `${rivals} ${k}`).estimate);
      assert.equal(Math.max(...gains), gains[0]);
      assertClose(result.table('bestProfits').find((row) => row.rivals === rivals).estimate, gains[0], {
        relative: 1e-6,
      });
    }
    for (const { estimate, atBound } of tried.table('bestPrices'))
      assertClose([estimate, Number(atBound)], [0.01, 1], 1e-9);
    assert.match(
      result.findings[1],
      /^For F0, no change of prices is clearly better .* If rivals reply, the best gain is \+/,
    );
    assert.match(
      result.sections[0].items[0].text,
      /^For F0, if rivals hold .* If they reply, the best prices \(P\d \+/,
    );
  });

  it('opens with those prices’ gain and a verdict on each', () => {
    const { headline, decisions, findings, main } = result;
    assert.equal(headline[1].estimate, result.table('bestProfits')[0].estimate);
    assert.deepEqual(
      decisions.map(({ subject, verdict }) => `${subject}: ${verdict}`),
      ['still: changes nothing', 'Prices at F0: depends on rivals', 'Price of P0: unclear', 'Price of P3: raise'],
    );
    assert.equal(main.table, 'bestPrices');
    assert.ok(findings.join(' ').split(' ').length <= 85);
  });

  it('prices first the firm that a scenario is about, where all have costs', async () => {
    for (const [change, firm] of [
      ['products = "P1"; priceChange = 0.1', 1],
      ['remove = "P5"', 2],
      ['merge = ["F1", "F2"]', 1],
      ['add = "New"; like = "P3"', 0],
    ]) {
      const { ready } = await check(specWith(`scenario "S" { ${change} }`), market.files);
      assert.equal(ready.prepared.priceSearch.firms[0], firm);
    }
  });

  it('answers a what-if with a profit for that firm, and with none for a rival', () => {
    const ask = (product) =>
      whatIf.answer(result.state, { product, priceChange: 0.03, costChange: 0, market: 'All markets' }, UNNAMED);
    assert.ok((recordsOf(ask('P0').tables[0])[0].estimate as number) > 0);
    assert.match(ask('P0').findings[0], /profit at F0 changes by \+/);
    assert.doesNotMatch(ask('P1').findings[0], /profit/);
  });
});
