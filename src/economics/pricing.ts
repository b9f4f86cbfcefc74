// Firms that each set their products' prices for the most profit (Hitsch 2006, equations 7 to 9).
import { type LogitMarket, MarketChoices } from './market';

/** Relative changes in price at which the iteration stops. */
const TOLERANCE = 1e-10;
/** The same for a product's net profit, and for the ends of its interval. */
const [NET_TOLERANCE, WARM_START_TOLERANCE] = [1e-8, 5e-6];

interface PriceEquilibrium {
  readonly prices: Float64Array;
  readonly choices: MarketChoices;
}

interface EquilibriumOptions {
  readonly start?: Float64Array;
  /** Products that are not free keep their `start`. */
  readonly free?: (product: number) => boolean;
  readonly tolerance?: number;
  /** A product to take off the market. */
  readonly without?: number;
}

/**
 * Prices that satisfy equation 8, by the ζ-markup fixed point of Morrow and Skerlos (2011). Undefined if they do
 * not settle.
 */
export function equilibrium(
  market: LogitMarket,
  costs: Float64Array,
  { start = market.prices, free = () => true, tolerance = TOLERANCE, without }: EquilibriumOptions = {},
): PriceEquilibrium | undefined {
  const choices = new MarketChoices(market, without).moveTo(start);
  const prices = choices.settle(costs, free, tolerance);
  return prices && { prices, choices };
}

/** Equation 7, for each potential buyer. */
export function firmProfit({ prices, choices }: PriceEquilibrium, costs: Float64Array, firm: number): number {
  const { shares, market } = choices;
  let profit = 0;
  for (let j = 0; j < shares.length; j++) if (market.firms[j] === firm) profit += shares[j] * (prices[j] - costs[j]);
  return profit;
}

/**
 * What a product's firm would earn without it, all prices set anew. NaN if they do not settle. `starts` keeps each
 * product's first answer, from which those under nearby parameters are found quickly, if less exactly. Prices are set by
 * `costs`, and profit is reckoned at `actual` ones.
 */
export function profitWithout(
  market: LogitMarket,
  costs: Float64Array,
  product: number,
  starts?: Map<number, Float64Array>,
  actual = costs,
): number {
  const firm = market.firms[product];
  if (!market.firms.some((other, j) => other === firm && j !== product)) return 0;
  const start = starts?.get(product);
  const tolerance = start ? WARM_START_TOLERANCE : starts ? NET_TOLERANCE : TOLERANCE;
  const settled = equilibrium(market, costs, { without: product, start, tolerance });
  if (settled && !start) starts?.set(product, settled.prices);
  return settled ? firmProfit(settled, actual, firm) : NaN;
}
