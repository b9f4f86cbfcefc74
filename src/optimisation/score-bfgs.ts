// Maximum likelihood by BFGS, with the outer product of the scores as its first Hessian (Berndt, Hall, Hall and Hausman 1974).
import { cholesky, inverseFromCholesky } from '../numerics/cholesky';
import { minimise, type MinimiseOptions, type Minimum, type Objective } from './bfgs';

/** For standardised parameters. It keeps the steps short in a direction in which no score varies yet. */
const RIDGE = 1;

/** `scoreProducts` gives that outer product at the last point evaluated, or nothing if there are too few scores. */
export function minimiseFromScores(
  objective: Objective,
  scoreProducts: () => Float64Array | undefined,
  start: Float64Array,
  options: MinimiseOptions,
): Minimum {
  const size = start.length;
  function restart(from: Float64Array, limits: MinimiseOptions): Minimum {
    const products = scoreProducts()?.map((value, at) => (at % (size + 1) === 0 ? value + RIDGE : value));
    const factor = products && cholesky(products, size);
    const inverseHessian = factor && inverseFromCholesky(factor, size);
    return minimise(objective, from, { ...limits, inverseHessian });
  }
  objective(start, new Float64Array(size));
  // The Hessian changes fast at first, so it is estimated anew after two steps, and after four.
  const brief = { ...options, tolerance: 1e-10, maxIterations: 2 };
  return restart(restart(restart(start, brief).point, brief).point, options);
}
