// The marginal likelihood from posterior draws, by the optimal bridge to a normal density (Meng and Wong 1996).
import { cholesky, logDeterminantFromCholesky, solveLower } from '../../numerics/cholesky';
import { dot, multiplyTransposed } from '../../numerics/matrix';
import type { Random } from '../../numerics/random';
import { covariance, mean, median, variance } from '../../numerics/statistics';
import { diagnose } from './diagnostics';

export interface Evidence {
  readonly logMarginal: number;
  /** Its Monte Carlo standard error. */
  readonly error: number;
}

/**
 * `logDensities` are those of the draws, and `logDensity` gives others: prior times likelihood, with all constants.
 * Draws come chain after chain. The first half of each chain shapes the normal, and the second half is bridged to it.
 */
export function bridgeSample(
  draws: readonly Float64Array[],
  logDensities: ArrayLike<number>,
  chains: number,
  logDensity: (point: Float64Array) => number,
  random: Random,
): Evidence {
  const size = draws[0].length;
  const length = draws.length / chains;
  const early = (i: number): boolean => i % length < length / 2;
  const training = draws.filter((_, i) => early(i));
  const columns = Array.from({ length: size }, (_, k) => Float64Array.from(training, (draw) => draw[k]));
  const centre = Float64Array.from(columns, mean);
  const shrinkage = training.length / (training.length + size);
  const proposalCovariance = new Float64Array(size * size).map((_, cell) => {
    const [i, j] = [Math.floor(cell / size), cell % size];
    return j > i ? 0 : covariance(columns[i], columns[j]) * (i === j ? 1 : shrinkage);
  });
  const factor = cholesky(proposalCovariance, size);
  if (!factor) return { logMarginal: NaN, error: NaN };
  const constant = (size * Math.log(2 * Math.PI) + logDeterminantFromCholesky(factor, size)) / 2;

  const own = draws.flatMap((draw, i) => {
    const z = solveLower(
      factor,
      draw.map((value, k) => value - centre[k]),
    );
    return early(i) ? [] : [logDensities[i] + dot(z, z) / 2 + constant];
  });
  const proposed = Array.from({ length: 2 * own.length }, () => {
    const z = centre.map(() => random.normal());
    const ratio = logDensity(multiplyTransposed(factor, z, size, size, 1).map((step, k) => centre[k] + step));
    return Number.isFinite(ratio) ? ratio + dot(z, z) / 2 + constant : -Infinity;
  });
  const effective = (values: number[]): number =>
    Math.min(values.length, diagnose(Float64Array.from(values), chains).essBulk || values.length);
  const share = effective(own) / (effective(own) + proposed.length);
  let logMarginal = median(own);
  let [numerators, denominators]: number[][] = [[], []];
  for (let i = 0, change = 1; i < 200 && Math.abs(change) > 1e-8; i++) {
    numerators = proposed.map((ratio) => 1 / (share + (1 - share) * Math.exp(logMarginal - ratio)));
    denominators = own.map((ratio) => 1 / (share * Math.exp(ratio - logMarginal) + 1 - share));
    logMarginal += change = Math.log(mean(numerators) / mean(denominators));
  }
  const relative = (values: number[]): number => variance(values) / mean(values) ** 2;
  return {
    logMarginal,
    error: Math.sqrt(relative(numerators) / numerators.length + relative(denominators) / effective(denominators)),
  };
}
