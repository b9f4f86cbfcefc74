// A VAR's fit, from its transformed series to coefficients on their scale.
import { knownValues } from '../../../../common/arrays';
import { rowProducts, solveRidge } from '../../../../numerics/dense';
import { dot, identity, rowOf } from '../../../../numerics/matrix';
import { scratchCopy, scratchFloats } from '../../../../numerics/scratch';
import { standardDeviation, sum } from '../../../../numerics/statistics';
import { solveBenchmark } from './benchmarks';
import { Design, type Series, usablePeriods } from '../../model/design';
import { type Estimation, exists, priceOf, type Solution } from '../../model/method';
import { prune } from './prune';
import { chooseEffectPenalty, chooseErrorPenalty } from './selection';
import { LEAST_RESIDUAL, type Penalties, type Precision, SparseVar } from './sparse-var';

/** The paper's rule for stopping (Appendix A), on the standardised series. */
const PRECISION: Precision = { tolerance: 1e-3, mostRounds: 50 };

export interface VarFit {
  /** The number of series. */
  readonly size: number;
  readonly lags: number;
  /** The periods that the fit explains. */
  readonly rows: number;
  /** The effect of series `from` on series `to` is at `(to·size + from)·lags + lag − 1`. */
  readonly coefficients: Float64Array;
  /** How many coefficients each equation has in effect. */
  readonly degrees: Float64Array;
  /** Of the errors. */
  readonly covariance: Float64Array;
  /** Each series' standard deviation. */
  readonly scales: Float64Array;
  /** The share of each series' variance that the lags explain. */
  readonly explained: Float64Array;
  /** What the sparse estimator chose. `precision` is Ω, for the standardised series. */
  readonly tuning?: { readonly penalties: Penalties; readonly precision: Float64Array };
  readonly converged: boolean;
}

export function designOf(
  series: Series,
  { lags, scales }: Pick<VarFit, 'lags' | 'scales'>,
  { estimator, penalty, worth }: Estimation,
  periods = usablePeriods(series, lags),
): Design {
  const grouped = estimator === 'sparse' && penalty === 'group-lasso';
  return new Design(series, lags, periods, { scales, grouped, worth });
}

/** The series must be centred. */
export function estimateVar(series: Series, estimation: Estimation): VarFit {
  const scales = Float64Array.from(series, (values) => standardDeviation(knownValues(values)) || 1);
  const design = designOf(series, { lags: chooseLags(series, scales, estimation), scales }, estimation);
  if (estimation.estimator !== 'sparse') return fitOf(design, solveBenchmark(design, estimation));

  const model = new SparseVar(design, estimation.weights, estimation);
  const penalties = { effects: chooseEffectPenalty(model), errors: chooseErrorPenalty(model) };
  const converged = solveSparse(model, estimation, () => model.alternate(penalties, PRECISION));
  const tuning = { penalties, precision: model.lasso.precision.slice() };
  const covariance = covarianceFrom(tuning.precision, scales);
  return { ...fitOf(design, solutionOf(model)), covariance, tuning, converged };
}

/** A refit's error covariance is there only where it was estimated anew. */
export type Refit = (design: Design) => Solution & { readonly covariance?: Float64Array };

/** Fits other data of the same shape at a fit's own penalties, and with its Ω unless `errorsAnew`. */
export function refitter({ tuning, scales }: VarFit, estimation: Estimation, errorsAnew = false): Refit {
  if (!tuning) return (design) => solveBenchmark(design, estimation);
  let reused: SparseVar | undefined;
  return (design) => {
    const model = (reused ??= new SparseVar(design, estimation.weights, estimation));
    model.load(design);
    model.lasso.precision.set(tuning.precision);
    const fitEffects = (): boolean => model.fitEffects(tuning.penalties.effects, PRECISION.tolerance);
    if (errorsAnew) fitEffects();
    solveSparse(model, estimation, errorsAnew ? () => model.alternate(tuning.penalties, PRECISION) : fitEffects);
    return { ...solutionOf(model), covariance: errorsAnew ? covarianceFrom(model.lasso.precision, scales) : undefined };
  };
}

/** In the series' own units, and enlarged to make up for the coefficients that were fitted. A row for each series. */
export function errorsOf({ periods, scales }: Design, residuals: Float64Array, degrees: Float64Array): Float64Array {
  const { length } = periods;
  const errors = scratchFloats(residuals.length);
  for (let k = 0; k < degrees.length; k++) {
    const factor = scales[k] * Math.sqrt(length / Math.max(1, length - 1 - degrees[k]));
    for (let i = k * length; i < (k + 1) * length; i++) errors[i] = factor * residuals[i];
  }
  return errors;
}

function solveSparse(model: SparseVar, estimation: Estimation, solve: () => boolean): boolean {
  const converged = solve();
  if (!estimation.prune) return converged;
  prune(model);
  return solve();
}

function solutionOf({ lasso, design }: SparseVar): Solution {
  const coefficients = scratchCopy(lasso.coefficients);
  const degrees = new Float64Array(design.moments.equations);
  const columns = degrees.length * design.lags;
  for (let i = 0; i < coefficients.length; i++) if (coefficients[i] !== 0) degrees[Math.floor(i / columns)]++;
  // Shrunken coefficients use up less than one degree each, which matters only when they are many.
  return { coefficients, degrees: degrees.map((count) => Math.min(count, design.periods.length / 2)) };
}

function covarianceFrom(precision: Float64Array, scales: Float64Array): Float64Array {
  const size = scales.length;
  const standardised = solveRidge(precision, 1e-10, identity(size));
  return standardised.map((value, i) => value * scales[Math.floor(i / size)] * scales[i % size]);
}

function residualVariances(design: Design, residuals: Float64Array): number[] {
  return Array.from({ length: design.moments.equations }, (_, k) => {
    const own = rowOf(residuals, k, design.periods.length);
    return Math.max(dot(own, own), LEAST_RESIDUAL);
  });
}

function fitOf(design: Design, { coefficients, degrees }: Solution): VarFit {
  const { equations: size, squares } = design.moments;
  const residuals = design.residuals(coefficients);
  const errors = errorsOf(design, residuals, degrees);
  return {
    size,
    lags: design.lags,
    rows: design.periods.length,
    coefficients: design.onLags(coefficients),
    degrees,
    covariance: rowProducts(errors, errors, design.periods.length),
    scales: Float64Array.from(design.scales),
    explained: Float64Array.from(residualVariances(design, residuals), (variance, k) =>
      degrees[k] > 0 ? Math.max(0, 1 - variance / squares[k * (size + 1)]) : 0,
    ),
    converged: true,
  };
}

/** Criteria compare only on the same rows, so all candidates use those of the longest. */
function chooseLags(series: Series, scales: Float64Array, estimation: Estimation): number {
  const { estimator, criterion, weights, sales } = estimation;
  const periods = usablePeriods(series, Math.max(...estimation.lags));
  // Least squares with few periods to spare fits almost exactly, which no criterion sees through.
  const candidates = estimation.lags.filter(
    (lags, i) => i === 0 || exists(estimator, series.length * lags, periods.length / 2),
  );
  if (candidates.length === 1) return candidates[0];
  const scores = candidates.map((lags) => {
    const design = designOf(series, { lags, scales }, estimation, periods);
    if (estimator === 'sparse') {
      const model = new SparseVar(design, weights, estimation);
      return model.score(chooseEffectPenalty(model), sales).bic;
    }
    const { coefficients, degrees } = solveBenchmark(design, estimation);
    const misfit =
      design.rows * sum(residualVariances(design, design.residuals(coefficients)).slice(0, sales).map(Math.log));
    return misfit + sum(degrees.subarray(0, sales)) * priceOf(criterion, design.rows);
  });
  return candidates[scores.indexOf(Math.min(...scores))];
}
