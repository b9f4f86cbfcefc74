// The categories that a deal can be on, and the elasticities' regressions. They are saved, so their keys must never change.
import * as z from 'zod';

/** The periods are saved in this many consecutive blocks, each with its influence on every coefficient. */
export const BLOCKS = 52;

/** Summed over stores. Price and cost are those of a unit, and are zero where the data have none. */
const trade = z.object({ sales: z.number(), price: z.number(), cost: z.number() });

const category = z.object({
  name: z.string(),
  brand: z.string().optional(),
  /** An average period of the last year, and one in which the category had no deal of its own. */
  usual: trade,
  regular: trade,
  /** The fraction off its regular price about which the data say most. */
  usualCut: z.number(),
  /** For each lever, how far it has gone below and above its regular value: as a fraction, for price. */
  seen: z.array(z.object({ lowest: z.number(), highest: z.number() })),
});

export const market = z.object({
  unit: z.string(),
  hasCost: z.boolean(),
  /** Price, if there is one, and then the promotions. */
  levers: z.array(z.object({ name: z.string(), role: z.enum(['price', 'promotion']), rise: z.number() })),
  categories: z.array(category),
  lags: z.int().min(1),
  /**
   * For each category's log sales: by source, the estimates and then each block's influence on them. Those are of the
   * category's own past sales, and then of each of the source's levers at lags from 0. See `slotOf`.
   */
  terms: z.array(z.custom<Float32Array>((value) => value instanceof Float32Array)),
  /** By source and lever, the fewest degrees of freedom of any of its effects. Zero where one is unknown. */
  degrees: z.array(z.array(z.number())),
});

export type DealModel = z.infer<typeof market>;
export type CategoryBaseline = z.infer<typeof category>;
export const assortment = market.pick({ unit: true, hasCost: true, levers: true, categories: true });
export type Assortment = z.infer<typeof assortment>;

export const slotOf = (lags: number, lever: number, lag: number): number => lags + lever * (lags + 1) + lag;

export const LONGEST_DEAL = 26;

export const PRICE_CHANGES = { min: -0.9, max: 1 };

/** One category's part in a deal. */
export interface Move {
  readonly category: number;
  /** For each lever: a fraction for price, and a rise in its own units for a promotion. */
  readonly changes: readonly number[];
  /** Its first period, from 0. */
  readonly start: number;
  readonly periods: number;
  /** For a unit. By default, as in the category's past deals. */
  readonly funding?: number;
}

export interface Deal {
  readonly name: string;
  readonly moves: readonly Move[];
  /** New regular prices, which stay. They are counted once the shelf has settled. */
  readonly lasting: boolean;
}
