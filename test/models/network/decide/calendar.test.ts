import assert from 'node:assert/strict';
import { calendarOf, Planner } from '../../../../src/models/network/decide/calendar/calendar';
import { candidatesOf, searchCalendar } from '../../../../src/models/network/decide/calendar/search';
import { pastDealsOf } from '../../../../src/models/network/decide/past-deals';
import { boundsOf } from '../../../../src/models/network/model/shelf/uncertain';
import { mean } from '../../../../src/numerics/statistics';
import { assertClose } from '../../../support/close';
import { fitShelfOnly } from '../parts';
import { TrueShelf } from '../shelves';
import { fileOf, shopSpec } from '../shops';

describe('a calendar', () => {
  const truth = new TrueShelf('logit', 3, { stores: 2, items: 3, margin: [0.55, 0.7] });
  const fitted = (plan) =>
    fitShelfOnly(shopSpec({ data: 'cost = cost', blocks: 'review { fixedCost = 100 }' }), fileOf(truth.rows(plan)));
  const request = {
    periods: 4,
    categories: [0, 1, 2],
    deals: 1,
    gap: 0,
    length: { from: 1, to: 1 },
    depths: [0.15, 0.25],
    apart: [],
    pricesSupport: true,
  };
  let bare;
  before(async () => (bare = await fitted(truth.planOf([], 12))));

  for (const bounds of [
    {},
    { apart: [[0, 1]], budget: 4000 },
    { periods: 2, atOnce: 1 },
    { periods: 3, pricesSupport: false },
  ])
    it(`is the best of all that keep the bounds: ${JSON.stringify(bounds)}`, () => {
      const planner = new Planner(bare.shelf, { ...request, ...bounds }, request.categories);
      const { apart, budget, atOnce, supports } = planner.bounds;
      const options = request.categories.map((item) => [
        [],
        ...candidatesOf(planner.choices, planner.bounds).flatMap((deal) => (deal.item === item ? [[deal]] : [])),
      ]);
      const tally = planner.tally();
      const read = (plan) => {
        for (const deal of plan) tally.place(deal, 1);
        const found = tally.read();
        for (const deal of plan) tally.place(deal, -1);
        return found;
      };
      const allowed = options
        .reduce((plans, own) => plans.flatMap((plan) => own.map((deals) => [...plan, ...deals])))
        .filter((plan) => plan.filter(({ choice }) => choice.supports[0] > 0).length <= supports[0])
        .filter((plan) =>
          plan.every(({ start }) => {
            const running = plan.filter((deal) => deal.start === start).map(({ item }) => item);
            return running.length <= atOnce && !apart.some((group) => group.every((item) => running.includes(item)));
          }),
        );
      const best = Math.max(...allowed.map(read).flatMap(({ profit, spend }) => (spend <= budget ? profit : [])));
      const found = searchCalendar(planner.choices, planner.bounds, planner.tally(), bare.random);
      assert.ok(found.length > 0);
      assertClose(read(found).profit, best, 1e-6);
      // The search's shortcut gives what the equations do, store by store.
      const { profit, spend } = planner.summaryOf(planner.planOf(found));
      assertClose([profit[0] / best, spend / read(found).spend], [1, 1], 1e-3);
    });

  it('has no more features than the last year had, unless they have a cost', () => {
    const featuresIn = (pricesSupport) =>
      calendarOf(bare.shelf, { ...request, deals: 4, pricesSupport }, request.categories, bare.random).deals.filter(
        ({ supports }) => supports[0] > 0,
      ).length;
    const lastYear = truth.history.slice(-52).flatMap(([tags]) => tags.filter(({ feature }) => feature));
    assert.equal(featuresIn(false), Math.ceil((4 * lastYear.length) / 52));
    assert.ok(featuresIn(true) > featuresIn(false));
  });

  it('finds the nests of a shelf, and there truly earns what it promises, as past deals did', async () => {
    const nested = new TrueShelf('nested', 3, { stores: 2, margin: [0.55, 0.7] });
    const files = fileOf(nested.rows(nested.planOf([], 16)));
    const { shelf, random } = await fitShelfOnly(shopSpec({ data: 'cost = cost' }), files);
    const { layout, estimates } = shelf.model;
    assert.deepEqual(layout.structure.nests.map(String), ['0,2,4', '1,3,5']);
    assertClose(estimates[layout.nesting], nested.traits.nesting, 0.1);
    assert.deepEqual(bare.shelf.model.layout.structure.nests, []);

    const planner = new Planner(shelf, { ...request, deals: 2 }, [...nested.items.keys()]);
    const tally = planner.tally();
    const found = searchCalendar(planner.choices, planner.bounds, tally, random);
    const [promised] = planner.summaryOf(planner.planOf(found)).profit;
    assertClose(tally.read().profit / promised, 1, 1e-3);
    const profitOf = (deals) => nested.worth(nested.planOf(deals, 104 * 4).map((_, t, all) => all[t % 4])).profit / 104;
    const delivered = profitOf(found.map(({ choice, ...slot }) => ({ ...choice, ...slot }))) - profitOf([]);
    assert.ok(delivered > 0.8 * promised, `${delivered} of ${promised}`);

    const held = pastDealsOf(shelf, true, random).map((deal) => {
      const [{ lower, upper }, gain] = [boundsOf(deal.figures.profit), nested.gainOf(deal)];
      return Number(lower <= gain && gain <= upper);
    });
    assert.ok(mean(held) >= 0.8, `${mean(held)}`);
  });

  it('is the current plan where that keeps the bounds and cannot be beaten, and says which bounds another breaks', async () => {
    const free = { ...request, depths: undefined, length: undefined };
    const { deals } = calendarOf(bare.shelf, { ...free, length: { from: 3, to: 3 } }, request.categories, bare.random);
    const { shelf, random } = await fitted(
      truth.planOf(
        deals.map((deal) => ({ ...deal, start: deal.start - 104, end: deal.end - 104 })),
        12,
      ),
    );
    const kept = calendarOf(shelf, free, request.categories, random);
    assert.deepEqual([kept.kept, kept.best.profit[0], kept.deals.length], [true, kept.current.profit[0], deals.length]);
    const bounded = calendarOf(shelf, { ...free, deals: 0, budget: 1 }, request.categories, random);
    assert.deepEqual([bounded.deals, bounded.broken], [[], ['deals', 'budget']]);
  });
});
