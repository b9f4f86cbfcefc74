import assert from 'node:assert/strict';
import { readTable } from '../../../../src/data/read-table';
import { newSpec } from '../../../../src/fitting/starter/new-spec';
import { network } from '../../../../src/models/network';
import { outcomeOf } from '../../../../src/models/network/decide/scenario';
import { Random } from '../../../../src/numerics/random';
import { mean, sum } from '../../../../src/numerics/statistics';
import { assertClose } from '../../../support/close';
import { check, fit } from '../../../support/specs';
import { fitShelfOnly, textsIn } from '../parts';
import { SHOPPERS, TrueShelf } from '../shelves';
import { fileOf, shopSpec } from '../shops';

const holds = ({ lower, upper }, truth) => Number(lower <= truth && truth <= upper);
const total = (rows, column) => sum(rows.map((row) => row[column]));

describe('price verdicts', () => {
  it('hold the truth on every kind of shelf, for a shallow deal and a lasting rise, and never point the wrong way', async () => {
    const held: number[] = [];
    for (const shoppers of SHOPPERS) {
      const truth = new TrueShelf(shoppers, 1, { items: 4 });
      const scenarios = (await fitShelfOnly(shopSpec({ data: 'cost = cost' }), fileOf(truth.rows()))).scenarios();
      [
        { priceChange: -0.1, lasting: false },
        { priceChange: 0.08, lasting: true },
      ].forEach(({ priceChange, lasting }, item) => {
        const moves = [{ category: item, changes: [priceChange, 0], start: 0, periods: 1 }];
        const { totals } = outcomeOf(scenarios, { name: '', moves, lasting });
        for (const [measure, value] of Object.entries(truth.scenario({ item, priceChange, lasting }, 60))) {
          held.push(holds(totals[measure], value));
          assert.ok(
            Math.max(totals[measure].lower * value, totals[measure].upper * value) > 0,
            `${shoppers}: ${measure}`,
          );
        }
      });
    }
    assert.ok(mean(held) >= 0.75, `${mean(held)}`);
  });
});

describe('a price’s effect', () => {
  const random = new Random(1);
  const poisson = (rate) => {
    let count = 0;
    for (let wait = -Math.log(random.uniform()); wait < rate; wait -= Math.log(random.uniform())) count++;
    return count;
  };
  const inflated = (value, week) => (value * 1.25 ** (week / 104 - 1)).toFixed(2);
  const spoilers: [string, number, (row) => object][] = [
    ['inflation', 1, ({ price, cost, week }) => ({ price: inflated(price, week), cost: inflated(cost, week) })],
    ['noise in average prices', 1, ({ price }) => ({ price: (price * Math.exp(0.025 * random.normal())).toFixed(2) })],
    ['small counts with zeros', 1 / 500, ({ units }) => ({ units: poisson(units / 500) })],
  ];
  for (const [name, scale, spoil] of spoilers)
    it(`is not flattened by ${name}`, async () => {
      const truth = new TrueShelf('logit', 3, { items: 4, stores: scale < 1 ? 12 : 3 });
      const rows = truth.rows().map((row) => ({ ...row, ...spoil(row) }));
      const scenarios = (await fitShelfOnly(shopSpec({ data: 'cost = cost' }), fileOf(rows))).scenarios();
      const moves = [{ category: 0, changes: [0.08, 0], start: 0, periods: 1 }];
      const { total } = outcomeOf(scenarios, { name: '', moves, lasting: true }).totals;
      assert.ok(holds(total, scale * truth.scenario({ item: 0, priceChange: 0.08, lasting: true }, 60).total));
      assert.ok(total.upper < 0);
    });
});

describe('a category manager’s review', () => {
  const truth = new TrueShelf('stockpiling', 3, { stores: 2, items: 4, margin: [0.45, 0.7] });
  const plan = truth.deals(13);
  const rows = truth.rows(plan).map((row) => ({ ...row, paid: 0.1, made: (0.5 * Number(row.cost)).toFixed(4) }));
  const data = 'cost = cost; brand = brand; funding = paid; supplierCost = made';
  const blocks = `review { fixedCost = 50; supportCost = 20 }
    calendar { deals = 2; gap = 3; length = 1..2; budget = 9000; apart = ["A", "C"] }
    scenario "A" { category = "A"; priceChange = -0.2; periods = 2 }
    scenario "C" { category = "C"; priceChange = -0.3; promotion = 1 }
    scenario "Apart" { category = ["A", "C"]; priceChange = [-0.2, -0.3]; promotion = [0, 1]; periods = [2, 1]; start = [1, 12] }
    scenario "Together" { category = ["A", "C"]; priceChange = [-0.2, -0.3]; promotion = [[0], [1]]; periods = [2, 1] }`;
  let result;
  before(async () => (result = await fit(shopSpec({ data, blocks }), fileOf(rows))));

  it('opens with promotions, and takes the rows with blank sales as a plan', () => {
    assert.deepEqual(result.warnings, []);
    assert.deepEqual(
      result.headline.map(({ label }) => label),
      ['A: profit', 'C: profit', 'Calendar: profit over the current plan', 'Sales in the next 13 weeks'],
    );
    assert.equal(result.main.table, 'calendarGrid');
    assert.match(
      result.findings.slice(1).join('\n'),
      /^Run this calendar.*\nUnder the plan in the data, .*\nOf \d+ past deals/,
    );
    assert.deepEqual(
      result.sections.slice(0, 5).map(({ title }) => title),
      ['Scenarios', 'Calendar', 'Outlook', 'Past deals', 'Baselines'],
    );
  });

  it('finds every deal, with its depth, its support and about its profit', () => {
    const deals = result.table('pastDeals');
    const weeks = truth.history.flatMap((week) => week[0]).filter(({ cut }) => cut > 0).length;
    assert.equal(total(deals, 'periods'), weeks);
    const whole = truth.worth(truth.history).profit;
    const held = deals.map((deal, i) => {
      const [item, start] = [truth.names.indexOf(deal.category), Number(deal.start) - 1];
      const { cut, feature } = truth.history[start][0][item];
      assertClose(deal.depth, cut, 0.04);
      if (deal.periods === 1) assert.equal(deal.support, feature ? 'flag' : 'none');
      assert.equal(deal.rank, i + 1);
      assert.ok(deal.estimate <= (deals[i - 1]?.estimate ?? Infinity));
      const units = deal.baseline + deal.incremental;
      assertClose(
        [deal.funding, deal.total],
        [0.1 * units, deal.incremental + deal.after + deal.brand + deal.rivals],
        1e-6,
      );
      if (deal.periods === 1) assert.equal(deal.fixedCost, 50 + 20 * feature);
      const gain = whole - truth.worth(truth.without(item, start, start + deal.periods)).profit;
      return holds(deal, gain + deal.funding - deal.fixedCost);
    });
    assert.ok(mean(held) > 0.7, `${mean(held)}`);
    assert.ok(total(deals, 'after') < -0.1 * total(deals, 'incremental'));
  });

  it('tells the supplier’s profit from the retailer’s, and sums up three ways to the same total', () => {
    const deals = result.table('pastDeals');
    for (const deal of deals) {
      const item = truth.names.indexOf(deal.category);
      const [own, sibling] = [item, item ^ 1].map((i) => truth.items[i].cost / 2);
      // Some of the units that it takes from the brand's other deals would have been funded too.
      const unfunded = 0.1 * (Math.abs(deal.after) + Math.abs(deal.brand)) + 0.02 * deal.funding;
      assertClose(
        deal.supplierProfit,
        own * (deal.incremental + deal.after) + sibling * deal.brand - deal.funding,
        unfunded,
      );
    }
    for (const by of ['category', 'depth', 'support']) {
      const groups = result.table('dealSummary').filter((row) => row.by === by);
      assertClose([total(groups, 'deals'), total(groups, 'estimate')], [deals.length, total(deals, 'estimate')], 1e-6);
    }
  });

  it('gives baselines near the sales that there would have been without deals', () => {
    truth.names.forEach((name, item) => {
      const own = result.table('baselines').filter(({ category }) => category === name);
      const without = truth.sell(truth.without(item)).map((week) => sum(week.map((store) => store[item])));
      assert.ok(mean(own.map(({ baseline }, t) => Math.abs(baseline / without[t] - 1))) < 0.04, name);
      assertClose(total(own, 'baseline') + total(own, 'estimate'), total(own, 'sales'), 1e-6);
    });
  });

  it('forecasts the planned weeks', () => {
    const sold = truth.sell([...truth.history, ...plan], [...truth.shocks, ...truth.moreShocks(13)]);
    const outlook = result.table('outlook');
    const actual = outlook.map(({ category, period }) =>
      sum(sold[period - 1].map((store) => store[truth.names.indexOf(category)])),
    );
    assert.equal(outlook.length, 4 * 13);
    assert.ok(mean(outlook.map((row, i) => holds(row, actual[i]))) > 0.75);
    assert.ok(mean(outlook.map((row, i) => Math.abs(row.estimate / actual[i] - 1))) < 0.1);
    assertClose(result.table('outlookTotals')[0].estimate, total(outlook, 'estimate'), 1e-6);
  });

  it('adds up deals that lie apart, and gives rivals less when they run together', () => {
    const of = (name, measure) =>
      result.table('scenarios').find((row) => row.scenario === name && row.measure === measure).estimate;
    for (const measure of ['during', 'total', 'profit']) {
      const alone = of('A', measure) + of('C', measure);
      assertClose(of('Apart', measure), alone, 0.15 * Math.abs(of('Apart', 'during')), measure);
    }
    assert.ok(of('Together', 'during') < of('Apart', 'during'));
    assert.match(
      textsIn(result, 'Scenarios')[2],
      /A for 2 weeks at 20% off and C for 1 week from week 12 at 30% off.* counting funding of .* and fixed costs of 120/,
    );
  });

  it('plans within the bounds, and truly earns most of what it promises', () => {
    const deals = result.table('calendar').map((deal) => {
      const start = Number(deal.start) - 105;
      return {
        ...deal,
        item: truth.names.indexOf(deal.category),
        start,
        end: start + deal.periods,
        supports: [Number(deal.support === 'flag')],
      };
    });
    for (const one of deals) {
      assert.ok(deals.filter(({ item }) => item === one.item).length <= 2);
      assert.ok(one.end <= 13);
      assertClose(one.depth, 0.23, 0.16);
      for (const other of deals.filter((deal) => deal !== one)) {
        const between = Math.max(one.start - other.end, other.start - one.end);
        assert.ok(between >= (one.item === other.item ? 3 : [one, other].every(({ item }) => item % 2 === 0) ? 0 : -2));
      }
    }
    const [best] = result.table('calendarGain');
    assert.ok(best.spend <= 9000);
    const profitOf = (some) =>
      truth.worth([...truth.history, ...truth.planOf(some, 21)], truth.shocks.slice(-52), 104).profit;
    const delivered = profitOf(deals) - profitOf([]) + total(deals, 'funding') - total(deals, 'fixedCost');
    assert.ok(best.estimate > 0);
    assert.ok(delivered > 0.8 * best.estimate, `${delivered} of ${best.estimate}`);
  });

  it('reads the past alike with and without a plan, and then repeats last year’s deals', async () => {
    const past = rows.filter(({ units }) => units !== '');
    const { table, findings } = await fit(
      shopSpec({ data, blocks: 'review { fixedCost = 50; supportCost = 20 }' }),
      fileOf(past),
    );
    // The last deals' dips fall in the plan.
    const estimates = (some) => some.flatMap(({ start = 0, estimate }) => (start < 90 ? estimate : []));
    for (const name of ['elasticities', 'pastDeals'])
      assertClose(estimates(table(name)), estimates(result.table(name)), 1e-6);
    assert.match(findings.at(-1), /^Under last year’s deals/);
    for (const { category, start, depth } of table('plannedDeals'))
      assertClose(depth, truth.history[start - 53][0][truth.names.indexOf(category)].cut, 0.04);
  });

  it('starts from a spec that is ready to run', async () => {
    const named = rows.map(({ paid, made: _, flag, category, ...row }) => ({
      ...row,
      category: 'Juice',
      product: category,
      feature: flag,
      promo_funding: paid,
      regular_price: truth.items[truth.names.indexOf(category)].price.toFixed(3),
    }));
    const files = fileOf(named);
    const [{ starter }] = network.topics;
    const spec = newSpec(
      { ...network, starter },
      await readTable('d.csv', new TextEncoder().encode(files['d.csv']), {}),
    );
    assert.deepEqual((await check(spec, files)).codes, [], spec);
    assert.match(
      spec.replace(/ *#.*/g, '').replace(/\s+/g, ' '),
      /frequency = "weekly" .*category = product .*price = price .*regularPrice = regular_price funding = promo_funding .*review .*outlook .*calendar/,
    );
  });

  for (const [code, marks, columns, block] of [
    ['missing-cost', 'calendar', '', 'calendar {}'],
    ['missing-cost', 'paid', 'funding = paid', ''],
    ['missing-cost', 'fixedCost', '', 'review { fixedCost = 5 }'],
    ['line-total', 'paid * units', 'cost = cost; funding = paid * units', ''],
    ['wrong-promotions', 'supportCost', 'cost = cost', 'review { supportCost = [1, 2] }'],
    ['wrong-length', 'apart', 'cost = cost', 'calendar { apart = ["A"] }'],
    ['out-of-range', 'length', 'cost = cost', 'calendar { periods = 2; length = 3 }'],
    ['wrong-length', 'priceChange', '', 'scenario "S" { category = ["A", "B"]; priceChange = [-0.1, -0.1, -0.1] }'],
    [
      'overlapping-deals',
      '"A"',
      '',
      'scenario "S" { category = ["A", "A"]; priceChange = -0.1; periods = 2; start = [1, 2] }',
    ],
    ['not-lasting', 'lasting', '', 'scenario "S" { category = "A"; promotion = 1; lasting = true }'],
  ])
    it(`is refused with ${code} at ${marks}`, async () => {
      const { problems } = await check(shopSpec({ data: columns, blocks: block }), fileOf(rows.slice(0, 400)));
      assert.ok(
        problems.some((problem) => problem.code === code && problem.marks.startsWith(marks)),
        JSON.stringify(problems),
      );
    });
});
