// The deals that a calendar may choose from, and the bounds that it must keep.
import { clamp } from '../../../../common/numbers';
import { median, quantile } from '../../../../numerics/statistics';
import type { CalendarRequest } from '../../model/problem';
import { findDeals, type FoundDeal, supportOf } from '../find-deals';
import type { Shelf } from '../shelf';

/** A kind of support counts as seen from this many periods. */
const FEWEST_SEEN = 3;
const DEPTH_STEP = 0.05;
/** A depth this near to one that is allowed counts as it. */
const NEAR = 0.015;

/** What an item can be put on deal at. `supports` are on the scale of an `Offer`. */
export interface Choice {
  readonly item: number;
  readonly depth: number;
  readonly supports: readonly number[];
}

/** A deal's place among the calendar's periods, from 0. */
export interface Slot {
  readonly item: number;
  readonly start: number;
  readonly end: number;
}

export interface Bounds {
  readonly periods: number;
  /** By item. One that is not planned may have no deals. */
  readonly deals: readonly number[];
  readonly lengths: readonly { readonly from: number; readonly to: number }[];
  /** The first period that leaves a gap after its last deal. */
  readonly earliest: readonly number[];
  readonly gap: number;
  readonly atOnce: number;
  readonly apart: readonly (readonly number[])[];
  readonly budget: number;
  /** For each promotion, the most periods that it may run for, added up over the items. */
  readonly supports: readonly number[];
}

/** The deals of each past period, taken singly. */
function seenOf({ items, history: { span, past } }: Shelf, item: number): FoundDeal[] {
  return Array.from({ length: past }, (_, t) => findDeals(items[item], item, span, t, t + 1)).flat();
}

/** With each kind of support that it has had, round depths within the range that it has had with that support. */
export function choicesOf(shelf: Shelf, item: number, { depths }: CalendarRequest): Choice[] {
  const { offer, dealt } = shelf.items[item];
  const kinds = new Map<string, FoundDeal[]>();
  for (const deal of seenOf(shelf, item))
    kinds.set(supportOf(deal).join(), [...(kinds.get(supportOf(deal).join()) ?? []), deal]);
  return [...kinds.values()]
    .filter(({ length }) => length >= FEWEST_SEEN)
    .flatMap((deals) => {
      const rows = deals.flatMap((deal) => deal.rows);
      const supports = offer.promotions.map((values, i) =>
        supportOf(deals[0]).includes(i)
          ? median(rows.filter((row) => dealt[row] & (2 << i)).map((row) => values[row]))
          : 0,
      );
      const cuts = deals.map(({ depth }) => depth).filter((depth) => depth >= shelf.terms.smallestCut - NEAR);
      const [least, most] = (depths ? [0, 1] : [0.05, 0.95]).map((share) => quantile(cuts, share));
      const round = Array.from({ length: 1 / DEPTH_STEP }, (_, i) => clamp(i * DEPTH_STEP, least, most));
      const offered = depths ?? [...round, ...(deals.length - cuts.length >= FEWEST_SEEN ? [0] : [])];
      const isSeen = (depth: number): boolean =>
        depth === 0
          ? supports.some(Boolean) && deals.length > cuts.length
          : depth >= least - NEAR && depth <= most + NEAR;
      const distinct = new Set(offered.map((depth) => (depths ? depth : Math.round(100 * depth) / 100)));
      return [...distinct].filter(isSeen).map((depth) => ({ item, depth, supports }));
    });
}

function mostAtOnce(slots: readonly Slot[]): number {
  const runningAt = (t: number): number =>
    new Set(slots.filter(({ start, end }) => start <= t && t < end).map(({ item }) => item)).size;
  return Math.max(0, ...[...new Set(slots.map(({ start }) => start))].map(runningAt));
}

/** Support that seemed free would go with every deal, so unless it has a cost there is only as much as there has been. */
function mostSupport(shelf: Shelf, { periods, pricesSupport }: CalendarRequest, planned: readonly number[]): number[] {
  const { span, past, year, stores } = shelf.history;
  const recent = Math.min(past, year);
  return shelf.history.scales.map((_, i) => {
    const usedIn = (from: number, end: number): number =>
      planned
        .flatMap((item) => findDeals(shelf.items[item], item, span, from, end))
        .reduce((total, { rows, supports }) => total + (supports[i] * rows.length) / stores, 0);
    const most = Math.max((usedIn(past - recent, past) * periods) / recent, usedIn(past, past + periods));
    return pricesSupport ? Infinity : Math.ceil(most - 1e-9);
  });
}

/** What the spec leaves open is bounded by what has been done. `current` are the current plan's deals. */
export function boundsOf(
  shelf: Shelf,
  request: CalendarRequest,
  planned: readonly number[],
  current: readonly Slot[],
): Bounds {
  const { span, past, year } = shelf.history;
  const { periods, gap, apart, budget = Infinity } = request;
  const before = shelf.items.map((own, item) => (planned.includes(item) ? findDeals(own, item, span, 0, past) : []));
  const recent = Math.min(past, year);
  return {
    periods,
    deals: before.map((deals, item) => {
      const inStores = deals
        .filter(({ start }) => start >= past - recent)
        .reduce((total, { stores }) => total + stores.length, 0);
      const usual = Math.ceil((inStores / shelf.history.stores / recent) * periods);
      return planned.includes(item) ? (request.deals ?? Math.max(1, usual)) : 0;
    }),
    lengths: before.map((deals) => {
      const usual =
        Math.round(
          quantile(
            deals.map(({ start, end }) => end - start),
            0.75,
          ),
        ) || 1;
      return request.length ?? { from: 1, to: Math.min(shelf.terms.longest, usual) };
    }),
    earliest: before.map((deals) => {
      const wide = deals.filter(({ stores }) => 2 * stores.length > shelf.history.stores);
      return Math.max(0, ...wide.map(({ end }) => end + gap - past));
    }),
    gap,
    atOnce: request.atOnce ?? Math.max(1, mostAtOnce(before.flat()), mostAtOnce(current)),
    apart,
    budget,
    supports: mostSupport(shelf, request, planned),
  };
}

/** Whether two deals may not both run. */
export function clash({ gap, apart }: Bounds, one: Slot, other: Slot): boolean {
  const between = Math.max(one.start - other.end, other.start - one.end);
  if (one.item === other.item) return between < gap;
  return between < 0 && apart.some((group) => group.includes(one.item) && group.includes(other.item));
}

/**
 * The settings that the current plan breaks. A bound that the spec leaves open is one that any current plan keeps, but for
 * the gap. `spend` is what the plan costs.
 */
export function brokenBy(
  plan: readonly (Slot & { depth: number })[],
  spend: number,
  request: CalendarRequest,
  bounds: Bounds,
): string[] {
  const { deals = Infinity, length = { from: 1, to: Infinity }, depths } = request;
  const clashes = (sameItem: boolean): boolean =>
    plan.some((one, i) =>
      plan.slice(0, i).some((other) => (one.item === other.item) === sameItem && clash(bounds, one, other)),
    );
  const broken = {
    deals: plan.some(({ item }) => plan.filter((other) => other.item === item).length > deals),
    gap: clashes(true) || plan.some(({ item, start }) => start > 0 && start < bounds.earliest[item]),
    length: plan.some(
      ({ start, end }) => end - start > length.to || (end - start < length.from && start > 0 && end < bounds.periods),
    ),
    depths:
      depths !== undefined && plan.some(({ depth }) => depths.every((allowed) => Math.abs(allowed - depth) > NEAR)),
    atOnce: mostAtOnce(plan) > bounds.atOnce,
    apart: clashes(false),
    budget: spend > bounds.budget,
  };
  return Object.entries(broken).flatMap(([setting, isBroken]) => (isBroken ? [setting] : []));
}
