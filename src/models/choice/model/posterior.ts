// The log posterior, in coordinates where it is close to independent normals. Each household's deviation from the mean is
// written as its approximate posterior mean plus its approximate posterior spread times z (Tan 2021). That is the centred
// form where a household's own choices say much, the non-centred form where they say little, and exact either way.
import { WorkspaceCache } from '../../../numerics/kernels/scope';
import { Covariance, covarianceSize } from './covariance';
import { laneLayoutOf } from './kernels/lane-layout';
import { pack, type Packed } from './kernels/pack';
import { collectSlopes, DEPTH, LogitLikelihood, setPopulation, totalOf } from './likelihood';
import { logitScaleOf } from './logit-scale';
import { type ChoiceModel, placesOf, populationSize } from './model';
import { LOG_ROOT_TWO_PI, PopulationPrior } from './prior';
import type { Quadratics } from './quadratics';
import { kneesOf, type SdTransform, sdTransformAt } from './sd-transform';

/** From [pair][number][lane] to [two pairs][number][lane], with `length` numbers for each household. */
function toFourLanes(from: Float64Array, length: number, to: Packed['numbers']['slopes']): void {
  for (let pair = 0, at = 0; at < from.length; pair++) {
    for (let i = 0, place = 4 * (pair >> 1) * length + 2 * (pair & 1); i < length; i++, place += 4) {
      to[place] = from[at++];
      to[place + 1] = from[at++];
    }
  }
}

export class ChoicePosterior {
  readonly likelihood: LogitLikelihood;
  readonly varying: readonly number[];
  readonly populationSize: number;
  /** A point has the population's and the covariance's parameters, which are `shared` in number, and then each z. */
  readonly shared: number;
  readonly size: number;
  /** The household coefficients at the point last given to `place`. */
  readonly betas: Float64Array;
  readonly knees: readonly number[];
  /** Whether `pathGradient` works in single precision, which is more than twice as fast. */
  singlePrecision = true;
  private readonly prior: PopulationPrior;
  private readonly exact: Packed<Float64Array>;
  private readonly single: Packed<Float32Array>;
  private readonly covariance: Covariance;
  private readonly sds: SdTransform[] = [];
  private readonly spread: Float64Array;
  private readonly unwanted: Float64Array;

  constructor(readonly model: ChoiceModel) {
    this.likelihood = new LogitLikelihood(model, logitScaleOf(model));
    this.exact = this.likelihood.space;
    this.single = pack(model, laneLayoutOf(model, 4), this.likelihood.logitScale);
    this.prior = new PopulationPrior(model);
    this.varying = placesOf(model, ({ varies }) => varies);
    this.knees = kneesOf(this.likelihood, this.varying);
    const count = this.varying.length;
    this.populationSize = populationSize(model);
    this.shared = this.populationSize + covarianceSize(count);
    this.size = this.shared + this.exact.z.length;
    this.betas = this.likelihood.betas;
    this.covariance = new Covariance(count);
    this.spread = new Float64Array(count * count);
    this.unwanted = new Float64Array(this.shared);
  }

  /** The result is overwritten by the next call of any method. */
  covarianceAt(point: Float64Array): Covariance {
    const { covariance, knees, sds, populationSize: first } = this;
    const { parameters } = covariance;
    for (let i = 0; i < knees.length; i++) parameters[i] = (sds[i] = sdTransformAt(point[first + i], knees[i])).logSd;
    for (let i = knees.length; i < parameters.length; i++) parameters[i] = point[first + i];
    return covariance.update();
  }

  /** Reparameterises z by these quadratics. */
  use({ slopes, curvatures }: Quadratics): void {
    this.exact.numbers.slopes.set(slopes);
    this.exact.numbers.curvatures.set(curvatures);
    toFourLanes(slopes, this.varying.length, this.single.numbers.slopes);
    toFourLanes(curvatures, this.varying.length * this.likelihood.width, this.single.numbers.curvatures);
  }

  /** Sets the household coefficients. */
  place(point: Float64Array): void {
    const { exact } = this;
    this.load(exact, point);
    exact.run.sweep(0, exact.groups, DEPTH.betas, true);
  }

  /** The log of prior times likelihood, constants and all. */
  logDensity(point: Float64Array): number {
    const { exact, covariance } = this;
    this.load(exact, point);
    const households =
      exact.run.sweep(0, exact.groups, DEPTH.value, true) -
      exact.z.length * LOG_ROOT_TWO_PI -
      2 * exact.groups * covariance.logScale;
    const prior = this.prior.evaluate(point, covariance, this.unwanted);
    return this.sds.reduce((total, { slope }) => total + Math.log(slope), households + prior);
  }

  /** After `place`: the part of `logDensity` that belongs to a household and to the other in its pair of lanes. */
  pairDensity(h: number): number {
    const pair = this.laneOf(h) >> 1;
    return this.exact.run.sweep(pair, pair + 1, DEPTH.value, true);
  }

  /** Replaces a household's first demographics, for all who use this posterior afterwards. */
  setDemographics(h: number, values: Float64Array): void {
    const [lane, count] = [this.laneOf(h), this.model.demographics.length];
    for (const { lanes, numbers } of [this.exact, this.single])
      for (let d = 0; d < values.length; d++)
        numbers.demographics[(lane - (lane % lanes)) * count + lanes * d + (lane % lanes)] = values[d];
  }

  /** Writes the exact gradient of `logDensity`. */
  differentiate(point: Float64Array, gradient: Float64Array): void {
    const { exact } = this;
    this.load(exact, point);
    exact.run.sweep(0, exact.groups, DEPTH.slopes, true);
    this.collect(exact, point, gradient);
  }

  pathGradient(point: Float64Array, gradient: Float64Array): void {
    if (!this.singlePrecision) return this.differentiate(point, gradient);
    const { single } = this;
    this.load(single, point);
    single.run.singleSweep(single.groups);
    this.collect(single, point, gradient);
  }

  /** The inverse of `place`: sets the point's z to give these household coefficients, which must be a copy. */
  locate(point: Float64Array, betas: Float64Array): void {
    const { varying, shared, exact } = this;
    const { width } = this.likelihood;
    const count = varying.length;
    const { factors } = exact.numbers;
    this.load(exact, point.fill(0, shared));
    // z = C′·(betas − those at z = 0). The kernel keeps the last pair's C, with 1 / C on the diagonal.
    for (let lane = 0; lane < 2 * exact.groups; lane++) {
      const [pair, side] = [lane >> 1, lane & 1];
      if (side === 0) exact.run.sweep(pair, pair + 1, DEPTH.betas, true);
      for (let i = 0; i < count; i++) {
        const at = 2 * (pair * width + varying[i]) + side;
        const gap = betas[at] - this.betas[at];
        for (let j = 0; j <= i; j++) {
          const entry = factors[2 * (i * count + j) + side];
          point[shared + 2 * (pair * count + j) + side] += j < i ? gap * entry : gap / entry;
        }
      }
    }
  }

  private laneOf(h: number): number {
    const { offsets, width } = this.likelihood;
    return (offsets[h] - (offsets[h] & 1)) / width + (offsets[h] & 1);
  }

  /** Hands the point to the kernel. */
  private load(space: Packed, point: Float64Array): void {
    space.numbers.precision.set(this.covarianceAt(point).precision);
    setPopulation(space, this.model, point, this.populationSize);
    space.z.set(point.subarray(this.shared));
  }

  /** The gradient, from what a sweep has left. */
  private collect(space: Packed, point: Float64Array, gradient: Float64Array): void {
    const { covariance, spread, sds, populationSize: first } = this;
    const { size } = covariance;
    collectSlopes(space, this.model, point, first, gradient);
    gradient.fill(0, first, this.shared).set(space.z, this.shared);
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++)
        spread[i * size + j] = spread[j * size + i] = totalOf(space, first + 1 + i * size + j);
    covariance.addSlopes(spread, space.lanes * space.groups, gradient, first);
    this.prior.evaluate(point, covariance, gradient);
    for (let i = 0; i < size; i++) gradient[first + i] = gradient[first + i] * sds[i].slope + sds[i].bend;
  }
}

const opened = new WorkspaceCache<ChoiceModel, ChoicePosterior>();

/** One for each model and thread. Call `use` before anything else. */
export function posteriorOf(model: ChoiceModel): ChoicePosterior {
  return opened.get(model, () => new ChoicePosterior(model));
}
