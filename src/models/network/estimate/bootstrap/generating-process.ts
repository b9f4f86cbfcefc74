// Data-generating processes (DGPs) with a known truth, from which a bootstrap draws its data.
import type { Allocator } from '../../../../numerics/arena';
import { cholesky } from '../../../../numerics/cholesky';
import { addScaled, multiplyTransposed, rowOf, transpose } from '../../../../numerics/matrix';
import type { Random } from '../../../../numerics/random';
import { errorsOf, type VarSeries } from '../../model/design';
import type { VarDynamics } from '../../model/responses';
import type { VarSample } from '../../model/sample';
import { type VarFit, VarProcess, WARM_UP } from '../../model/var';
import { dynamicsOf } from '../var/desparsify';
import { designOf, refitter } from '../var/fit-var';

export interface Dgp {
  readonly process: VarProcess;
  readonly truth: VarDynamics;
  /** One store's errors for a period of the timeline, before each series' is multiplied by its factor. */
  readonly errors: (store: number, period: number) => Float64Array;
  readonly factors: Float64Array;
}

function dgpOf({ lags, coefficients, covariance }: VarDynamics, errors: Dgp['errors']): Dgp {
  const size = Math.sqrt(covariance.length);
  const process = new VarProcess({ size, lags, coefficients }).stable();
  const truth = { lags, coefficients: process.fit.coefficients, covariance };
  return { process, truth, errors, factors: new Float64Array(size).fill(1) };
}

/** The paper's parametric bootstrap: the fit, with normal errors. */
export function parametricDgp(fit: VarFit, random: Random): Dgp {
  const { covariance, size } = fit;
  // A benchmark's covariance is singular where there are more series than periods.
  const raised = covariance.map((value, i) => (i % (size + 1) === 0 ? value * (1 + 1e-8) + Number.MIN_VALUE : value));
  const factor = cholesky(raised, size);
  if (!factor) throw new Error('The covariance of the errors is not positive definite.');
  const normals = (): Float64Array => new Float64Array(size).map(() => random.normal());
  return dgpOf(fit, () => multiplyTransposed(factor, normals(), size, size, 1));
}

/** A residual bootstrap. It keeps the correlations that the graphical lasso lowers, and those between stores. */
export function residualDgp({ series, estimation, stride, stores }: VarSample, fit: VarFit, random: Random): Dgp {
  const design = designOf(series, fit, estimation);
  const solution = refitter(fit, estimation)(design);
  const { periods } = design;
  const residuals = design.residuals(solution.coefficients);
  const errors = errorsOf(design, residuals, solution.degrees).map((value) => value * Math.sqrt(periods.length));
  const byRow = transpose(errors, fit.size, periods.length);
  const rows = new Map(periods.map((period, row) => [period, rowOf(byRow, row, fit.size)]));
  const inStore = stores.map((_, store) => [...rows].filter(([period]) => Math.floor(period / stride) === store));
  return dgpOf(
    dynamicsOf(design, solution, residuals),
    (store, period) => rows.get(store * stride + period) ?? inStore[store][random.integer(inStore[store].length)][1],
  );
}

/**
 * Reflects a refit about the fit, as the basic bootstrap does: 2·fit − refit is a VAR that could have given the fit. The
 * fit itself is shrunken and has too many zeros, so errors measured from it alone are too small.
 */
export function reflectedDgp({ truth, errors }: Dgp, refit: VarDynamics): Dgp {
  const size = Math.sqrt(truth.covariance.length);
  const factors = Float64Array.from({ length: size }, (_, k) => {
    const ratio = Math.sqrt(truth.covariance[k * (size + 1)] / refit.covariance[k * (size + 1)]);
    // A series of a few spikes may have none in a resample.
    return Math.min(ratio || 1, 2);
  });
  const coefficients = truth.coefficients.slice();
  addScaled(coefficients, 1, truth.coefficients);
  addScaled(coefficients, -1, refit.coefficients);
  const covariance = truth.covariance.map((value, i) => value * factors[i % size] * factors[Math.floor(i / size)]);
  return { ...dgpOf({ lags: truth.lags, coefficients, covariance }, errors), factors };
}

/** Series of the sample's shape. `periods` says whose errors each step takes, the warm-up included. */
export function simulateSeries(
  { process, errors, factors }: Dgp,
  sample: VarSample,
  periods: Int32Array,
  memory: Allocator,
): VarSeries {
  const { stride, stores, ids } = sample;
  const size = ids.length;
  const all = memory.floats(size * stores.length * stride);
  const path = memory.floats(periods.length * size);
  for (let store = 0; store < stores.length; store++) {
    for (let step = 0; step < periods.length; step++) {
      const drawn = errors(store, periods[step]);
      for (let k = 0; k < size; k++) path[step * size + k] = factors[k] * drawn[k];
    }
    process.drive(path);
    for (let k = 0; k < size; k++) {
      for (let t = 0; t < stride; t++) all[(k * stores.length + store) * stride + t] = path[(WARM_UP + t) * size + k];
    }
  }
  return sample.adjust(
    ids.map((_, k) => rowOf(all, k, stores.length * stride)),
    memory,
  );
}
