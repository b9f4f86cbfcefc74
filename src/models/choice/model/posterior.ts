// The log posterior, in coordinates where it is close to independent normals. Each household's deviation from the mean is
// written as its approximate posterior mean plus its approximate posterior spread times z (Tan 2021). That is the centred
// form where a household's own choices say much, the non-centred form where they say little, and exact either way.
import { WorkspaceCache } from '../../../numerics/kernels/scope';
import { dot } from '../../../numerics/matrix';
import { Covariance, covarianceSize } from './covariance';
import { DEPTH, type Likelihood, likelihoodOf, setPopulation, totalOf } from './likelihood';
import { type Model, placesOf, populationSize } from './model';
import { noisePowers } from './nest-scale';
import { pack, type Packed } from './kernels/pack';
import { LOG_ROOT_TWO_PI, Prior } from './prior';
import type { Quadratics } from './quadratics';
import { seatingOf } from './kernels/lane-layout';
import { kneesOf, type Spread, spreadAt } from './sd-transform';

/** From [pair][number][seat] to [two pairs][number][seat], with `length` numbers for each household. */
function reseat(from: Float64Array, length: number, to: Packed['numbers']['slopes']): void {
  for (let pair = 0, at = 0; at < from.length; pair++) {
    for (let i = 0, place = 4 * (pair >> 1) * length + 2 * (pair & 1); i < length; i++, place += 4) {
      to[place] = from[at++];
      to[place + 1] = from[at++];
    }
  }
}

export class Posterior {
  readonly likelihood: Likelihood;
  readonly varying: readonly number[];
  readonly populationSize: number;
  /** A point has the population's and the covariance's parameters, which are `shared` in number, and then each z. */
  readonly shared: number;
  readonly size: number;
  /** Those of the point last placed. */
  readonly leanings: Float64Array;
  readonly knees: readonly number[];
  /** Whether `guide` works in single precision, which is more than twice as fast. */
  rough = true;
  private readonly prior: Prior;
  private readonly powers: readonly number[];
  /** The nesting parameters at which the quadratics hold. */
  private anchor: readonly number[] = [];
  private readonly exact: Packed<Float64Array>;
  private readonly single: Packed<Float32Array>;
  private readonly covariance: Covariance;
  private readonly sds: Spread[] = [];
  private readonly spread: Float64Array;
  private readonly unwanted: Float64Array;

  constructor(readonly model: Model) {
    this.likelihood = likelihoodOf(model);
    this.exact = this.likelihood.space;
    this.single = pack(model, seatingOf(model, 4));
    this.prior = new Prior(model);
    this.powers = noisePowers(model);
    this.varying = placesOf(model, ({ varies }) => varies);
    this.knees = kneesOf(this.likelihood, this.varying);
    const count = this.varying.length;
    this.populationSize = populationSize(model);
    this.shared = this.populationSize + covarianceSize(count);
    this.size = this.shared + this.exact.z.length;
    this.leanings = this.likelihood.leanings;
    this.covariance = new Covariance(count);
    this.spread = new Float64Array(count * count);
    this.unwanted = new Float64Array(this.shared);
  }

  /** It holds until the next call of any method. */
  covarianceAt(point: Float64Array): Covariance {
    const { covariance, knees, sds, populationSize: first } = this;
    const { parameters } = covariance;
    for (let i = 0; i < knees.length; i++) parameters[i] = (sds[i] = spreadAt(point[first + i], knees[i])).logSd;
    for (let i = knees.length; i < parameters.length; i++) parameters[i] = point[first + i];
    return covariance.update();
  }

  /** Changes what z means. */
  use({ slopes, curvatures, nesting }: Quadratics): void {
    this.anchor = nesting;
    this.exact.numbers.slopes.set(slopes);
    this.exact.numbers.curvatures.set(curvatures);
    reseat(slopes, this.varying.length, this.single.numbers.slopes);
    reseat(curvatures, this.varying.length * this.likelihood.width, this.single.numbers.curvatures);
  }

  /** Sets the leanings. */
  place(point: Float64Array): void {
    const { exact } = this;
    exact.run.sweep(0, exact.groups, DEPTH.leanings, this.load(exact, point));
  }

  /** The log of prior times likelihood, constants and all. */
  logDensity(point: Float64Array): number {
    const { exact, covariance } = this;
    const noise = this.load(exact, point);
    const households =
      exact.run.sweep(0, exact.groups, DEPTH.value, noise) +
      exact.z.length * (Math.log(noise) - LOG_ROOT_TWO_PI) -
      2 * exact.groups * covariance.logScale;
    const prior = this.prior.evaluate(point, covariance, this.unwanted);
    return this.sds.reduce((total, { slope }) => total + Math.log(slope), households + prior);
  }

  /** Writes the exact gradient of `logDensity`. */
  differentiate(point: Float64Array, gradient: Float64Array): void {
    const { exact } = this;
    const noise = this.load(exact, point);
    exact.run.sweep(0, exact.groups, DEPTH.slopes, noise);
    this.collect(exact, point, noise, gradient);
  }

  guide(point: Float64Array, gradient: Float64Array): void {
    if (!this.rough) return this.differentiate(point, gradient);
    const { single } = this;
    const noise = this.load(single, point);
    single.run.roughSweep(single.groups, noise);
    this.collect(single, point, noise, gradient);
  }

  /** Sets the point's z so that it has these leanings, which must be a copy. */
  locate(point: Float64Array, leanings: Float64Array): void {
    const { varying, shared, exact } = this;
    const { width } = this.likelihood;
    const count = varying.length;
    const { factors } = exact.numbers;
    const noise = this.load(exact, point.fill(0, shared));
    // z = C′·(leanings − those at z = 0). The kernel keeps the last pair's C, with 1 / C on the diagonal.
    for (let seat = 0; seat < 2 * exact.groups; seat++) {
      const [pair, side] = [seat >> 1, seat & 1];
      if (side === 0) exact.run.sweep(pair, pair + 1, DEPTH.leanings, noise);
      for (let i = 0; i < count; i++) {
        const at = 2 * (pair * width + varying[i]) + side;
        const gap = (leanings[at] - this.leanings[at]) / noise;
        for (let j = 0; j <= i; j++) {
          const entry = factors[2 * (i * count + j) + side];
          point[shared + 2 * (pair * count + j) + side] += j < i ? gap * entry : gap / entry;
        }
      }
    }
  }

  /**
   * Hands the point to the kernel, and gives the noise: how much less sharply than at the anchor a household's choices show
   * its tastes. The quadratics are divided by its square.
   */
  private load(space: Packed, point: Float64Array): number {
    const { powers, anchor, model } = this;
    let logNoise = 0;
    for (let i = 0; i < powers.length; i++) logNoise += powers[i] * (point[model.coefficients.length + i] - anchor[i]);
    const noise = Math.exp(logNoise);
    const { precision } = this.covarianceAt(point);
    const scaled = space.numbers.precision;
    for (let i = 0; i < precision.length; i++) scaled[i] = noise * noise * precision[i];
    setPopulation(space, model, point, this.populationSize);
    space.z.set(point.subarray(this.shared));
    return noise;
  }

  /** The gradient, from what a sweep has left. */
  private collect(space: Packed, point: Float64Array, noise: number, gradient: Float64Array): void {
    const { covariance, spread, powers, sds, populationSize: first } = this;
    const { size } = covariance;
    for (let i = 0; i < this.shared; i++) gradient[i] = i < first ? totalOf(space, i) : 0;
    gradient.set(space.z, this.shared);
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++)
        spread[i * size + j] = spread[j * size + i] = noise * noise * totalOf(space, first + 2 + i * size + j);
    const byNoise =
      space.z.length + totalOf(space, first) + totalOf(space, first + 1) - dot(spread, covariance.precision);
    for (let i = 0; i < powers.length; i++) gradient[this.model.coefficients.length + i] += powers[i] * byNoise;
    covariance.addSlopes(spread, space.seats * space.groups, gradient, first);
    this.prior.evaluate(point, covariance, gradient);
    for (let i = 0; i < size; i++) gradient[first + i] = gradient[first + i] * sds[i].slope + sds[i].bend;
  }
}

const opened = new WorkspaceCache<Model, Posterior>();

/** One for each model and thread. Call `use` before anything else. */
export function posteriorOf(model: Model): Posterior {
  return opened.get(model, () => new Posterior(model));
}
