// Regions differ in how far they follow the nation's path, its trend and season, and the controls. Left in their errors, those
// differences would be taken for differences in what advertising does.
import { fourierTerms } from '../../../../components/seasonality';
import { addScaled, dot, rowOf } from '../../../../numerics/matrix';
import { mean, sum } from '../../../../numerics/statistics';
import { type Campaign, unitFree } from '../campaign';
import { departureWhitener, type RegionalNoise, removePatterns } from './departures';

/** Each pattern costs a region one period. */
const PERIODS_FOR_A_PATTERN = 10;
const MOST_PATTERNS = 8;
const MOST_CANDIDATES = 40;

/** By region and period. */
function candidatesOf(
  { controls, periods, horizon, baseline }: Campaign,
  national: Float64Array,
  cells: number,
): Float64Array[] {
  const everywhere = (values: Float64Array, own?: Float64Array): Float64Array =>
    new Float64Array(cells).map((_, cell) => {
      const [g, t] = [Math.floor(cell / periods), cell % periods];
      return values[t] + (own?.[g * (periods + horizon) + t] ?? 0);
    });
  const waves = fourierTerms(baseline.season, 2, periods).map(({ values }) => values);
  return [
    ...[national, national.map((_, t) => t), ...waves].map((values) => everywhere(values)),
    ...controls.slice(0, MOST_CANDIDATES).map(({ values, departures }) => everywhere(values, departures)),
  ];
}

/** In each region: of unit length, with a mean of 0 and nothing of the patterns so far; or zeros, if nothing is left. */
function orthonormal(candidate: Float64Array, noise: RegionalNoise): Float64Array {
  const periods = candidate.length / noise.sds.length;
  const cells = candidate.map((value, cell) => value * noise.seen[cell]);
  const sizes = noise.sds.map((_, g) => {
    const [own, has] = [cells, noise.seen].map((values) => rowOf(values, g, periods));
    const size = dot(own, own);
    addScaled(own, -sum(own) / (sum(has) || 1), has);
    return size;
  });
  removePatterns(cells, noise);
  sizes.forEach((size, g) => {
    const own = rowOf(cells, g, periods);
    const left = dot(own, own);
    own.set(own.map((value) => (left > 1e-12 * size ? unitFree(value / Math.sqrt(left)) : 0)));
  });
  return cells;
}

/** Adds patterns one by one, for as long as the regions' slopes on one differ by more than chance. */
export function withPatterns(
  campaign: Campaign,
  start: RegionalNoise,
  national: Float64Array,
  departures: Float64Array,
): RegionalNoise {
  const { periods } = campaign;
  const candidates = candidatesOf(campaign, national, departures.length);
  const whiten = departureWhitener(start, start.seen);
  let noise = start;
  while (noise.patterns.length < Math.min(MOST_PATTERNS, Math.floor(periods / PERIODS_FOR_A_PATTERN))) {
    const left = whiten(removePatterns(departures.slice(), noise));
    const variance = dot(left, left) / sum(noise.seen);
    const scored = candidates.map((candidate) => {
      const pattern = orthonormal(candidate, noise);
      const white = whiten(pattern);
      const squares = Array.from(
        noise.sds,
        (_, g) =>
          dot(rowOf(white, g, periods), rowOf(left, g, periods)) ** 2 /
          dot(rowOf(white, g, periods), rowOf(white, g, periods)),
      ).filter(Number.isFinite);
      // A chi-square over its degrees of freedom, in standard errors above 1.
      return { pattern, score: (mean(squares) / variance - 1) * Math.sqrt(squares.length / 2) || 0 };
    });
    const best = scored.reduce((one, other) => (other.score > one.score ? other : one));
    if (best.score < 3) break;
    noise = { ...noise, patterns: [...noise.patterns, best.pattern] };
  }
  return noise;
}
