// The latent class logit (Kamakura and Russell 1989), with weak priors that keep every estimate finite.
import { cholesky, inverseFromCholesky, solveCholesky } from '../../../../numerics/cholesky';
import { addScaled, dot, rowOf } from '../../../../numerics/matrix';
import { sum } from '../../../../numerics/statistics';
import type { Coefficient } from '../../model/model';
import { range } from '../../model/occasions';
import { HouseholdLogit, PanelLogit, type PanelRows } from './likelihood';

export interface ClassProblem {
  readonly rows: PanelRows;
  /** Those that do not vary are the same in every class. */
  readonly coefficients: readonly Pick<Coefficient, 'varies' | 'sign'>[];
}

const TASTE_PRIOR = { mean: 0, sd: 6 };
/** Of the log of a coefficient that is held to a sign. */
const LOG_PRIOR = { mean: -1, sd: 2 };

/** A point has the classes' coefficients, and then the log odds of each class but the first against the first. */
export class Mixture {
  readonly dimension: number;
  /** By class and coefficient: its place in a point. */
  readonly places: readonly (readonly number[])[];
  /** These describe the point last evaluated. */
  readonly memberships: readonly Float64Array[];
  logLikelihood = NaN;
  private readonly firstOdds: number;
  /** By place. */
  private readonly priors: readonly (typeof TASTE_PRIOR)[];
  private readonly logits: readonly PanelLogit[];

  constructor(
    private readonly problem: ClassProblem,
    readonly count: number,
  ) {
    const { coefficients, rows } = problem;
    const priors = coefficients.map(({ sign }) => (sign ? LOG_PRIOR : TASTE_PRIOR));
    this.places = range(0, count).map((c) =>
      coefficients.map(({ varies }, k) => (c > 0 && varies ? priors.push(priors[k]) - 1 : k)),
    );
    [this.priors, this.firstOdds, this.dimension] = [priors, priors.length, priors.length + count - 1];
    this.logits = this.places.map(() => new PanelLogit(rows));
    this.memberships = this.places.map(() => new Float64Array(rows.weights.length));
  }

  /** Of the scaled columns. */
  tastesAt(point: Float64Array): Float64Array[] {
    const { coefficients } = this.problem;
    return this.places.map((own) =>
      Float64Array.from(coefficients, ({ sign }, k) => (sign ? sign * Math.exp(point[own[k]]) : point[own[k]])),
    );
  }

  sizesAt(point: Float64Array): Float64Array {
    const odds = Float64Array.of(0, ...point.subarray(this.firstOdds));
    const top = Math.max(...odds);
    const sizes = odds.map((one) => Math.exp(one - top));
    const total = sum(sizes);
    return sizes.map((size) => size / total);
  }

  /** Minus the log posterior. */
  readonly objective = (point: Float64Array, gradient: Float64Array): number => {
    const { memberships, places, logits, count, firstOdds } = this;
    const { weights, size } = this.problem.rows;
    const [tastes, sizes] = [this.tastesAt(point), this.sizesAt(point)];
    const logs = logits.map((logit, c) => logit.evaluate(tastes[c]));
    this.logLikelihood = 0;
    for (let h = 0; h < weights.length; h++) {
      let top = -Infinity;
      let total = 0;
      for (let c = 0; c < count; c++) top = Math.max(top, logs[c][h]);
      for (let c = 0; c < count; c++) total += memberships[c][h] = sizes[c] * Math.exp(logs[c][h] - top);
      for (let c = 0; c < count; c++) memberships[c][h] /= total;
      this.logLikelihood += weights[h] * (top + Math.log(total));
    }
    let value = -this.logLikelihood;
    gradient.fill(0);
    this.priors.forEach(({ mean, sd }, i) => {
      value += ((point[i] - mean) / sd) ** 2 / 2;
      gradient[i] = (point[i] - mean) / sd ** 2;
    });
    const [households, factors] = [sum(weights), new Float64Array(weights.length)];
    logits.forEach((logit, c) => {
      const slopes = new Float64Array(size);
      for (let h = 0; h < weights.length; h++) factors[h] = weights[h] * memberships[c][h];
      logit.addSlopes(factors, slopes);
      places[c].forEach((place, k) => (gradient[place] -= slopes[k] * this.stretch(tastes[c], k)));
      // Each class starts with one household, so that none can vanish.
      value -= Math.log(sizes[c]);
      if (c > 0) gradient[firstOdds + c - 1] = (households + count) * sizes[c] - sum(factors) - 1;
    });
    return value;
  };

  /** The factor of the information if memberships were known, and each class had its share of the pooled logit's. */
  private completeInformation(point: Float64Array, pooled: Float64Array): Float64Array {
    const { dimension, firstOdds, count } = this;
    const { size, weights } = this.problem.rows;
    const [tastes, sizes] = [this.tastesAt(point), this.sizesAt(point)];
    const matrix = new Float64Array(dimension ** 2);
    const households = sum(weights);
    this.priors.forEach(({ sd }, i) => (matrix[i * (dimension + 1)] = 1 / sd ** 2));
    this.places.forEach((own, c) => {
      const share = Math.max(sizes[c], dot(weights, this.memberships[c]) / households);
      for (let k = 0; k < size; k++)
        for (let l = 0; l < size; l++)
          matrix[own[k] * dimension + own[l]] +=
            share *
            pooled[Math.max(k, l) * size + Math.min(k, l)] *
            this.stretch(tastes[c], k) *
            this.stretch(tastes[c], l);
      for (let d = 1; d < count && c > 0; d++)
        matrix[(firstOdds + c - 1) * dimension + firstOdds + d - 1] =
          (households + count) * sizes[c] * (Number(c === d) - sizes[d]) + Number(c === d);
    });
    return cholesky(matrix, dimension) ?? matrix.map((_, at) => Number(at % (dimension + 1) === 0) * households);
  }

  /** EM, with one Newton step for each M step (Lange 1995). It ends with a first guess at the inverse Hessian. */
  climb(
    start: Float64Array,
    pooled: Float64Array,
    steps: number,
  ): { point: Float64Array; value: number; inverseHessian: Float64Array } {
    const gradient = new Float64Array(this.dimension);
    let [point, value] = [start, this.objective(start, gradient)];
    for (let step = 0; step < steps; step++) {
      const move = solveCholesky(this.completeInformation(point, pooled), gradient.slice());
      const [before, from] = [value, point];
      let length = Math.min(1, 1 / Math.max(...move.map(Math.abs)));
      do {
        point = from.map((one, i) => one - length * move[i]);
        value = this.objective(point, gradient);
        length /= 3;
      } while (!(value <= before) && length > 1e-4);
      if (!(before - value > 0.02)) break;
    }
    return {
      point,
      value,
      inverseHessian: inverseFromCholesky(this.completeInformation(point, pooled), this.dimension),
    };
  }

  /** After `objective`: the sums of squares and products of the households' weighted scores, with the prior's precision. */
  scoreProducts(point: Float64Array): Float64Array {
    const { dimension, memberships, firstOdds } = this;
    const { rows } = this.problem;
    const [tastes, sizes, logit] = [this.tastesAt(point), this.sizesAt(point), new HouseholdLogit(rows)];
    const products = new Float64Array(dimension ** 2);
    this.priors.forEach(({ sd }, i) => (products[i * (dimension + 1)] = 1 / sd ** 2));
    rows.weights.forEach((weight, h) => {
      const score = new Float64Array(dimension);
      this.places.forEach((own, c) => {
        if (c > 0) score[firstOdds + c - 1] = weight * (memberships[c][h] - sizes[c]);
        if (memberships[c][h] < 1e-6) return;
        logit.evaluate(h, tastes[c]);
        own.forEach(
          (place, k) => (score[place] += weight * memberships[c][h] * logit.slopes[k] * this.stretch(tastes[c], k)),
        );
      });
      score.forEach((part, i) => addScaled(rowOf(products, i, dimension), part, score));
    });
    return products;
  }

  /** The slope of a coefficient in its parameter. */
  private stretch(tastes: Float64Array, k: number): number {
    return this.problem.coefficients[k].sign ? tastes[k] : 1;
  }
}

/** The lower triangle of the information about one set of tastes that all households share. */
export function pooledInformation(rows: PanelRows, tastes: Float64Array): Float64Array {
  const logit = new HouseholdLogit(rows);
  const total = new Float64Array(rows.size ** 2);
  rows.weights.forEach((weight, h) => {
    logit.evaluate(h, tastes);
    addScaled(total, weight, logit.information);
  });
  return total;
}
