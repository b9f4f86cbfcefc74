// The sampler's coordinates for the regressors' coefficients: their least-squares values, plus whitened departures. So they
// follow the themes' parameters, and the sampler meets neither that dependence nor their collinearity.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { changesOf } from '../../../common/arrays';
import { logDeterminantFromCholesky, solveCholesky, solveLowerTransposed } from '../../../numerics/cholesky';
import { addScaled, dot, identity, rowOf } from '../../../numerics/matrix';
import { type Drift, factorOf, precisionOf, Whitener } from './drift';
import type { Regressor } from './regressors';
import { DRIFT, even, NOISE, PERSISTENCE } from './response';

export interface Placement {
  /** The coefficients are this matrix times [sales less the themes' part; the sampler's coordinates times their widths]. */
  readonly placement: Float64Array;
  /** The log determinant of its second part. */
  readonly logVolume: number;
  readonly directions: Directions;
}

/** For each coordinate, the series that it adds to sales. Its precision is `prior` + `data` / the errors' spectrum there. */
interface Directions {
  /** The sum of its squared changes over that of its squares: 2 − 2·cos ω for a wave. */
  readonly roughness: Float64Array;
  readonly prior: Float64Array;
  readonly data: Float64Array;
}

/** The spectrum of the drift, for shocks of variance 1. */
const gainOf = (persistence: number, roughness: number): number =>
  1 / ((1 - persistence) ** 2 + persistence * roughness + 1e-9);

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

export function placementOf(regressors: readonly Regressor[], drift: Drift, seen: Float64Array): Placement {
  const whitener = new Whitener(drift, seen);
  const white = regressors.map(({ values }) => whitener.apply(values));
  const [count, periods] = [regressors.length, seen.length];
  const priorSds = regressors.map(({ priorSd }) => priorSd);
  const factor = factorOf(precisionOf(white, priorSds), count);
  const weighted = white.map((column) => whitener.applyTransposed(column));
  const axes = axesOf(regressors, factor, periods);
  const width = even(periods + count);
  const placement = new Float64Array(count * width);
  const leastSquares = Array.from(seen, (_, t) =>
    solveCholesky(
      factor,
      Float64Array.from(weighted, (values) => values[t]),
    ),
  );
  [...leastSquares, ...axes].forEach((column, k) => column.forEach((value, i) => (placement[i * width + k] = value)));

  const roughness = Float64Array.from(axes, (axis) => {
    const series = seriesOf(regressors, axis, periods);
    const changes = changesOf(series).subarray(1);
    return dot(changes, changes) / dot(series, series) || 0;
  });
  const prior = Float64Array.from(axes, (axis) => axis.reduce((sum, value, i) => sum + (value / priorSds[i]) ** 2, 0));
  const data = prior.map(
    (own, k) => Math.max(0, 1 - own) * (drift.noise + drift.drift * gainOf(drift.persistence, roughness[k])),
  );
  return {
    placement,
    logVolume: -logDeterminantFromCholesky(factor, count) / 2,
    directions: { roughness, prior, data },
  };
}

/**
 * The more persistent the drift, the less the data say of smooth series such as the trend. Widths that follow it take
 * that funnel out of the posterior. Returns the sum of their logs.
 */
export function placeWidths(
  { roughness, prior, data }: Directions,
  scalars: Float64Array,
  widths: Float64Array,
): number {
  let [sum, product] = [0, 1];
  for (let k = 0; k < widths.length; k++) {
    const spectrum = scalars[NOISE] + scalars[DRIFT] * gainOf(scalars[PERSISTENCE], roughness[k]);
    product *= widths[k] = 1 / Math.sqrt(prior[k] + data[k] / spectrum);
    if (product > 1e-200 && product < 1e200) continue;
    sum += Math.log(product);
    product = 1;
  }
  return sum + Math.log(product);
}

/** Adds to the scalars' slopes, from the derivatives by the widths' logs. */
export function pullBackWidths(
  { roughness, data }: Directions,
  scalars: Float64Array,
  widths: Float64Array,
  byLogs: Float64Array,
  slopes: Float64Array,
): void {
  const persistence = scalars[PERSISTENCE];
  for (let k = 0; k < widths.length; k++) {
    const gain = gainOf(persistence, roughness[k]);
    const ratio = widths[k] / (scalars[NOISE] + scalars[DRIFT] * gain);
    const bySpectrum = (byLogs[k] * data[k] * ratio * ratio) / 2;
    slopes[NOISE] += bySpectrum;
    slopes[DRIFT] += bySpectrum * gain;
    slopes[PERSISTENCE] += bySpectrum * scalars[DRIFT] * gain * gain * (2 - 2 * persistence - roughness[k]);
  }
}
