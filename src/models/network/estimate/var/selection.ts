// Chooses the two penalties by BIC (or AIC), once. Choosing them anew in each round of the alternation often fails to settle.
import { cholesky, logDeterminantFromCholesky } from '../../../../numerics/cholesky';
import { dot } from '../../../../numerics/matrix';
import { GraphicalLasso, largestOffDiagonal } from '../../model/kernels/graphical-lasso';
import type { SparseVar } from '../../model/penalised-likelihood';

const TOLERANCE = 1e-4;
/** λ1/2 is the correlation with the residuals at which a series enters, so at 2 none does. */
const LARGEST_PENALTY = 2;
/** Forty values to each factor of ten. */
const EFFECT_STEP = 0.1 ** (1 / 39);
const ERROR_STEPS = 10;

/** Walks λ1 down from the empty model, and leaves the model at the value with the lowest BIC. */
export function chooseEffectPenalty(model: SparseVar): number {
  const { rows, moments } = model.design;
  // Chance correlations are about 1/√n, so a longer history is searched further down.
  const chance = 2 / Math.sqrt(rows);
  const smallest = Math.min(0.2, 0.7 * chance) * (1 - 1e-9);
  let best = { penalty: LARGEST_PENALTY, bic: Infinity, coefficients: model.lasso.coefficients.slice() };
  for (let penalty = LARGEST_PENALTY; penalty >= smallest; penalty *= EFFECT_STEP) {
    model.fitSeparately(penalty, TOLERANCE);
    const { bic, nonzero } = model.score(penalty);
    // Near saturation the residuals vanish, and BIC falls again for no good reason.
    if (nonzero > (rows * moments.equations) / 2 && best.bic < Infinity) break;
    if (bic < best.bic) best = { penalty, bic, coefficients: model.lasso.coefficients.slice() };
    // Once chance correlations are entering and BIC has clearly turned, the rest of the path is slow and no better.
    if (penalty < 2.5 * chance && bic > best.bic + moments.equations * Math.log(rows)) break;
  }
  model.lasso.startFrom(best.coefficients);
  return best.penalty;
}

/** λ2 for the model's residuals, from their largest correlation down to a tenth of it. */
export function chooseErrorPenalty(model: SparseVar): number {
  const { rows, moments } = model.design;
  const size = moments.equations;
  const { correlations } = model.residualCorrelations();
  const largest = largestOffDiagonal(correlations, size);
  const lasso = new GraphicalLasso(size);
  // No correlation exceeds 1, so that penalty keeps the errors uncorrelated, whatever the alternation does to them.
  let best = { penalty: 1, bic: rows * size };
  for (let step = 1; step < ERROR_STEPS && largest > 0; step++) {
    const penalty = largest * 0.1 ** (step / (ERROR_STEPS - 1));
    const { precision } = lasso.solve(correlations, penalty, TOLERANCE);
    const factor = cholesky(precision, size);
    if (!factor) break;
    const pairs = (precision.reduce((count, value) => count + Number(value !== 0), 0) - size) / 2;
    const misfit = rows * (dot(correlations, precision) - logDeterminantFromCholesky(factor, size));
    const bic = misfit + pairs * model.coefficientCost;
    if (bic < best.bic) best = { penalty, bic };
    else if (bic > best.bic + size * Math.log(rows)) break;
  }
  return best.penalty;
}
