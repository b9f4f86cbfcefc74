// The paper's step 2: maximum likelihood on past products, from several starts.
import { inverseFromCholesky } from '../../../numerics/cholesky';
import { haltonPoints } from '../../../numerics/quadrature';
import { Random } from '../../../numerics/random';
import { sum } from '../../../numerics/statistics';
import {
  activeBounds,
  type BatchLikelihood,
  type Iterate,
  iterateAt,
  maximiseBhhh,
  refineByHessian,
  ridgeFactor,
} from '../../../optimisation/bhhh';
import { type Profile, profileLikelihood, widenAlongProfile } from '../../../optimisation/profile-likelihood';
import type { FitContext, Task } from '../../../fitting/kind';
import { logLikelihoods, type ProductFit } from '../model/likelihood';
import { type Estimand, modelAt, rangesOf } from '../model/parameters';
import { type FirmModel, isLaunch } from '../model/past-products';
import { forSmallSample } from './small-sample';

export interface LikelihoodMaximum {
  readonly model: FirmModel;
  readonly logLikelihood: number;
  readonly converged: boolean;
  /** These three are on the searched scale, in the order of the free parameters. */
  readonly point: Float64Array;
  readonly atBound: readonly boolean[];
  readonly covariance: Float64Array;
  readonly fits: readonly ProductFit[];
}

const STARTS_PER_PARAMETER = 5;
const LOCAL_SEARCHES = 3;
/** Periods of products that are enough to choose among starts. */
const STARTING_PERIODS = 300;
const MOST_REFINEMENTS = 4;
/** In log-likelihood: a step that gains this much is about 0.7 standard errors long. */
const CLOSE_ENOUGH = 0.25;
/** The last step may leave an input this near a limit at which its curvature was not measured. */
const NEAR_BOUND = 1e-3;

export const likelihoodTask: Task<Estimand, Float64Array, Float64Array> = {
  name: 'launch.likelihood',
  run: (estimand, point) => logLikelihoods(modelAt(estimand, point), estimand.products),
};

const highestFirst = (a: Iterate, b: Iterate): number => b.value - a.value;

/** With nothing to estimate there is no position, and the data only show how well the given inputs fit. */
function concluded(
  estimand: Estimand,
  iterate: Iterate | undefined,
  converged: boolean,
  profile?: Profile,
): LikelihoodMaximum {
  const { point = new Float64Array(), information = point } = iterate ?? {};
  const size = point.length;
  const { low, high } = rangesOf(estimand).bounds;
  const atBound = activeBounds(point, {
    low: low.map((at) => at + NEAR_BOUND),
    high: high.map((at) => at - NEAR_BOUND),
  });
  // The small ridge leaves a parameter that the data say nothing about with a huge error, and not with none.
  const factor = ridgeFactor(information, size, (i) => (atBound[i] ? 1e12 : 0.01));
  const covariance = factor ? inverseFromCholesky(factor, size) : information.map(() => NaN);
  const model = modelAt(estimand, point);
  const fits: ProductFit[] = [];
  return {
    model,
    logLikelihood: sum(logLikelihoods(model, estimand.products, fits)),
    converged,
    point,
    atBound,
    covariance: forSmallSample(
      estimand,
      iterate && profile ? widenAlongProfile(covariance, iterate, profile) : covariance,
      atBound,
    ),
    fits,
  };
}

/** Evenly spaced launches and established products, with about as many periods as the starts need. */
function startingSample(estimand: Estimand): Estimand {
  const { products } = estimand;
  const part = STARTING_PERIODS / sum(products.map(({ shocks }) => shocks.length));
  if (part > 0.6) return estimand;
  const spaced = [false, true].flatMap((launched) => {
    const all = products.filter((one) => isLaunch(one) === launched);
    const count = Math.min(all.length, Math.max(4, Math.round(part * all.length)));
    return Array.from({ length: count }, (_, i) => all[Math.floor(((i + 0.5) * all.length) / count)]);
  });
  // Advertising cannot be fitted on products that had none.
  const advertised = spaced.some(({ advertising }) => advertising.some((spend) => spend > 0));
  return advertised ? { ...estimand, products: spaced } : estimand;
}

/** `until` is the share of the run's progress that this takes. `onBetter` hears of the best inputs so far. */
export async function estimate(
  estimand: Estimand,
  context: FitContext,
  until: number,
  onBetter: (model: FirmModel, products: Estimand['products']) => void,
): Promise<LikelihoodMaximum> {
  const size = estimand.free.length;
  if (size === 0) return concluded(estimand, undefined, true);
  let evaluations = 0;
  const during =
    (stage: string, shared = estimand): BatchLikelihood =>
    (inputs) => {
      evaluations += inputs.length * (shared === estimand ? 1 : 0.3);
      const done = 1 - Math.exp(-evaluations / (40 * size));
      return context.round({ stage, task: likelihoodTask, shared, inputs, until: until * done });
    };
  const sample = startingSample(estimand);
  const tell = ({ point }: Iterate): void => onBetter(modelAt(estimand, point), sample.products);
  const stopping = (): boolean => context.stopping('the rest of the search');

  const { starts, bounds } = rangesOf(estimand);
  const count = STARTS_PER_PARAMETER * size;
  const spread = haltonPoints(count, size, new Random(context.seed, 'launch.starts'));
  const points = Array.from({ length: count }, (_, start) =>
    starts.low.map((low, i) => low + spread[start * size + i] * (starts.high[i] - low)),
  );
  const trying = during('Trying starting values', sample);
  const tried = (await trying(points)).map((terms, i) => iterateAt(points[i], terms));
  const promising = tried.filter(({ value }) => Number.isFinite(value)).sort(highestFirst);
  if (promising.length === 0) throw new Error('The likelihood is undefined at every start.');
  const maxima: Iterate[] = [];
  for (const start of promising.slice(0, LOCAL_SEARCHES)) maxima.push(await maximiseBhhh(start, bounds, trying, 3));

  const fitting = during('Fitting past launches');
  const [nearly] = maxima.sort(highestFirst);
  tell(nearly);
  const [terms] = sample === estimand ? [nearly.terms] : await fitting([nearly.point]);
  let iterate = await maximiseBhhh({ ...nearly, terms, value: sum(terms) }, bounds, fitting, 50);
  tell(iterate);
  if (stopping()) return concluded(estimand, iterate, false);
  // Goodwill has no unit of its own: less of it for the money, with a lower saturation and elasticity, fits almost as well.
  const along = estimand.free.indexOf('effectiveness');
  const profile =
    along < 0 ? undefined : await profileLikelihood(iterate, along, bounds, during('Trying other scales of goodwill'));
  const [highest] = profile?.path.toSorted(highestFirst) ?? [iterate];
  if (highest !== iterate) iterate = await maximiseBhhh(highest, bounds, fitting, 50);
  for (let attempt = 1; ; attempt++) {
    if (stopping()) return concluded(estimand, iterate, false, profile);
    const refined = await refineByHessian(iterate, bounds, during('Measuring standard errors'));
    const converged = refined.value - iterate.value < CLOSE_ENOUGH;
    if (converged || attempt === MOST_REFINEMENTS) return concluded(estimand, refined, converged, profile);
    iterate = await maximiseBhhh(refined, bounds, fitting, 15);
  }
}
