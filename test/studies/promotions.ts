// Prints the figures of the Promotions section of docs/accuracy.md: npm run study -- promotions [scenarios|review|calendar|outlook|juice]
import { readFileSync } from 'node:fs';
import { calendarOf } from '../../src/models/network/decide/calendar/calendar';
import { outlookOf } from '../../src/models/network/decide/outlook';
import { baselinesOf, pastDealsOf } from '../../src/models/network/decide/past-deals';
import { outcomeOf } from '../../src/models/network/decide/scenario';
import { boundsOf, less, liftOfKnown, totalOf } from '../../src/models/network/model/shelf/uncertain';
import { LeastSquares } from '../../src/numerics/least-squares';
import { mean, quantile, sum } from '../../src/numerics/statistics';
import { fitShelfOnly } from '../models/network/parts';
import { MEMORY, type Plan, SHOPPERS, TrueShelf } from '../models/network/shelves';
import { fileOf, shopSpec } from '../models/network/shops';
import { sharedPath } from '../support/shared';

const RUNS = 32;
/** The model was worked out on the shelves of lower seeds. */
const FIRST = 1001;

const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const percent = (values) => `${(100 * mean(values.map(Number))).toFixed(0)}%`;
const holds = ({ lower, upper }, truth) => lower <= truth && truth <= upper;
const fitted = (shelf: TrueShelf, blocks = '', planned: Plan = []) =>
  fitShelfOnly(shopSpec({ data: 'cost = cost', estimate: 'transform = "logs"', blocks }), fileOf(shelf.rows(planned)));

function* shelves(runs: number, options = {}) {
  for (const shoppers of SHOPPERS)
    for (const stores of [1, 4])
      yield {
        name: `${shoppers} | ${stores}`,
        all: Array.from(
          { length: runs },
          (_, i) => new TrueShelf(shoppers, FIRST + i, { ...options, stores, weeks: i % 3 ? 104 : 156 }),
        ),
      };
}

const MOVES = {
  '10% off': { priceChange: -0.1 },
  '30% off with a feature, for 2 weeks': { priceChange: -0.3, feature: 1, periods: 2 },
  '8% more for a week': { priceChange: 0.08 },
  'A lasting 8% rise': { priceChange: 0.08, periods: 4, lasting: true },
  'A lasting 8% cut': { priceChange: -0.08, periods: 4, lasting: true },
};

/** No shelf has had either. They count towards no other row. */
const BEYOND = {
  'Beyond the data: 55% off': { priceChange: -0.55 },
  'Beyond the data: a lasting 20% rise': { priceChange: 0.2, periods: 4, lasting: true },
};

const parts = {
  /** An effect is plain if it is over 15% of the item's usual units, or of their margin, in those periods. */
  async scenarios() {
    const found: any[] = [];
    for (const { name, all } of shelves(RUNS))
      for (const [run, shelf] of all.entries()) {
        const scenarios = (await fitted(shelf)).scenarios();
        Object.entries({ ...MOVES, ...(run < RUNS / 4 && BEYOND) }).forEach(([move, terms]: any, i) => {
          const { priceChange, feature = 0, periods = 1, lasting = false } = terms;
          const item = (run + i) % shelf.items.length;
          const moves = [{ category: item, changes: [priceChange, feature], start: 0, periods }];
          const { totals } = outcomeOf(scenarios, { name: '', moves, lasting }, { paths: false });
          const truth = shelf.scenario({ item, ...terms });
          const units = periods * scenarios.market.categories[item].regular.sales;
          for (const measure of ['total', 'profit']) {
            const { estimate, lower, upper } = totals[measure];
            const base = measure === 'total' ? units : units * (shelf.items[item].price - shelf.items[item].cost);
            const sure = lower * upper > 0;
            const right = estimate * truth[measure] > 0;
            found.push({
              name,
              move,
              measure,
              held: holds(totals[measure], truth[measure]),
              wrong: sure && !right,
              plain: Math.abs(truth[measure]) > 0.15 * base,
              told: sure && right,
            });
          }
        });
      }
    const report = (label, some) =>
      row(
        label,
        ...['total', 'profit'].map((measure) =>
          percent(some.filter((one) => one.measure === measure).map(({ held }) => held)),
        ),
        `${(100 * mean(some.map(({ wrong }) => Number(wrong)))).toFixed(1)}%`,
        percent(some.filter(({ plain }) => plain).map(({ told }) => told)),
      );
    const within = found.filter(({ move }) => move in MOVES);
    for (const [label, some] of [
      ...groups(within, ({ name }) => name),
      ['All', within],
      ...groups(found, ({ move }) => move),
      ...groups(
        found.filter(({ move }) => move === '10% off'),
        ({ name }) => `10% off | ${name}`,
      ),
    ])
      report(label, some);
  },

  /** Each past deal against the same history without it, and each item's sales against those with none of its deals. */
  async review() {
    for (const { name, all } of shelves(RUNS / 2)) {
      const held = {
        deals: [] as boolean[],
        lifts: [] as boolean[],
        items: [] as boolean[],
        baselines: [] as boolean[],
        found: [] as boolean[],
      };
      for (const truth of all) {
        const { shelf, random } = await fitted(truth);
        const deals = pastDealsOf(shelf, true, random);
        const gains = deals.map((deal) => truth.gainOf(deal));
        held.deals.push(...deals.map(({ figures }, i) => holds(boundsOf(figures.profit), gains[i])));
        held.lifts.push(
          ...deals.map((deal) => holds(liftOfKnown(deal.figures.during, deal.baseline), truth.liftOf(deal))),
        );
        baselinesOf(shelf, random).forEach(({ sales, incremental }, item) => {
          const own = [...deals.keys()].filter((i) => deals[i].item === item);
          held.items.push(
            holds(boundsOf(totalOf(own.map((i) => deals[i].figures.profit))), sum(own.map((i) => gains[i]))),
          );
          truth.sell(truth.without(item)).forEach((week, t) => {
            const isDeal = truth.history[t][0][item].cut > 0;
            held.found.push(isDeal === own.some((i) => deals[i].start <= t && t < deals[i].end));
            if (isDeal)
              held.baselines.push(holds(boundsOf(incremental[t]), sales[t] - sum(week.map((store) => store[item]))));
          });
        });
      }
      row(
        name,
        (100 * mean(held.found.map(Number))).toFixed(1),
        ...[held.baselines, held.lifts, held.deals, held.items].map(percent),
      );
    }
  },

  /** What the calendar truly earns over the current plan and over no deals, as a share of what it promises. */
  async calendar() {
    for (const { name, all } of shelves(RUNS / 2, { margin: [0.45, 0.7] })) {
      const runs: any[] = [];
      for (const truth of all) {
        const current = truth.deals(13);
        const { shelf, problem, random } = await fitted(truth, 'calendar { deals = 3 }', current);
        const { best, current: now, deals } = calendarOf(shelf, problem.calendar, problem.calendar.categories, random);
        const past = truth.history.length;
        const shocks = Array.from({ length: 20 }, () => [...truth.shocks.slice(-MEMORY), ...truth.moreShocks(21)]);
        // As the calendar assumes, last year's deals follow it.
        const profitOf = (plan) =>
          mean(
            shocks.map(
              (some) =>
                truth.worth([...truth.history.slice(-MEMORY), ...plan, ...truth.lastYears(13, 8)], some, MEMORY).profit,
            ),
          );
        const chosen = profitOf(
          truth.planOf(
            deals.map((deal) => ({ ...deal, start: deal.start - past, end: deal.end - past })),
            13,
          ),
        );
        const gain = boundsOf(less(best.profit, now.profit));
        runs.push({
          gain,
          delivered: chosen - profitOf(current),
          alone: best.profit[0],
          deliveredAlone: chosen - profitOf(truth.planOf([], 13)),
        });
      }
      const ratio = (real, promised) => (sum(runs.map(real)) / sum(runs.map(promised))).toFixed(2);
      row(
        name,
        ratio(
          (run) => run.delivered,
          (run) => run.gain.estimate,
        ),
        Math.min(...runs.map((run) => run.delivered / run.gain.estimate)).toFixed(2),
        percent(runs.map((run) => holds(run.gain, run.delivered))),
        ratio(
          (run) => run.deliveredAlone,
          (run) => run.alone,
        ),
      );
    }
  },

  async outlook() {
    for (const { name, all } of shelves(RUNS / 2)) {
      const held = { weeks: [] as boolean[], totals: [] as boolean[] };
      for (const truth of all) {
        const plan = truth.deals(13);
        const { shelf, random } = await fitted(truth, '', plan);
        const { byPeriod, totals } = outlookOf(shelf.history, shelf.forecasts, 13, random);
        const sold = truth.sell([...truth.history, ...plan], [...truth.shocks, ...truth.moreShocks(13)]).slice(-13);
        truth.items.forEach((_, item) => {
          const weeks = sold.map((week) => sum(week.map((store) => store[item])));
          held.weeks.push(...weeks.map((units, t) => holds(byPeriod[item][t], units)));
          held.totals.push(holds(totals[item], sum(weeks)));
        });
      }
      row(name, percent(held.weeks), percent(held.totals));
    }
  },

  /** Forecasts of each brand's weekly sales over all stores, 13 weeks ahead, with the prices and promotions that followed. */
  async juice() {
    const [header, ...lines] = readFileSync(sharedPath('data/network/orange-juice.csv'), 'utf8').trim().split(/\r?\n/);
    const records = lines.map((line) => line.split(','));
    const names = [...new Set(records.map((cells) => cells[2]))];
    const spec = `model network "Juice"
      data "d.csv" { period = week; store = store; category = category; sales = sales; price = price; promotion = [promotion, feature]; frequency = "weekly" }`;
    const cases: any[] = [];
    for (const origin of [95, 108, 121, 134, 147]) {
      const known = records.filter((cells) => Number(cells[1]) <= origin + 13);
      const blanked = known.map((cells) => (Number(cells[1]) > origin ? cells.with(3, '') : cells));
      const { shelf, problem, random } = await fitShelfOnly(spec, { 'd.csv': [header, ...blanked].join('\n') });
      const { byPeriod } = outlookOf(shelf.history, shelf.forecasts, 13, random);
      for (const name of names) {
        const [own, item] = [
          known.filter((cells) => cells[2] === name),
          problem.assortment.categories.findIndex((one) => one.name === name),
        ];
        const regressions = [[name], names].map((priced) => plainRegression(known, name, priced, origin));
        for (let t = 0; t < 13; t++) {
          const [now, before] = [0, 52].map((lag) => own.filter((cells) => Number(cells[1]) === origin + 1 + t - lag));
          // A store's missing week has no sales to compare with.
          const scale = now.length / shelf.history.stores;
          const { estimate, lower, upper } = byPeriod[item][t];
          const actual = sum(now.map((cells) => Number(cells[3])));
          const lastYear = now.length * mean(before.map((cells) => Number(cells[3])));
          const forecasts = [scale * estimate, lastYear, ...regressions.map((predict) => sum(now.map(predict)))];
          cases.push({ origin, actual, forecasts, held: holds({ lower, upper }, actual / scale) });
        }
      }
    }
    [
      'The outlook',
      'The same weeks last year',
      'A regression on its own price and promotions',
      'The same, with all prices',
    ].forEach((name, i) => {
      const errors = cases.map(({ actual, forecasts }) => forecasts[i] - actual);
      const total = sum(cases.map(({ actual }) => actual));
      const ratios = cases.map(({ actual, forecasts }) => Math.abs(forecasts[i] / actual - 1));
      const logs = cases.map(({ actual, forecasts }) => Math.log(forecasts[i] / actual) ** 2);
      row(
        name,
        percent([sum(errors.map(Math.abs)) / total]),
        percent([quantile(ratios, 0.5)]),
        Math.sqrt(mean(logs)).toFixed(3),
        percent([sum(errors) / total]),
      );
    });
    row('Within the 90% band', percent(cases.map(({ held }) => held)), `of ${cases.length}`);
  },
};

/** Log sales on a level for each store, a trend, some log prices and its own promotions, with Duan's smearing. */
function plainRegression(records: string[][], name: string, priced: string[], origin: number) {
  const stores = [...new Set(records.map((cells) => cells[0]))];
  const prices = new Map(records.map((cells) => [cells.slice(0, 3).join(), Math.log(Number(cells[4]))]));
  const termsOf = ([store, week, , , , promotion, feature]: string[]) => [
    ...stores.map((one) => Number(one === store)),
    ...priced.map((other) => prices.get([store, week, other].join())!),
    ...[week, promotion, feature].map(Number),
  ];
  const past = records.filter((cells) => cells[2] === name && Number(cells[1]) <= origin);
  const terms = past.map(termsOf);
  const columns = terms[0].map((_, k) => Float64Array.from(terms, (one) => one[k]));
  const { coefficients, residuals } = new LeastSquares(columns).fit(
    Float64Array.from(past, (cells) => Math.log(Number(cells[3]))),
  );
  const smearing = mean(residuals.map(Math.exp));
  return (cells: string[]) => smearing * Math.exp(sum(termsOf(cells).map((value, k) => value * coefficients[k])));
}

function groups(all, keyOf) {
  return [...new Set(all.map(keyOf))].map((key) => [key, all.filter((one) => keyOf(one) === key)]);
}

async function main(wanted: string[]) {
  for (const [name, part] of Object.entries(parts)) {
    if (wanted.length > 0 && !wanted.includes(name)) continue;
    console.log(`\n${name}`);
    const started = process.cpuUsage();
    await part();
    console.log(`${(process.cpuUsage(started).user / 1e6).toFixed(0)} CPU seconds`);
  }
}

void main(process.argv.slice(2));
