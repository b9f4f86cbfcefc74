// The prior of the population parameters and the covariance's parameters, normalised, for the marginal likelihood.
import gammaln from '@stdlib/math-base-special-gammaln';
import { dot } from '../../../numerics/matrix';
import type { Random } from '../../../numerics/random';
import { type Covariance, partialAt } from './covariance';
import { type ChoiceModel, placesOf, shiftsOf } from './model';
import { nestsOverlap } from './utility';

export const LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;
/** The shape of the LKJ prior on the correlations. */
const CORRELATION_SHAPE = 2;
/** bayesm's `Amu`: the prior mean is worth this many households. */
const MEAN_WEIGHT = 0.01;

/** The prior mean of a λ's parameter. */
const LAMBDA_PRIOR_MEAN = -0.5;

export interface Normal {
  readonly mean: number;
  readonly sd: number;
}

/** Of each population parameter, in standardised units. With nests, they are those of the closest logit. */
export function populationPriors(model: ChoiceModel): Normal[] {
  const { coefficients, nesting, utility, prior } = model;
  const lambdas = Math.max(...utility.lambdas) + 1;
  // A small part of each alternative in a nest with λ near 0 fits as well as no such nest, and gives the likelihood corners.
  const lambdaSd = nestsOverlap(utility) ? 0.5 : 1;
  const wide = prior === 'bayesm';
  return [
    ...coefficients.map(({ sign }, k) =>
      sign ? { mean: -1, sd: 2 } : { mean: 0, sd: wide || k >= utility.columns.length ? 10 : 5 },
    ),
    ...nesting.map((_, i) => (i < lambdas ? { mean: LAMBDA_PRIOR_MEAN, sd: lambdaSd } : { mean: 0, sd: 1.5 })),
    ...shiftsOf(model).map(({ coefficient }) => ({
      mean: 0,
      sd: wide ? 10 : coefficients[coefficient].sign ? 0.5 : 1.5,
    })),
  ];
}

/** The scale of the half-normal prior on a coefficient's spread over households. */
export const spreadScale = ({ coefficients, utility }: ChoiceModel, k: number): number =>
  coefficients[k].sign ? 1 : k >= utility.columns.length ? 4 : 2;

export class PopulationPrior {
  private readonly normals: readonly Normal[];
  private readonly varying: readonly number[];
  private readonly conjugate: boolean;
  private readonly constant: number;
  /** Whether a population parameter's prior rests on Σ, and not on `normals`. */
  private readonly tied: readonly boolean[];
  private readonly spread: Float64Array;

  constructor(private readonly model: ChoiceModel) {
    this.normals = populationPriors(model);
    this.varying = placesOf(model, ({ varies }) => varies);
    this.conjugate = model.prior === 'bayesm';
    this.tied = this.normals.map((_, k) => this.conjugate && this.varying.includes(k));
    const size = this.varying.length;
    this.spread = new Float64Array(size * size);
    const degrees = size + 3;
    const ofNormals = this.normals.reduce(
      (sum, { sd }, i) => (this.tied[i] ? sum : sum - Math.log(sd) - LOG_ROOT_TWO_PI),
      0,
    );
    this.constant = this.varying.reduce((sum, k, j) => {
      if (this.conjugate) {
        const wishart =
          (degrees / 2) * Math.log(degrees / 2) - (j / 2) * Math.log(Math.PI) - gammaln((degrees - j) / 2);
        return sum + wishart + Math.LN2 + Math.log(MEAN_WEIGHT) / 2 - LOG_ROOT_TWO_PI;
      }
      const shape = this.shapeOf(j);
      const beta = (2 * shape - 1) * Math.LN2 + 2 * gammaln(shape) - gammaln(2 * shape);
      return sum + Math.LN2 - LOG_ROOT_TWO_PI - Math.log(spreadScale(model, k)) - (size - 1 - j) * beta;
    }, ofNormals);
  }

  /** The log density. Adds its slopes to `gradient`, which has the population parameters and then the covariance's. */
  evaluate(population: Float64Array, covariance: Covariance, gradient: Float64Array): number {
    const { normals, varying, conjugate, model } = this;
    let value = this.constant;
    for (let i = 0; i < normals.length; i++) {
      if (this.tied[i]) continue;
      const distance = (population[i] - normals[i].mean) / normals[i].sd;
      value -= (distance * distance) / 2;
      gradient[i] -= distance / normals[i].sd;
    }
    const { size, parameters, partials, remainders } = covariance;
    for (let i = 0; i < size; i++) {
      const square = conjugate ? 0 : Math.exp(2 * parameters[i]) / spreadScale(model, varying[i]) ** 2;
      // The Jacobian: of the log, or of Σ in its standard deviations and correlations.
      const power = conjugate ? size + 1 : 1;
      value += power * parameters[i] - square / 2;
      gradient[normals.length + i] += power - square;
      for (let j = 0; j < i; j++) {
        const at = partialAt(size, i, j);
        value += 2 * this.shapeOf(j) * Math.log(remainders[at]);
        gradient[normals.length + at] -= 2 * this.shapeOf(j) * partials[at];
      }
    }
    return conjugate ? value + this.normalInverseWishart(population, covariance, gradient) : value;
  }

  /** From the weak prior: gives the population parameters, and sets the covariance. */
  draw(random: Random, covariance: Covariance): Float64Array {
    const { normals, varying, model } = this;
    const population = Float64Array.from(normals, ({ mean, sd }) => mean + sd * random.normal());
    varying.forEach((k, i) => {
      covariance.parameters[i] = Math.log(Math.abs(random.normal()) * spreadScale(model, k));
      for (let j = 0; j < i; j++) {
        const odds = random.gamma(this.shapeOf(j)) / random.gamma(this.shapeOf(j));
        covariance.parameters[partialAt(varying.length, i, j)] = Math.log(odds) / 2;
      }
    });
    covariance.update();
    return population;
  }

  /** Of the beta distribution of a column's partial correlations. With a shape of 1, LKJ is only a Jacobian. */
  private shapeOf(column: number): number {
    return (this.conjugate ? 1 : CORRELATION_SHAPE) + (this.varying.length - 2 - column) / 2;
  }

  /** Σ ~ inverse Wishart(ν, ν·I) with ν = size + 3, and mean ~ N(0, Σ / 0.01). */
  private normalInverseWishart(population: Float64Array, covariance: Covariance, gradient: Float64Array): number {
    const { varying, spread } = this;
    const { size, precision } = covariance;
    const degrees = size + 3;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        spread[i * size + j] = MEAN_WEIGHT * population[varying[i]] * population[varying[j]] + (i === j ? degrees : 0);
        gradient[varying[i]] -= MEAN_WEIGHT * precision[i * size + j] * population[varying[j]];
      }
    }
    const count = degrees + size + 2;
    covariance.addSlopes(spread, count, gradient, this.normals.length);
    return -dot(spread, precision) / 2 - count * covariance.logScale;
  }
}
