// The lasso shrinks a true effect, and then lets a related series stand in for the rest of it: a category's sales for its
// price, say. That happens alike in every store, so a majority does not remove it. Without shrinkage it adds nothing.
import { cholesky, inverseFromCholesky, solveLower } from '../../../../numerics/cholesky';
import { dot, multiplyTransposed, rowOf } from '../../../../numerics/matrix';
import type { LagDesign } from '../../model/design';
import type { SparseVar } from '../../model/penalised-likelihood';

/** Lets duplicate series be compared: each then adds nothing to the other, and one goes. */
const RIDGE = 1e-8;
/** What is kept no longer needs a penalty large enough to keep chance effects out. */
const RELAXATION = 0.5;

/**
 * Forbids the penalised effects that are zero, or that the criterion drops from an unshrunken fit; non-zero own lags
 * stay. The clearer one of the rest is, the lighter its penalty becomes. The model must then be fitted again.
 */
export function prune(model: SparseVar): void {
  const { lasso, design } = model;
  const { equations, gram } = design.moments;
  const { width, ranks } = design;
  const groups = ranks.length;
  const columns = groups * width;
  // Mean products of the kept regressors with the response, given the other equations' errors.
  const cross = design.memory.floats(columns);
  for (let k = 0; k < equations; k++) {
    const own = rowOf(lasso.coefficients, k, columns);
    const weights = rowOf(lasso.weights, k, groups);
    const kept: number[] = [];
    for (let c = 0; c < columns; c++)
      if (own[c] !== 0 && kept.at(-1) !== Math.floor(c / width)) kept.push(Math.floor(c / width));
    for (const group of kept) {
      for (let c = group * width; c < (group + 1) * width; c++) {
        cross[c] = lasso.slope(k, c);
        for (const other of kept)
          for (let i = other * width; i < (other + 1) * width; i++) cross[c] += own[i] * gram[c * columns + i];
      }
    }
    const errorVariance = 1 / lasso.precision[k * equations + k];
    const cost = (model.coefficientCost * errorVariance) / design.rows;

    // The ratio is 1 where a group's gain in fit equals what the criterion charges for its lags.
    const ratiosOfKept = (): number[] => gains(kept, design, cross).map((gain, i) => gain / (cost * ranks[kept[i]]));
    let gainRatios = ratiosOfKept();
    for (;;) {
      const open = gainRatios.map((value, i) =>
        design.seriesOf(kept[i]) === k || weights[kept[i]] === 0 ? Infinity : value,
      );
      const least = Math.min(...open);
      if (!(least < 1)) break;
      kept.splice(open.indexOf(least), 1);
      gainRatios = ratiosOfKept();
    }
    const relaxed = kept.map((group, i) => (RELAXATION * weights[group]) / Math.max(1, gainRatios[i]));
    for (let group = 0; group < groups; group++) if (weights[group] !== 0) weights[group] = Infinity;
    kept.forEach((group, i) => (weights[group] = relaxed[i]));
  }
}

/** How much each group lowers the mean squared residual of a least-squares fit on the others. */
function gains(
  groups: readonly number[],
  { width, moments: { gram }, memory }: LagDesign,
  cross: Float64Array,
): number[] {
  const size = groups.length * width;
  const columnOf = (i: number): number => groups[Math.floor(i / width)] * width + (i % width);
  // A group alone is orthonormal, and most equations keep only their own lags.
  if (groups.length < 2) return groups.map((group) => dot(rowOf(cross, group, width), rowOf(cross, group, width)));
  // One array serves all, as this runs for every equation of every resample.
  const products = memory.floats(size * size + size + width * width + width);
  const moments = products.subarray(size * size, size * size + size);
  const covariance = products.subarray(size * size + size, -width);
  const scores = products.subarray(-width);
  for (let i = 0; i < size; i++) {
    moments[i] = cross[columnOf(i)];
    for (let j = 0; j <= i; j++) products[i * size + j] = gram[columnOf(i) * cross.length + columnOf(j)];
    products[i * size + i] += RIDGE;
  }
  if (!cholesky(products, size, products)) throw new Error('The mean products of the lags are not positive definite.');
  const inverse = inverseFromCholesky(products, size);
  const estimates = multiplyTransposed(inverse, moments, size, size, 1, memory.floats(size));
  return groups.map((_, group) => {
    const first = group * width;
    for (let i = 0; i < width; i++) {
      scores[i] = estimates[first + i];
      for (let j = 0; j < width; j++) covariance[i * width + j] = inverse[(first + i) * size + first + j];
    }
    if (!cholesky(covariance, width, covariance)) return 0;
    solveLower(covariance, scores);
    return dot(scores, scores);
  });
}
