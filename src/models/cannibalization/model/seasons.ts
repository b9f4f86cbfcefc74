// The shapes that a season is made of: smooth waves for each product, and sharp peaks that the market shares.
import { type FourierTerm, fourierTerms } from '../../../components/seasonality';
import { mean, variance } from '../../../numerics/statistics';
import { known, meanKnown } from './market';

const MOST_HARMONICS = 6;

export const wavesOf = (cycle: number, length: number): FourierTerm[] => fourierTerms(cycle, MOST_HARMONICS, length);

/**
 * What is too sharp for the waves, such as the week before Christmas: the products' average distance from a moving
 * mean at each time of year, kept as far as it recurs from year to year. Undefined where nothing does.
 */
export function peaksOf(series: readonly Float64Array[], year: number): Float64Array | undefined {
  if (year <= 2 * MOST_HARMONICS + 1.1) return undefined;
  const halfWindow = Math.round(year / MOST_HARMONICS / 2);
  const sharp = series[0].map((_, t) =>
    meanKnown(Float64Array.from(series, (values) => values[t] - meanKnown(values, t - halfWindow, t + halfWindow + 1))),
  );
  const sameTime = (t: number): Float64Array => {
    const found: number[] = [];
    for (let years = -Math.ceil(t / year); years * year < sharp.length - t; years++)
      found.push(sharp[Math.round(t + years * year)] ?? NaN);
    return known(Float64Array.from(found));
  };
  const groups = Array.from(sharp, (_, t) => sameTime(t));
  const noise = meanKnown(Float64Array.from(groups, variance));
  const peaks = Float64Array.from(groups, (group) => {
    const height = mean(group);
    return group.length < 2 ? 0 : height * Math.max(0, 1 - (2 * noise) / (group.length * height ** 2)) || 0;
  });
  return peaks.some((value) => value !== 0) ? peaks : undefined;
}
