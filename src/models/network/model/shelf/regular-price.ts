// The price that an item would have had without its deals.
import { mean, median } from '../../../../numerics/statistics';
import type { DealTerms } from './records';

/** How many regular prices on each side stand for a period's. */
const NEIGHBOURS = 3;

/** A cut of exactly the smallest size counts, though the price was rounded to a cent. */
export const dealRatio = ({ smallestCut }: Pick<DealTerms, 'smallestCut'>): number => 1 - 0.96 * smallestCut;

/** Fills every dip that is shorter than the window, and leaves steps as they are (a morphological closing). */
function closing(values: readonly number[], window: number): number[] {
  const width = Math.min(window, values.length);
  const peaks = values.slice(width - 1).map((_, first) => Math.max(...values.slice(first, first + width)));
  return values.map((_, i) => Math.min(...peaks.slice(Math.max(0, i - width + 1), i + 1)));
}

/** For every period of one store, those without a price too. All NaN if none has one. */
export function regularPrices(
  prices: Float64Array,
  isSupported: (period: number) => boolean,
  terms: DealTerms,
): Float64Array {
  const ratio = dealRatio(terms);
  const priced = [...prices.keys()].filter((t) => prices[t] > 0);
  // However long a promotion runs, its price is not the regular one.
  const plain = priced.filter((t) => !isSupported(t));
  const candidates = plain.length >= Math.max(1, priced.length / 10) ? plain : priced;
  const ceiling = closing(
    candidates.map((t) => prices[t]),
    terms.longest + 1,
  );
  const regular = candidates.filter((t, i) => prices[t] > ratio * ceiling[i]);
  const levels = regular.map((t, i) => {
    const near = regular.slice(Math.max(0, i - NEIGHBOURS), i + NEIGHBOURS + 1).map((other) => prices[other]);
    return median(near.filter((price) => Math.min(price / prices[t], prices[t] / price) > ratio));
  });
  let next = 0;
  return prices.map((price, t) => {
    if (regular[next] === t) return levels[next++];
    const sides = levels.slice(Math.max(0, next - 1), next + 1);
    const [low, high] = [Math.min(...sides), Math.max(...sides)];
    if (sides.length === 0) return NaN;
    // At a change of the regular price, a deal is a cut from the lower one that it is not above.
    return low > ratio * high ? mean(sides) : price * ratio > low ? high : low;
  });
}
