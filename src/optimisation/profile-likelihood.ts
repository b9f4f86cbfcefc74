// The profile likelihood of one parameter. On a long ridge, the curvature at the maximum understates its error.
import { clamp } from '../common/numbers';
import { inverseFromCholesky } from '../numerics/cholesky';
import { rowOf } from '../numerics/matrix';
import { sum } from '../numerics/statistics';
import { type BatchLikelihood, type Box, type Iterate, maximiseBhhh, ridgeFactor } from './bhhh';

export interface Profile {
  /** The parameter that is stepped along, while the others are fitted anew. */
  readonly along: number;
  /** In rising order of it. */
  readonly path: readonly Iterate[];
}

const STEP = 0.25;
const MOST_STEPS = 4;
/** The fall in log-likelihood at two standard errors. */
const FAR_ENOUGH = 2;

export async function profileLikelihood(
  top: Iterate,
  along: number,
  bounds: Box,
  evaluate: BatchLikelihood,
): Promise<Profile> {
  const size = top.point.length;
  const factor = ridgeFactor(top.information, size, () => 1);
  if (!factor) return { along, path: [top] };
  const together = rowOf(inverseFromCholesky(factor, size), along, size);
  const path = [top];
  for (const step of [-STEP, STEP]) {
    let [last, direction] = [top, together.map((one) => (step * one) / together[along])];
    for (let count = 0; count < MOST_STEPS; count++) {
      const from = last.point;
      const point = from.map((at, i) => clamp(at + direction[i], bounds.low[i], bounds.high[i]));
      if (Math.abs(point[along] - from[along]) < STEP / 4) break;
      const [terms] = await evaluate([point]);
      if (!Number.isFinite(sum(terms))) break;
      const held = { low: bounds.low.with(along, point[along]), high: bounds.high.with(along, point[along]) };
      last = await maximiseBhhh({ ...last, point, terms, value: sum(terms) }, held, evaluate, 3, 0.3);
      direction = last.point.map((at, i) => at - from[i]);
      path.push(last);
      if (path.some(({ value }) => value > last.value + FAR_ENOUGH)) break;
    }
  }
  return { along, path: path.sort((a, b) => a.point[along] - b.point[along]) };
}

/** Widens the covariance along the profile, until a normal density falls no faster than any part of the profile does. */
export function widenAlongProfile(covariance: Float64Array, top: Iterate, { along, path }: Profile): Float64Array {
  const size = top.point.length;
  const ends = [path[0], path[path.length - 1]];
  const variances = path.map(
    ({ point, value }) => (point[along] - top.point[along]) ** 2 / Math.max(2 * (top.value - value), 1),
  );
  const extra = Math.max(...variances) - covariance[along * size + along];
  if (path.length < 2 || !(extra > 0)) return covariance;
  const [first, last] = ends.map(({ point }) => point);
  const direction = first.map((at, i) => (last[i] - at) / (last[along] - first[along]));
  return covariance.map((entry, cell) => entry + extra * direction[Math.floor(cell / size)] * direction[cell % size]);
}
