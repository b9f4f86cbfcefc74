// The linear change of coordinates in which NUTS takes its steps, learnt from draws and their gradients.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { cholesky, solveLowerTransposed } from '../../numerics/cholesky';
import { identity, multiply, multiplyTransposed, rowOf, transpose } from '../../numerics/matrix';
import { mean, standardDeviation } from '../../numerics/statistics';

/** A step is multiplied by `factor` in its first `dense` coordinates, and then by `scales` in all. */
export interface Metric {
  readonly scales: Float64Array;
  readonly dense: number;
  /** Lower triangular. */
  readonly factor: Float64Array;
}

export function diagonalMetric(scales: Float64Array): Metric {
  return { scales, dense: 0, factor: new Float64Array() };
}

/** A step in the metric's coordinates, as one in the model's. */
export function transformStep({ scales, dense, factor }: Metric, step: Float64Array, out: Float64Array): void {
  // Two rows at a time share their loads. The upper triangle holds zeros.
  for (let i = dense - 1; i >= 0; i -= 2) {
    const above = Math.max(i - 1, 0);
    let upper = 0;
    let lower = 0;
    for (let j = 0, a = above * dense, b = i * dense; j <= i; j++) {
      upper += factor[a + j] * step[j];
      lower += factor[b + j] * step[j];
    }
    out[above] = scales[above] * upper;
    out[i] = scales[i] * lower;
  }
  for (let i = dense; i < scales.length; i++) out[i] = scales[i] * step[i];
}

/** A gradient in the model's coordinates, as one in the metric's. */
export function transformGradient({ scales, dense, factor }: Metric, gradient: Float64Array, out: Float64Array): void {
  for (let i = 0; i < scales.length; i++) out[i] = scales[i] * gradient[i];
  for (let j = 0; j < dense; j += 2) {
    const beside = j + 1 < dense ? 1 : 0;
    let left = 0;
    let right = 0;
    for (let i = j, at = j * dense + j; i < dense; i++, at += dense) {
      left += factor[at] * out[i];
      right += factor[at + beside] * out[i];
    }
    out[j] = left;
    out[j + beside] = right;
  }
}

/** Added to both covariances, so that directions that few draws have seen keep the diagonal's scale. */
const RIDGE = 0.1;

function covarianceOf(columns: readonly Float64Array[], scales: Float64Array): Float64Array {
  const [size, count] = [columns.length, columns[0].length];
  const centred = new Float64Array(size * count);
  columns.forEach((column, i) => {
    const centre = mean(column);
    for (let row = 0; row < count; row++) centred[i * count + row] = (column[row] - centre) * scales[i];
  });
  const ridge = identity(size);
  return multiplyTransposed(centred, centred, size, count, size).map((sum, i) => sum / count + RIDGE * ridge[i]);
}

/** The lower factor of the matrix S that solves S·G·S = X. With G = R·R′, it is R′⁻¹·(R′·X·R)^½·R⁻¹. */
function geometricMeanFactor(draws: Float64Array, gradients: Float64Array, size: number): Float64Array | undefined {
  const root = cholesky(gradients, size);
  if (!root) return undefined;
  const inner = multiply(multiply(transpose(root, size, size), draws, size, size, size), root, size, size, size);
  if (!inner.every(Number.isFinite)) return undefined;
  const eigen = new EigenvalueDecomposition(Matrix.from1DArray(size, size, inner), { assumeSymmetric: true });
  const vectors = Float64Array.from(eigen.eigenvectorMatrix.transpose().to1DArray());
  eigen.realEigenvalues.forEach((value, i) => {
    const vector = solveLowerTransposed(root, rowOf(vectors, i, size));
    for (let j = 0; j < size; j++) vector[j] *= value ** 0.25;
  });
  const half = transpose(vectors, size, size);
  return cholesky(multiplyTransposed(half, half, size, size, size), size);
}

/**
 * The geometric mean of the draws' covariance and the inverse of their gradients'. For a normal density both are the
 * same, and their errors cancel in the mean, so it needs far fewer draws than the covariance alone.
 */
export function estimateMetric(
  points: readonly Float64Array[],
  gradients: readonly Float64Array[],
  dense: number,
  previous: Metric,
): Metric {
  const columnsOf = (rows: readonly Float64Array[]): Float64Array[] =>
    Array.from(previous.scales, (_, i) => Float64Array.from(rows, (row) => row[i]));
  const [x, slopes] = [columnsOf(points), columnsOf(gradients)];
  const scales = previous.scales.map((old, i) => {
    const scale = Math.sqrt(standardDeviation(x[i]) / standardDeviation(slopes[i]));
    return scale > 1e-12 && scale < 1e12 ? scale : old;
  });
  if (dense < 2) return diagonalMetric(scales);
  const inverse = scales.map((scale) => 1 / scale);
  const factor = geometricMeanFactor(
    covarianceOf(x.slice(0, dense), inverse),
    covarianceOf(slopes.slice(0, dense), scales),
    dense,
  );
  return factor ? { scales, dense, factor } : diagonalMetric(scales);
}
