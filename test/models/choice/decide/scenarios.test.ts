import assert from 'node:assert/strict';
import { whatIf } from '../../../../src/models/choice/decide/what-if';
import { sum } from '../../../../src/numerics/statistics';
import { recordsOf } from '../../../../src/report/table';
import { assertClose } from '../../../support/close';
import { check, fit } from '../../../support/specs';
import { brandNest, BRANDS, CROSSED, files, market, spec, textsIn } from '../markets';

const data = files(market({ nests: brandNest(0.6), spillover: 0.3, trips: 25 }));
const shareOf = (rows: any[], scenario: string, alternative: string) =>
  rows.find((row) => row.scenario === scenario && row.alternative === alternative);

describe('choice: sources and scenarios', function () {
  this.timeout(120_000);

  const forms = {
    'sums in a nest': { rest: BRANDS, utility: 'spillover = [price, deal]' },
    'a mean and overlapping nests': { rest: CROSSED, utility: 'spillover = price; spilloverAs = "mean"' },
    'a minimum, and a nest that leaves a brand out': {
      rest: 'nest "pair" { alternatives = ["A", "C"] }\n',
      utility: 'spillover = price; spilloverAs = "min"',
    },
    'a log': { rest: '', terms: 'log(price), deal' },
    'price in several terms': { rest: BRANDS, terms: 'price, deal, price * deal, price ^ 2' },
  };
  for (const [name, form] of Object.entries(forms)) {
    it(`has sources and elasticities that a small price change bears out, with ${name}`, async () => {
      // No two prices tie, so that a minimum has a slope.
      const untied = market({ nests: brandNest(0.6), trips: 25 }).map((row) => ({
        ...row,
        price: row.price * (row.brand === 'C' ? 1.00123 : 1),
      }));
      const { table } = await fit(
        spec({ ...form, rest: `${form.rest}scenario "Up" { alternatives = "C"; priceChange = 0.000001 }` }),
        files(untied),
      );
      const change = (one: string) =>
        shareOf(table('scenarios'), 'Up', one).estimate - shareOf(table('scenarios'), 'present', one).estimate;
      const sources = table('sources').filter(
        ({ term, alternative }) => /^(log\()?price\)?$/.test(term) && alternative === 'C',
      );
      assert.deepEqual(
        sources.map(({ source }) => source),
        ['outside', 'A', 'B'],
      );
      for (const { source, estimate } of sources) assertClose(estimate, -change(source) / change('C'), 1e-4, source);
      assertClose(
        sources.reduce((sum, { estimate }) => sum + estimate, 0),
        1,
        1e-12,
      );
      for (const { to, estimate } of table('elasticities').filter(
        ({ term, from }) => /^(log\()?price\)?$/.test(term) && from === 'C',
      ))
        assertClose(estimate, 1e6 * shareOf(table('scenarios'), 'Up', to).change, 1e-4, to);
    });
  }

  it('adds, removes and promotes alternatives', async () => {
    const rest = `${BRANDS}scenario "Twin" { add = "A2"; like = "A" }
      scenario "Swap" { add = "A2"; like = "A"; remove = "A" }
      scenario "Deal" { alternatives = "B"; instruments = deal; value = 1 }`;
    const { table, findings, decisions } = await fit(spec({ rest }), data);
    const share = (scenario: string, one: string) => shareOf(table('scenarios'), scenario, one);
    assertClose(share('Twin', 'A2').estimate, share('Twin', 'A').estimate, 1e-12);
    assert.ok(share('Twin', 'B').changeUpper < 0);
    assert.ok(share('Twin', 'whole category').changeLower > 0);
    assertClose(share('Swap', 'A2').estimate, share('present', 'A').estimate, 1e-12);
    assert.deepEqual(
      [share('Swap', 'A').estimate, share('Swap', 'A').change, share('Swap', 'A2').change],
      [0, -1, null],
    );
    assert.ok(share('Deal', 'B').changeLower > 0.1);
    assert.ok(shareOf(table('revenue'), 'Deal', 'B').changeLower > 0.1);
    assert.ok(findings.some((text) => text.startsWith('“Twin” would give A2')));
    assert.deepEqual(
      decisions?.slice(-3).map(({ verdict }) => verdict),
      ['raises category sales', 'no clear growth of the category', 'raises revenue'],
    );
  });

  it('keeps a sum of prices from jumping when an alternative comes or goes, and lets deals go with it', async () => {
    const rest = `${BRANDS}scenario "Drop" { remove = "B" }
      scenario "Twin" { add = "A2"; like = "A"; priceChange = -0.2 }`;
    const rows = market({ nests: brandNest(0.6), spillover: 0.3, trips: 25 });
    const { table } = await fit(spec({ rest, utility: 'spillover = [price, deal]' }), data);
    const found = Object.fromEntries(table('parameters').map(({ name, estimate }) => [name, estimate]));
    const lambda = found['lambda[brands]'];
    const buying = { Drop: 0, Twin: 0 };
    for (const { household, trip } of rows.filter(({ brand }) => brand === 'none')) {
      const shelf = rows.filter((row) => row.household === household && row.trip === trip && row.brand !== 'none');
      const prices = sum(shelf.map(({ price }) => price));
      const bought = (offered: typeof shelf, total: number) => {
        const lift =
          found['spillover[price]'] * total + found['spillover[deal]'] * sum(offered.map(({ deal }) => deal));
        const own = offered.map(
          (row) => found[`intercept[${row.brand}]`] + found.price * row.price + found.deal * row.deal,
        );
        return 1 / (1 + sum(own.map((utility) => Math.exp((utility + lift) / lambda))) ** -lambda) / 1000;
      };
      buying.Drop += bought(shelf.toSpliced(1, 1), prices);
      buying.Twin += bought([...shelf, { ...shelf[0], price: 0.8 * shelf[0].price }], prices - 0.2 * shelf[0].price);
    }
    for (const [name, share] of Object.entries(buying))
      assertClose(shareOf(table('scenarios'), name, 'whole category').estimate, share, 1e-9, name);
  });

  it('skips a scenario in a group that lacks its product, and still fits the group', async () => {
    const rows = market({ trips: 12 })
      .map((row) => ({ ...row, region: row.household % 2 ? 'East' : 'West' }))
      .filter(({ region, brand }) => region === 'East' || brand !== 'C');
    const rest = `${BRANDS}scenario "C" { alternatives = "C"; priceChange = -0.1 }
      scenario "A" { alternatives = "A"; priceChange = -0.1 }`;
    const text = spec({ rest, data: 'by = region; counts = true', estimate: 'method = "ml"; focus = "C"' });
    const { ready, codes } = await check(text, files(rows));
    assert.deepEqual(
      ready?.grouping?.groups.map(({ prepared }: any) => prepared.scenarios.map(({ name }: any) => name)),
      [['C', 'A'], ['A']],
    );
    assert.ok(codes.includes('not-in-group'));
    assert.deepEqual((await check(spec({ rest: rest.replace('= "C"', '= "D"') }), data)).codes, ['unknown-value']);
  });

  it('speaks only of what a brand can move', async () => {
    const flagged = market({ trips: 25 }).map((row) => ({
      ...row,
      ...Object.fromEntries(['A', 'B', 'C'].map((name) => [`is${name}`, Number(row.brand === name)])),
    }));
    const terms = 'isA, isB, isC, price, deal, price * deal, income';
    const { findings, table } = await fit(
      spec({ terms, utility: 'intercepts = false; spillover = price' }),
      files(flagged),
    );
    assert.ok(table('sources').some(({ term }) => term === 'isA'));
    assert.match(findings.join(' '), /a lower price/);
    assert.doesNotMatch(findings.join(' '), /isA|income|price \* deal/);
  });

  it('says when a model without intercepts misses the shares', async () => {
    const { warnings } = await fit(spec({ terms: 'deal', utility: 'intercepts = false' }), data);
    assert.ok(warnings.some(({ code }) => code === 'shares-missed'));
  });

  it('answers a what-if from the saved state as a run would', async () => {
    const form = { terms: 'log(price), deal, price * (brand == "A")', utility: 'spillover = deal' };
    const { state } = await fit(spec({ ...form, rest: BRANDS }), data);
    const controls = whatIf.controls(state);
    assert.deepEqual(
      controls.map(({ key }) => key),
      ['alternative', 'action', 'change:price', 'change:deal'],
    );
    for (const action of controls.flatMap((control) =>
      control.key === 'action' && control.type === 'choice' ? control.options : [],
    )) {
      const answer = whatIf.answer(state, { alternative: 'A', action, 'change:price': -0.1, 'change:deal': -0.5 });
      const run = await fit(spec({ ...form, rest: BRANDS + answer.spec }), data);
      assert.equal(textsIn(run, 'Scenarios')[0], answer.findings[0]);
    }
    assert.deepEqual(whatIf.controls({ version: 1, value: { starts: 'damaged' } }), []);
  });

  it('has no spec to offer where a term would have no value', async () => {
    const { state } = await fit(spec({ terms: 'log(price - 0.9)' }), data);
    const answer = whatIf.answer(state, { alternative: 'A', action: 'Change it', 'change:price': -0.5 });
    assert.match(answer.findings[0], /would have no value/);
    assert.equal(answer.spec, '');
  });

  it('gives the run’s own numbers from a sample of a large file', async () => {
    const large = files(market({ households: 100, trips: 200 }));
    const { state, table } = await fit(
      spec({ rest: 'scenario "What if" { alternatives = "A"; priceChange = -0.1 }' }),
      large,
    );
    const { findings, tables } = whatIf.answer(state, { alternative: 'A', action: 'Change it', 'change:price': -0.1 });
    assert.match(findings.at(-1) ?? '', /of 20,000 occasions/);
    assert.deepEqual(recordsOf(tables[0]), table('scenarios'));
    table('shares').forEach(({ estimate }, i) => assertClose(table('scenarios')[i].estimate, estimate, 1e-9));
  });
});
