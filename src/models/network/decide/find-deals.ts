// Groups the rows in which an item was on deal into deals.
import { mean } from '../../../numerics/statistics';
import type { ShelfItem } from './shelf';

/** A change in depth of more than this starts another deal, and so does new support. */
const NEW_DEPTH = 0.05;

export interface FoundDeal {
  readonly item: number;
  readonly start: number;
  readonly end: number;
  readonly stores: readonly number[];
  readonly rows: readonly number[];
  /** As a fraction of the regular price. */
  readonly depth: number;
  /** For each promotion, the share of the rows that have it. */
  readonly supports: readonly number[];
}

type Dealt = Pick<ShelfItem, 'offer' | 'dealt' | 'sales'>;

function termsIn({ offer, dealt }: Dealt, rows: readonly number[]): Pick<FoundDeal, 'depth' | 'supports'> {
  return {
    depth: mean(rows.map((row) => (dealt[row] & 1 ? -Math.expm1(offer.price[row] - offer.regular[row]) : 0))),
    supports: offer.promotions.map((_, i) => mean(rows.map((row) => Number(Boolean(dealt[row] & (2 << i)))))),
  };
}

/** The promotions that most of a deal's rows have. */
export const supportOf = ({ supports }: Pick<FoundDeal, 'supports'>): number[] =>
  [...supports.keys()].filter((i) => supports[i] >= 0.5);

/**
 * In a period in which most stores have the item on deal, that is one deal. Otherwise a store's deal runs on by itself, and
 * those that start together are one.
 */
export function findDeals(own: Dealt, item: number, span: number, from: number, end: number): FoundDeal[] {
  const groups: number[][] = [];
  const groupOf = new Map<number, number[]>();
  const continues = (earlier: readonly number[], later: readonly number[]): boolean => {
    const [before, now] = [termsIn(own, earlier), termsIn(own, later)];
    return Math.abs(now.depth - before.depth) <= NEW_DEPTH && supportOf(now).every((i) => before.supports[i] >= 0.5);
  };
  let wide: number[] | undefined;
  for (let t = from; t < end; t++) {
    const selling: number[] = [];
    for (let row = t; row < own.sales.length; row += span) if (own.sales[row] > 0) selling.push(row);
    const rows = selling.filter((row) => own.dealt[row]);
    const isWide = 2 * rows.length > selling.length;
    const running = isWide && wide && continues(wide, rows) ? groupOf.get(wide[0]) : undefined;
    const fresh: number[] = [];
    for (const row of rows) {
      const earlier = isWide
        ? running
        : groupOf.has(row - 1) && continues([row - 1], [row])
          ? groupOf.get(row - 1)
          : undefined;
      groupOf.set(row, earlier ?? fresh);
      (earlier ?? fresh).push(row);
    }
    if (fresh.length > 0) groups.push(fresh);
    wide = isWide ? rows : undefined;
  }
  return groups.map((rows) => ({
    item,
    start: rows[0] % span,
    end: (rows[rows.length - 1] % span) + 1,
    stores: [...new Set(rows.map((row) => Math.floor(row / span)))].sort((a, b) => a - b),
    rows,
    ...termsIn(own, rows),
  }));
}
