// Updates an equation's λ, Π and variances, with its states and the launch's effect integrated out.
import { sliceStep } from '../../../../inference/mcmc/slice';
import type { Random } from '../../../../numerics/random';
import {
  dynamicsOf,
  type EquationDynamics,
  freeQuantiles,
  halfCauchy,
  type PriorQuantiles,
  QUANTILE_RANGE,
} from '../../model/dynamics';
import type { MarketModel, ProductEquation } from '../../model/equation';
import type { EquationFilter } from '../../model/likelihood';
import type { EquationState } from './state';

/**
 * V is inverse Wishart, with a gamma prior on each scale (Huang and Wand 2013). With barely more degrees than rows, it
 * would expect each error to follow from the others, and push the noise into base sales.
 */
const degreesFor = (rows: number): number => 2 * rows + 4;
const SCALE_SHAPE = 3;
/** A series with no noise at all would take its variance to zero. */
const LEAST_LOG_VARIANCE = Math.log(1e-8);

/** A draw from the prior of one diagonal entry of V, which has so many rows. */
export function priorErrorVariance({ prior }: ProductEquation, rows: number, random: Random): number {
  const degrees = degreesFor(rows);
  const scale = (random.gamma(SCALE_SHAPE) * degrees * prior.noise ** 2) / SCALE_SHAPE;
  return scale / 2 / random.gamma((degrees - rows + 1) / 2);
}

/** The lags of the changes in sales whose variances a step along the ridge keeps as they are. */
const RIDGE_LAGS = [1, 5];

/** The variogram, half the variance of a change over each lag, for a unit variance of the error and of the base's drift. */
function variogramOf({ carry, persistence }: EquationDynamics): { error: number; drift: number }[] {
  return RIDGE_LAGS.map((lag) => {
    const decay = (root: number): number => (1 - root ** lag) / (1 - root * root);
    const both =
      (persistence * decay(persistence) - carry * decay(carry)) / ((persistence - carry) * (1 - carry * persistence));
    return { error: decay(carry), drift: (1 - carry) ** 2 * both };
  });
}

export class DynamicsStep {
  private readonly free: (keyof PriorQuantiles)[];
  private readonly degrees: number;

  /** `errorRegressors` is how many other equations' errors are regressors in this one. */
  constructor(
    private readonly model: MarketModel,
    private readonly equation: ProductEquation,
    private readonly filter: EquationFilter,
    private readonly errorRegressors: number,
  ) {
    this.free = freeQuantiles(equation, model);
    this.degrees = degreesFor(errorRegressors + 1);
  }

  /**
   * Gives the new variance of the errors, given the others', and leaves the filter's gains at the new values.
   * `slopeSquares` is the sum of the squared slopes on the others' errors, each times the other equation's `errorScale`.
   */
  update(own: EquationState, given: { variance: number; slopeSquares: number }, random: Random): number {
    const { equation, degrees } = this;
    const { quantiles } = own;
    const shape = degrees / 2 + SCALE_SHAPE;
    const rateAt = (log: number): number => Math.exp(-log) / 2 + SCALE_SHAPE / (degrees * equation.prior.noise ** 2);
    const point = { logVariance: Math.log(given.variance) };
    // Quantiles are uniform. The variance is inverse gamma with its scale integrated out, and scales the slopes' prior.
    const posterior = (): number => {
      const log = point.logVariance;
      if (!(log >= LEAST_LOG_VARIANCE)) return -Infinity;
      const prior =
        -((degrees + this.errorRegressors) * log + given.slopeSquares * Math.exp(-log)) / 2 -
        shape * Math.log(rateAt(log));
      return prior + this.filter.run(dynamicsOf(quantiles, equation, this.model), Math.exp(log));
    };

    let logDensity = posterior();
    for (const name of this.free) {
      const atQuantile = (quantile: number): number => {
        quantiles[name] = quantile;
        return posterior();
      };
      ({ logDensity } = sliceStep(atQuantile, { value: quantiles[name], logDensity }, QUANTILE_RANGE, random));
    }
    for (const name of this.model.gradual ? (['carry', 'persistence'] as const) : [])
      logDensity = this.alongRidge(name, quantiles, point, logDensity, posterior, random);
    const atVariance = (log: number): number => {
      point.logVariance = log;
      return posterior();
    };
    const width = 16 / Math.sqrt(equation.end - equation.start + 4);
    sliceStep(atVariance, { value: point.logVariance, logDensity }, width, random);
    own.errorScale = random.gamma(shape) / rateAt(point.logVariance);
    return Math.exp(point.logVariance);
  }

  /**
   * Lasting errors and a drifting base make much the same sales, so the posterior has a long, thin ridge. This moves one
   * quantile, and both variances with it, so that sales change as much over each of two lags as before.
   */
  private alongRidge(
    name: keyof PriorQuantiles,
    quantiles: PriorQuantiles,
    point: { logVariance: number },
    logDensity: number,
    posterior: () => number,
    random: Random,
  ): number {
    const start = { quantiles: { ...quantiles }, logVariance: point.logVariance };
    const now = dynamicsOf(quantiles, this.equation, this.model);
    const [near, far] = variogramOf(now).map(
      ({ error, drift }) => error * Math.exp(point.logVariance) + drift * now.drift,
    );
    /** Moves there, and gives the log Jacobian from the variogram to the log variance and the drift's quantile. */
    const moveTo = (quantile: number): number => {
      quantiles[name] = quantile;
      const median = dynamicsOf({ ...quantiles, drift: 0.5 }, this.equation, this.model);
      const [short, long] = variogramOf(median);
      const determinant = short.error * long.drift - long.error * short.drift;
      const variance = (near * long.drift - far * short.drift) / determinant;
      const drift = (far * short.error - near * long.error) / determinant;
      quantiles.drift = (2 / Math.PI) * Math.atan(Math.sqrt(drift / median.drift));
      point.logVariance = Math.log(variance);
      if (!(variance > 0 && quantiles.drift > QUANTILE_RANGE[0] && quantiles.drift < QUANTILE_RANGE[1]))
        return -Infinity;
      const size = halfCauchy(quantiles.drift);
      return Math.log(size / (1 + size * size) / Math.abs(variance * drift * determinant));
    };
    const value = quantiles[name];
    let jacobian = moveTo(value);
    const atQuantile = (quantile: number): number =>
      (jacobian = moveTo(quantile)) > -Infinity ? jacobian + posterior() : -Infinity;
    const moved =
      jacobian > -Infinity
        ? sliceStep(atQuantile, { value, logDensity: logDensity + jacobian }, QUANTILE_RANGE, random)
        : undefined;
    if (moved && moved.value !== value) return moved.logDensity - jacobian;
    // Rounding can lose a drift of next to nothing.
    Object.assign(quantiles, start.quantiles);
    point.logVariance = start.logVariance;
    return logDensity;
  }
}
