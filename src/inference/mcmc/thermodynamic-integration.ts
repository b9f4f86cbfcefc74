// The log of a density's integral, by thermodynamic integration from it to the normal that a split Hamiltonian sampler uses.
import { dot } from '../../numerics/matrix';
import type { Random } from '../../numerics/random';
import { mean, sum, variance } from '../../numerics/statistics';
import type { PathTuning, SplitHamiltonian } from './split-hamiltonian';

export interface ThermodynamicEstimate {
  readonly estimate: number;
  /** Its Monte Carlo standard error. Null where the passes disagree, and the estimate is only a lower bound. */
  readonly error: number | null;
}

export interface PathIntegrals {
  /** The log of the normal's own integral. */
  readonly constant: number;
  /** Down to the normal and up again, so that the chain's lag cancels. Each has its integral over each segment. */
  readonly passes: Float64Array[];
}

const SEGMENTS = 10;
const MOST_ERROR = 10;

/** With `levels` temperatures in each segment of the path. */
export function temperedPasses(
  sampler: SplitHamiltonian,
  tuning: PathTuning,
  levels: number,
  random: Random,
): PathIntegrals {
  const count = SEGMENTS * levels;
  const rising = [...Array(count).keys()];
  // The temperatures are densest near the normal, where the integrand is steepest.
  const passes = [rising.toReversed(), rising].map((order) => {
    const parts = new Float64Array(SEGMENTS);
    for (const level of order) {
      const middle = (level + 0.5) / count;
      sampler.move(tuning, random, { inverseTemperature: middle ** 2 });
      parts[Math.floor(middle * SEGMENTS)] += (2 * middle * sampler.position.logRatio) / count;
    }
    return parts;
  });
  const volume = sum(sampler.whitening.axes.map((axis) => Math.log(dot(axis, axis)) / 2));
  return { constant: sampler.position.point.length * (Math.log(2 * Math.PI) / 2) + volume, passes };
}

export function pooledEvidence(runs: readonly PathIntegrals[]): ThermodynamicEstimate {
  const totals = runs.map(({ constant, passes }) => constant + mean(passes.map(sum)));
  // Each chain has a normal of its own, so only its two passes compare segment by segment. The chains' totals are a check.
  const within = sum(
    runs.flatMap(({ passes: [down, up] }) => Array.from(down, (part, i) => variance([part, up[i]]) / 2)),
  );
  const error = Math.sqrt(Math.max(within / runs.length, variance(totals)) / runs.length);
  if (error <= MOST_ERROR) return { estimate: mean(totals), error };
  // A pass down from a far mode of the density is far too high. A pass up can only miss such modes.
  return { estimate: mean(runs.map(({ constant, passes }) => constant + sum(passes[1]))), error: null };
}
