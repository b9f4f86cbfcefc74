import { Kernel, type Workspace } from '../../../../numerics/kernels/load';
import { dot, rowOf } from '../../../../numerics/matrix';
import built from './built/graphical-lasso';

interface Exports {
  sweep(
    size: number,
    sample: number,
    fitted: number,
    slopes: number,
    implied: number,
    penalty: number,
    tolerance: number,
  ): number;
}

const kernel = new Kernel<Exports>(built);
const MOST_SWEEPS = 200;

/**
 * A sparse inverse of a covariance S: minimises tr(S·Ω) − log|Ω| + penalty·Σ_{k≠j} |Ω[k,j]|. S may be singular, but its
 * diagonal and the penalty must be positive. Each solution starts from the last.
 */
export class GraphicalLasso {
  /** `fitted` is Ω⁻¹, and a row of `slopes` is one variable's regression on the rest. */
  private readonly space: Workspace<Exports, 'sample' | 'fitted' | 'slopes' | 'implied'>;

  constructor(private readonly size: number) {
    const cells = size * size;
    this.space = kernel.open({ floats: { sample: cells, fitted: cells, slopes: cells, implied: size } });
  }

  solve(covariance: Float64Array, penalty: number, tolerance: number): { precision: Float64Array; converged: boolean } {
    const { size } = this;
    const { sample, fitted, slopes, implied } = this.space.floats;
    sample.set(covariance);
    // The sweeps stay positive definite only from a start that is so and lies within the penalty of S. The last
    // solution need not; S shrunk towards its diagonal does.
    const kept = 1 - penalty / Math.max(penalty, largestOffDiagonal(covariance, size));
    for (let i = 0; i < sample.length; i++) fitted[i] = i % (size + 1) === 0 ? sample[i] : kept * sample[i];

    const addresses = [sample.byteOffset, fitted.byteOffset, slopes.byteOffset, implied.byteOffset] as const;
    let converged = false;
    for (let sweep = 0; sweep < MOST_SWEEPS && !converged; sweep++) {
      converged = this.space.run.sweep(size, ...addresses, penalty, tolerance) < tolerance;
    }

    const precision = new Float64Array(size * size);
    for (let k = 0; k < size; k++) {
      const diagonal = 1 / (fitted[k * size + k] - dot(rowOf(fitted, k, size), rowOf(slopes, k, size)));
      precision[k * size + k] = diagonal;
      for (let j = 0; j < size; j++) {
        const half = (slopes[k * size + j] * diagonal) / 2;
        precision[k * size + j] -= half;
        precision[j * size + k] -= half;
      }
    }
    return { precision, converged };
  }
}

/** The penalty from which the solution is diagonal. */
export function largestOffDiagonal(matrix: Float64Array, size: number): number {
  let largest = 0;
  for (let k = 0; k < size; k++)
    for (let j = 0; j < k; j++) largest = Math.max(largest, Math.abs(matrix[k * size + j]));
  return largest;
}
