import assert from 'node:assert/strict';
import { whatIf } from '../../../../src/models/choice/decide/what-if';
import { assertClose } from '../../../support/close';
import { check, fit } from '../../../support/specs';
import { brandNest, BRANDS, CROSSED, files, market, spec } from '../markets';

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
    const { table, findings } = await fit(spec({ rest }), data);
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
    assert.ok(findings.some((text) => text.startsWith('Twin: A2 would win')));
  });

  it('warns that a summed spillover jumps when an alternative goes', async () => {
    const rest = `${BRANDS}scenario "Drop" { remove = "C" }`;
    assert.deepEqual((await check(spec({ rest, utility: 'spillover = price' }), data)).codes, ['summed-spillover']);
    assert.deepEqual((await check(spec({ rest, utility: 'spillover = price; spilloverAs = "mean"' }), data)).codes, []);
  });

  it('speaks only of what a brand can move', async () => {
    const flagged = market({ trips: 25 }).map((row) => ({
      ...row,
      ...Object.fromEntries(['A', 'B', 'C'].map((name) => [`is${name}`, Number(row.brand === name)])),
    }));
    const terms = 'isA, isB, isC, price, deal, price * deal, income';
    const { findings, table } = await fit(spec({ terms, utility: 'intercepts = false' }), files(flagged));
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
      assert.ok(run.findings.includes(answer.findings[0]), answer.findings[0]);
    }
    assert.deepEqual(whatIf.controls({ version: 1, value: { starts: 'damaged' } }), []);
  });

  it('answers nearly so from a sample of a large file', async () => {
    const large = files(market({ households: 100, trips: 60 }));
    const { state, table } = await fit(
      spec({ rest: 'scenario "Cut" { alternatives = "A"; priceChange = -0.1 }' }),
      large,
    );
    const { findings, tables } = whatIf.answer(state, {
      alternative: 'A',
      action: 'Change it',
      'change:price': -0.1,
      'change:deal': 0,
    });
    assert.match(findings.at(-1) ?? '', /of 6,000 occasions/);
    table('scenarios').forEach(({ estimate }, i) =>
      assertClose(tables[0].columns[2].values[i] as number, estimate, 1e-3),
    );
  });
});
