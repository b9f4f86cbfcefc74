// Goodwill has no unit of its own. Less of it for the money, with a lower saturation and elasticity, explains the data
// almost as well, so the likelihood has a long ridge. The curvature at its top understates how long, so it is walked.
import { clamp } from '../common/numbers';
import { inverseFromCholesky, cholesky } from '../numerics/cholesky';
import { rowOf } from '../numerics/matrix';
import { sum } from '../numerics/statistics';
import { type Bounds, climb, shifted, type Evaluate, type Position } from './bhhh';

export interface Ridge {
  /** The parameter that is stepped along, while the others are fitted anew. */
  readonly along: number;
  /** In rising order of it. */
  readonly path: readonly Position[];
}

const STRIDE = 0.25;
const MOST_STRIDES = 4;
/** The fall in log-likelihood at two standard errors. */
const FAR_ENOUGH = 2;

export async function walkRidge(top: Position, along: number, bounds: Bounds, evaluate: Evaluate): Promise<Ridge> {
  const size = top.point.length;
  const factor = cholesky(
    shifted(top.curvature, size, () => 1),
    size,
  );
  if (!factor) return { along, path: [top] };
  const together = rowOf(inverseFromCholesky(factor, size), along, size);
  const path = [top];
  for (const stride of [-STRIDE, STRIDE]) {
    let [last, heading] = [top, together.map((one) => (stride * one) / together[along])];
    for (let count = 0; count < MOST_STRIDES; count++) {
      const from = last.point;
      const point = from.map((at, i) => clamp(at + heading[i], bounds.low[i], bounds.high[i]));
      if (Math.abs(point[along] - from[along]) < STRIDE / 4) break;
      const [terms] = await evaluate([point]);
      if (!Number.isFinite(sum(terms))) break;
      const held = { low: bounds.low.with(along, point[along]), high: bounds.high.with(along, point[along]) };
      last = await climb({ ...last, point, terms, value: sum(terms) }, held, evaluate, 3, 0.3);
      heading = last.point.map((at, i) => at - from[i]);
      path.push(last);
      if (path.some(({ value }) => value > last.value + FAR_ENOUGH)) break;
    }
  }
  return { along, path: path.sort((a, b) => a.point[along] - b.point[along]) };
}

/** Stretches the covariance along the ridge, until a normal density falls no faster than any part of the ridge does. */
export function stretched(covariance: Float64Array, top: Position, { along, path }: Ridge): Float64Array {
  const size = top.point.length;
  const ends = [path[0], path[path.length - 1]];
  const variances = path.map(
    ({ point, value }) => (point[along] - top.point[along]) ** 2 / Math.max(2 * (top.value - value), 1),
  );
  const extra = Math.max(...variances) - covariance[along * size + along];
  if (path.length < 2 || !(extra > 0)) return covariance;
  const [first, last] = ends.map(({ point }) => point);
  const heading = first.map((at, i) => (last[i] - at) / (last[along] - first[along]));
  return covariance.map((entry, cell) => entry + extra * heading[Math.floor(cell / size)] * heading[cell % size]);
}
