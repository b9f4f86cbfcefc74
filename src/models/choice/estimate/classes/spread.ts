// Whether households also differ within their classes. If they do, more classes always fit better, without being segments.
import { cholesky, logDeterminantFromCholesky, solveCholesky } from '../../../../numerics/cholesky';
import { dot, identity } from '../../../../numerics/matrix';
import { HouseholdLogit } from './likelihood';
import type { ClassProblem, Mixture } from './mixture';

/** Standard deviations of the scaled coefficients about their class's. */
const SPREADS = [0.12, 0.22, 0.36, 0.55, 0.8];
const MOST_STEPS = 8;
/** A household's less likely classes are left out. */
const LEAST_MEMBERSHIP = 1e-4;

/** Of a coefficient that all households share. */
export const NO_VARIANCE = 1e-8;

/** The inverse of a covariance of tastes, and the log of its determinant. */
interface Precision {
  readonly matrix: Float64Array;
  readonly logDeterminant: number;
}

/** Laplace's approximation to a household's log likelihood over normal tastes about `centre`. It moves `own` to their mode. */
export function integrated(
  logit: HouseholdLogit,
  h: number,
  centre: Float64Array,
  own: Float64Array,
  { matrix, logDeterminant }: Precision,
): number {
  const { slopes, information } = logit;
  const size = centre.length;
  for (let step = 1; ; step++) {
    let value = logit.evaluate(h, own) + logDeterminant / 2;
    for (let k = 0; k < size; k++) {
      let pull = 0;
      for (let l = 0; l < size; l++) pull += matrix[k * size + l] * (own[l] - centre[l]);
      for (let l = 0; l <= k; l++) information[k * size + l] += matrix[k * size + l];
      value -= (pull * (own[k] - centre[k])) / 2;
      slopes[k] -= pull;
    }
    if (!cholesky(information, size, information)) return -Infinity;
    const move = solveCholesky(information, slopes.slice());
    const rise = dot(move, slopes) / 2;
    const length = Math.min(1, 1 / Math.sqrt(dot(move, move)));
    for (let k = 0; k < size; k++) own[k] += length * move[k];
    const settled = rise < 0.02;
    if (settled || step === MOST_STEPS)
      return value + (settled ? rise : 0) - logDeterminantFromCholesky(information, size) / 2;
  }
}

/** After the mixture's `objective`: the most that one spread, in all classes and coefficients, adds to its log likelihood. */
export function gainFromSpread({ rows, coefficients }: ClassProblem, mixture: Mixture, point: Float64Array): number {
  const [tastes, sizes, logit] = [mixture.tastesAt(point), mixture.sizesAt(point), new HouseholdLogit(rows)];
  const homes = Array.from(rows.weights, (_, h) =>
    tastes.flatMap((centre, c) => (mixture.memberships[c][h] > LEAST_MEMBERSHIP ? [{ c, own: centre.slice() }] : [])),
  );
  let best = 0;
  for (const spread of SPREADS) {
    const variances = coefficients.map(({ varies }) => (varies ? spread ** 2 : NO_VARIANCE));
    const precision = {
      matrix: identity(rows.size).map((one, at) => one / variances[at % rows.size]),
      logDeterminant: -variances.reduce((sum, variance) => sum + Math.log(variance), 0),
    };
    const total = homes.reduce((sum, classes, h) => {
      const logs = classes.map(({ c, own }) => Math.log(sizes[c]) + integrated(logit, h, tastes[c], own, precision));
      const top = Math.max(...logs);
      return sum + rows.weights[h] * (top + Math.log(logs.reduce((all, one) => all + Math.exp(one - top), 0)));
    }, 0);
    if (!(total - mixture.logLikelihood > best)) break;
    best = total - mixture.logLikelihood;
  }
  return best;
}
