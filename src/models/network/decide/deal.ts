// What a deal in one category does to every category, during it and afterwards.
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { sum } from '../../../numerics/statistics';
import type { Assortment, Deal, DealModel } from '../model/deal-model';
import { intervalOf, pathOf, PERTURBATIONS, tCritical } from '../model/same-period-responses';

/** Changes against no deal. `during` and `after` are the deal's own category's, and `brand` is part of `others`. */
export const MEASURES = ['during', 'after', 'others', 'brand', 'total', 'revenue', 'profit'] as const;
export type DealMeasure = (typeof MEASURES)[number];

/** Every figure is NaN if the deal is not `known`. */
export interface DealOutcome {
  readonly deal: Deal;
  readonly known: boolean;
  readonly totals: Readonly<Record<DealMeasure, Interval>>;
  /** Of the category's own sales during the deal, as a fraction. */
  readonly lift: Interval;
  /** The lift at which its own profit during the deal is unchanged. NaN if it sells at a loss. */
  readonly breakEvenLift: number;
  /** For each category: its change in sales in all, and as a fraction in each period. */
  readonly categories: readonly { readonly total: Interval; readonly path: readonly Interval[] }[];
}

/** The deal that compares categories: a period of its usual price cut or, with no price, of the first promotion. */
export function standardDeal({ levers, categories }: Assortment, category: number): Deal {
  const { usualCut } = categories[category];
  const changes = levers.map(({ role, rise }, lever) => (lever > 0 ? 0 : role === 'price' ? -usualCut : rise));
  return { name: '', category, changes, periods: 1 };
}

/** The levers that a deal takes further than the data ever did, by more than a twentieth. */
export function beyondData({ categories }: Assortment, { category, changes }: Deal): number[] {
  const { seen } = categories[category];
  return [...changes.keys()].filter((i) => changes[i] < 1.05 * seen[i].lowest || changes[i] > 1.05 * seen[i].highest);
}

export const priceChangeOf = ({ levers }: Assortment, { changes }: Deal): number =>
  levers[0].role === 'price' ? changes[0] : 0;

function totalsOf(
  market: DealModel,
  deal: Deal,
  paths: readonly (readonly number[])[],
): Record<DealMeasure, number> & { sales: number[] } {
  const { regular, brand } = market.categories[deal.category];
  const gains = paths.map((path, to) => {
    const { sales } = to === deal.category ? regular : market.categories[to].usual;
    return path.map((change) => sales * Math.expm1(change));
  });
  const sales = gains.map(sum);
  const during = sum(gains[deal.category].slice(0, deal.periods));
  const elsewhere = (counts: (to: number) => boolean): number =>
    sum(sales.filter((_, to) => to !== deal.category && counts(to)));
  const valueAt = (role: 'price' | 'cost'): number =>
    sum(sales.map((units, to) => units * (to === deal.category ? regular : market.categories[to].usual)[role]));
  // The price changes on all that is sold during the deal, and not only on what it adds.
  const revenue =
    valueAt('price') + priceChangeOf(market, deal) * regular.price * (regular.sales * deal.periods + during);
  return {
    sales,
    during,
    after: sales[deal.category] - during,
    others: elsewhere(() => true),
    brand: elsewhere((to) => market.categories[to].brand === brand),
    total: sum(sales),
    revenue,
    profit: revenue - valueAt('cost'),
  };
}

export function outcomeOf(market: DealModel, deal: Deal): DealOutcome {
  const steps = deal.changes.map((change, i) => (market.levers[i].role === 'price' ? Math.log1p(change) : change));
  const answers = PERTURBATIONS.map((block) => {
    const paths = market.categories.map((_, to) => pathOf(market, { ...deal, steps }, to, block));
    return { paths, totals: totalsOf(market, deal, paths) };
  });
  const degrees = Math.min(...market.degrees[deal.category].filter((_, lever) => deal.changes[lever] !== 0));
  const known = degrees > 0 && answers.every(({ totals }) => Number.isFinite(totals.total));
  const critical = known ? tCritical(degrees) : NaN;
  const interval = (of: (answer: (typeof answers)[number]) => number, shown?: (value: number) => number): Interval =>
    intervalOf(known ? answers.map(of) : [NaN], critical, shown);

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
    totals: { ...(totals as Record<DealMeasure, Interval>), during },
    lift,
    breakEvenLift: margin > 0 && price > cost ? (price - cost) / margin - 1 : NaN,
    categories: answers[0].paths.map((path, to) => ({
      total: interval(({ totals }) => totals.sales[to]),
      path: path.map((_, t) => interval(({ paths }) => paths[to][t], Math.expm1)),
    })),
  };
}
