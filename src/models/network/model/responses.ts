// Generalized impulse responses (Pesaran and Shin 1998): Φ[h]·Σ·e[j]/sqrt(Σ[j,j]), with Φ[h] = Σ_l Φ[h−l]·B[l].
import { rowProducts, solveRidge } from '../../../numerics/dense';
import { dot, rowOf, transpose } from '../../../numerics/matrix';
import { scratchFloats } from '../../../numerics/scratch';
import type { Design } from './design';
import { errorsOf } from '../estimate/var/estimate';
import type { Solution } from './method';

/** The paper sums responses over ten periods after the shock. */
export const HORIZON = 10;
/** The ridge that stands in for the inverse of X′X/n, for each regressor to a row. */
const RIDGE = 0.2;

export interface Dynamics {
  readonly lags: number;
  /** Laid out as a fit's are, and so is the correction. */
  readonly coefficients: Float64Array;
  readonly covariance: Float64Array;
  /** What undoes the coefficients' shrinkage. */
  readonly correction?: Float64Array;
}

/**
 * For each horizon, the response of each target to a shock of one standard deviation in each series. A correction enters
 * to first order only: with many series it is mostly noise, whose powers would explode.
 */
export function responsesOf(
  { lags, coefficients, covariance, correction }: Dynamics,
  targets: readonly number[],
): Float64Array[] {
  const size = Math.sqrt(covariance.length);
  const count = targets.length;
  const blank = (): Float64Array[] => Array.from({ length: HORIZON + 1 }, () => scratchFloats(count * size));
  const [plain, corrected] = [blank(), correction && blank()];
  const paths = corrected ? [plain, corrected] : [plain];
  for (const path of paths) targets.forEach((target, row) => (path[0][row * size + target] = 1));
  const nonzero: number[] = [];
  for (let i = 0; i < coefficients.length; i++) if (coefficients[i] !== 0) nonzero.push(i);
  const bySource = correction && transpose(correction, size, size * lags);

  for (let h = 0; h < HORIZON; h++) {
    for (const path of paths) {
      for (const i of nonzero) {
        const later = h + 1 + (i % lags);
        if (later > HORIZON) continue;
        const pair = Math.floor(i / lags);
        const to = Math.floor(pair / size);
        addColumn(path[later], pair % size, coefficients[i], path[h], to, size);
      }
    }
    if (!corrected || !bySource) continue;
    const passed = rowProducts(plain[h], bySource, size);
    for (let lag = 0; lag < lags && h + 1 + lag <= HORIZON; lag++) {
      const later = corrected[h + 1 + lag];
      for (let i = 0; i < later.length; i++) later[i] += passed[i * lags + lag];
    }
  }

  const shocks = scratchFloats(size * size);
  for (let j = 0; j < size; j++) {
    const spread = Math.sqrt(covariance[j * (size + 1)]);
    for (let k = j * size; spread > 0 && k < (j + 1) * size; k++) shocks[k] = covariance[k] / spread;
  }
  return (corrected ?? plain).map((path) => rowProducts(path, shocks, size));
}

function addColumn(
  target: Float64Array,
  into: number,
  factor: number,
  source: Float64Array,
  from: number,
  size: number,
): void {
  for (let row = 0; row < target.length; row += size) target[row + into] += factor * source[row + from];
}

/** A solution as it stands, with its residuals' covariance. */
export function dynamicsOf(
  design: Design,
  solution: Solution,
  residuals = design.residuals(solution.coefficients),
): Dynamics {
  const errors = errorsOf(design, residuals, solution.degrees);
  return {
    lags: design.lags,
    coefficients: design.onLags(solution.coefficients),
    covariance: rowProducts(errors, errors, design.periods.length),
  };
}

/**
 * De-sparsifies a solution: each coefficient gains the residuals' slope on the part of its regressor that a ridge
 * regression on the others leaves. Effects of infinite weight stay at zero.
 */
export function unshrunken(design: Design, solution: Solution, weights: Float64Array): Dynamics {
  const { regressors, moments, lags } = design;
  const rows = design.periods.length;
  const columns = moments.equations * lags;
  const ridge = (RIDGE * columns) / rows;
  const byPeriod = columns > rows && transpose(regressors, columns, rows);
  // (X′X + ρI)⁻¹X′ = X′(XX′ + ρI)⁻¹, so the smaller system will do.
  const scores = byPeriod
    ? transpose(solveRidge(rowProducts(byPeriod, byPeriod, columns), ridge, byPeriod), rows, columns)
    : solveRidge(moments.gram, ridge, regressors);
  for (let c = 0; c < columns; c++) {
    const own = rowOf(scores, c, rows);
    const slope = dot(own, rowOf(regressors, c, rows));
    for (let row = 0; slope > 0 && row < rows; row++) own[row] /= slope;
  }
  const residuals = design.residuals(solution.coefficients);
  const correction = design.onLags(rowProducts(residuals, scores, rows));
  for (let pair = weights.indexOf(Infinity); pair >= 0; pair = weights.indexOf(Infinity, pair + 1))
    correction.fill(0, pair * lags, (pair + 1) * lags);
  return { ...dynamicsOf(design, solution, residuals), correction };
}
