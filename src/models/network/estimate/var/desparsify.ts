// The de-sparsified lasso (Zhang and Zhang 2014): it takes the shrinkage out of a fit, for its impulse responses.
import { rowProducts, solveRidge } from '../../../../numerics/dense';
import { dot, rowOf, transpose } from '../../../../numerics/matrix';
import { errorsOf, type LagDesign } from '../../model/design';
import type { Solution } from '../../model/method';
import type { VarDynamics } from '../../model/responses';

/** The ridge that stands in for the inverse of X′X/n, for each regressor to a row. */
const RIDGE = 0.2;

/** A solution as it stands, with its residuals' covariance. */
export function dynamicsOf(
  design: LagDesign,
  solution: Solution,
  residuals = design.residuals(solution.coefficients),
): VarDynamics {
  const errors = errorsOf(design, residuals, solution.degrees);
  return {
    lags: design.lags,
    coefficients: design.onLags(solution.coefficients),
    covariance: rowProducts(errors, errors, design.periods.length, design.memory),
  };
}

/**
 * De-sparsifies a solution: each coefficient gains the residuals' slope on the part of its regressor that a ridge
 * regression on the others leaves. Effects of infinite weight stay at zero.
 */
export function desparsified(design: LagDesign, solution: Solution, weights: Float64Array): VarDynamics {
  const { regressors, moments, lags, memory } = design;
  const rows = design.periods.length;
  const columns = moments.equations * lags;
  const ridge = (RIDGE * columns) / rows;
  const transposed = (matrix: Float64Array, height: number): Float64Array =>
    transpose(matrix, height, matrix.length / height, memory.floats(matrix.length));
  const byPeriod = columns > rows && transposed(regressors, columns);
  // (X′X + ρI)⁻¹X′ = X′(XX′ + ρI)⁻¹, so the smaller system will do.
  const scores = byPeriod
    ? transposed(solveRidge(rowProducts(byPeriod, byPeriod, columns, memory), ridge, byPeriod, memory), rows)
    : solveRidge(moments.gram, ridge, regressors, memory);
  for (let c = 0; c < columns; c++) {
    const own = rowOf(scores, c, rows);
    const slope = dot(own, rowOf(regressors, c, rows));
    for (let row = 0; slope > 0 && row < rows; row++) own[row] /= slope;
  }
  const residuals = design.residuals(solution.coefficients);
  const correction = design.onLags(rowProducts(residuals, scores, rows, memory));
  for (let pair = weights.indexOf(Infinity); pair >= 0; pair = weights.indexOf(Infinity, pair + 1))
    correction.fill(0, pair * lags, (pair + 1) * lags);
  return { ...dynamicsOf(design, solution, residuals), correction };
}
