// A covariance that allows for shocks that rows share: a national campaign's, a lasting local taste's, or a market's
// good week. It is multiway clustering (Cameron, Gelbach and Miller 2011) in which no grouping may narrow an interval.
import { momentCovariance, totalsBy } from '../../../inference/regression/sandwich';
import { cholesky, solveLower, solveLowerTransposed } from '../../../numerics/cholesky';
import { tQuantile } from '../../../numerics/distributions';
import { crossed, type Factor } from '../../../numerics/fixed-effects';
import { addCombination, dot, multiply, rowOf, transpose } from '../../../numerics/matrix';
import { principalAxes } from '../../../optimisation/curvature';
import { concatenated, type IvDesign, times } from '../model/design';
import { smallSampleFactor } from './small-sample';

/** Fewer clusters than this, in effect, cannot show a variance. Nor can those of whose errors the fit takes up more. */
const [FEWEST_CLUSTERS, MOST_LEVERAGE] = [2.5, 0.8];
/** A variance this far below that of independent rows stays below it after any correction that matters. */
const LEAST_RATIO = 0.4;

export interface SharedCovariance {
  /** On the sandwich's scale, so that the usual critical value applies. */
  readonly covariance: Float64Array;
  /** The groupings that widened it, the weightiest first. */
  readonly by: readonly string[];
}

const cellsOf = new WeakMap<Factor, { cells: Factor; sizes: Float64Array }[]>();

/** A grouping crossed with each fixed effect, and the rows in each row's level of that effect. */
function effectCells({ factors }: IvDesign, cluster: Factor): { cells: Factor; sizes: Float64Array }[] {
  const found =
    cellsOf.get(cluster) ??
    factors.map((factor) => {
      const cells = crossed(cluster, factor);
      const [rows, sizes] = [
        totalsBy(factor, new Float64Array(factor.codes.length).fill(1)),
        new Float64Array(cells.count),
      ];
      cells.codes.forEach((cell, row) => (sizes[cell] = rows[factor.codes[row]]));
      return { cells, sizes };
    });
  cellsOf.set(cluster, found);
  return found;
}

/**
 * For one estimate's influence: what its clustered variance must be multiplied by, as the fit takes up part of each
 * cluster's errors, and its degrees of freedom. Both follow Bell and McCaffrey (2002), to first order.
 */
function correction(
  design: IvDesign,
  cluster: Factor,
  influence: Float64Array,
): { factor: number; degrees: number } | undefined {
  const whole = dot(influence, influence);
  const parts = totalsBy(cluster, times(influence, influence));
  const clusters = whole ** 2 / dot(parts, parts);
  let absorbed = 0;
  for (const { cells, sizes } of effectCells(design, cluster))
    totalsBy(cells, influence).forEach((total, cell) => (absorbed += total ** 2 / sizes[cell] / whole));
  if (!(clusters >= FEWEST_CLUSTERS && absorbed <= MOST_LEVERAGE)) return undefined;
  return { factor: clusters / (clusters - 1) / (1 - absorbed), degrees: clusters - 1 };
}

/** L⁻¹·M·L⁻ᵀ */
function whitened(root: Float64Array, matrix: Float64Array, size: number): Float64Array {
  const solved = (of: Float64Array): Float64Array =>
    concatenated(Array.from({ length: size }, (_, k) => solveLower(root, rowOf(of, k, size).slice())));
  return solved(transpose(solved(matrix), size, size));
}

/**
 * The covariance of some estimates, each the product of its influence with the errors. A pair such as product and
 * period adds its excess over independent rows. A product, market or period alone holds the pairs within it, so it only
 * raises what is there. Either counts in those directions alone in which it finds more than chance would.
 */
export function sharedCovariance(
  design: IvDesign,
  influences: readonly Float64Array[],
  errors: Float64Array,
): SharedCovariance {
  const size = influences.length;
  const independent = momentCovariance(influences, errors);
  const covariance = independent.slice();
  const usual = smallSampleFactor(design, undefined);
  const found: { name: string; added: number }[] = [];
  for (const { name, factor: cluster, paired } of design.groupings) {
    const root = cholesky(paired ? independent : covariance, size);
    if (!root || cluster.count === errors.length) continue;
    const clustered = whitened(root, momentCovariance(influences, errors, cluster), size);
    if (!clustered.every(Number.isFinite)) continue;
    let added = 0;
    for (const { curvature, direction } of principalAxes(clustered, size)) {
      if (curvature < LEAST_RATIO) continue;
      const influence = new Float64Array(errors.length);
      addCombination(influence, solveLowerTransposed(root, direction.slice()), influences);
      const { factor = 0, degrees = 1 } = correction(design, cluster, influence) ?? {};
      const ratio = (curvature * factor) / usual;
      // By chance alone, the largest eigenvalue is about this. Shocks that are shared mostly last too, so any excess counts then.
      const noise = found.length > 0 && !paired ? Math.max(0, size - 2) : size - 0.5;
      const chance = (1 + Math.sqrt(noise / degrees)) ** 2;
      if (!(ratio > chance)) continue;
      const excess = ratio * (tQuantile(0.95, degrees) / tQuantile(0.95, errors.length)) ** 2 - 1;
      const along = multiply(root, direction, size, size, 1);
      covariance.forEach((_, at) => (covariance[at] += excess * along[Math.floor(at / size)] * along[at % size]));
      added += excess * (along[0] ** 2 / independent[0] + 1e-3);
    }
    if (added > 0) found.push({ name, added });
  }
  return { covariance, by: found.sort((a, b) => b.added - a.added).map(({ name }) => name) };
}

/** The same as the spec asks: by its `cluster`, or with independent rows. */
export function covarianceOf(
  design: IvDesign,
  influences: readonly Float64Array[],
  errors: Float64Array,
): Float64Array {
  return design.sharesShocks
    ? sharedCovariance(design, influences, errors).covariance
    : momentCovariance(influences, errors, design.cluster);
}

/** T·V·T′, where T changes only these places, and makes their block of V into `block`. */
export function withBlock(covariance: Float64Array, places: readonly number[], block: Float64Array): Float64Array {
  const [size, { length }] = [Math.sqrt(covariance.length), places];
  const old = Float64Array.from(places.flatMap((a) => places.map((b) => covariance[a * size + b])));
  const [from, to] = [cholesky(old, length), cholesky(block, length)];
  if (!from || !to) return covariance;
  const mapRows = (matrix: Float64Array): Float64Array => {
    const mapped = matrix.slice();
    for (let at = 0; at < matrix.length; at += size) {
      const part = solveLower(
        from,
        Float64Array.from(places, (place) => matrix[at + place]),
      );
      multiply(to, part, length, length, 1).forEach((value, k) => (mapped[at + places[k]] = value));
    }
    return mapped;
  };
  return mapRows(transpose(mapRows(covariance), size, size));
}
