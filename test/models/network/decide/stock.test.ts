import assert from 'node:assert/strict';
import { calendarOf, Planner } from '../../../../src/models/network/decide/calendar/calendar';
import { searchCalendar } from '../../../../src/models/network/decide/calendar/search';
import { Ledger } from '../../../../src/models/network/decide/ledger';
import { pastDealsOf } from '../../../../src/models/network/decide/past-deals';
import { outcomeOf } from '../../../../src/models/network/decide/scenario';
import { Window, withoutDeals } from '../../../../src/models/network/decide/shelf';
import { figureCells } from '../../../../src/models/network/report/promotions/deal-columns';
import { mean, sum } from '../../../../src/numerics/statistics';
import { assertClose } from '../../../support/close';
import { fitShelfOnly } from '../parts';
import { TrueShelf } from '../shelves';
import { fileOf, shopSpec } from '../shops';

const holds = (lower, upper, truth) => Number(lower <= truth && truth <= upper);

async function fitted(shoppers, count: number) {
  const fits: any[] = [];
  for (let seed = 1; seed <= count; seed++) {
    const truth = new TrueShelf(shoppers, seed, { margin: [0.45, 0.7] });
    const spec = shopSpec({ data: 'cost = cost', blocks: 'calendar { deals = 3 }' });
    fits.push({ truth, ...(await fitShelfOnly(spec, fileOf(truth.rows()))) });
  }
  return fits;
}

describe('where homes keep one stock of all items', () => {
  let fits;
  before(async () => (fits = [...(await fitted('one stock', 16)), ...(await fitted('households', 16))]));

  it('past deals’ intervals hold their profit and their lift', () => {
    const held = fits.flatMap(({ truth, shelf, problem, random }) =>
      pastDealsOf(shelf, true, random).map((deal) => {
        const { lower, upper, liftLower, liftUpper } = figureCells(problem, [deal]);
        return [holds(lower, upper, truth.gainOf(deal)), holds(liftLower, liftUpper, truth.liftOf(deal))];
      }),
    );
    for (const i of [0, 1]) assertClose(mean(held.map((both) => both[i])), 0.88, 0.08);
  });

  it('a deal takes about as much from the other items’ later sales as it truly does', () => {
    const [found, real] = [[], []] as number[][];
    for (const { truth, shelf } of fits) {
      const window = Window.overStores(shelf, 0, 104);
      const trade = window.tradeOf(0);
      const marks = trade.dealt.map((mark, t) => (t < 96 ? mark : 0));
      const bins = trade.dealt.map((mark) => (mark ? -1 : 0));
      const ledger = new Ledger(window, new Map([[0, withoutDeals(trade, marks)]]));
      found.push(ledger.byBin('units', [1, 2, 3, 4, 5], bins, 1)[0][0]);
      const othersIn = (plan) => sum(truth.sell(plan).map(([units], t) => (bins[t] < 0 ? 0 : sum(units.slice(1)))));
      real.push(othersIn(truth.without(0, 0, 96)) - othersIn(truth.history));
    }
    assertClose(sum(found) / sum(real), 1, 0.2);
  });

  it('a deal’s figures do not depend on the period from which they are worked out', () => {
    const { shelf, random } = fits[0];
    const window = Window.overStores(shelf, 0, 104);
    for (const { item, start, end, figures } of pastDealsOf(shelf, true, random).slice(20, 40)) {
      const trade = window.tradeOf(item);
      const marks = trade.dealt.map((mark, t) => (t >= start && t < end ? mark : 0));
      const ledger = new Ledger(window, new Map([[item, withoutDeals(trade, marks)]]));
      assertClose(-ledger.total('profit', [...shelf.items.keys()])[0], figures.profit[0], 1e-6);
    }
  });

  it('the calendar truly earns most of its promise over no deals', () => {
    const runs = fits.slice(0, 8).map(({ truth, shelf, problem, random }) => {
      const { best, optimism, deals } = calendarOf(shelf, problem.calendar, problem.calendar.categories, random);
      const chosen = deals.map((deal) => ({ ...deal, start: deal.start - 104, end: deal.end - 104 }));
      const profitOf = (some) =>
        truth.worth(
          [...truth.history, ...truth.planOf(some, 13), ...truth.lastYears(13, 8)],
          truth.shocks.slice(-52),
          104,
        ).profit;
      return { promised: best.profit[0], optimism, delivered: profitOf(chosen) - profitOf([]) };
    });
    const [promised, optimism, delivered] = ['promised', 'optimism', 'delivered'].map((key) =>
      sum(runs.map((run) => run[key])),
    );
    assert.ok(optimism > 0);
    assert.ok(delivered > 0.8 * promised, `${delivered} of ${promised}`);
  });

  it('the calendar’s search reckons as the equations do', () => {
    const { shelf, problem, random } = fits[0];
    const planner = new Planner(
      shelf,
      { ...problem.calendar, length: { from: 2, to: 2 } },
      problem.calendar.categories,
    );
    const tally = planner.tally();
    const found = searchCalendar(planner.choices, planner.bounds, tally, random);
    assertClose(tally.read().profit / planner.summaryOf(planner.planOf(found)).profit[0], 1, 1e-3);
  });
});

describe('where homes stock up on single items', () => {
  it('a shallow cut’s interval holds its total sales', async () => {
    const held = (await fitted('stockpiling', 24)).flatMap(({ truth, scenarios }) =>
      [0, 1].map((item) => {
        const moves = [{ category: item, changes: [-0.1, 0], start: 0, periods: 1 }];
        const { total } = outcomeOf(scenarios(), { name: '', moves, lasting: false }, { paths: false }).totals;
        return holds(total.lower, total.upper, truth.scenario({ item, priceChange: -0.1 }, 60).total);
      }),
    );
    assert.ok(mean(held) >= 0.8, `${mean(held)}`);
  });
});
