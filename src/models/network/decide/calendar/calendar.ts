// The best calendar, set against the current plan store by store.
import { clamp } from '../../../../common/numbers';
import type { Random } from '../../../../numerics/random';
import { sum } from '../../../../numerics/statistics';
import type { CalendarRequest } from '../../model/problem';
import type { ShelfModel } from '../../model/shelf/parameters';
import { AFTER } from '../../model/shelf/records';
import { exactly, independentError, less, totalOf, type Uncertain } from '../../model/shelf/uncertain';
import { findDeals, type FoundDeal } from '../find-deals';
import { Ledger, type Terms } from '../ledger';
import { type DealResult, fixedCostOf, resultsOf } from '../past-deals';
import { cutIn, fundingAt, type Shelf, Window, withoutDeals } from '../shelf';
import { type Bounds, boundsOf, brokenBy, type Choice, choicesOf } from './choices';
import { optimismOf } from './optimism';
import { candidatesOf, improveCalendar, searchCalendar } from './search';
import { ChainTally, type Placement } from './tally';

export interface PlanSummary {
  readonly deals: number;
  readonly spend: number;
  /** Against no deals on the planned items. */
  readonly profit: Uncertain;
  readonly units: Uncertain;
}

export interface Calendar {
  readonly bounds: Bounds;
  readonly items: readonly number[];
  /** Each against the calendar without it. */
  readonly deals: readonly DealResult[];
  readonly best: PlanSummary;
  /** What has been taken off its profit, as the best of many is overstated. */
  readonly optimism: number;
  readonly current: PlanSummary;
  readonly currentDeals: readonly Omit<FoundDeal, 'rows'>[];
  /** The planned items that have had no deal of a kind that the spec allows. */
  readonly untried: readonly number[];
  /** The settings that the current plan breaks. */
  readonly broken: readonly string[];
  /** Nothing better than the current plan was found, so the calendar is that plan. */
  readonly kept: boolean;
}

/** A shelf under some plan, and that plan's deals. */
interface Plan {
  readonly shelf: Shelf;
  readonly deals: readonly FoundDeal[];
}

/** The shelf with other terms and marks for some items, over the window of the coming periods. */
function replanned(shelf: Shelf, window: Window, changes: ReadonlyMap<number, Terms & { dealt: Int32Array }>): Shelf {
  const market = new Ledger(window, changes).changed();
  const merged = <T extends Float64Array | Int32Array>(whole: T, part: T): T => {
    const copy = whole.slice() as T;
    window.rows.forEach((row, i) => (copy[row] = part[i]));
    return copy;
  };
  const items = shelf.items.map((own, item) => {
    const sales = merged(own.sales, market.tradeOf(item).sales);
    const change = changes.get(item);
    if (!change) return { ...own, sales };
    const promotions = own.offer.promotions.map((values, i) => merged(values, change.offer.promotions[i]));
    const offer = { ...own.offer, price: merged(own.offer.price, change.offer.price), promotions };
    return {
      ...own,
      sales,
      offer,
      funding: merged(own.funding, change.funding),
      dealt: merged(own.dealt, change.dealt),
      pantry: merged(own.pantry, market.tradeOf(item).pantry ?? window.tradeOf(item).pantry),
    };
  });
  const crowds = shelf.crowds.map((crowd, group) => merged(crowd, market.crowds[group]));
  return { ...shelf, items, crowds, stocks: shelf.stocks.map((stock, i) => merged(stock, market.stocks[i])) };
}

export class Planner {
  /** With no deals on the planned items. */
  private readonly bare: Shelf;
  readonly window: Window;
  readonly current: Plan;
  readonly choices: readonly Choice[];
  readonly bounds: Bounds;

  constructor(
    shelf: Shelf,
    private readonly request: CalendarRequest,
    private readonly items: readonly number[],
  ) {
    const { past, span } = shelf.history;
    const { periods } = request;
    const window = this.windowOn(shelf);
    const changes = items.map((item) => {
      const trade = window.tradeOf(item);
      const marks = trade.dealt.map((mark, row) => (row % window.span < periods ? mark : 0));
      return [
        item,
        { ...withoutDeals(trade, marks), dealt: trade.dealt.map((mark, row) => mark - marks[row]) },
      ] as const;
    });
    this.bare = replanned(shelf, window, new Map(changes));
    this.window = this.windowOn(this.bare);
    this.current = {
      shelf,
      deals: items.flatMap((item) => findDeals(shelf.items[item], item, span, past, past + periods)),
    };
    this.choices = items.flatMap((item) => choicesOf(shelf, item, request));
    this.bounds = boundsOf(shelf, request, items, this.currentSlots());
  }

  tally(model: ShelfModel = this.window.model): ChainTally {
    const { span, crowds, stocks } = this.window;
    return new ChainTally(
      { model, span, crowds, stocks, tradeOf: (item) => this.window.tradeOf(item) },
      this.bare.terms,
      this.bare.items.map(({ fundingRule }) => fundingRule),
    );
  }

  planOf(placements: readonly Placement[]): Plan {
    const { window } = this;
    const { past } = this.bare.history;
    const changes = new Map<number, Terms & { dealt: Int32Array }>();
    const deals = placements.map(({ item, start, end, choice: { depth, supports } }): FoundDeal => {
      const trade = window.tradeOf(item);
      const change = changes.get(item) ?? { ...withoutDeals(trade, new Int32Array()), dealt: trade.dealt.slice() };
      changes.set(item, change);
      const rows = [...window.rows.keys()].filter(
        (row) => row % window.span >= start && row % window.span < end && trade.sales[row] > 0,
      );
      for (const row of rows) {
        change.offer.price[row] = change.offer.regular[row] + Math.log1p(-depth);
        supports.forEach((rise, i) => (change.offer.promotions[i][row] = rise));
        change.dealt[row] = sum([Number(depth > 0), ...supports.map((rise, i) => (rise > 0 ? 2 << i : 0))]);
        change.funding[row] = fundingAt(trade.fundingRule, cutIn({ ...trade, ...change }, row));
      }
      return {
        item,
        start: past + start,
        end: past + end,
        stores: [...new Set(rows.map((row) => Math.floor(row / window.span)))],
        rows: rows.map((row) => window.rows[row]),
        depth,
        supports: supports.map((rise) => Number(rise > 0)),
      };
    });
    return { shelf: replanned(this.bare, window, changes), deals };
  }

  summaryOf({ shelf, deals }: Plan): PlanSummary {
    const planned = this.windowOn(shelf);
    const ledger = new Ledger(this.window, new Map(this.items.map((item) => [item, planned.tradeOf(item)])));
    const all = [...shelf.items.keys()];
    const fixedCosts = sum(deals.map((deal) => fixedCostOf(shelf, deal)));
    const given = deals.map(({ item, rows }) => {
      const own = shelf.items[item];
      return sum(rows.map((row) => own.sales[row] * (cutIn(own, row) - own.funding[row])));
    });
    return {
      deals: deals.length,
      spend: sum(given) + fixedCosts,
      profit: less(ledger.total('profit', all), exactly(fixedCosts)),
      units: ledger.total('units', all),
    };
  }

  /** How far the profit of a plan that the search chose is overstated. */
  optimismOf(plan: readonly Placement[], random: Random): number {
    if (plan.length === 0) return 0;
    const candidates = candidatesOf(this.choices, this.bounds);
    return optimismOf(
      this.window.model,
      plan,
      (model) => this.tally(model),
      (tally) => improveCalendar(plan, candidates, this.bounds, tally, random),
      random,
    );
  }

  brokenByCurrent(spend: number): string[] {
    return brokenBy(this.currentSlots(), spend, this.request, this.bounds);
  }

  private currentSlots(): FoundDeal[] {
    const { past } = this.bare.history;
    return this.current.deals.map((deal) => ({ ...deal, start: deal.start - past, end: deal.end - past }));
  }

  private windowOn(shelf: Shelf): Window {
    return Window.overStores(shelf, shelf.history.past, this.request.periods + AFTER);
  }
}

/** The search treats the stores as one, so its plan may cost a little more than it reckons. */
const MOST_SEARCHES = 4;

export function calendarOf(shelf: Shelf, request: CalendarRequest, items: readonly number[], random: Random): Calendar {
  const planner = new Planner(shelf, request, items);
  const { bounds, choices } = planner;
  let [plan, budget] = [planner.planOf([]), bounds.budget];
  let placements: readonly Placement[] = [];
  for (let search = 0; search < MOST_SEARCHES; search++) {
    const tally = planner.tally();
    const searched = searchCalendar(choices, { ...bounds, budget }, tally, random);
    const found = planner.planOf(searched);
    const { spend } = planner.summaryOf(found);
    if (spend <= bounds.budget) {
      [plan, placements] = [found, searched];
      break;
    }
    budget -= 2 ** search * (spend - bounds.budget + 0.002 * bounds.budget);
  }
  const [best, current] = [planner.summaryOf(plan), planner.summaryOf(planner.current)];
  const broken = planner.brokenByCurrent(current.spend);
  const kept = broken.length === 0 && current.deals > 0 && current.profit[0] >= best.profit[0];
  const chosen = kept ? planner.current : plan;
  const deals = resultsOf(chosen.shelf, chosen.deals, true, random);
  const currentDeals = planner.current.deals.map(({ rows: _, ...deal }) => deal);
  const untried = items.filter((item) => !choices.some((choice) => choice.item === item));
  // The search could have chosen no deals, or a current plan within the bounds, so its choice is expected to earn no less.
  const lead = best.profit[0] - Math.max(0, broken.length === 0 ? current.profit[0] : 0);
  const optimism = kept ? 0 : clamp(planner.optimismOf(placements, random), 0, Math.max(0, lead));
  // One calendar's optimism is known only to within about its own size.
  const allowance = totalOf([exactly(optimism), totalOf([independentError(random)], optimism)]);
  const fair = { ...best, profit: less(best.profit, allowance) };
  return { bounds, items, deals, optimism, best: kept ? current : fair, current, currentDeals, untried, broken, kept };
}
