// Firms that each set their products' prices for the most profit (Hitsch 2006, equations 7 to 9).
import { cholesky, solveCholesky } from '../numerics/cholesky';
import { groupsOf, type LogitMarket, MarketChoices, withProducts } from './market';

/** Relative changes in price at which the iteration stops. */
const [TOLERANCE, WARM_START_TOLERANCE] = [1e-10, 1e-6];
const MOST_STEPS = 5000;
/** Steps in which the change in prices must halve, where there are many consumers and so each step is slow. */
const PATIENCE = 40;
/** A price this many times the highest at the start has run away: some consumers would pay anything. */
const RUNAWAY = 1000;

/**
 * The costs at which the market's prices satisfy equation 8. They are NaN for a firm whose demand slopes upward in
 * some direction, since no cost explains its prices.
 */
export function impliedCosts(choices: MarketChoices): Float64Array {
  const { prices, firms } = choices.market;
  const costs = new Float64Array(prices.length).fill(NaN);
  for (const own of groupsOf(firms)) {
    const factor = cholesky(
      choices.slopesAmong(own).map((slope) => -slope),
      own.length,
    );
    if (!factor) continue;
    const margins = solveCholesky(
      factor,
      Float64Array.from(own, (j) => choices.shares[j]),
    );
    own.forEach((j, place) => (costs[j] = prices[j] - margins[place]));
  }
  return costs;
}

interface PriceEquilibrium {
  readonly prices: Float64Array;
  readonly choices: MarketChoices;
}

interface EquilibriumOptions {
  readonly start?: Float64Array;
  /** Products that are not free keep their `start`. */
  readonly free?: (product: number) => boolean;
  readonly tolerance?: number;
}

/**
 * Prices that satisfy equation 8, by the ζ-markup fixed point of Morrow and Skerlos (2011). Undefined if they do
 * not settle.
 */
export function equilibrium(
  market: LogitMarket,
  costs: Float64Array,
  { start = market.prices, free = () => true, tolerance = TOLERANCE }: EquilibriumOptions = {},
): PriceEquilibrium | undefined {
  const { nesting, nests } = market;
  const choices = new MarketChoices(market);
  const { probabilities, withinNest, weightedSlopes, shares, directSlopes } = choices;
  const consumers = weightedSlopes.length;
  const firms = groupsOf(market.firms).filter((own) => own.some(free));
  const firmNests = (nesting === 0 ? [] : firms).flatMap((own) =>
    groupsOf(own.map((j) => nests[j])).map((places) => places.map((place) => own[place])),
  );
  const prices = start.slice();
  const highest = prices.reduce((most, price) => Math.max(most, price), 0);
  const earned = new Float64Array(consumers);
  /** Γ·margins: what a product's lost buyers go on to spend with its firm. */
  const recaptured = new Float64Array(prices.length);

  function recapture(group: readonly number[], given: Float64Array, factor: number): void {
    earned.fill(0);
    for (const k of group) {
      const margin = factor * (prices[k] - costs[k]);
      for (let i = 0, at = k * consumers; i < consumers; i++) earned[i] += margin * given[at + i];
    }
    for (let i = 0; i < consumers; i++) earned[i] *= weightedSlopes[i];
    for (const j of group) {
      let sum = 0;
      for (let i = 0, at = j * consumers; i < consumers; i++) sum += probabilities[at + i] * earned[i];
      recaptured[j] += sum;
    }
  }

  const moving = firms.flat().filter(free);
  let [least, reached] = [Infinity, 0];
  for (let step = 0; step < MOST_STEPS && step - reached < (consumers > 1 ? PATIENCE : MOST_STEPS); step++) {
    if (step > 0 || start !== market.prices) choices.moveTo(prices);
    recaptured.fill(0);
    for (const own of firms) recapture(own, probabilities, 1);
    for (const own of firmNests) recapture(own, withinNest, nesting / (1 - nesting));
    let largest = 0;
    for (const j of moving) {
      const next = costs[j] + (recaptured[j] - shares[j]) / directSlopes[j];
      if (!(directSlopes[j] < 0 && Math.abs(next) < RUNAWAY * highest)) return undefined;
      largest = Math.max(largest, Math.abs(next / prices[j] - 1));
      prices[j] = next;
    }
    if (largest < tolerance) return { prices, choices };
    if (largest < least / 2) [least, reached] = [largest, step];
  }
  return undefined;
}

/** Equation 7, for each potential buyer. */
export function firmProfit({ prices, choices }: PriceEquilibrium, costs: Float64Array, firm: number): number {
  const { firms } = choices.market;
  return choices.shares.reduce((sum, share, j) => (firms[j] === firm ? sum + share * (prices[j] - costs[j]) : sum), 0);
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
  const others = Array.from(costs.keys()).filter((j) => j !== product);
  if (!others.some((j) => market.firms[j] === firm)) return 0;
  const left = Float64Array.from(others, (j) => costs[j]);
  const start = starts?.get(product);
  const settled = equilibrium(withProducts(market, others), left, start && { start, tolerance: WARM_START_TOLERANCE });
  if (settled && !start) starts?.set(product, settled.prices);
  return settled
    ? firmProfit(
        settled,
        Float64Array.from(others, (j) => actual[j]),
        firm,
      )
    : NaN;
}
