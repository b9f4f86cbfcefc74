// Searches for the taste parameters, from several starts.
import { dot, rowOf } from '../../../numerics/matrix';
import { Random } from '../../../numerics/random';
import { sum } from '../../../numerics/statistics';
import { minimiseSquares, type SquaresMinimum } from '../../../optimisation/levenberg-marquardt';
import type { Task } from '../../../fitting/kind';
import { times } from '../model/design';
import { type GmmEvaluation, GmmObjective, type GmmProblem, type TasteCoordinate } from '../model/gmm';
import type { IntegrationNodes } from '../model/inversion';
import type { PreparedDemand } from '../spec/prepare';

/** A variance of utility that counts as none. At exactly 0 its slope cannot be had from the standard deviation's. */
const LEAST_VARIANCE = 1e-4;

/** Whether the user's nodes are as a quadrature rule's, so that a standard deviation's sign makes no difference. */
function isSymmetric({ weights, draws }: IntegrationNodes, p: number): boolean {
  const row = (q: number): Float64Array => rowOf(draws, q, weights.length);
  const weighted = times(weights, row(p));
  const odd = Array.from({ length: draws.length / weights.length }, (_, q) =>
    q === p ? times(row(p), row(p)) : row(q),
  );
  return [weights.map(() => 1), ...odd].every(
    (other) => Math.abs(dot(weighted, other)) <= 1e-6 * Math.sqrt(dot(times(other, other), weights)),
  );
}

/** Adds each row's sum of squares to its total. */
function addSquares(totals: Float64Array, rows: Float64Array): void {
  const width = rows.length / totals.length;
  for (let k = 0, at = 0; k < totals.length; k++)
    for (const end = at + width; at < end; at++) totals[k] += rows[at] * rows[at];
}

export function coordinatesOf(
  { tastes, markets, agents, method }: PreparedDemand,
  nodeSets: readonly IntegrationNodes[],
): TasteCoordinate[] {
  const rows = sum(markets.map(({ shares }) => shares.length));
  const people = sum(nodeSets.map(({ weights }) => sum(weights)));
  const moment = (p: number, centre: number, squared: boolean): number => {
    let total = 0;
    for (const { weights, draws } of nodeSets) {
      for (let i = 0; i < weights.length; i++) {
        const gap = draws[p * weights.length + i] - centre;
        total += weights[i] * (squared ? gap * gap : gap);
      }
    }
    return total / people;
  };
  const squares = new Float64Array(markets[0].characteristics.length / markets[0].shares.length);
  for (const { characteristics } of markets) addSquares(squares, characteristics);
  return tastes.map(({ target, demographic }, p) => {
    const scale = Math.sqrt((squares[target] / rows) * moment(p, moment(p, 0, false), true)) || 1;
    const squared = !demographic && (!agents[0].draws[p] || nodeSets.every((nodeSet) => isSymmetric(nodeSet, p)));
    return { scale, squared, lower: squared ? LEAST_VARIANCE : method.nonNegative && !demographic ? 0 : -Infinity };
  });
}

/** The first is the user's, or else has mild differences in taste. The rest are random. */
export function startsOf(
  { tastes, method }: PreparedDemand,
  coordinates: readonly TasteCoordinate[],
  seed: number,
): Float64Array[] {
  return Array.from({ length: method.starts }, (_, place) => {
    const random = new Random(seed, 'demand.start', place);
    return Float64Array.from(tastes, ({ demographic, start }, p) => {
      const { scale, squared, lower } = coordinates[p];
      const sign = lower < 0 && random.uniform() < 0.5 ? -1 : 1;
      const drawn = demographic ? 0.5 * random.normal() : sign * (0.1 + 2 * random.uniform());
      const first = start === undefined ? (demographic ? 0 : 0.5) : start * scale;
      const value = place === 0 ? first : drawn;
      return Math.max(squared ? value * value : value, lower);
    });
  });
}

export interface GmmSearch {
  readonly point: Float64Array;
  /** δ there, if it was found. */
  readonly utilities?: Float64Array;
  /** NaN if shares could not be inverted even at the start. */
  readonly objective: number;
  readonly converged: boolean;
  readonly iterations: number;
  /** A market whose shares could not be inverted at some point on the way. */
  readonly failedIn?: string;
}

interface SearchInput {
  readonly start: Float64Array;
  readonly iterations: number;
  readonly weighting?: Float64Array;
}

export function minimiseFrom(
  objective: GmmObjective,
  first: GmmEvaluation,
  iterations: number,
): SquaresMinimum<GmmEvaluation> {
  const lower = Float64Array.from(objective.problem.coordinates, (one) => one.lower);
  // The search holds on to its best evaluation alone, so two sets of arrays take turns.
  let recent = [first];
  const evaluate = (point: Float64Array, near: GmmEvaluation): GmmEvaluation | undefined => {
    const spare = recent.find((one) => one !== near);
    const found = objective.evaluate(point, near, spare);
    if (found) recent = [near, found];
    return found;
  };
  return minimiseSquares(evaluate, first, { lower, iterations });
}

export const search: Task<GmmProblem, SearchInput, GmmSearch> = {
  name: 'demand.search',
  run(problem, { start, iterations: most, weighting }) {
    const objective = new GmmObjective(problem, weighting);
    const first = objective.evaluate(start);
    if (!first) return { point: start, objective: NaN, converged: false, iterations: 0, failedIn: objective.failedIn };
    const { best, converged, iterations } = minimiseFrom(objective, first, most);
    const { point, utilities, residuals } = best;
    const { failedIn } = objective;
    return { point, utilities, objective: dot(residuals, residuals), converged, iterations, failedIn };
  },
};

export const reaches = ({ objective }: GmmSearch, least: number): boolean => objective <= least * (1 + 1e-5) + 1e-9;

/** The lowest. Of those that tie, the first that converged. */
export function bestOf(searches: readonly GmmSearch[]): GmmSearch | undefined {
  const least = Math.min(...searches.map(({ objective }) => objective).filter(Number.isFinite));
  const tied = searches.filter((one) => reaches(one, least));
  return tied.find(({ converged }) => converged) ?? tied[0];
}
