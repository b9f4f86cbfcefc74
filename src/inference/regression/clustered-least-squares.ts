// Least squares whose errors may be correlated in any way within a period.
import { rowProducts, solveRidge, stackRows } from '../../numerics/dense';
import { addScaled, dot, identity, rowOf, transpose } from '../../numerics/matrix';

const RIDGE = 1e-9;
/** A regressor's variance is inflated by this only where others all but repeat it. */
const MOST_INFLATION = 1e6;
/** A period that alone decides a coefficient leaves no residual to judge it by. */
const MOST_LEVERAGE = 0.95;

export interface ClusteredFit {
  readonly estimates: Float64Array;
  /** For each period, how far its errors moved the estimates. The sum of their outer products is the covariance. */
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
 * The regressors and the response must be centred, by `absorbed` means in all. `periods` lists the rows of each period.
 * Residuals are enlarged for their period's leverage, and degrees of freedom fall where few periods carry a regressor,
 * both after Bell and McCaffrey (2002).
 */
export function clusteredFit(
  regressors: readonly Float64Array[],
  response: Float64Array,
  periods: readonly (readonly number[])[],
  absorbed: number,
): ClusteredFit {
  const [size, rows] = [regressors.length, response.length];
  const { lengths, columns, gram } = normalised(regressors);
  const inverse = solveRidge(gram, RIDGE, identity(size));
  const x = transpose(columns, size, rows);
  // Row i of X·(X′X)⁻¹ is what its response adds to the estimates.
  const pulls = rowProducts(x, inverse, size);
  const estimates = rowProducts(inverse, rowProducts(columns, response, rows), size);
  const residuals = rowProducts(x, estimates, size).map((fitted, row) => response[row] - fitted);

  const [variances, weights, squaredWeights] = [0, 1, 2].map(() => new Float64Array(size));
  let leverages = 0;
  const influences = periods.map((members) => {
    const influence = new Float64Array(size);
    const weight = new Float64Array(size);
    for (const row of members) {
      const pull = rowOf(pulls, row, size);
      addScaled(influence, residuals[row], pull);
      for (let i = 0; i < size; i++) weight[i] += pull[i] ** 2;
    }
    // The period's leverage in the direction that its errors took.
    let [echo, own] = [0, 0];
    for (const row of members) {
      const moved = dot(rowOf(x, row, size), influence);
      [echo, own] = [echo + moved ** 2, own + moved * residuals[row]];
    }
    const leverage = Math.min(MOST_LEVERAGE, (own > 0 ? echo / own : 0) + absorbed / rows);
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
  const seen = periods.filter(({ length }) => length > 0).length;
  // Fitting makes the periods' residuals correlate. This is the mean square of that, which unsteadies a variance too.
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
