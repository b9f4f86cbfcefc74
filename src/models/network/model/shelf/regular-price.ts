// The price that an item would have had without its deals.
import { normalQuantile } from '../../../../numerics/distributions';
import { median } from '../../../../numerics/statistics';
import type { DealTerms } from './records';

/** In logs. A larger move is a deal or a step, and no noise. */
const SMALL_MOVE = 0.12;
/** Of a price that is rounded to a cent. */
const LEAST_NOISE = 0.002;
const SHORTEST_LEVEL = 3;

/** A cut of exactly the smallest size counts, though the price was rounded to a cent. */
export const dealRatio = ({ smallestCut }: Pick<DealTerms, 'smallestCut'>): number => 1 - 0.96 * smallestCut;

/** Fills every dip that is shorter than the window, and leaves steps as they are (a morphological closing). */
function closing(values: readonly number[], window: number): number[] {
  const width = Math.min(window, values.length);
  const peaks = values.slice(width - 1).map((_, first) => Math.max(...values.slice(first, first + width)));
  return values.map((_, i) => Math.min(...peaks.slice(Math.max(0, i - width + 1), i + 1)));
}

/** The standard deviation of a log price about its level, from its small moves. An average price paid has such noise. */
export function priceNoise(prices: ArrayLike<number>): number {
  const moves = Array.from(prices, (price, t) => Math.abs(Math.log(price / prices[t - 1]))).filter(
    (move) => move < SMALL_MOVE,
  );
  return median(moves) / (Math.SQRT2 * normalQuantile(0.75)) || 0;
}

/** Each price's level, between the steps that stand out from the noise (binary segmentation). */
function levelsOf(prices: readonly number[]): number[] {
  const { length } = prices;
  const penalty = 3 * Math.log(length) * Math.max(priceNoise(prices), LEAST_NOISE) ** 2;
  const sums = [0];
  for (const price of prices) sums.push(sums[sums.length - 1] + Math.log(price));
  const levels = [...prices];
  for (const waiting = [[0, length]]; waiting.length > 0;) {
    const [from, end] = waiting.pop() ?? [0, 0];
    let [step, most] = [0, penalty];
    // The first and last levels may run on beyond the data.
    for (let t = from + SHORTEST_LEVEL - Number(from === 0); t <= end - SHORTEST_LEVEL + Number(end === length); t++) {
      const rise = (sums[end] - sums[t]) / (end - t) - (sums[t] - sums[from]) / (t - from);
      const gain = (rise ** 2 * (t - from) * (end - t)) / (end - from);
      if (gain > most) [step, most] = [t, gain];
    }
    if (step > 0) waiting.push([from, step], [step, end]);
    else levels.fill(median(prices.slice(from, end)), from, end);
  }
  return levels;
}

/** For every period of one store, those without a price too. All NaN if none has one. */
export function regularPrices(
  prices: Float64Array,
  isSupported: (period: number) => boolean,
  terms: DealTerms,
): Float64Array {
  const ratio = dealRatio(terms);
  const priced = [...prices.keys()].filter((t) => prices[t] > 0);
  if (priced.length === 0) return prices.map(() => NaN);
  // However long a promotion runs, its price is not the regular one.
  const plain = priced.filter((t) => !isSupported(t));
  const candidates = plain.length >= priced.length / 10 ? plain : priced;
  const through = (regular: readonly number[]): Float64Array => {
    const levels = levelsOf(regular.map((t) => prices[t]));
    let next = 0;
    return prices.map((price, t) => {
      if (regular[next] === t) return levels[next++];
      const sides = levels.slice(Math.max(0, next - 1), next + 1);
      const [low, high] = [Math.min(...sides), Math.max(...sides)];
      // At a change of the regular price, a deal is a cut from the lower one that it is not above.
      return price * ratio > low ? high : low;
    });
  };
  const ceiling = closing(
    candidates.map((t) => prices[t]),
    terms.longest + 1,
  );
  const rough = through(candidates.filter((t, i) => prices[t] > ratio * ceiling[i]));
  // The ceiling rides on the noise's peaks, and so leaves out some regular prices.
  return through(candidates.filter((t) => prices[t] > ratio * rough[t]));
}
