// The category manager's whole job, from the records to the scenarios, the review, the outlook and the calendar.
import type { Random } from '../../../numerics/random';
import { fitShelf } from '../estimate/shelf/fit-shelf';
import { type KnownPairs, structureOf } from '../estimate/shelf/structure';
import { historyOf } from '../model/shelf/history';
import type { PromotionsProblem } from '../model/problem';
import { type Calendar, calendarOf } from './calendar/calendar';
import { type DealOutcome, standardDeal } from './deal';
import { findDeals, type FoundDeal } from './find-deals';
import { type Outlook, outlookOf } from './outlook';
import { type Baseline, baselinesOf, type DealResult, pastDealsOf } from './past-deals';
import { type SavedScenarios, savedOf } from './saved';
import { outcomeOf, type Scenarios } from './scenario';
import { type Shelf, shelfOf } from './shelf';
import { typicalOf } from './typical';

/** What the networks have found. */
export type Evidence = KnownPairs & Pick<Scenarios, 'measured' | 'doubted'>;

export interface Promotions {
  readonly converged: boolean;
  readonly saved: SavedScenarios;
  /** The standard deal on each category, and the spec's own. */
  readonly standard: readonly DealOutcome[];
  readonly scenarios: readonly DealOutcome[];
  readonly baselines: readonly Baseline[];
  readonly pastDeals: readonly DealResult[];
  readonly outlook: Outlook;
  /** The deals that the outlook assumes. */
  readonly plan: readonly Omit<FoundDeal, 'rows'>[];
  readonly calendar?: Calendar;
}

export function fittedShelf(
  problem: PromotionsProblem,
  evidence: Evidence,
  random: Random,
): { shelf: Shelf; converged: boolean } {
  const { records, assortment, terms } = problem;
  const history = historyOf(records, assortment, terms);
  const fit = fitShelf(history, structureOf(records, history, assortment, terms, evidence), random);
  return { shelf: shelfOf(history, fit, terms, random), converged: fit.converged };
}

export function scenariosOf(
  shelf: Shelf,
  { assortment, records }: PromotionsProblem,
  { measured, doubted }: Evidence,
): Scenarios {
  const { model, terms, history } = shelf;
  const hasSupplierCost = records.items[0].supplierCost !== undefined;
  return {
    market: assortment,
    model,
    typical: typicalOf(shelf),
    terms,
    scales: history.scales,
    measured,
    doubted,
    hasSupplierCost,
  };
}

export function promotionsOf(problem: PromotionsProblem, evidence: Evidence, random: Random): Promotions {
  const { assortment, deals, outlook, calendar } = problem;
  const { shelf, converged } = fittedShelf(problem, evidence, random);
  const { history, items } = shelf;
  const scenarios = scenariosOf(shelf, problem, evidence);
  const isPlannable = (item: number): boolean =>
    history.items[item].stocked.some(Boolean) && !evidence.doubted.includes(item);
  return {
    converged,
    saved: savedOf(scenarios),
    standard: items.map((_, item) => outcomeOf(scenarios, standardDeal(assortment, item), { paths: false })),
    scenarios: deals.map((deal) => outcomeOf(scenarios, deal)),
    baselines: baselinesOf(shelf, random),
    pastDeals: pastDealsOf(shelf, assortment.hasCost, random),
    outlook: outlookOf(history, shelf.forecasts, outlook, random),
    plan: items
      .flatMap((own, item) => findDeals(own, item, history.span, history.past, history.past + outlook))
      .map(({ rows: _, ...deal }) => deal),
    calendar: calendar && calendarOf(shelf, calendar, calendar.categories.filter(isPlannable), random),
  };
}
