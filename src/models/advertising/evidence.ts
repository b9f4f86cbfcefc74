// What the data say of each theme with its prior set aside. A prior that rules out harm always gives an interval above
// zero, so whether an effect is clear is judged here instead, in the regression that a draw's carry-over and saturation imply.
import type { Interval } from '../../inference/diagnostics';
import { inverseFromCholesky, solveLower } from '../../numerics/cholesky';
import { dot, multiplyTransposed } from '../../numerics/matrix';
import { mean, sum } from '../../numerics/statistics';
import { factorOf, precisionOf, Whitener } from './drift';
import type { Model } from './model';
import { DRIFT, NOISE, PERSISTENCE, type Response } from './response';
import type { SharePrior } from './share-prior';

export interface Reading {
  /** For each theme: its effect over its standard error, and that error over the prior's. */
  readonly scores: readonly number[];
  readonly errors: readonly number[];
  /** For each pair, from 0 to 1: how nearly one theme can stand in for the other. */
  readonly likeness: Float64Array;
}

/** `losses` are the sales lost without each theme, by period; `joint` is what they leave; `lifts` are the experiments'. */
export function readEvidence(
  model: Model,
  prior: SharePrior,
  { scalars }: Response,
  { losses, joint, lifts }: { losses: readonly Float64Array[]; joint: Float64Array; lifts: readonly number[] },
): Reading {
  const { regressors, campaign } = model;
  const themes = losses.length;
  const whitener = new Whitener(
    { persistence: scalars[PERSISTENCE], noise: scalars[NOISE], drift: scalars[DRIFT] },
    model.seen,
  );
  const shares = losses.map((loss) => mean(loss) || 1e-300);
  const white = [
    ...losses.map((loss, i) => loss.map((value) => value / shares[i])),
    model.sales.map((sales, t) => sales - joint[t]),
  ].map((values) => whitener.apply(values));
  const others = regressors.map(({ values }) => whitener.apply(values));
  const factor = factorOf(
    precisionOf(
      others,
      regressors.map(({ priorSd }) => priorSd),
    ),
    others.length,
  );
  const explained = white.map((values) =>
    solveLower(
      factor,
      Float64Array.from(others, (other) => dot(other, values)),
    ),
  );
  const overlap = (i: number, j: number): number => dot(white[i], white[j]) - dot(explained[i], explained[j]);
  const information = new Float64Array(themes * themes).map((_, cell) =>
    overlap(Math.floor(cell / themes), cell % themes),
  );
  const pulls = Float64Array.from(shares, (_, i) => overlap(i, themes));
  campaign.experiments.forEach(({ theme, lift, se }, k) => {
    const perShare = (campaign.scale * lifts[k]) / shares[theme] / se;
    information[theme * (themes + 1)] += perShare ** 2;
    pulls[theme] += (perShare * lift) / se;
  });

  const covarianceUnder = (sds: readonly number[]): Float64Array => {
    const precision = information.slice();
    sds.forEach((sd, i) => (precision[i * (themes + 1)] += sd ** -2 + 1e-9 * dot(white[i], white[i])));
    return inverseFromCholesky(factorOf(precision, themes), themes);
  };
  // The other themes keep loose priors, or ten collinear channels would hide every effect.
  const sds = shares.map((share, i) => Math.max(2 * prior.standardDeviation(i), Math.abs(share)));
  const covariance = covarianceUnder(sds);
  const pulled = pulls.map((pull, i) => pull + prior.themes[i].typical / sds[i] ** 2);
  const estimates = multiplyTransposed(covariance, pulled, themes, themes, 1);
  const precisions = sds.map((sd, i) => Math.max(1 / covariance[i * (themes + 1)] - sd ** -2, 1e-12 / sd ** 2));
  const flat = covarianceUnder(sds.map((sd) => 30 * sd));
  const correlation = (matrix: Float64Array, cell: number): number =>
    matrix[cell] /
      Math.sqrt(matrix[Math.floor(cell / themes) * (themes + 1)] * matrix[(cell % themes) * (themes + 1)]) || 0;
  return {
    scores: sds.map(
      (sd, i) =>
        (estimates[i] / covariance[i * (themes + 1)] - prior.themes[i].typical / sd ** 2) / Math.sqrt(precisions[i]),
    ),
    errors: precisions.map((precision, i) => precision ** -0.5 / prior.standardDeviation(i)),
    likeness: flat.map((_, cell) => Math.max(-correlation(flat, cell), correlation(information, cell) ** 2)),
  };
}

/** Only the prior: the data are too weak to matter. Unclear: they matter, and cannot rule out no effect. */
export type Verdict = 'clear' | 'no clear effect' | 'only the prior';

export interface Evidence {
  readonly verdicts: readonly Verdict[];
  /** Pairs of themes that the data cannot tell apart. */
  readonly twins: readonly (readonly [number, number])[];
}

/** `contributions` are the posterior's. An effect is clear only if they, too, keep well away from zero. */
export function evidenceOf(
  { campaign: { themes } }: Model,
  readings: readonly Reading[],
  contributions: readonly Interval[],
): Evidence {
  const average = (value: (reading: Reading) => number): number => sum(readings.map(value)) / readings.length;
  const scores = themes.map((_, i) => average((reading) => reading.scores[i]));
  const verdicts = themes.map(({ negative }, i): Verdict => {
    const { estimate, lower, upper } = contributions[i];
    if ((negative ? Math.abs(scores[i]) : scores[i]) > 2 && (estimate > 0 ? lower : upper) / estimate > 0.1)
      return 'clear';
    return Math.exp(average(({ errors }) => Math.log(errors[i]))) > 1.5 ? 'only the prior' : 'no clear effect';
  });
  const pairs = themes.flatMap((_, i) => themes.slice(0, i).map((_, j) => [j, i] as const));
  return {
    verdicts,
    twins: pairs.filter(([j, i]) => average(({ likeness }) => likeness[i * themes.length + j]) > 0.8),
  };
}
