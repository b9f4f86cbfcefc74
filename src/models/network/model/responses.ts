// Generalized impulse responses (Pesaran and Shin 1998): Φ[h]·Σ·e[j]/sqrt(Σ[j,j]), with Φ[h] = Σ_l Φ[h−l]·B[l].
import { HEAP } from '../../../numerics/arena';
import { rowProducts } from '../../../numerics/dense';
import { multiply, transpose } from '../../../numerics/matrix';
import { type VarFit, VarProcess } from './var';

/** The paper sums responses over ten periods after the shock. */
export const HORIZON = 10;

/** A fit is sparse if an equation has fewer series than this in it, on average. */
const SPARSE = 2;

export interface VarDynamics extends Pick<VarFit, 'lags' | 'coefficients' | 'covariance'> {
  /** What undoes the coefficients' shrinkage, laid out as they are. */
  readonly correction?: Float64Array;
}

/**
 * For each horizon, the response of each target to a shock of one standard deviation in each series. A correction enters
 * to first order only: with many series it is mostly noise, whose powers would explode.
 */
export function responsesOf(
  { lags, coefficients, covariance, correction }: VarDynamics,
  targets: readonly number[],
  memory = HEAP,
): Float64Array[] {
  const size = Math.sqrt(covariance.length);
  const count = targets.length;
  const blank = (): Float64Array[] => Array.from({ length: HORIZON + 1 }, () => memory.floats(count * size));
  const [plain, corrected] = [blank(), correction && blank()];
  const paths = corrected ? [plain, corrected] : [plain];
  for (const path of paths) targets.forEach((target, row) => (path[0][row * size + target] = 1));
  const { terms, values } = new VarProcess({ size, lags, coefficients });
  // A sparse fit's responses are mostly zeros, which a plain product skips.
  const isSparse = values.length < SPARSE * size * lags;
  const bySource =
    correction && !isSparse && transpose(correction, size, size * lags, memory.floats(correction.length));
  const room = memory.floats(count * size * lags);

  for (let h = 0; h < HORIZON; h++) {
    for (const path of paths) {
      for (let i = 0; i < values.length; i++) {
        const later = h + terms[3 * i + 2];
        if (later <= HORIZON) addColumn(path[later], terms[3 * i + 1], values[i], path[h], terms[3 * i], size);
      }
    }
    if (!corrected || !correction) continue;
    const passed = bySource
      ? rowProducts(plain[h], bySource, size, memory)
      : multiply(plain[h], correction, count, size, size * lags, room);
    for (let lag = 0; lag < lags && h + 1 + lag <= HORIZON; lag++) {
      const later = corrected[h + 1 + lag];
      for (let i = 0; i < later.length; i++) later[i] += passed[i * lags + lag];
    }
  }

  const shocks = memory.floats(size * size);
  for (let j = 0; j < size; j++) {
    const spread = Math.sqrt(covariance[j * (size + 1)]);
    for (let k = j * size; spread > 0 && k < (j + 1) * size; k++) shocks[k] = covariance[k] / spread;
  }
  return (corrected ?? plain).map((path) => rowProducts(path, shocks, size, memory));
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
