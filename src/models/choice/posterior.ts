// The log posterior, in coordinates where it is close to independent normals. Each household's deviation from the mean is
// written as its approximate posterior mean plus its approximate posterior spread times z (Tan 2021). That is the centred
// form where a household's own choices say much, the non-centred form where they say little, and exact either way.
import built from '../../numerics/kernels/built/random-effects';
import { Kernel, type Workspace } from '../../numerics/kernels/load';
import { dot } from '../../numerics/matrix';
import { Covariance, covarianceSize } from './covariance';
import { type Likelihood, likelihoodOf } from './likelihood';
import { type Model, placesOf, populationSize } from './model';
import { noisePowers } from './noise';
import { LOG_ROOT_TWO_PI, Prior } from './prior';
import type { Quadratics } from './quadratics';
import { kneesOf, spreadAt } from './spreads';

interface Exports {
  bind(...addressesAndSizes: number[]): void;
  forward(pairs: number, z: number, leanings: number, priorWeight: number): number;
  priorForm(): number;
  backward(pairs: number, scores: number, zScores: number, spread: number): void;
}

type Floats =
  'slopes' | 'curvatures' | 'factors' | 'solved' | 'precision' | 'work' | 'z' | 'leanings' | 'scores' | 'spread';

const kernel = new Kernel<Exports>(built);

export class Posterior {
  readonly likelihood: Likelihood;
  readonly varying: readonly number[];
  readonly populationSize: number;
  /** A point has the population's and the covariance's parameters, which are `shared` in number, and then each z. */
  readonly shared: number;
  readonly size: number;
  /** Those of the point last evaluated. */
  readonly leanings: Float64Array;
  readonly knees: readonly number[];
  private readonly prior: Prior;
  private readonly powers: readonly number[];
  /** The nesting parameters at which the quadratics hold. */
  private anchor: readonly number[] = [];
  private readonly space: Workspace<Exports, Floats, 'varying'>;

  constructor(readonly model: Model) {
    this.likelihood = likelihoodOf(model);
    this.prior = new Prior(model);
    this.powers = noisePowers(model);
    this.varying = placesOf(model, ({ varies }) => varies);
    this.knees = kneesOf(this.likelihood, this.varying);
    const { pairs, width } = this.likelihood;
    const count = this.varying.length;
    const effects = 2 * pairs * count;
    this.populationSize = populationSize(model);
    this.shared = this.populationSize + covarianceSize(count);
    this.size = this.shared + effects;
    this.space = kernel.open({
      floats: {
        slopes: effects,
        curvatures: effects * width,
        factors: effects * count,
        solved: 3 * effects,
        precision: count * count,
        work: 4 * count,
        z: effects,
        leanings: 2 * pairs * width,
        scores: 2 * pairs * width,
        spread: 2 * count * count,
      },
      ints: { varying: count },
    });
    const { floats, ints, run } = this.space;
    ints.varying.set(this.varying);
    const bound = [
      floats.slopes,
      floats.curvatures,
      floats.factors,
      floats.solved,
      ints.varying,
      floats.precision,
      floats.work,
    ];
    run.bind(...bound.map(({ byteOffset }) => byteOffset), count, width);
    this.leanings = floats.leanings;
  }

  covarianceAt(point: Float64Array): Covariance {
    const parameters = point.slice(this.populationSize, this.shared);
    this.knees.forEach((knee, i) => (parameters[i] = spreadAt(parameters[i], knee).logSd));
    return new Covariance(this.varying.length, parameters);
  }

  /** Changes what z means. */
  use({ slopes, curvatures, nesting }: Quadratics): void {
    this.anchor = nesting;
    this.space.floats.slopes.set(slopes);
    this.space.floats.curvatures.set(curvatures);
  }

  /** Sets the leanings, and gives the log density of the households' deviations, as one of z. */
  place(point: Float64Array, covariance = this.covarianceAt(point)): number {
    const { floats, run } = this.space;
    const { pairs } = this.likelihood;
    this.likelihood.expect(point, floats.leanings);
    if (covariance.size === 0) return 0;
    const noise = this.noiseAt(point);
    const { precision, z } = floats;
    for (let i = 0; i < precision.length; i++) precision[i] = noise * noise * covariance.precision[i];
    for (let i = 0; i < z.length; i++) z[i] = noise * point[this.shared + i];
    const value = run.forward(pairs, z.byteOffset, floats.leanings.byteOffset, 1 / noise ** 2);
    return value + z.length * (Math.log(noise) - LOG_ROOT_TWO_PI) - 2 * pairs * covariance.logScale;
  }

  /** The log of prior times likelihood, constants and all. */
  evaluate(point: Float64Array, gradient: Float64Array): number {
    const { likelihood, shared } = this;
    const { floats, run } = this.space;
    const covariance = this.covarianceAt(point);
    const { size } = covariance;
    const value = this.place(point, covariance) + likelihood.evaluate(floats.leanings);
    floats.scores.set(likelihood.scores);
    run.backward(likelihood.pairs, floats.scores.byteOffset, floats.z.byteOffset, floats.spread.byteOffset);
    const noise = this.noiseAt(point);
    likelihood.collect(floats.scores, gradient.fill(0, 0, shared));
    let byNoise = floats.z.length + run.priorForm();
    for (let i = shared; i < point.length; i++) byNoise += point[i] * (gradient[i] = noise * floats.z[i - shared]);
    const spread = new Float64Array(size * size);
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++)
        spread[i * size + j] = spread[j * size + i] =
          noise * noise * (floats.spread[2 * (i * size + j)] + floats.spread[2 * (i * size + j) + 1]);
    byNoise -= dot(spread, covariance.precision);
    this.powers.forEach((power, i) => (gradient[this.model.coefficients.length + i] += power * byNoise));
    covariance.addSlopes(spread, 2 * likelihood.pairs, gradient.subarray(this.populationSize));
    let total = value + this.prior.evaluate(point, covariance, gradient);
    this.knees.forEach((knee, i) => {
      const at = this.populationSize + i;
      const { slope, bend } = spreadAt(point[at], knee);
      gradient[at] = gradient[at] * slope + bend;
      total += Math.log(slope);
    });
    return total;
  }

  /** Sets the point's z so that it has these leanings. */
  locate(point: Float64Array, leanings: Float64Array): void {
    const { varying, shared } = this;
    const { pairs, width } = this.likelihood;
    const count = varying.length;
    const { factors } = this.space.floats;
    const noise = this.noiseAt(point);
    this.place(point.fill(0, shared));
    // z = C′·(leanings − those at z = 0). The kernel keeps 1 / C on the diagonal.
    for (let seat = 0; seat < 2 * pairs; seat++) {
      const [pair, side] = [seat >> 1, seat & 1];
      for (let i = 0; i < count; i++) {
        const at = 2 * (pair * width + varying[i]) + side;
        const gap = (leanings[at] - this.leanings[at]) / noise;
        for (let j = 0; j <= i; j++) {
          const entry = factors[2 * ((pair * count + i) * count + j) + side];
          point[shared + 2 * (pair * count + j) + side] += j < i ? gap * entry : gap / entry;
        }
      }
    }
  }

  /** How much less sharply than at the anchor a household's choices show its tastes. The quadratics are divided by its square. */
  private noiseAt(point: Float64Array): number {
    const first = this.model.coefficients.length;
    return Math.exp(this.powers.reduce((total, power, i) => total + power * (point[first + i] - this.anchor[i]), 0));
  }
}

const opened = new WeakMap<Model, Posterior>();

/** One for each model and thread. Call `use` before anything else. */
export function posteriorOf(model: Model): Posterior {
  const posterior = opened.get(model) ?? new Posterior(model);
  opened.set(model, posterior);
  return posterior;
}
