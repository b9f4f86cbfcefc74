// Least squares whose errors may be correlated in any way within a cluster.
import { rowProducts, solveRidge, stackRows } from '../../numerics/dense';
import { addScaled, dot, identity, rowOf, transpose } from '../../numerics/matrix';

const RIDGE = 1e-9;
/** A regressor's variance is inflated by this only where others all but repeat it. */
const MOST_INFLATION = 1e6;
/** A cluster that alone decides a coefficient leaves no residual to judge it by. */
const MOST_LEVERAGE = 0.95;

export interface ClusteredFit {
  readonly estimates: Float64Array;
  /** For each cluster, how far its errors moved the estimates. The sum of their outer products is the covariance. */
  readonly influences: readonly Float64Array[];
  readonly errors: Float64Array;
  /** For each estimate's t distribution. Zero where the regressor is not identified. */
  readonly degrees: Float64Array;
}

/** The regressors at unit length, as the rows of a matrix, and their products. */
function normalised(regressors: readonly Float64Array[]): {
  lengths: number[];
  columns: Float64Array;
  gram: Float64Array;
} {
  const rows = regressors[0].length;
  const lengths = regressors.map((column) => Math.sqrt(dot(column, column)) || 1);
  const columns = stackRows(regressors);
  lengths.forEach((length, i) => {
    for (let at = i * rows; at < (i + 1) * rows; at++) columns[at] /= length;
  });
  return { lengths, columns, gram: rowProducts(columns, columns, rows) };
}

/** The estimates of `clusteredFit` alone. */
export function plainFit(regressors: readonly Float64Array[], response: Float64Array): Float64Array {
  const { lengths, columns, gram } = normalised(regressors);
  return solveRidge(gram, RIDGE, rowProducts(columns, response, response.length)).map((value, i) => value / lengths[i]);
}

/**
 * The regressors and the response must be centred, by `absorbed` means in all. `clusters` lists the rows of each cluster.
 * Residuals are enlarged for their cluster's leverage, and degrees of freedom fall where few clusters carry a regressor,
 * both after Bell and McCaffrey (2002).
 */
export function clusteredFit(
  regressors: readonly Float64Array[],
  response: Float64Array,
  clusters: readonly (readonly number[])[],
  absorbed: number,
): ClusteredFit {
  const [size, rows] = [regressors.length, response.length];
  const { lengths, columns, gram } = normalised(regressors);
  const inverse = solveRidge(gram, RIDGE, identity(size));
  const x = transpose(columns, size, rows);
  // Row i of X·(X′X)⁻¹ is what its response adds to the estimates.
  const sensitivities = rowProducts(x, inverse, size);
  const estimates = rowProducts(inverse, rowProducts(columns, response, rows), size);
  const residuals = rowProducts(x, estimates, size).map((fitted, row) => response[row] - fitted);

  const [variances, weights, squaredWeights] = [0, 1, 2].map(() => new Float64Array(size));
  let leverages = 0;
  const influences = clusters.map((members) => {
    const influence = new Float64Array(size);
    const weight = new Float64Array(size);
    for (const row of members) {
      const sensitivity = rowOf(sensitivities, row, size);
      addScaled(influence, residuals[row], sensitivity);
      for (let i = 0; i < size; i++) weight[i] += sensitivity[i] ** 2;
    }
    // The cluster's leverage in the direction that its errors took.
    let [projected, own] = [0, 0];
    for (const row of members) {
      const moved = dot(rowOf(x, row, size), influence);
      [projected, own] = [projected + moved ** 2, own + moved * residuals[row]];
    }
    const leverage = Math.min(MOST_LEVERAGE, (own > 0 ? projected / own : 0) + absorbed / rows);
    if (members.length > 0) leverages += leverage;
    for (let i = 0; i < size; i++) {
      influence[i] /= lengths[i] * Math.sqrt(1 - leverage);
      variances[i] += influence[i] ** 2;
      weights[i] += weight[i];
      squaredWeights[i] += weight[i] ** 2;
    }
    return influence;
  });
  const spare = rows - size - absorbed;
  const seen = clusters.filter(({ length }) => length > 0).length;
  // Fitting makes the clusters' residuals correlate. Their mean squared correlation lowers the degrees of freedom.
  const overlap = 1 / (seen - leverages) - 1 / seen;
  return {
    estimates: estimates.map((value, i) => value / lengths[i]),
    influences,
    errors: variances.map(Math.sqrt),
    degrees: weights.map((total, i) =>
      inverse[i * (size + 1)] > MOST_INFLATION
        ? 0
        : Math.min(spare, seen - 1, 1 / (squaredWeights[i] / total ** 2 + overlap)),
    ),
  };
}
