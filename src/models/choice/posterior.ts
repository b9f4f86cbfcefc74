// The log posterior, in coordinates where it is close to independent normals. Each household's deviation from the mean is
// written as its approximate posterior mean plus its approximate posterior spread times z (Tan 2021). That is the centred
// form where a household's own choices say much, the non-centred form where they say little, and exact either way.
import built from '../../numerics/kernels/built/random-effects';
import { Kernel, type Workspace } from '../../numerics/kernels/load';
import { Covariance, covarianceSize } from './covariance';
import { type Likelihood, likelihoodOf } from './likelihood';
import { type Model, placesOf, populationSize } from './model';
import { LOG_ROOT_TWO_PI, Prior } from './prior';
import type { Quadratics } from './quadratics';

interface Exports {
  bind(...addressesAndSizes: number[]): void;
  forward(pairs: number, z: number, leanings: number): number;
  backward(pairs: number, scores: number, zScores: number, spread: number): void;
}

type Floats = 'slopes' | 'curvatures' | 'factors' | 'solved' | 'precision' | 'work' | 'z' | 'leanings' | 'scores' | 'spread';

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
  private readonly prior: Prior;
  private readonly space: Workspace<Exports, Floats, 'varying'>;

  constructor(readonly model: Model) {
    this.likelihood = likelihoodOf(model);
    this.prior = new Prior(model);
    this.varying = placesOf(model, ({ varies }) => varies);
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
    const bound = [floats.slopes, floats.curvatures, floats.factors, floats.solved, ints.varying, floats.precision, floats.work];
    run.bind(...bound.map(({ byteOffset }) => byteOffset), count, width);
    this.leanings = floats.leanings;
  }

  covarianceAt(point: Float64Array): Covariance {
    return new Covariance(this.varying.length, point.subarray(this.populationSize, this.shared));
  }

  /** Changes what z means. */
  use({ slopes, curvatures }: Quadratics): void {
    this.space.floats.slopes.set(slopes);
    this.space.floats.curvatures.set(curvatures);
  }

  /** Sets the leanings, and gives the log density of the households' deviations, as one of z. */
  place(point: Float64Array, covariance = this.covarianceAt(point)): number {
    const { floats, run } = this.space;
    const { pairs } = this.likelihood;
    this.likelihood.expect(point, floats.leanings);
    if (covariance.size === 0) return 0;
    floats.precision.set(covariance.precision);
    floats.z.set(point.subarray(this.shared));
    const value = run.forward(pairs, floats.z.byteOffset, floats.leanings.byteOffset);
    return value - 2 * pairs * (covariance.logScale + covariance.size * LOG_ROOT_TWO_PI);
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
    gradient.fill(0, 0, shared).set(floats.z, shared);
    likelihood.collect(floats.scores, gradient);
    const spread = new Float64Array(size * size);
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++)
        spread[i * size + j] = spread[j * size + i] = floats.spread[2 * (i * size + j)] + floats.spread[2 * (i * size + j) + 1];
    covariance.addSlopes(spread, 2 * likelihood.pairs, gradient.subarray(this.populationSize));
    return value + this.prior.evaluate(point, covariance, gradient);
  }

  /** Sets the point's z so that it has these leanings. */
  locate(point: Float64Array, leanings: Float64Array): void {
    const { varying, shared } = this;
    const { pairs, width } = this.likelihood;
    const count = varying.length;
    const { factors } = this.space.floats;
    this.place(point.fill(0, shared));
    // z = C′·(leanings − those at z = 0). The kernel keeps 1 / C on the diagonal.
    for (let seat = 0; seat < 2 * pairs; seat++) {
      const [pair, side] = [seat >> 1, seat & 1];
      for (let i = 0; i < count; i++) {
        const at = 2 * (pair * width + varying[i]) + side;
        const gap = leanings[at] - this.leanings[at];
        for (let j = 0; j <= i; j++) {
          const entry = factors[2 * ((pair * count + i) * count + j) + side];
          point[shared + 2 * (pair * count + j) + side] += j < i ? gap * entry : gap / entry;
        }
      }
    }
  }
}

const opened = new WeakMap<Model, Posterior>();

/** One for each model and thread. Call `use` before anything else. */
export function posteriorOf(model: Model): Posterior {
  const posterior = opened.get(model) ?? new Posterior(model);
  opened.set(model, posterior);
  return posterior;
}
