// The prior of the population parameters and the covariance's parameters, with its constants: evidence needs them.
import gammaln from '@stdlib/math-base-special-gammaln';
import { dot, multiplyTransposed } from '../../numerics/matrix';
import { type Covariance, partialAt } from './covariance';
import { type Model, placesOf, shiftsOf } from './model';
import { noisePowers, scaledByNoise } from './noise';

export const LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;
/** The shape of the LKJ prior on the correlations. */
const CORRELATION_SHAPE = 2;
/** bayesm's `Amu`: the prior mean is worth this many households. */
const MEAN_WEIGHT = 0.01;

/** The prior mean of a λ's parameter. */
const USUAL_NEST = -0.5;

export interface Normal {
  readonly mean: number;
  readonly sd: number;
}

/** Of each population parameter, in standardised units and at the usual λ. */
export function populationPriors(model: Model): Normal[] {
  const { coefficients, nesting, utility, prior } = model;
  const lambdas = Math.max(...utility.lambdas) + 1;
  const wide = prior === 'bayesm';
  return [
    ...coefficients.map(({ sign }, k) =>
      sign ? { mean: -1, sd: 2 } : { mean: 0, sd: wide || k >= utility.columns.length ? 10 : 5 },
    ),
    ...nesting.map((_, i) => (i < lambdas ? { mean: USUAL_NEST, sd: 1 } : { mean: 0, sd: 1.5 })),
    ...shiftsOf(model).map(({ coefficient }) => ({
      mean: 0,
      sd: wide ? 10 : coefficients[coefficient].sign ? 0.5 : 1.5,
    })),
  ];
}

/** The scale of the half-normal prior on a coefficient's spread over households. */
export const spreadScale = ({ coefficients, utility }: Model, k: number): number =>
  coefficients[k].sign ? 1 : k >= utility.columns.length ? 4 : 2;

const logCosh = (x: number): number => Math.abs(x) + Math.log1p(Math.exp(-2 * Math.abs(x))) - Math.LN2;

export class Prior {
  private readonly normals: readonly Normal[];
  private readonly varying: readonly number[];
  private readonly conjugate: boolean;
  private readonly constant: number;
  private readonly powers: readonly number[];
  private readonly scaled: readonly boolean[];

  constructor(private readonly model: Model) {
    this.normals = populationPriors(model);
    this.varying = placesOf(model, ({ varies }) => varies);
    this.conjugate = model.prior === 'bayesm';
    this.powers = noisePowers(model);
    this.scaled = this.conjugate ? [] : scaledByNoise(model);
    const size = this.varying.length;
    const degrees = size + 3;
    this.constant = this.varying.reduce((sum, k, j) => {
      if (this.conjugate) {
        const wishart =
          (degrees / 2) * Math.log(degrees / 2) - (j / 2) * Math.log(Math.PI) - gammaln((degrees - j) / 2);
        return sum + wishart + Math.LN2 + Math.log(MEAN_WEIGHT) / 2 - LOG_ROOT_TWO_PI;
      }
      const shape = this.shapeOf(j);
      const beta = (2 * shape - 1) * Math.LN2 + 2 * gammaln(shape) - gammaln(2 * shape);
      return sum + Math.LN2 - LOG_ROOT_TWO_PI - Math.log(spreadScale(model, k)) - (size - 1 - j) * beta;
    }, 0);
  }

  /** The log density. Adds its slopes to `gradient`, which has the population parameters and then the covariance's. */
  evaluate(population: Float64Array, covariance: Covariance, gradient: Float64Array): number {
    const { normals, varying, conjugate, model, powers, scaled } = this;
    let value = this.constant;
    // Priors widen with λ. Otherwise each parameter that the data fix only relative to λ would be a vote for a larger λ.
    const first = model.coefficients.length;
    const noise = Math.exp(powers.reduce((sum, power, i) => sum + power * (population[first + i] - USUAL_NEST), 0));
    let byNoise = 0;
    normals.forEach(({ mean, sd: usual }, i) => {
      if (conjugate && model.coefficients[i]?.varies) return;
      const sd = scaled[i] ? noise * usual : usual;
      const distance = (population[i] - mean) / sd;
      if (scaled[i]) byNoise += distance ** 2 - 1;
      value -= distance ** 2 / 2 + Math.log(sd) + LOG_ROOT_TWO_PI;
      gradient[i] -= distance / sd;
    });
    const { size, parameters } = covariance;
    const slopes = gradient.subarray(normals.length);
    for (let i = 0; i < size; i++) {
      const widening = scaled[varying[i]] ? noise : 1;
      const square = conjugate ? 0 : (Math.exp(parameters[i]) / (widening * spreadScale(model, varying[i]))) ** 2;
      if (scaled[varying[i]]) byNoise += square - 1;
      // The Jacobian: of the log, or of Σ in its standard deviations and correlations.
      const power = conjugate ? size + 1 : 1;
      value += power * parameters[i] - square / 2 - Math.log(widening);
      slopes[i] += power - square;
      for (let j = 0; j < i; j++) {
        const at = partialAt(size, i, j);
        value -= 2 * this.shapeOf(j) * logCosh(parameters[at]);
        slopes[at] -= 2 * this.shapeOf(j) * Math.tanh(parameters[at]);
      }
    }
    powers.forEach((power, i) => (gradient[first + i] += power * byNoise));
    return conjugate ? value + this.normalInverseWishart(population, covariance, gradient) : value;
  }

  /** Of the beta distribution of a column's partial correlations. With a shape of 1, LKJ is only a Jacobian. */
  private shapeOf(column: number): number {
    return (this.conjugate ? 1 : CORRELATION_SHAPE) + (this.varying.length - 2 - column) / 2;
  }

  /** Σ ~ inverse Wishart(ν, ν·I) with ν = size + 3, and mean ~ N(0, Σ / 0.01). */
  private normalInverseWishart(population: Float64Array, covariance: Covariance, gradient: Float64Array): number {
    const { size, precision } = covariance;
    const degrees = size + 3;
    const mean = Float64Array.from(this.varying, (k) => population[k]);
    const spread = multiplyTransposed(mean, mean, size, 1, size).map((value) => MEAN_WEIGHT * value);
    for (let i = 0; i < size; i++) spread[i * size + i] += degrees;
    const pull = multiplyTransposed(precision, mean, size, size, 1);
    this.varying.forEach((k, i) => (gradient[k] -= MEAN_WEIGHT * pull[i]));
    const count = degrees + size + 2;
    covariance.addSlopes(spread, count, gradient.subarray(this.normals.length));
    return -dot(spread, precision) / 2 - count * covariance.logScale;
  }
}
