// Descriptive statistics. Each gives NaN where there are too few values.

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** With n − 1 in the denominator. */
export function covariance(x: ArrayLike<number>, y: ArrayLike<number>): number {
  if (x.length < 2) return NaN;
  const centreX = mean(x);
  const centreY = mean(y);
  let total = 0;
  for (let i = 0; i < x.length; i++) total += (x[i] - centreX) * (y[i] - centreY);
  return total / (x.length - 1);
}

export function variance(values: ArrayLike<number>): number {
  return covariance(values, values);
}

export function standardDeviation(values: ArrayLike<number>): number {
  return Math.sqrt(variance(values));
}

export function correlation(x: ArrayLike<number>, y: ArrayLike<number>): number {
  return covariance(x, y) / (standardDeviation(x) * standardDeviation(y));
}

/** Interpolates between order statistics, as R and NumPy do by default. */
export function quantileOfSorted(sorted: ArrayLike<number>, probability: number): number {
  if (sorted.length === 0) return NaN;
  const position = probability * (sorted.length - 1);
  const below = Math.floor(position);
  const low = sorted[below];
  return position === below || low === sorted[below + 1] ? low : low + (position - below) * (sorted[below + 1] - low);
}

/** A NaN among the values makes the result NaN. */
export function quantile(values: ArrayLike<number>, probability: number): number {
  const sorted = Float64Array.from(values).sort();
  return Number.isNaN(sorted.at(-1)) ? NaN : quantileOfSorted(sorted, probability);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** So many items, evenly spaced. */
export function thinned<T>(items: readonly T[], most: number): T[] {
  const count = Math.min(most, items.length);
  return Array.from({ length: count }, (_, k) => items[Math.floor(((k + 0.5) * items.length) / count)]);
}
