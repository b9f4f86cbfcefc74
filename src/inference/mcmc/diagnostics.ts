// Convergence diagnostics (Vehtari, Gelman, Simpson, Carpenter and Bürkner 2021). Draws lie chain after chain.
import { pickedCodes } from '../../common/arrays';
import { normalQuantile } from '../../numerics/distributions';
import { mean, quantileOfSorted, standardDeviation, variance } from '../../numerics/statistics';

export const RHAT_TARGET = 1.01;
export const ESS_TARGET = 400;

/** A mean and its 90% interval. */
export interface Interval {
  readonly estimate: number;
  readonly lower: number;
  readonly upper: number;
}

/** For a constant, the diagnostics are NaN. With a draw that is not finite, R-hat is infinite and the ESS zero. */
export interface Diagnosis extends Interval {
  readonly sd: number;
  readonly rhat: number;
  /** The smaller of `essBulk` and `essTail`. */
  readonly ess: number;
  readonly essBulk: number;
  readonly essTail: number;
  /** The Monte Carlo standard error of `estimate`. */
  readonly mcse: number;
}

function intervalOfSorted(sorted: Float64Array): Interval {
  const estimate = mean(sorted);
  if (!Number.isFinite(estimate)) return { estimate: NaN, lower: NaN, upper: NaN };
  const [lower, upper] = [quantileOfSorted(sorted, 0.05), quantileOfSorted(sorted, 0.95)];
  return { estimate: sorted[0] === sorted[sorted.length - 1] ? sorted[0] : estimate, lower, upper };
}

export function intervalOf(draws: ArrayLike<number>): Interval {
  return intervalOfSorted(Float64Array.from(draws).sort());
}

/** How many times as long the chains must be, roughly, to meet both targets. At most 1 where they are met. */
export function shortfall({ rhat, ess }: Pick<Diagnosis, 'rhat' | 'ess'>): number {
  return Number.isNaN(rhat) ? 0 : Math.max((rhat - 1) / (RHAT_TARGET - 1), ESS_TARGET / ess);
}

/** Takes each piece's mean out of `values`, and gives the variance within pieces and that of all the draws. */
function centre(values: Float64Array, pieces: number): { within: number; total: number } {
  const length = values.length / pieces;
  const means = new Float64Array(pieces);
  let squares = 0;
  for (let piece = 0; piece < pieces; piece++) {
    const own = values.subarray(piece * length, (piece + 1) * length);
    const middle = (means[piece] = mean(own));
    for (let i = 0; i < length; i++) {
      const rest = (own[i] -= middle);
      squares += rest * rest;
    }
  }
  return { within: squares / (pieces * (length - 1)), total: squares / values.length + variance(means) };
}

/** Geyer's initial monotone sequence. It mostly ends within a few lags, so direct sums beat a Fourier transform. */
function rhatAndEss(values: Float64Array, pieces: number): { rhat: number; ess: number } {
  const length = values.length / pieces;
  const { within, total } = centre(values, pieces);
  if (total === 0) return { rhat: 1, ess: values.length };
  const correlationAt = (lag: number): number => {
    let products = 0;
    for (let start = 0; start < values.length; start += length)
      for (let i = start + lag, end = start + length; i < end; i++) products += values[i] * values[i - lag];
    return 1 - (within - products / values.length) / total;
  };
  let even = 1;
  let pair = even + correlationAt(1);
  let smallest = Infinity;
  let autocorrelationTime = -1;
  for (let lag = 2; lag < length - 2 && pair > 0; lag += 2) {
    smallest = Math.min(smallest, pair);
    autocorrelationTime += 2 * smallest;
    even = correlationAt(lag);
    pair = even + correlationAt(lag + 1);
  }
  if (even > 0 || pair >= 0) autocorrelationTime += even;
  return {
    rhat: Math.sqrt(total / within),
    ess: values.length / Math.max(autocorrelationTime, 1 / Math.log10(values.length)),
  };
}

/** Where each value first stands among the sorted ones. The search has no branch, which random draws would mispredict. */
function placesOf(values: Float64Array, sorted: Float64Array): Int32Array {
  const places = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    let low = 0;
    for (let left = sorted.length; left > 1; left -= left >> 1)
      low += (left >> 1) & -Number(sorted[low + (left >> 1) - 1] < values[i]);
    places[i] = low;
  }
  return places;
}

/** The rank from 0 of each of some sorted values, doubled so that the average rank of ties is whole. */
function ranksOfSorted(sorted: Float64Array): Int32Array {
  const ranks = new Int32Array(sorted.length);
  for (let first = 0, last = 0; first < sorted.length; first = ++last) {
    while (last + 1 < sorted.length && sorted[last + 1] === sorted[first]) last++;
    for (let i = first; i <= last; i++) ranks[i] = first + last;
  }
  return ranks;
}

/** The same for their distances from a point. Walking inwards from both ends sorts those. */
function ranksOfFolded(sorted: Float64Array, middle: number): Int32Array {
  const [distances, places] = [new Float64Array(sorted.length), new Int32Array(sorted.length)];
  for (let low = 0, high = sorted.length - 1; low <= high;) {
    const place = high - low;
    const from = Math.abs(sorted[low] - middle) > Math.abs(sorted[high] - middle) ? low++ : high--;
    distances[place] = Math.abs(sorted[from] - middle);
    places[from] = place;
  }
  return pickedCodes(ranksOfSorted(distances), places);
}

/** Each value's rank from 0, doubled so that the average rank of ties is whole. */
export function doubledRanks(values: Float64Array): Int32Array {
  const sorted = values.slice().sort();
  return pickedCodes(ranksOfSorted(sorted), placesOf(values, sorted));
}

let scores = new Float64Array(0);

/** Of the values in these places, given each place's doubled rank. */
function normalScores(ranks: Int32Array, places: Int32Array): Float64Array {
  const count = places.length;
  // Thousands of quantities share one table, half of which only ties need.
  if (scores.length !== 2 * count) scores = new Float64Array(2 * count).fill(NaN);
  const found = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const rank = ranks[places[i]];
    if (Number.isNaN(scores[rank])) scores[rank] = normalQuantile((rank / 2 + 5 / 8) / (count + 1 / 4));
    found[i] = scores[rank];
  }
  return found;
}

function flagsUpTo(limit: number, values: Float64Array): Float64Array {
  const flags = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) flags[i] = Number(values[i] <= limit);
  return flags;
}

/** Leaves out the middle draw of each chain, so that its halves are equally long. `all` are the draws in order. */
function evenLengthChains(draws: Float64Array, all: Float64Array, chains: number): [Float64Array, Float64Array] {
  const length = draws.length / chains;
  if (length % 2 === 0) return [draws, all];
  const [values, sorted] = [draws.slice(), all.slice()];
  for (let chain = chains - 1; chain >= 0; chain--) {
    const middle = chain * length + (length >> 1);
    const place = sorted.indexOf(draws[middle]);
    values.copyWithin(middle, middle + 1);
    sorted.copyWithin(place, place + 1);
  }
  return [values.subarray(0, -chains), sorted.subarray(0, -chains)];
}

export function diagnose(draws: Float64Array, chains: number): Diagnosis {
  const all = draws.slice().sort();
  const interval = intervalOfSorted(all);
  const sd = standardDeviation(draws);
  if (Number.isNaN(interval.estimate) || draws.length < 8 * chains)
    return { ...interval, sd, rhat: Infinity, ess: 0, essBulk: 0, essTail: 0, mcse: NaN };
  if (all[0] === all[all.length - 1])
    return { ...interval, sd: 0, rhat: NaN, ess: NaN, essBulk: NaN, essTail: NaN, mcse: NaN };

  const pieces = 2 * chains;
  const [values, sorted] = evenLengthChains(draws, all, chains);
  const places = placesOf(values, sorted);
  const bulk = rhatAndEss(normalScores(ranksOfSorted(sorted), places), pieces);
  const folded = centre(normalScores(ranksOfFolded(sorted, quantileOfSorted(sorted, 0.5)), places), pieces);
  const essBelow = (limit: number): number => rhatAndEss(flagsUpTo(limit, values), pieces).ess;
  const essTail = Math.min(essBelow(interval.lower), essBelow(interval.upper));
  return {
    ...interval,
    sd,
    rhat: Math.max(bulk.rhat, folded.total === 0 ? 1 : Math.sqrt(folded.total / folded.within)),
    ess: Math.min(bulk.ess, essTail),
    essBulk: bulk.ess,
    essTail,
    mcse: sd / Math.sqrt(rhatAndEss(values.slice(), pieces).ess),
  };
}
