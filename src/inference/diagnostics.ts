// Convergence diagnostics (Vehtari, Gelman, Simpson, Carpenter and Bürkner 2021). Draws lie chain after chain.
import { normalQuantile } from '../numerics/distributions';
import { mean, quantileOfSorted, standardDeviation, variance } from '../numerics/statistics';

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
function mixingOf(values: Float64Array, pieces: number): { rhat: number; ess: number } {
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
  let time = -1;
  for (let lag = 2; lag < length - 2 && pair > 0; lag += 2) {
    smallest = Math.min(smallest, pair);
    time += 2 * smallest;
    even = correlationAt(lag);
    pair = even + correlationAt(lag + 1);
  }
  if (even > 0 || pair >= 0) time += even;
  return { rhat: Math.sqrt(total / within), ess: values.length / Math.max(time, 1 / Math.log10(values.length)) };
}

/** Each value's rank from 0, doubled so that the average rank of ties is whole. */
export function doubledRanks(values: Float64Array, sorted: Float64Array = values.slice().sort()): Int32Array {
  const count = values.length;
  const lastTie = new Int32Array(count);
  for (let i = count - 1; i >= 0; i--) lastTie[i] = i + 1 < count && sorted[i] === sorted[i + 1] ? lastTie[i + 1] : i;
  const ranks = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    let low = 0;
    for (let high = count - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (sorted[middle] < values[i]) low = middle + 1;
      else high = middle;
    }
    ranks[i] = low + lastTie[low];
  }
  return ranks;
}

let scores = new Float64Array(0);

function normalScores(values: Float64Array, sorted?: Float64Array): Float64Array {
  const count = values.length;
  // Thousands of quantities share one table.
  if (scores.length !== 2 * count)
    scores = new Float64Array(2 * count).map((_, rank) => normalQuantile((rank / 2 + 5 / 8) / (count + 1 / 4)));
  const ranks = doubledRanks(values, sorted);
  return values.map((_, i) => scores[ranks[i]]);
}

/** Leaves out the middle draw of each chain, so that its halves are equally long. */
function evenChains(draws: Float64Array, chains: number): Float64Array {
  const length = draws.length / chains;
  return length % 2 === 0 ? draws : draws.filter((_, i) => i % length !== length >> 1);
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
  const values = evenChains(draws, chains);
  const sorted = values === draws ? all : values.slice().sort();
  const bulk = mixingOf(normalScores(values, sorted), pieces);
  const median = quantileOfSorted(sorted, 0.5);
  const folded = centre(normalScores(values.map((value) => Math.abs(value - median))), pieces);
  const essBelow = (limit: number): number => {
    const below = values.map((value) => (value <= limit ? 1 : 0));
    return mixingOf(below, pieces).ess;
  };
  const essTail = Math.min(essBelow(interval.lower), essBelow(interval.upper));
  return {
    ...interval,
    sd,
    rhat: Math.max(bulk.rhat, folded.total === 0 ? 1 : Math.sqrt(folded.total / folded.within)),
    ess: Math.min(bulk.ess, essTail),
    essBulk: bulk.ess,
    essTail,
    mcse: sd / Math.sqrt(mixingOf(values.slice(), pieces).ess),
  };
}
