// What a survey's result keeps for what-ifs: the market, and the very draws that the run simulated it with.
import * as z from 'zod';
import type { State } from '../../../../report/report';
import type { ProductMarket } from '../../model/survey/products';
import type { Tastes } from '../../model/survey/tastes';

/** Lower versions are those of other choice models. */
export const MARKET_STATE = 100;

export interface SavedMarket {
  readonly market: ProductMarket;
  readonly tastes: Tastes;
  /** Whether the products are only a start for the What if tab, and not in the spec. */
  readonly unwritten: boolean;
}

const singles = z.custom<Float32Array>((value) => value instanceof Float32Array);
const numbers = z.array(z.number());
const level = z.object({
  name: z.string(),
  cells: z.array(z.string()),
  value: z.number(),
  cost: z.number().optional(),
});

const saved = z.object({
  market: z.object({
    space: z.object({
      attributes: z.array(
        z.object({
          name: z.string(),
          columns: z.array(z.object({ name: z.string(), numeric: z.boolean() })),
          scale: z.enum(['levels', 'quantity', 'steps']),
          levels: z.array(level).min(1),
        }),
      ),
      regressors: z.array(z.object({ formula: z.string(), level: z.string().optional() })),
      price: z.int(),
      untested: z.array(numbers),
    }),
    products: z.array(
      z.object({
        name: z.string(),
        profile: numbers,
        cost: z.number().optional(),
        ours: z.boolean(),
        isNew: z.boolean(),
      }),
    ),
    hasNone: z.boolean(),
    none: z.boolean(),
    buyers: z.number(),
    cost: z.string().optional(),
    without: z.array(z.string()),
  }),
  tastes: z.object({
    size: z.int(),
    draws: z.array(singles).min(2),
    weights: z.array(singles),
    point: z.boolean(),
    segments: z.array(z.object({ name: z.string(), membership: singles })),
  }),
  unwritten: z.boolean(),
});

export const marketState = (value: SavedMarket): State => ({ version: MARKET_STATE, value });

/** Undefined for a state that this version did not write. */
export function readMarketState({ version, value }: State): SavedMarket | undefined {
  const { data } = saved.safeParse(value);
  if (version !== MARKET_STATE || !data) return undefined;
  const { size, draws, weights } = data.tastes;
  const whole =
    size === data.market.space.regressors.length && draws.every((draw, i) => draw.length === size * weights[i]?.length);
  return whole ? data : undefined;
}
