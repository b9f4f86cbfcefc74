// Updates an equation's λ, Π and variances, with its states and the launch's effect integrated out.
import { sliceStep } from '../../../../inference/mcmc/slice';
import type { Random } from '../../../../numerics/random';
import { type Dynamics, dynamicsOf, freeRanks, halfCauchy, RANK_RANGE, type Ranks } from '../../model/dynamics';
import type { Equation, Model } from '../../model/equation';
import type { Filter } from '../../model/filter';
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
export function priorErrorVariance({ prior }: Equation, rows: number, random: Random): number {
  const degrees = degreesFor(rows);
  const scale = (random.gamma(SCALE_SHAPE) * degrees * prior.noise ** 2) / SCALE_SHAPE;
  return scale / 2 / random.gamma((degrees - rows + 1) / 2);
}

/** The lags of the changes in sales whose variances a step along the ridge keeps as they are. */
const RIDGE_LAGS = [1, 5];

/** Half the variance of a change over each lag, for a unit variance of the error and of the base's drift. */
function spreadsOf({ carry, persistence }: Dynamics): { error: number; drift: number }[] {
  return RIDGE_LAGS.map((lag) => {
    const fading = (root: number): number => (1 - root ** lag) / (1 - root * root);
    const both =
      (persistence * fading(persistence) - carry * fading(carry)) / ((persistence - carry) * (1 - carry * persistence));
    return { error: fading(carry), drift: (1 - carry) ** 2 * both };
  });
}

export class DynamicsStep {
  private readonly free: (keyof Ranks)[];
  private readonly degrees: number;

  /** `links` is how many other equations' errors are regressors in this one. */
  constructor(
    private readonly model: Model,
    private readonly equation: Equation,
    private readonly filter: Filter,
    private readonly links: number,
  ) {
    this.free = freeRanks(equation, model);
    this.degrees = degreesFor(links + 1);
  }

  /**
   * Gives the new variance of the errors, given the others', and leaves the filter's gains at the new values.
   * `linkSquares` is the sum of the links' squares, each times the other equation's `errorScale`.
   */
  update(own: EquationState, given: { variance: number; linkSquares: number }, random: Random): number {
    const { equation, degrees } = this;
    const { ranks } = own;
    const shape = degrees / 2 + SCALE_SHAPE;
    const rateAt = (log: number): number => Math.exp(-log) / 2 + SCALE_SHAPE / (degrees * equation.prior.noise ** 2);
    const point = { logVariance: Math.log(given.variance) };
    // Ranks are uniform. The variance is inverse gamma with its scale integrated out, and sets the links' normal prior.
    const posterior = (): number => {
      const log = point.logVariance;
      if (!(log >= LEAST_LOG_VARIANCE)) return -Infinity;
      const prior =
        -((degrees + this.links) * log + given.linkSquares * Math.exp(-log)) / 2 - shape * Math.log(rateAt(log));
      return prior + this.filter.run(dynamicsOf(ranks, equation, this.model), Math.exp(log));
    };

    let logDensity = posterior();
    for (const name of this.free) {
      const atRank = (rank: number): number => {
        ranks[name] = rank;
        return posterior();
      };
      ({ logDensity } = sliceStep(atRank, { value: ranks[name], logDensity }, RANK_RANGE, random));
    }
    for (const name of this.model.gradual ? (['carry', 'persistence'] as const) : [])
      logDensity = this.alongRidge(name, ranks, point, logDensity, posterior, random);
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
   * rank, and both variances with it, so that sales change as much over each of two lags as before.
   */
  private alongRidge(
    name: keyof Ranks,
    ranks: Ranks,
    point: { logVariance: number },
    logDensity: number,
    posterior: () => number,
    random: Random,
  ): number {
    const start = { ranks: { ...ranks }, logVariance: point.logVariance };
    const now = dynamicsOf(ranks, this.equation, this.model);
    const [near, far] = spreadsOf(now).map(
      ({ error, drift }) => error * Math.exp(point.logVariance) + drift * now.drift,
    );
    /** Moves there, and gives the log Jacobian from the two spreads to the log variance and the drift's rank. */
    const moveTo = (rank: number): number => {
      ranks[name] = rank;
      const median = dynamicsOf({ ...ranks, drift: 0.5 }, this.equation, this.model);
      const [short, long] = spreadsOf(median);
      const determinant = short.error * long.drift - long.error * short.drift;
      const variance = (near * long.drift - far * short.drift) / determinant;
      const drift = (far * short.error - near * long.error) / determinant;
      ranks.drift = (2 / Math.PI) * Math.atan(Math.sqrt(drift / median.drift));
      point.logVariance = Math.log(variance);
      if (!(variance > 0 && ranks.drift > RANK_RANGE[0] && ranks.drift < RANK_RANGE[1])) return -Infinity;
      const size = halfCauchy(ranks.drift);
      return Math.log(size / (1 + size * size) / Math.abs(variance * drift * determinant));
    };
    const value = ranks[name];
    let jacobian = moveTo(value);
    const atRank = (rank: number): number =>
      (jacobian = moveTo(rank)) > -Infinity ? jacobian + posterior() : -Infinity;
    const moved =
      jacobian > -Infinity
        ? sliceStep(atRank, { value, logDensity: logDensity + jacobian }, RANK_RANGE, random)
        : undefined;
    if (moved && moved.value !== value) return moved.logDensity - jacobian;
    // Rounding can lose a drift of next to nothing.
    Object.assign(ranks, start.ranks);
    point.logVariance = start.logVariance;
    return logDensity;
  }
}
