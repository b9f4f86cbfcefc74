// The lasso shrinks a true effect, and then lets a related series stand in for the rest of it: a category's sales for its
// price, say. That happens alike in every store, so a majority does not remove it. Without shrinkage it adds nothing.
import { cholesky, inverseFromCholesky, solveLower } from '../../numerics/cholesky';
import { dot, multiplyTransposed, rowOf } from '../../numerics/matrix';
import type { SparseVar } from './sparse-var';

/** Lets duplicate series be compared: each then adds nothing to the other, and one goes. */
const RIDGE = 1e-8;
/** What is kept no longer needs a penalty large enough to keep chance effects out. */
const RELAXATION = 0.5;

/**
 * Forbids the penalised effects that are zero, or that BIC drops from an unshrunken fit; non-zero own lags stay. The
 * clearer one of the rest is, the lighter its penalty becomes. The model must then be fitted again.
 */
export function prune(model: SparseVar): void {
  const { lasso, design } = model;
  const { equations, starts, gram } = design.moments;
  const groups = starts.length - 1;
  const columns = starts[groups];
  for (let k = 0; k < equations; k++) {
    const own = rowOf(lasso.coefficients, k, columns);
    const weights = rowOf(lasso.weights, k, groups);
    // Mean products of the regressors with the response, given the other equations' errors.
    const cross = lasso.slope(k);
    own.forEach((value, c) => {
      for (let i = 0; value !== 0 && i < columns; i++) cross[i] += value * gram[c * columns + i];
    });
    const errorVariance = 1 / lasso.precision[k * equations + k];
    const cost = (Math.log(design.rows) * errorVariance) / design.rows;

    const kept = [...weights.keys()].filter((group) => own.subarray(starts[group], starts[group + 1]).some(Boolean));
    // A group's worth is 1 where it just pays BIC's price for its lags.
    const worthOfKept = (): number[] =>
      gains(kept, starts, gram, cross).map((gain, i) => gain / (cost * design.groups[kept[i]].rank));
    let worth = worthOfKept();
    for (;;) {
      const open = worth.map((value, i) => (kept[i] === k || weights[kept[i]] === 0 ? Infinity : value));
      const least = Math.min(...open);
      if (!(least < 1)) break;
      kept.splice(open.indexOf(least), 1);
      worth = worthOfKept();
    }
    weights.forEach((weight, group) => {
      if (weight === 0) return;
      weights[group] = kept.includes(group)
        ? (RELAXATION * weight) / Math.max(1, worth[kept.indexOf(group)])
        : Infinity;
    });
  }
}

/** How much each group lowers the mean squared residual of a least-squares fit on the others. */
function gains(
  groups: readonly number[],
  starts: readonly number[],
  gram: Float64Array,
  cross: Float64Array,
): number[] {
  const members = groups.map((group) =>
    Array.from({ length: starts[group + 1] - starts[group] }, (_, i) => starts[group] + i),
  );
  const used = members.flat();
  const size = used.length;
  const factor = cholesky(
    submatrix(gram, cross.length, used).map((value, i) => value + (i % (size + 1) === 0 ? RIDGE : 0)),
    size,
  );
  if (!factor) throw new Error('The mean products of the lags are not positive definite.');
  const inverse = inverseFromCholesky(factor, size);
  const estimates = multiplyTransposed(
    inverse,
    Float64Array.from(used, (c) => cross[c]),
    size,
    size,
    1,
  );
  return members.map((columns) => {
    const places = columns.map((c) => used.indexOf(c));
    const spread = cholesky(submatrix(inverse, size, places), places.length);
    if (!spread) return 0;
    const scores = solveLower(
      spread,
      Float64Array.from(places, (place) => estimates[place]),
    );
    return dot(scores, scores);
  });
}

function submatrix(matrix: Float64Array, size: number, picked: readonly number[]): Float64Array {
  return Float64Array.from(picked.flatMap((row) => picked.map((column) => matrix[row * size + column])));
}
