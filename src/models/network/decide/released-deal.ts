// A deal as a result with state version 1 answers it: through the elasticities' regressions, which are all that it holds.
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { sum } from '../../../numerics/statistics';
import type { Deal, DealModel, Move } from '../model/deal-model';
import { intervalOf, pathOf, PERTURBATIONS, tCritical } from '../model/same-period-responses';
import { type DealOutcome, MEASURES, priceChangeOf } from './deal';

type Measure = (typeof MEASURES)[number];

function totalsOf(
  market: DealModel,
  deal: Move,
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

export function releasedOutcomeOf(market: DealModel, whole: Deal): DealOutcome {
  const [deal] = whole.moves;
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
    deal: whole,
    known,
    totals: { ...(totals as Record<Measure, Interval>), during },
    fixedCost: 0,
    moves: [{ lift, breakEvenLift: margin > 0 && price > cost ? (price - cost) / margin - 1 : NaN }],
    categories: answers[0].paths.map((path, to) => ({
      total: interval(({ totals }) => totals.sales[to]),
      path: path.map((_, t) => interval(({ paths }) => paths[to][t], Math.expm1)),
    })),
  };
}
