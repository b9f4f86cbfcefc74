// What a deal in one category does to every category, during it and afterwards.
import { tQuantile } from '../../../numerics/distributions';
import { sum } from '../../../numerics/statistics';
import { BLOCKS, type Market, type Shelf, slotOf } from './market';

/** The periods that are followed after a deal. */
export const AFTER = 8;
export const LONGEST_DEAL = 26;
export const PRICE_CHANGES = { min: -0.9, max: 1 };

export interface Deal {
  readonly name: string;
  readonly category: number;
  /** For each lever: a fraction for price, and a rise in its own units for a promotion. */
  readonly changes: readonly number[];
  readonly periods: number;
}

export interface Interval {
  readonly estimate: number;
  readonly lower: number;
  readonly upper: number;
}

/** Changes against no deal. `during` and `after` are the deal's own category's, and `brand` is part of `others`. */
export const MEASURES = ['during', 'after', 'others', 'brand', 'total', 'revenue', 'profit'] as const;
export type Measure = (typeof MEASURES)[number];

/** Every figure is NaN if the deal is not `known`. */
export interface Outcome {
  readonly deal: Deal;
  readonly known: boolean;
  readonly totals: Readonly<Record<Measure, Interval>>;
  /** Of the category's own sales during the deal, as a fraction. */
  readonly lift: Interval;
  /** The lift at which its own profit during the deal is unchanged. NaN if it sells at a loss. */
  readonly breakEvenLift: number;
  /** For each category: its change in sales in all, and as a fraction in each period. */
  readonly categories: readonly { readonly total: Interval; readonly path: readonly Interval[] }[];
}

/** The deal that compares categories: a period at 10% off or, with no price, of the first promotion. */
export function standardDeal({ levers }: Shelf, category: number): Deal {
  const changes = levers.map(({ role, rise }, lever) => (lever > 0 ? 0 : role === 'price' ? -0.1 : rise));
  return { name: '', category, changes, periods: 1 };
}

/** The levers that a deal takes further than the data ever did, by more than a twentieth. */
export function beyondData({ categories }: Shelf, { category, changes }: Deal): number[] {
  const { seen } = categories[category];
  return [...changes.keys()].filter((i) => changes[i] < 1.05 * seen[i].lowest || changes[i] > 1.05 * seen[i].highest);
}

const priceChangeOf = ({ levers }: Shelf, { changes }: Deal): number => (levers[0].role === 'price' ? changes[0] : 0);

/** The change in one category's log sales in each period, with the estimates moved by one block's influence. */
function pathOf({ terms, lags, levers }: Market, deal: Deal, to: number, block?: number): number[] {
  const width = slotOf(lags, levers.length, 0);
  const first = deal.category * (1 + BLOCKS) * width;
  const term = (slot: number): number =>
    terms[to][first + slot] + (block === undefined ? 0 : terms[to][first + (1 + block) * width + slot]);
  const steps = deal.changes.map((change, lever) => (levers[lever].role === 'price' ? Math.log1p(change) : change));
  const pushes = Array.from({ length: lags + 1 }, (_, lag) =>
    sum(steps.map((step, lever) => step * term(slotOf(lags, lever, lag)))),
  );
  const path: number[] = [];
  for (let t = 0; t < deal.periods + AFTER; t++) {
    let change = 0;
    for (let lag = 0; lag <= Math.min(t, lags); lag++)
      change += (t - lag < deal.periods ? pushes[lag] : 0) + (lag > 0 ? term(lag - 1) * path[t - lag] : 0);
    path.push(change);
  }
  return path;
}

function totalsOf(
  market: Market,
  deal: Deal,
  paths: readonly (readonly number[])[],
): Record<Measure, number> & { sales: number[] } {
  const { regular, brand } = market.categories[deal.category];
  const gains = paths.map((path, to) => {
    const { sales } = to === deal.category ? regular : market.categories[to].usual;
    return path.map((change) => sales * Math.expm1(change));
  });
  const sales = gains.map(sum);
  const during = sum(gains[deal.category].slice(0, deal.periods));
  const elsewhere = (counts: (to: number) => boolean): number =>
    sum(sales.filter((_, to) => to !== deal.category && counts(to)));
  const worth = (role: 'price' | 'cost'): number =>
    sum(sales.map((units, to) => units * (to === deal.category ? regular : market.categories[to].usual)[role]));
  // The price changes on all that is sold during the deal, and not only on what it adds.
  const revenue =
    worth('price') + priceChangeOf(market, deal) * regular.price * (regular.sales * deal.periods + during);
  return {
    sales,
    during,
    after: sales[deal.category] - during,
    others: elsewhere(() => true),
    brand: elsewhere((to) => market.categories[to].brand === brand),
    total: sum(sales),
    revenue,
    profit: revenue - worth('cost'),
  };
}

/** Its intervals add up how far each block of periods moves the answer, so they hold for sums over categories too. */
export function outcomeOf(market: Market, deal: Deal): Outcome {
  const pathsWith = (block?: number): number[][] => market.categories.map((_, to) => pathOf(market, deal, to, block));
  const [central, ...moved] = [undefined, ...Array(BLOCKS).keys()].map((block) => {
    const paths = pathsWith(block);
    return { paths, totals: totalsOf(market, deal, paths) };
  });
  const degrees = Math.min(
    BLOCKS - 1,
    ...market.degrees[deal.category].filter((_, lever) => deal.changes[lever] !== 0),
  );
  const known = degrees > 0 && [central, ...moved].every(({ totals }) => Number.isFinite(totals.total));
  const reach = known ? tQuantile(0.95, degrees) : NaN;
  const interval = (of: (answer: typeof central) => number, shown: (value: number) => number = Number): Interval => {
    const estimate = known ? of(central) : NaN;
    const half = reach * Math.sqrt(sum(moved.map((answer) => (of(answer) - estimate) ** 2)));
    return { estimate: shown(estimate), lower: shown(estimate - half), upper: shown(estimate + half) };
  };

  const { sales, price, cost } = market.categories[deal.category].regular;
  const without = sales * deal.periods;
  const margin = price * (1 + priceChangeOf(market, deal)) - cost;
  // Sales cannot fall below zero, so this interval is taken in logs.
  const lift = interval(({ totals }) => Math.log1p(totals.during / without), Math.expm1);
  const totals = Object.fromEntries(MEASURES.map((name) => [name, interval(({ totals }) => totals[name])]));
  const during = { estimate: without * lift.estimate, lower: without * lift.lower, upper: without * lift.upper };
  return {
    deal,
    known,
    totals: { ...(totals as Record<Measure, Interval>), during },
    lift,
    breakEvenLift: margin > 0 && price > cost ? (price - cost) / margin - 1 : NaN,
    categories: central.paths.map((path, to) => ({
      total: interval(({ totals }) => totals.sales[to]),
      path: path.map((_, t) => interval(({ paths }) => paths[to][t], Math.expm1)),
    })),
  };
}
