// What a `demand` result keeps for `launch`: every product at its average, as under equation 9 of Hitsch (2006).
import * as z from 'zod';
import { type LogitMarket, raiseUtility, utilitiesOf, withProducts } from './market';
import { equilibrium, firmProfit, profitWithout } from './pricing';

export const floats = z.custom<Float64Array>((value) => value instanceof Float64Array);
export const integers = z.custom<Int32Array>((value) => value instanceof Int32Array);

const typicalMarket = z
  .object({
    /** Every product in the data. The next eight arrays follow this order. */
    products: z.array(z.string()),
    /** 1 for the products still on sale, which are the ones that compete. */
    onSale: integers,
    firms: integers,
    nests: integers,
    prices: floats,
    /** In retail terms: the maker's cost times 1 + `retailMarkup`. NaN where none explains the price. */
    costs: floats,
    /** The same with the user's own in their place, if any were given. Prices follow `costs`, and profits these. */
    actualCosts: floats.optional(),
    /** The average ξ of equation 22. */
    shocks: floats,
    /** The utility of one unit of those shocks, if that is not 1. */
    shockScale: z.number().positive().optional(),
    /** δ at that shock and price. */
    utilities: floats,
    /** A row for each characteristic in which tastes differ. */
    characteristics: floats,
    /** A row for each such characteristic, with a column for each consumer. */
    tastes: floats,
    slopes: floats,
    weights: floats,
    nesting: z.number(),
    retailMarkup: z.number().min(0),
    /** The standard error of the logarithm of the mean margin or, if larger, of a typical net profit; 0 where that is unknown. */
    marginError: z.number().min(0),
    /** Potential sales in a period, over all markets. Null where the spec gave no market size. */
    size: z.number().positive().nullable(),
    /** How many markets a period has, on average. */
    markets: z.number().positive(),
    /** What a period is called: "quarter". */
    unit: z.string(),
  })
  .refine(
    (one) =>
      [
        one.onSale,
        one.firms,
        one.nests,
        one.prices,
        one.costs,
        one.actualCosts ?? one.costs,
        one.shocks,
        one.utilities,
      ].every(({ length }) => length === one.products.length) &&
      one.slopes.length === one.weights.length &&
      one.characteristics.length * one.weights.length === one.tastes.length * one.products.length,
  );

export type TypicalMarket = z.infer<typeof typicalMarket>;

/** From the value of a `demand` result's state. Undefined if it holds none, as after a fit that failed. */
export function readTypicalMarket(state: unknown): TypicalMarket | undefined {
  return z.object({ typical: typicalMarket }).safeParse(state).data?.typical;
}

/** For each potential buyer in a period, and in the maker's money. All are NaN if prices do not settle. */
interface ProductProfit {
  /** On the shelf. */
  readonly price: number;
  readonly share: number;
  /** The product's own. */
  readonly profit: number;
  /** Equation 9: less what the firm's other products lose. */
  readonly netProfit: number;
}

/**
 * A product's profit as a function of its shock ξ, with all prices in equilibrium. With `twin`, it is a new product of
 * the same firm, characteristics and cost, and the one it copies stays. Each call starts from the last one's prices.
 */
export function profitByShock(
  typical: TypicalMarket,
  product: number,
  { twin = false } = {},
): (shock: number) => ProductProfit {
  const { onSale, characteristics, tastes, weights, retailMarkup } = typical;
  const all: LogitMarket = {
    ...typical,
    utilities: utilitiesOf(typical.utilities, characteristics, tastes, weights.length),
  };
  const members = [product, ...Array.from(onSale.keys()).filter((j) => onSale[j] === 1 && (twin || j !== product))];
  const [costs, actual] = [typical.costs, typical.actualCosts ?? typical.costs].map((each) =>
    Float64Array.from(members, (j) => each[j]),
  );
  const without = profitWithout(withProducts(all, members), costs, 0, undefined, actual);
  let start: Float64Array | undefined;
  return (shock) => {
    const market = withProducts(all, members);
    raiseUtility(market, 0, (typical.shockScale ?? 1) * (shock - typical.shocks[product]));
    const settled = equilibrium(market, costs, { start });
    start = settled?.prices;
    if (!settled) return { price: NaN, share: NaN, profit: NaN, netProfit: NaN };
    const [price, share] = [settled.prices[0], settled.choices.shares[0]];
    return {
      price,
      share,
      profit: (share * (price - actual[0])) / (1 + retailMarkup),
      netProfit: (firmProfit(settled, actual, market.firms[0]) - without) / (1 + retailMarkup),
    };
  };
}
