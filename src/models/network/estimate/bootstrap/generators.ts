// Processes with a known truth, from which a bootstrap draws its data.
import { cholesky } from '../../../../numerics/cholesky';
import { addScaled, multiplyTransposed, rowOf, transpose } from '../../../../numerics/matrix';
import type { Random } from '../../../../numerics/random';
import { scratchFloats } from '../../../../numerics/scratch';
import type { Sample } from '../../model/sample';
import type { Series } from '../../model/design';
import { designOf, errorsOf, refitter, type VarFit } from '../var/estimate';
import { Process, WARM_UP } from '../../model/process';
import { type Dynamics, dynamicsOf } from '../../model/responses';

export interface World {
  readonly process: Process;
  readonly truth: Dynamics;
  /** One store's errors for a period of the timeline, before each series' is multiplied by its factor. */
  readonly errors: (store: number, period: number) => Float64Array;
  readonly factors: Float64Array;
}

function worldOf({ lags, coefficients, covariance }: Dynamics, errors: World['errors']): World {
  const size = Math.sqrt(covariance.length);
  const process = new Process({ size, lags, coefficients }).stable();
  const truth = { lags, coefficients: process.fit.coefficients, covariance };
  return { process, truth, errors, factors: new Float64Array(size).fill(1) };
}

/** The paper's: the fit, with normal errors. */
export function normalWorld(fit: VarFit, random: Random): World {
  const { covariance, size } = fit;
  // A benchmark's covariance is singular where there are more series than periods.
  const raised = covariance.map((value, i) => (i % (size + 1) === 0 ? value * (1 + 1e-8) + Number.MIN_VALUE : value));
  const factor = cholesky(raised, size);
  if (!factor) throw new Error('The covariance of the errors is not positive definite.');
  const normals = (): Float64Array => new Float64Array(size).map(() => random.normal());
  return worldOf(fit, () => multiplyTransposed(factor, normals(), size, size, 1));
}

/** The fit, with its own residuals. They keep the correlations that the graphical lasso lowers, and those between stores. */
export function residualWorld({ series, estimation, stride, stores }: Sample, fit: VarFit, random: Random): World {
  const design = designOf(series, fit, estimation);
  const solution = refitter(fit, estimation)(design);
  const { periods } = design;
  const residuals = design.residuals(solution.coefficients);
  const errors = errorsOf(design, residuals, solution.degrees).map((value) => value * Math.sqrt(periods.length));
  const byRow = transpose(errors, fit.size, periods.length);
  const rows = new Map(periods.map((period, row) => [period, rowOf(byRow, row, fit.size)]));
  const inStore = stores.map((_, store) => [...rows].filter(([period]) => Math.floor(period / stride) === store));
  return worldOf(
    dynamicsOf(design, solution, residuals),
    (store, period) => rows.get(store * stride + period) ?? inStore[store][random.integer(inStore[store].length)][1],
  );
}

/**
 * A truth that could have given the fit: as far from the fit as a refit of simulated data fell, the other way. The fit
 * itself is shrunken and too sure of its zeros, so errors measured from it alone are too small.
 */
export function reflectedWorld({ truth, errors }: World, refit: Dynamics): World {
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
  return { ...worldOf({ lags: truth.lags, coefficients, covariance }, errors), factors };
}

/** Series of the sample's shape. `periods` says whose errors each step takes, the warm-up included. */
export function simulateWorld({ process, errors, factors }: World, sample: Sample, periods: Int32Array): Series {
  const { stride, stores, ids } = sample;
  const size = ids.length;
  const all = scratchFloats(size * stores.length * stride);
  const path = scratchFloats(periods.length * size);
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
  return sample.adjust(ids.map((_, k) => rowOf(all, k, stores.length * stride)));
}
