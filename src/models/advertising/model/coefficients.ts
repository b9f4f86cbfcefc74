// The sampler's coordinates for the regressors' coefficients: their least-squares values, plus whitened departures. So they
// follow the themes' parameters, and the sampler meets neither that dependence nor their collinearity.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import {
  add,
  constant,
  divide,
  dot as contract,
  log,
  multiply,
  reciprocal,
  sqrt,
  square,
  subtract,
  sum,
  type Tensor,
  transpose as swapAxes,
} from '../../../autodiff';
import { changesOf } from '../../../common/arrays';
import type { Bijection } from '../../../components/constraints';
import type { Lookup } from '../../../components/parameters';
import { logDeterminantFromCholesky, solveCholesky, solveLowerTransposed } from '../../../numerics/cholesky';
import { stackRows } from '../../../numerics/dense';
import { addScaled, dot, identity, rowOf, transpose } from '../../../numerics/matrix';
import { type Drift, factorOf, precisionOf, Whitener } from './drift';
import type { Regressor } from './regressors';

export interface LeastSquaresBasis {
  readonly periods: number;
  /** For each regressor: the weight of each period's sales in its least-squares coefficient. */
  readonly weights: Float64Array;
  /** For each regressor: what each coordinate, times its width, adds to that. With this matrix's log determinant. */
  readonly axes: Float64Array;
  readonly logDeterminant: number;
  /**
   * Of the series that each coordinate adds to sales: the sum of its squared changes over that of its squares, which is
   * 2 − 2·cos ω for a wave. Its precision is `prior` + `data` / the errors' spectrum there.
   */
  readonly roughness: Float64Array;
  readonly prior: Float64Array;
  readonly data: Float64Array;
}

/** Keeps the spectrum of a drift that never fades finite. */
const LEAST_DAMPING = 1e-9;

function seriesOf(regressors: readonly Regressor[], coefficients: Float64Array, periods: number): Float64Array {
  const series = new Float64Array(periods);
  regressors.forEach(({ values }, i) => addScaled(series, coefficients[i], values.subarray(0, periods)));
  return series;
}

/** Coefficients of unit precision, turned so that they run from smooth series to rough ones. */
function axesOf(regressors: readonly Regressor[], factor: Float64Array, periods: number): Float64Array[] {
  const count = regressors.length;
  if (count === 0) return [];
  const units = identity(count);
  const changes = regressors.map((_, k) =>
    changesOf(seriesOf(regressors, solveLowerTransposed(factor, rowOf(units, k, count)), periods)).subarray(1),
  );
  const overlaps = new Matrix(changes.map((one) => changes.map((other) => dot(one, other))));
  const { eigenvectorMatrix } = new EigenvalueDecomposition(overlaps, { assumeSymmetric: true });
  return regressors.map((_, k) => solveLowerTransposed(factor, Float64Array.from(eigenvectorMatrix.getColumn(k))));
}

/** Of the regressors that are held to no sign. `seen` and `sizes` are those of a `Whitener`. */
export function leastSquaresBasisOf(
  all: readonly Regressor[],
  drift: Drift,
  seen: Float64Array,
  sizes?: Float64Array,
): LeastSquaresBasis {
  const regressors = all.filter(({ sign }) => !sign);
  const whitener = new Whitener(drift, seen, sizes);
  const white = regressors.map(({ values }) => whitener.apply(values));
  const [count, periods] = [regressors.length, seen.length];
  const priorSds = regressors.map(({ priorSd }) => priorSd);
  const factor = factorOf(precisionOf(white, priorSds), count);
  const weighted = white.map((column) => whitener.applyTransposed(column));
  const axes = axesOf(regressors, factor, periods);
  const leastSquares = Array.from(seen, (_, t) =>
    solveCholesky(
      factor,
      Float64Array.from(weighted, (values) => values[t]),
    ),
  );

  const roughness = Float64Array.from(axes, (axis) => {
    const series = seriesOf(regressors, axis, periods);
    const changes = changesOf(series).subarray(1);
    return dot(changes, changes) / dot(series, series) || 0;
  });
  const prior = Float64Array.from(axes, (axis) => axis.reduce((sum, value, i) => sum + (value / priorSds[i]) ** 2, 0));
  const damping = roughness.map((one) => (1 - drift.persistence) ** 2 + drift.persistence * one + LEAST_DAMPING);
  return {
    periods,
    weights: transpose(stackRows(leastSquares), periods, count),
    axes: transpose(stackRows(axes), count, count),
    logDeterminant: -logDeterminantFromCholesky(factor, count) / 2,
    roughness,
    prior,
    data: prior.map((own, k) => Math.max(0, 1 - own) * (drift.noise + drift.drift / damping[k])),
  };
}

/**
 * `target` is sales less the themes' part. The more persistent the drift, the less the data say of smooth series such as the
 * trend: widths that follow it take that funnel out of the posterior.
 */
export function aroundLeastSquares(basis: LeastSquaresBasis, target: Tensor, parameter: Lookup): Bijection {
  const { periods, roughness, prior, data } = basis;
  const columns = roughness.length;
  const persistence = parameter('persistence');
  const damping = add(square(subtract(1, persistence)), LEAST_DAMPING, multiply(persistence, constant(roughness)));
  const spectrum = add(parameter('noiseVariance'), divide(parameter('shockVariance'), damping));
  const widths = reciprocal(sqrt(add(constant(prior), divide(constant(data), spectrum))));
  return {
    apply: (coordinates) => ({
      value: add(
        contract(constant(basis.weights, { columns, periods }), target, 'periods'),
        contract(
          constant(basis.axes, { columns, periods: columns }),
          swapAxes(multiply(widths, coordinates)),
          'periods',
        ),
      ),
      logJacobian: add(sum(log(widths)), basis.logDeterminant),
    }),
  };
}
