// What the data say of each theme with its prior set aside. A prior that rules out harm always gives an interval above
// zero, so whether an effect is clear is judged here instead, in the regression that a draw's carry-over and saturation imply.
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { inverseFromCholesky, solveLower } from '../../../numerics/cholesky';
import { dot, multiplyTransposed } from '../../../numerics/matrix';
import { correlation, quantile, sum } from '../../../numerics/statistics';
import { ALIKE, type Campaign, exposureByRegion } from '../model/campaign';
import { factorOf, precisionOf } from '../model/drift';
import { pastCells } from '../model/mix/regional-fit';
import type { SharePrior } from '../model/share-prior';
import type { Whitened } from './whitened';

/** A prior so many times as wide says next to nothing. */
const FLAT = 30;
/** Standard errors. More than the usual 2, because the half-life and saturation were free to suit the noise. */
export const CLEAR = 2.5;

export interface DrawEvidence {
  /** For each theme: its effect over its standard error, and that error over the prior's. */
  readonly scores: readonly number[];
  readonly errors: readonly number[];
  /** The scores with the other themes' default priors set aside too. */
  readonly strictScores: readonly number[];
  /** The same score for all the themes as one, in their prior proportions. */
  readonly together: number;
  /** For each pair, from 0 to 1: how nearly one theme can stand in for the other. */
  readonly likeness: Float64Array;
}

/** `shares` are the themes' mean losses, and `lifts` the experiments'. */
export function readEvidence(
  campaign: Campaign,
  prior: SharePrior,
  regression: Whitened,
  shares: readonly number[],
  lifts: readonly number[],
): DrawEvidence {
  const themes = shares.length;
  const white = [...regression.losses.map((loss, i) => loss.map((value) => value / shares[i])), regression.target];
  const others = regression.others.map(({ values }) => values);
  const priorSds = regression.others.map(({ priorSd }) => priorSd);
  const factor = factorOf(precisionOf(others, priorSds), others.length);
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
  /** Each theme's estimate under a flat prior of its own, and these for the others. */
  const judgedUnder = (loose: readonly number[]): { score: number; error: number }[] => {
    const covariance = covarianceUnder(loose);
    const centres = loose.map((sd, i) => prior.themes[i].typical / sd ** 2);
    const pulled = pulls.map((pull, i) => pull + centres[i]);
    const estimates = multiplyTransposed(covariance, pulled, themes, themes, 1);
    return loose.map((sd, i) => {
      const variance = covariance[i * (themes + 1)];
      const error = Math.max(1 / variance - sd ** -2, 1e-12 / sd ** 2) ** -0.5;
      return { score: (estimates[i] / variance - centres[i]) * error, error };
    });
  };
  const usual = judgedUnder(sds);
  const strict = judgedUnder(sds.map((sd, i) => (campaign.themes[i].roi ? sd : FLAT * sd)));
  const flat = covarianceUnder(sds.map((sd) => FLAT * sd));
  const closeness = (matrix: Float64Array, cell: number): number =>
    matrix[cell] /
      Math.sqrt(matrix[Math.floor(cell / themes) * (themes + 1)] * matrix[(cell % themes) * (themes + 1)]) || 0;
  const mix = Float64Array.from(prior.themes, ({ typical }, i) => (campaign.themes[i].ours ? typical : 0));
  const mixInformation = dot(mix, multiplyTransposed(information, mix, themes, themes, 1));
  return {
    together: dot(mix, pulls) / Math.sqrt(mixInformation) || 0,
    scores: usual.map(({ score }) => score),
    strictScores: strict.map(({ score }) => score),
    errors: usual.map(({ error }, i) => error / prior.standardDeviation(i)),
    likeness: flat.map((_, cell) => Math.max(-closeness(flat, cell), closeness(information, cell) ** 2)),
  };
}

/** Only the prior: the data are too weak to matter. Unclear: they matter, and cannot rule out no effect. */
export type Verdict = 'clear' | 'no clear effect' | 'only the prior';

export interface Evidence {
  readonly verdicts: readonly Verdict[];
  /** For each theme, whether only the default prior keeps its effect from zero. Its intervals are then taken to zero. */
  readonly open: readonly boolean[];
  /** For each theme, the standard error of its share of sales from the data alone, over the prior's. */
  readonly errors: readonly number[];
  /** Whether advertising as a whole has a clear effect, as it may where no one theme has. */
  readonly anyEffect: boolean;
  /** Pairs of themes that the data cannot tell apart. */
  readonly twins: readonly (readonly [number, number])[];
}

/** `contributions` are the posterior's. An effect is clear only if they, too, keep well away from zero. */
export function evidenceOf(
  campaign: Campaign,
  readings: readonly DrawEvidence[],
  contributions: readonly Interval[],
): Evidence {
  const { themes } = campaign;
  const average = (value: (reading: DrawEvidence) => number): number => sum(readings.map(value)) / readings.length;
  const past = themes.map((theme) => pastCells(campaign, exposureByRegion(theme)));
  // Draws give two copies of one schedule unlike half-lives, which would hide that they are the same.
  const alike = (j: number, i: number): boolean =>
    correlation(past[i], past[j]) > ALIKE || average(({ likeness }) => likeness[i * themes.length + j]) > 0.8;
  const twins = themes
    .flatMap((_, i) => themes.slice(0, i).map((_, j) => [j, i] as const))
    .filter(([j, i]) => alike(j, i));
  // A twin must be clear in nearly every draw, and not just because the other's prior cannot hold all that the two do.
  const scores = themes.map(({ negative }, i) => {
    const size = (score: number): number => (negative ? Math.abs(score) : score);
    return twins.flat().includes(i)
      ? quantile(
          readings.map(({ strictScores }) => size(strictScores[i])),
          0.1,
        )
      : size(average((reading) => reading.scores[i]));
  });
  const errors = themes.map((_, i) => Math.exp(average((reading) => Math.log(reading.errors[i]))));
  const verdicts = themes.map((_, i): Verdict => {
    const { estimate, lower, upper } = contributions[i];
    if (scores[i] > CLEAR && (estimate > 0 ? lower : upper) / estimate > 0.1) return 'clear';
    return errors[i] > 1.5 ? 'only the prior' : 'no clear effect';
  });
  return {
    verdicts,
    errors,
    open: themes.map(({ roi }, i) => verdicts[i] !== 'clear' && !roi),
    anyEffect:
      themes.some(({ ours }, i) => ours && verdicts[i] === 'clear') ||
      (themes.length > 1 && average(({ together }) => together) > CLEAR),
    twins,
  };
}

export const reachingZero = ({ estimate, lower, upper }: Interval): Interval => ({
  estimate,
  lower: Math.min(0, lower),
  upper: Math.max(0, upper),
});
