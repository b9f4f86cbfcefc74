// How regions depart from the path that they share, as plain arrays. The likelihood does the same on tensors, in hierarchy.ts.
import { addScaled, dot, rowOf } from '../../../../numerics/matrix';
import { sum } from '../../../../numerics/statistics';
import { type Drift, studentWeights, Whitener } from '../drift';

/** Arrays are by region and period. */
export interface RegionalNoise {
  readonly seen: Float64Array;
  /** Of each region's noise and drift together, whose variances therefore add up to 1. */
  readonly sds: Float64Array;
  readonly drift: Drift;
  /** What each region follows in a measure of its own, such as the season. Within a region they are orthonormal. */
  readonly patterns: readonly Float64Array[];
}

/** Each region's level and a shared path, by alternating least squares, and what they leave. */
export function split(
  values: Float64Array,
  noise: RegionalNoise,
  sizes: Float64Array,
): { national: Float64Array; departures: Float64Array } {
  const { seen, sds } = noise;
  const periods = seen.length / sds.length;
  const [national, precision, levels] = [periods, periods, sds.length].map((length) => new Float64Array(length));
  sds.forEach((sd, g) => addScaled(precision, sd ** -2, rowOf(seen, g, periods)));
  const departures = values.slice();
  for (let cell = 0; cell < seen.length; cell++) departures[cell] *= seen[cell];
  for (let pass = 0, passes = seen.includes(0) ? 4 : 1; pass < passes; pass++) {
    const more = new Float64Array(periods);
    sds.forEach((sd, g) => {
      const [own, has] = [departures, seen].map((cells) => rowOf(cells, g, periods));
      const level = sum(own) / (sum(has) || 1);
      levels[g] += level;
      addScaled(own, -level, has);
      addScaled(more, sd ** -2, own);
    });
    for (let t = 0; t < periods; t++) national[t] += more[t] /= precision[t] || 1;
    for (let cell = 0; cell < seen.length; cell++) departures[cell] -= more[cell % periods] * seen[cell];
  }
  const level = dot(levels, sizes);
  return {
    national: national.map((value, t) => (precision[t] > 0 ? value + level : 0)),
    departures: removePatterns(departures, noise),
  };
}

/** Turns departures into independent surprises. `weights` are by region and period, and `sizes` by period. */
export function departureWhitener(
  { sds, drift }: RegionalNoise,
  weights: Float64Array,
  sizes?: Float64Array,
): (departures: Float64Array) => Float64Array {
  const periods = weights.length / sds.length;
  const whiteners = Array.from(sds, (_, g) => new Whitener(drift, rowOf(weights, g, periods), sizes));
  return (departures) => {
    const out = new Float64Array(departures.length);
    whiteners.forEach((one, g) =>
      addScaled(rowOf(out, g, periods), 1 / sds[g], one.apply(rowOf(departures, g, periods))),
    );
    return out;
  };
}

export function regionalWeights(
  departures: Float64Array,
  { seen, sds, drift }: RegionalNoise,
  degrees: number,
  sizes?: Float64Array,
): Float64Array {
  const periods = seen.length / sds.length;
  const out = new Float64Array(seen.length);
  sds.forEach((sd, g) => {
    const own = rowOf(departures, g, periods).map((value, t) => value / sd / (sizes?.[t] ?? 1));
    out.set(studentWeights(own, rowOf(seen, g, periods), drift, degrees), g * periods);
  });
  return out;
}

/** Takes out of each region's values what it has of the patterns. */
export function removePatterns(cells: Float64Array, { patterns, sds }: RegionalNoise): Float64Array {
  const periods = cells.length / sds.length;
  for (const pattern of patterns) {
    for (let g = 0; g < sds.length; g++) {
      const [own, unit] = [rowOf(cells, g, periods), rowOf(pattern, g, periods)];
      addScaled(own, -dot(own, unit), unit);
    }
  }
  return cells;
}
