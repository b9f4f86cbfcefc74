import assert from 'node:assert/strict';
import { MarketChoices } from '../../../../src/economics/market';
import { equilibrium } from '../../../../src/economics/pricing';
import { sampleOf, withIntervals } from '../../../../src/models/demand/decide/intervals';
import { runScenario } from '../../../../src/models/demand/decide/scenario-totals';
import { readState } from '../../../../src/models/demand/decide/state';
import { whatIf } from '../../../../src/models/demand/decide/what-if';
import { sum } from '../../../../src/numerics/statistics';
import { UNNAMED } from '../../../../src/report/naming';
import { recordsOf } from '../../../../src/report/table';
import { assertClose } from '../../../support/close';
import { fit } from '../../../support/specs';
import { LOGIT, NESTED, simulated, specOf } from '../markets';

const SCENARIOS = `
  scenario "nudge" { products = "Alder Dark"; priceChange = 0.0001; periods = 1..8 }
  scenario "cut" { products = "Alder Dark"; priceChange = -0.2 }
  scenario "follow" { products = ["Alder Dark", "Birch House"]; priceChange = [0.1, 0.05] }
  scenario "still" { products = "Alder Dark"; costChange = 0 }
  scenario "dearer" { products = "Alder Dark"; costChange = 0.1; repricing = "own-firm" }
  scenario "merge" { merge = ["Alder", "Birch"] }
  scenario "drop" { remove = "Alder Classic"; repricing = "none"; markets = "City 1" }
  scenario "twin" { add = "New"; like = "Alder Classic"; appeal = 0.5; firm = "Entrant"; repricing = "none" }
  scenario "swap" { add = "New"; like = "Alder Classic"; remove = "Alder Classic" }`;

for (const [name, design, settings] of [
  ['plain', LOGIT, { utility: 'nest = false' }],
  ['nested', NESTED, { utility: 'nest = organic', rest: 'estimate { buildInstruments = "rival-sums" }' }],
] as const) {
  describe(`scenarios in a ${name} logit`, () => {
    const { files, markets } = simulated(design);
    const specWith = (more) => specOf({ ...settings, rest: `${settings.rest ?? ''}\n${more}` });
    let result;
    before(async () => (result = await fit(specWith(SCENARIOS), files)));
    const total = (scenario, measure) =>
      result.table('scenarios').find((row) => row.scenario === scenario && row.measure === measure);
    const line = (scenario, product, measure) =>
      result
        .table('scenarioProducts')
        .find((row) => row.scenario === scenario && row.product === product && row.measure === measure);

    it('agree with the elasticities, the diversion ratios and Roy’s identity for a small change', () => {
      const from = (table) => result.table(table).filter((row) => row.from === 'Alder Dark');
      const own = line('nudge', 'Alder Dark', 'share');
      assertClose(own.relative / 1e-4, from('elasticities').find(({ to }) => to === 'Alder Dark').estimate, {
        relative: 1e-3,
      });
      for (const { to, estimate } of from('diversion')) {
        const gain = to === 'outside' ? -total('nudge', 'share').estimate : line('nudge', to, 'share').estimate;
        assertClose(-gain / own.estimate, estimate, { relative: 1e-3 }, to);
      }
      assertClose(sum(from('diversion').map(({ estimate }) => estimate)), 1, 1e-9);
      const revenue = sum(
        markets.flatMap(({ rows, size, market }) =>
          rows.map((row, j) => (row.product.name === 'Alder Dark' ? size * row.share * market.prices[j] : 0)),
        ),
      );
      assertClose(total('nudge', 'consumer-surplus').estimate, (-1e-4 * revenue) / 8, { relative: 1e-3 });
    });

    it('change nothing where nothing changes', () => {
      for (const scenario of ['still', 'swap'])
        for (const measure of ['profit', 'share', 'consumer-surplus'])
          assertClose(total(scenario, measure).estimate, 0, 1e-4);
    });

    it('move only the prices that may move', () => {
      assertClose(line('cut', 'Alder Dark', 'price').relative, -0.2, 1e-12);
      assert.equal(line('cut', 'Alder Classic', 'price').estimate, 0);
      assert.equal(line('dearer', 'Birch House', 'price').estimate, 0);
      assert.ok(line('dearer', 'Alder Dark', 'price').lower > 0);
      assert.ok(line('dearer', 'Alder Classic', 'price').upper < 0);
    });

    it('give each product its own change, and speak of the first one’s firm', () => {
      assertClose(line('follow', 'Alder Dark', 'price').relative, 0.1, 1e-12);
      assertClose(line('follow', 'Birch House', 'price').relative, 0.05, 1e-12);
      const alder = result.table('scenarioFirms').find((row) => row.scenario === 'follow' && row.firm === 'Alder');
      assertClose(total('follow', 'profit').estimate, alder.estimate, { relative: 1e-9 });
    });

    it('give no profit for a change of price without costs, but the margin at which it pays', () => {
      const finding = result.sections[0].items.find(({ text }) => text?.startsWith('"cut"')).text;
      assert.match(finding, /revenue at Alder changes by \+.* It pays if the firm’s margins are above \d+%/);
      assert.doesNotMatch(finding, /profit/);
      assert.deepEqual([total('cut', 'profit').assumed, total('merge', 'profit').assumed], [true, false]);
    });

    it('each get a verdict, in findings that stay short', () => {
      const verdicts = Object.fromEntries(result.decisions.map(({ subject, verdict }) => [subject, verdict]));
      assert.deepEqual(
        ['cut', 'still', 'dearer', 'merge', 'drop'].map((name) => verdicts[name]),
        ['depends on the margin', 'changes nothing', 'loses', 'pays', 'loses'],
      );
      assert.ok(result.findings.join(' ').split(' ').length <= 85);
    });

    it('find the prices of the true market after a merger, and add up over firms', () => {
      let [before, after] = [0, 0];
      for (const { market, rows, size } of markets.filter(({ quarter }) => quarter === 8)) {
        const firms = market.firms.map((firm, j) => (rows[j].product.firm === 'Birch' ? 0 : firm));
        const { prices } = equilibrium(
          { ...market, firms },
          Float64Array.from(rows, ({ cost }) => cost),
        );
        before += size * sum(new MarketChoices(market).shares);
        after += size * sum(new MarketChoices(market).moveTo(prices).shares);
      }
      const found = total('merge', 'share');
      assertClose(found.relative, after / before - 1, { relative: 0.1 });
      const firms = result.table('scenarioFirms').filter(({ scenario }) => scenario === 'merge');
      assertClose(
        sum(firms.map(({ estimate }) => estimate)),
        total('merge', 'profit').estimate + total('merge', 'rival-profit').estimate,
        { relative: 1e-9 },
      );
      assert.ok(total('merge', 'consumer-surplus').upper < 0);
      assert.ok(total('merge', 'own-price').lower > 0);
    });

    it('remove and add products', () => {
      assert.equal(line('drop', 'Alder Classic', 'share').after, 0);
      assert.ok(total('drop', 'consumer-surplus').upper < 0);
      assert.ok(total('twin', 'consumer-surplus').lower > 0);
      assertClose(line('twin', 'New', 'share').after, 0.5 * line('twin', 'Alder Classic', 'share').after, {
        relative: 1e-9,
      });
      assertClose(total('twin', 'profit').after, line('twin', 'New', 'profit').after, { relative: 1e-9 });
      for (const row of result.table('profits')) {
        assert.ok(row.lower > 0);
        assert.ok(row.estimate < row.profit);
      }
    });

    it('answer a what-if as the spec that it writes does', async () => {
      const initial = Object.fromEntries(
        whatIf.controls(result.state).map((control) => [control.key, control.initial]),
      );
      for (const change of [{}, { priceChange: 0, costChange: 0.2, repricing: 'All prices move', market: 'City 3' }]) {
        const answer = whatIf.answer(result.state, { ...initial, ...change }, UNNAMED);
        const rerun = await fit(specWith(answer.spec), files);
        assert.deepEqual(recordsOf(answer.tables[0]), rerun.table('scenarios'));
        assert.ok(rerun.findings.includes(answer.findings[0]));
      }
      assert.deepEqual(whatIf.controls({ version: 1, value: { ...result.state.value, markets: [{}] } }), []);
    });

    it('get about the same intervals from a sample of the markets', () => {
      const { model, names, markets: kept } = readState(result.state);
      const scenario = { name: '', products: [], remove: [], merge: [0, 1], repricing: 'all' };
      const sample = sampleOf(model, kept, 300, true);
      assert.ok(sample.length < kept.length / 2);
      const [all, some] = [kept, sample].map((used) => runScenario(model, names, scenario, kept, used).lines[0].change);
      assert.equal(some.estimate, all.estimate);
      assertClose(some.upper - some.lower, all.upper - all.lower, { relative: 0.3 });
      const slope = {
        size: 1,
        averages: 1,
        add: (totals, { slopes }) => ((totals[0] = 1 / slopes[0]), true),
        figures: (totals) => totals,
      };
      assertClose(withIntervals(model, kept, kept, slope).at(0).lower, 1 / result.table('parameters')[0].upper, {
        relative: 1e-12,
      });
    });
  });
}
