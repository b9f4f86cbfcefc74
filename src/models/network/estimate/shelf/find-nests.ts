// Finds the groups of close substitutes on a shelf, from a fit that has none.
import { dot } from '../../../../numerics/matrix';
import { sum } from '../../../../numerics/statistics';
import type { Response } from '../../model/shelf/response';
import { type ChainResiduals, type Noise, NoiseFilter } from './noise';

/** Two groups join if their pairs' evidence, taken together, is this many standard errors. */
const CLEAR = 3;

/** By item and mover: how clearly the mover takes more from the item than from the rest of the shelf, as a t statistic. */
function closenessOf(response: Response, chains: readonly ChainResiduals[], noises: readonly Noise[]): number[][] {
  const { rows, span } = response.setting;
  const overStores = (values: Float64Array): Float64Array => {
    const means = new Float64Array(span);
    for (let row = 0; row < rows; row++) means[row % span] += (values[row] * span) / rows;
    return means;
  };
  const moves = chains.map((_, from) => overStores(response.extraUnitsOf(from)));
  return chains.map(({ residuals, dealSizes }, to) => {
    const filter = new NoiseFilter(noises[to], dealSizes, (t) => !Number.isNaN(residuals[t]));
    const { errors } = filter.centre(residuals);
    const spread = Math.sqrt(dot(errors, errors) / residuals.filter(Number.isFinite).length);
    return moves.map((units, from) => {
      if (from === to) return 0;
      const move = filter.centre(units).errors;
      const effect = response.pairEffect(from, to);
      const fitted = effect ? dot(move, filter.centre(overStores(effect)).errors) : 0;
      const t = -(dot(move, errors) + fitted) / Math.sqrt(dot(move, move)) / spread;
      return Number.isFinite(t) ? t : 0;
    });
  });
}

/** Average linkage. Both directions of a pair count. */
function clustersOf(closeness: readonly (readonly number[])[]): number[][] {
  const groups = closeness.map((_, item) => [item]);
  const totals = closeness.map((row, i) => row.map((t, j) => t + closeness[j][i]));
  for (;;) {
    let best = { mean: 0, one: -1, other: -1 };
    groups.forEach(({ length }, one) => {
      for (let other = 0; length > 0 && other < one; other++) {
        const count = 2 * length * groups[other].length;
        const mean = totals[one][other] / count;
        if (count > 0 && mean > best.mean && mean * Math.sqrt(count) > CLEAR) best = { mean, one, other };
      }
    });
    const { one, other } = best;
    if (one < 0) return groups.filter(({ length }) => length > 1).map((group) => group.sort((a, b) => a - b));
    groups[other].push(...groups[one].splice(0));
    totals.forEach((row, i) => (totals[other][i] = row[other] += row[one]));
  }
}

/** A nest of the whole shelf would only repeat its crowding. */
export function findNests(
  response: Response,
  shares: readonly number[],
  chains: readonly ChainResiduals[],
  noises: readonly Noise[],
): number[][] {
  return clustersOf(closenessOf(response, chains, noises)).filter(
    (nest) => nest.length < shares.length && sum(nest.map((item) => shares[item])) > 0,
  );
}
