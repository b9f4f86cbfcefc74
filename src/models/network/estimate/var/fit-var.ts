// A VAR's fit, from its transformed series to coefficients on their scale.
import { knownValues } from '../../../../common/arrays';
import { copyOf, HEAP } from '../../../../numerics/arena';
import { solveRidge } from '../../../../numerics/dense';
import { dot, identity, rowOf } from '../../../../numerics/matrix';
import { standardDeviation, sum } from '../../../../numerics/statistics';
import { LagDesign, usablePeriods, type VarSeries } from '../../model/design';
import { criterionCost, type Estimation, isEstimable, type Solution } from '../../model/method';
import { LEAST_RESIDUAL, SparseVar, type StoppingRule } from '../../model/penalised-likelihood';
import type { VarFit } from '../../model/var';
import { solveBenchmark } from './benchmarks';
import { dynamicsOf } from './desparsify';
import { prune } from './prune';
import { chooseEffectPenalty, chooseErrorPenalty } from './selection';

/** The paper's rule for stopping (Appendix A), on the standardised series. */
const STOPPING_RULE: StoppingRule = { tolerance: 1e-3, mostRounds: 50 };

export function designOf(
  series: VarSeries,
  { lags, scales }: Pick<VarFit, 'lags' | 'scales'>,
  { estimator, penalty, effectiveShare }: Estimation,
  periods = usablePeriods(series, lags),
  memory = HEAP,
): LagDesign {
  const grouped = estimator === 'sparse' && penalty === 'group-lasso';
  return new LagDesign(series, lags, periods, { scales, grouped, effectiveShare, memory });
}

/** The series must be centred. */
export function estimateVar(series: VarSeries, estimation: Estimation): VarFit {
  const scales = Float64Array.from(series, (values) => standardDeviation(knownValues(values)) || 1);
  const design = designOf(series, { lags: chooseLags(series, scales, estimation), scales }, estimation);
  if (estimation.estimator !== 'sparse') return fitOf(design, solveBenchmark(design, estimation));

  const model = new SparseVar(design, estimation.weights, estimation);
  const penalties = { effects: chooseEffectPenalty(model), errors: chooseErrorPenalty(model) };
  const converged = solveSparse(model, estimation, () => model.alternate(penalties, STOPPING_RULE));
  const tuning = { penalties, precision: model.lasso.precision.slice() };
  const covariance = covarianceFrom(tuning.precision, scales);
  return { ...fitOf(design, solutionOf(model)), covariance, tuning, converged };
}

/** A refit's error covariance is there only where it was estimated anew. */
export type Refit = (design: LagDesign) => Solution & { readonly covariance?: Float64Array };

/** Fits other data of the same shape at a fit's own penalties, and with its Ω unless `errorsAnew`. */
export function refitter({ tuning, scales }: VarFit, estimation: Estimation, errorsAnew = false): Refit {
  if (!tuning) return (design) => solveBenchmark(design, estimation);
  let reused: SparseVar | undefined;
  return (design) => {
    const model = (reused ??= new SparseVar(design, estimation.weights, estimation));
    model.load(design);
    model.lasso.precision.set(tuning.precision);
    const fitEffects = (): boolean => model.refitEffects(tuning.penalties.effects, STOPPING_RULE.tolerance);
    if (errorsAnew) fitEffects();
    solveSparse(model, estimation, errorsAnew ? () => model.alternate(tuning.penalties, STOPPING_RULE) : fitEffects);
    return { ...solutionOf(model), covariance: errorsAnew ? covarianceFrom(model.lasso.precision, scales) : undefined };
  };
}

function solveSparse(model: SparseVar, estimation: Estimation, solve: () => boolean): boolean {
  const converged = solve();
  if (!estimation.prune) return converged;
  prune(model);
  return solve();
}

function solutionOf({ lasso, design }: SparseVar): Solution {
  const coefficients = copyOf(lasso.coefficients, design.memory);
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

function residualVariances(design: LagDesign, residuals: Float64Array): number[] {
  return Array.from({ length: design.moments.equations }, (_, k) => {
    const own = rowOf(residuals, k, design.periods.length);
    return Math.max(dot(own, own), LEAST_RESIDUAL);
  });
}

function fitOf(design: LagDesign, { coefficients, degrees }: Solution): VarFit {
  const { equations: size, squares } = design.moments;
  const residuals = design.residuals(coefficients);
  return {
    size,
    ...dynamicsOf(design, { coefficients, degrees }, residuals),
    rows: design.periods.length,
    degrees,
    scales: Float64Array.from(design.scales),
    explained: Float64Array.from(residualVariances(design, residuals), (variance, k) =>
      degrees[k] > 0 ? Math.max(0, 1 - variance / squares[k * (size + 1)]) : 0,
    ),
    converged: true,
  };
}

/** Criteria compare only on the same rows, so all candidates use those of the longest. */
function chooseLags(series: VarSeries, scales: Float64Array, estimation: Estimation): number {
  const { estimator, criterion, weights, sales } = estimation;
  const periods = usablePeriods(series, Math.max(...estimation.lags));
  // Least squares with few periods to spare fits almost exactly, which no criterion sees through.
  const candidates = estimation.lags.filter(
    (lags, i) => i === 0 || isEstimable(estimator, series.length * lags, periods.length / 2),
  );
  if (candidates.length === 1) return candidates[0];
  const scores = candidates.map((lags) => {
    const design = designOf(series, { lags, scales }, estimation, periods);
    if (estimator === 'sparse') {
      const model = new SparseVar(design, weights, estimation);
      return model.score(chooseEffectPenalty(model), sales).bic;
    }
    const { coefficients, degrees } = solveBenchmark(design, { ...estimation, salesOnly: true });
    const misfit =
      design.rows * sum(residualVariances(design, design.residuals(coefficients)).slice(0, sales).map(Math.log));
    return misfit + sum(degrees.subarray(0, sales)) * criterionCost(criterion, design.rows);
  });
  return candidates[scores.indexOf(Math.min(...scores))];
}
