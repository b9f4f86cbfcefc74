// Covariances of estimates that allow for unequal variances, and for errors that are correlated within clusters.
import { vectorProducts } from '../../numerics/dense';
import type { Factor } from '../../numerics/fixed-effects';
import { dot, multiply, multiplyTransposed, rowOf } from '../../numerics/matrix';

/** bread·meat·bread′, where the bread has this many rows. */
export function sandwich(bread: Float64Array, meat: Float64Array, rows: number): Float64Array {
  const inner = bread.length / rows;
  return multiplyTransposed(multiply(bread, meat, rows, inner, inner), bread, rows, inner, rows);
}

/** The covariance of instruments′·errors, from moments centred on their mean. */
export function momentCovariance(
  instruments: readonly Float64Array[],
  errors: Float64Array,
  cluster?: Factor,
): Float64Array {
  const groups = cluster?.count ?? errors.length;
  const scores = new Float64Array(instruments.length * groups);
  instruments.forEach((instrument, l) => {
    const centre = dot(instrument, errors) / errors.length;
    for (let row = 0; row < errors.length; row++)
      scores[l * groups + (cluster ? cluster.codes[row] : row)] += instrument[row] * errors[row] - centre;
  });
  const rows = instruments.map((_, l) => rowOf(scores, l, groups));
  return vectorProducts(rows, rows);
}

/** The sum of each cluster's rows. */
export function totalsBy({ codes, count }: Factor, values: Float64Array): Float64Array {
  const totals = new Float64Array(count);
  for (let row = 0; row < codes.length; row++) totals[codes[row]] += values[row];
  return totals;
}
