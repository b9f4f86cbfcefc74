// Where tastes come in segments, one normal distribution pulls every respondent towards a middle where nobody is.
import type { FitContext, Task } from '../../../../fitting/kind';
import { type Posterior, sampleChains } from '../../../../fitting/posterior/chains';
import { cholesky, inverseFromCholesky, logDeterminantFromCholesky } from '../../../../numerics/cholesky';
import { addScaled, rowOf } from '../../../../numerics/matrix';
import { Random } from '../../../../numerics/random';
import { sum, thinned } from '../../../../numerics/statistics';
import type { ChoiceModel } from '../../model/model';
import type { Tastes } from '../../model/survey/tastes';
import { HouseholdLogit, type PanelRows } from '../classes/likelihood';
import { type ClassProblem, Mixture } from '../classes/mixture';
import { type NormalMixture, normalMixtureOf, pickClass, sampleMixture } from '../classes/normal-mixture';
import { type Classes, climbs, findClasses, leavesSpread, STAGE } from '../classes/search';
import { gainFromSpread, integrated, NO_VARIANCE } from '../classes/spread';
import { paceOf } from '../sample';

const MOST_CLASSES = 5;
const RESPONDENTS_FOR_A_CLASS = 10;
const SCREENING_STARTS = 2;

/** Of the scaled coefficients, over respondents and draws. */
interface Moments {
  readonly mean: Float64Array;
  /** The lower triangle. */
  readonly covariance: Float64Array;
  /** Each respondent's mean. */
  readonly own: Float64Array;
  /** How many coefficients differ between respondents. */
  readonly varying: number;
}

function momentsOf({ size, scales, weights }: PanelRows, { draws }: Tastes, varying: number): Moments {
  const [mean, gaps, covariance, own] = [size, size, size * size, draws[0].length].map((n) => new Float64Array(n));
  const total = sum(weights);
  for (const draw of draws) for (let i = 0; i < own.length; i++) own[i] += (draw[i] * scales[i % size]) / draws.length;
  weights.forEach((weight, h) => addScaled(mean, weight / total, rowOf(own, h, size)));
  for (const draw of draws)
    for (let h = 0; h < weights.length; h++)
      for (let k = 0; k < size; k++) {
        gaps[k] = draw[h * size + k] * scales[k] - mean[k];
        const part = (gaps[k] * weights[h]) / (total * draws.length);
        for (let l = 0; l <= k; l++) covariance[k * size + l] += part * gaps[l];
      }
  return { mean, covariance, own, varying };
}

/** The log likelihood of normal tastes, less half their parameters, which is what fitting them gains by chance. */
function normalScore({ rows }: ClassProblem, { mean, covariance, own, varying }: Moments): number {
  const { size, weights } = rows;
  const factor = cholesky(
    covariance.map((value, at) => value + (at % (size + 1) === 0 ? NO_VARIANCE : 0)),
    size,
  );
  if (!factor) return -Infinity;
  const precision = {
    matrix: inverseFromCholesky(factor, size),
    logDeterminant: -logDeterminantFromCholesky(factor, size),
  };
  const logit = new HouseholdLogit(rows);
  const logs = weights.map((weight, h) => weight * integrated(logit, h, mean, rowOf(own, h, size).slice(), precision));
  return sum(logs) - (size + (varying * (varying + 1)) / 2) / 2;
}

/** Whether so many classes, roughly fitted and with one spread within them, explain the answers better than normal tastes. */
export const screenSegments: Task<ClassProblem, { readonly count: number; readonly normal: Moments }, boolean> = {
  name: 'choice.screen-segments',
  run(problem, { count, normal }, random) {
    const mixture = new Mixture(problem, count);
    const [{ point }] = climbs(problem, mixture, SCREENING_STARTS, random);
    mixture.objective(point, new Float64Array(point.length));
    // Classes are free to gather whoever is alike by chance, so their parameters count in full.
    const score = mixture.logLikelihood + gainFromSpread(problem, mixture, point) - (mixture.dimension + 1);
    return score > normalScore(problem, normal);
  },
};

/** In each draw, a respondent has the tastes of one class, picked by their chances of being in each. */
function dealtOut({ tastes: { draws, size }, memberships }: Classes, count: number, random: Random): Float32Array[] {
  return draws.slice(1, count + 1).map((draw) => {
    const own = new Float32Array(memberships[0].length * size);
    for (let h = 0; h < memberships[0].length; h++) {
      const c = pickClass(memberships, h, random);
      own.set(draw.subarray(c * size, (c + 1) * size), h * size);
    }
    return own;
  });
}

export interface Segmented {
  readonly classes: Classes;
  /** To stand in for those of normal tastes. */
  readonly draws: Float32Array[];
  /** Where they were sampled: the run, and the names of the numbers in its draws. */
  readonly sampled?: { readonly run: Posterior; readonly names: readonly string[] };
}

interface Sampling {
  readonly settings: { readonly chains: number; readonly draws: number | undefined };
  readonly progress: readonly [from: number, until: number];
}

async function sampled(
  context: FitContext,
  mixture: NormalMixture,
  wanted: number,
  sampling: Sampling,
): Promise<Omit<Segmented, 'classes'>> {
  const { model, weights } = mixture;
  const names = [
    ...model.coefficients.map(({ name }) => name),
    ...model.coefficients.filter(({ varies }) => varies).map(({ name }) => `sd[${name}]`),
  ];
  const run = await sampleChains(context, {
    ...sampling,
    ...paceOf(model, false),
    task: sampleMixture,
    shared: mixture,
    width: names.length,
    names,
    detail: { width: model.coefficients.length * weights.length, most: 2 * wanted },
    subject: 'the segments',
  });
  const draws = thinned(run.details, wanted).map((row) => new Float32Array(row));
  return { draws, sampled: { run: { ...run, details: [], states: [] }, names } };
}

/** Nothing, if normal tastes will do. `asked` are the classes of a spec that has any. */
export async function segmentedTastes(
  context: FitContext,
  problem: ClassProblem,
  { model, normal }: { readonly model: ChoiceModel; readonly normal: Tastes },
  asked: Classes | undefined,
  sampling: Sampling,
): Promise<Segmented | undefined> {
  const [from] = sampling.progress;
  const { weights, totals } = problem.rows;
  const most = asked?.chosen.count ?? Math.min(MOST_CLASSES, Math.floor(weights.length / RESPONDENTS_FOR_A_CLASS));
  if (most < 2 || sum(totals) < 2 * weights.length) return undefined;
  const round = { stage: STAGE, shared: problem, until: from };
  const moments = momentsOf(problem.rows, normal, model.coefficients.filter(({ varies }) => varies).length);
  const [likely] = await context.round({ ...round, task: screenSegments, inputs: [{ count: most, normal: moments }] });
  if (!likely) return undefined;
  const classes = asked ?? (await findClasses(context, problem, { from: 1, to: most }, from));
  if (classes.chosen.count === 1) return undefined;
  const { length } = normal.draws;
  if (!asked && !leavesSpread(classes.chosen))
    return { draws: dealtOut(classes, length, new Random(context.seed, 'choice.segments')), classes };
  return {
    classes,
    ...(await sampled(context, normalMixtureOf(model, problem, classes.memberships), length, sampling)),
  };
}
