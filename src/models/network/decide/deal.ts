// A deal's outcome, and what can be said of a deal before it is worked out.
import type { Interval } from '../../../inference/mcmc/diagnostics';
import type { Assortment, Deal, Move } from '../model/deal-model';

/** Changes against no deal. `during` and `after` are the deal's own categories', and `brand` is part of `others`. */
export const MEASURES = ['during', 'after', 'others', 'brand', 'total', 'revenue', 'profit'] as const;
/** Where a supplier takes part. The funding is within the profit, and the supplier's figure is net of it. */
export const SUPPLIER_MEASURES = ['funding', 'brandProfit', 'supplierRevenue', 'supplierProfit'] as const;
export type DealMeasure = (typeof MEASURES)[number] | (typeof SUPPLIER_MEASURES)[number];

/** Every figure is NaN if the deal is not `known`. */
export interface DealOutcome {
  readonly deal: Deal;
  readonly known: boolean;
  readonly totals: Readonly<Record<(typeof MEASURES)[number], Interval> & Partial<Record<DealMeasure, Interval>>>;
  /** Within the profit. */
  readonly fixedCost: number;
  readonly moves: readonly {
    /** Of the category's own sales while it runs, as a fraction. */
    readonly lift: Interval;
    /** The lift at which its own profit while it runs is unchanged. NaN if it sells at a loss. */
    readonly breakEvenLift: number;
  }[];
  /** For each category: its change in sales in all, and as a fraction in each period. */
  readonly categories: readonly { readonly total: Interval; readonly path: readonly Interval[] }[];
}

/** The deal that compares categories: a period of its usual price cut or, with no price, of the first promotion. */
export function standardDeal({ levers, categories }: Assortment, category: number): Deal {
  const { usualCut } = categories[category];
  const changes = levers.map(({ role, rise }, lever) => (lever > 0 ? 0 : role === 'price' ? -usualCut : rise));
  return { name: '', moves: [{ category, changes, start: 0, periods: 1 }], lasting: false };
}

/** The levers that a move takes further than the data ever did, by more than a twentieth. */
export function beyondData({ categories }: Assortment, { category, changes }: Move): number[] {
  const { seen } = categories[category];
  return [...changes.keys()].filter((i) => changes[i] < 1.05 * seen[i].lowest || changes[i] > 1.05 * seen[i].highest);
}

export const priceChangeOf = ({ levers }: Assortment, { changes }: Move): number =>
  levers[0].role === 'price' ? changes[0] : 0;
