// Updates an equation's λ, Π and variances, with its states and the launch's effect integrated out.
import type { Random } from '../../../../numerics/random';
import { mean } from '../../../../numerics/statistics';
import {
  carryQuantile,
  dynamicsAfter,
  dynamicsOf,
  type EquationDynamics,
  freeQuantiles,
  halfCauchy,
  type PriorQuantiles,
  QUANTILE_RANGE,
  withQuantile,
} from '../../model/dynamics';
import type { MarketModel, ProductEquation } from '../../model/equation';
import type { EquationFilter, FilterPoint } from '../../model/likelihood';
import { type Line, pairedSliceStep, type SlicePoint } from './paired-slice';
import type { EquationState } from './state';

/**
 * V is inverse Wishart, with a gamma prior on each scale (Huang and Wand 2013). With barely more degrees than rows, it
 * would expect each error to follow from the others, and push the noise into base sales.
 */
const degreesFor = (rows: number): number => 2 * rows + 4;
const SCALE_SHAPE = 3;
/** A series with no noise at all would take its variance to zero. */
const LEAST_VARIANCE = 1e-8;

/** A draw from the prior of one diagonal entry of V, which has so many rows. */
export function priorErrorVariance({ prior }: ProductEquation, rows: number, random: Random): number {
  const degrees = degreesFor(rows);
  const scale = (random.gamma(SCALE_SHAPE) * degrees * prior.noise ** 2) / SCALE_SHAPE;
  return scale / 2 / random.gamma((degrees - rows + 1) / 2);
}

/** The rise of a product that arrives ties its λ and Π together, so it takes more steps than the others. */
const STEPS_FOR_ARRIVAL = 3;
/** The data say next to nothing of φ, so it moves in only this share of the sweeps. */
const DAMPING_SHARE = 0.25;
/** The share in which the effects that vary also trade against the error. */
const VARYING_SHARE = 0.5;

interface Point extends FilterPoint, SlicePoint {
  readonly quantiles: PriorQuantiles;
}

type Place = Pick<Point, 'quantiles' | 'dynamics'>;
type Name = keyof PriorQuantiles;

const isQuantile = (value: number): boolean => value > QUANTILE_RANGE[0] && value < QUANTILE_RANGE[1];

export class DynamicsStep {
  private readonly free: Name[];
  private readonly degrees: number;
  private readonly meanExposure: number;
  /** The share of the periods in which the launch's effect drifts too. */
  private readonly afterOnset: number;
  private slopeSquares = 0;

  /** `errorRegressors` is how many other equations' errors are regressors in this one. */
  constructor(
    private readonly model: MarketModel,
    private readonly equation: ProductEquation,
    private readonly filter: EquationFilter,
    private readonly errorRegressors: number,
  ) {
    this.free = freeQuantiles(equation, model);
    this.degrees = degreesFor(errorRegressors + 1);
    this.meanExposure = equation.exposure ? mean(equation.exposure.subarray(equation.start, equation.end)) : 0;
    this.afterOnset = Math.max(0, equation.end - equation.onset) / (equation.end - equation.start);
  }

  /**
   * Gives the new dynamics, and variance of the errors given the others', and leaves the filter's gains at those.
   * `slopeSquares` is the sum of the squared slopes on the others' errors, each times the other equation's `errorScale`.
   */
  update(own: EquationState, given: { variance: number; slopeSquares: number }, random: Random): FilterPoint {
    const { equation, filter, model } = this;
    this.slopeSquares = given.slopeSquares;
    const dynamics = dynamicsOf(own.quantiles, equation, model);
    let point: Point = {
      quantiles: own.quantiles,
      dynamics,
      variance: given.variance,
      logPrior: NaN,
      logLikelihood: NaN,
    };
    const along = (line: Line<Point>): void => {
      point = pairedSliceStep(point, line, this.logLikelihoods, random);
    };
    const arrives = !equation.measured && equation.start > 0;
    for (const name of this.free)
      if (name !== 'damping' || random.uniform() < DAMPING_SHARE) along(this.quantileLine(name, point));
    // Alone, this would take hundreds of sweeps to undo a start with far too much of the two variances.
    if (this.meanExposure > 0 && (arrives || random.uniform() < VARYING_SHARE)) along(this.varyingLine(point));
    for (let left = arrives ? STEPS_FOR_ARRIVAL : 1; left > 0; left--) {
      if (model.gradual) for (const name of ['drift', 'persistence'] as const) along(this.ridgeLine(name, point));
      along(this.varianceLine(point));
      if (left > 1 && model.gradual)
        for (const name of ['carry', 'persistence', 'drift'] as const) along(this.quantileLine(name, point));
    }
    own.quantiles = point.quantiles;
    own.errorScale = random.gamma(this.degrees / 2 + SCALE_SHAPE) / this.rateAt(point.variance);
    filter.run(point.dynamics, point.variance);
    return point;
  }

  private readonly logLikelihoods = (first: Point, second: Point): [number, number] =>
    this.filter.runBoth(first, second);

  /** Of the gamma that `errorScale` follows. */
  private rateAt(variance: number): number {
    return 1 / (2 * variance) + SCALE_SHAPE / (this.degrees * this.equation.prior.noise ** 2);
  }

  /** Quantiles are uniform. The variance is inverse gamma with its scale integrated out, and scales the slopes' prior. */
  private pointOf(
    quantiles: PriorQuantiles,
    dynamics: EquationDynamics,
    variance: number,
    jacobian: number,
  ): Point | undefined {
    if (!(variance >= LEAST_VARIANCE)) return undefined;
    const { degrees } = this;
    const logPrior =
      Math.log(jacobian) -
      ((degrees + this.errorRegressors) * Math.log(variance) + this.slopeSquares / variance) / 2 -
      (degrees / 2 + SCALE_SHAPE) * Math.log(this.rateAt(variance));
    return { quantiles, dynamics, variance, logPrior, logLikelihood: NaN };
  }

  private moved(from: Place, name: Name, quantile: number): Place {
    const quantiles = withQuantile(from.quantiles, name, quantile);
    return { quantiles, dynamics: dynamicsAfter(name, from.dynamics, quantiles, this.equation, this.model) };
  }

  /** The data tell much of Π, and so little of the rest that a proposal from anywhere in the prior is mostly taken. */
  private bracketFor(name: Name): Line<Point>['bracket'] {
    const width = 12 / Math.sqrt(this.equation.end - this.equation.start);
    return name === 'carry' && width < 1 ? width : QUANTILE_RANGE;
  }

  private quantileLine(name: Name, from: Point): Line<Point> {
    return {
      value: from.quantiles[name],
      bracket: this.bracketFor(name),
      pointAt: (quantile) => {
        if (!isQuantile(quantile)) return undefined;
        const { quantiles, dynamics } = this.moved(from, name, quantile);
        return { quantiles, dynamics, variance: from.variance, logPrior: 0, logLikelihood: NaN };
      },
    };
  }

  private varianceLine({ quantiles, dynamics, variance }: Point): Line<Point> {
    return {
      value: Math.log(variance),
      bracket: 16 / Math.sqrt(this.equation.end - this.equation.start + 4),
      pointAt: (log) => this.pointOf(quantiles, dynamics, Math.exp(log), 1),
    };
  }

  /** Effects that vary are much like more error, so this keeps the two variances' sum as it is. */
  private varyingLine(from: Point): Line<Point> {
    const total = from.variance + this.meanExposure * from.dynamics.varying;
    return {
      value: from.quantiles.varying,
      bracket: QUANTILE_RANGE,
      pointAt: (quantile) => {
        const { quantiles, dynamics } = this.moved(from, 'varying', quantile);
        const variance = total - this.meanExposure * dynamics.varying;
        return this.pointOf(quantiles, dynamics, variance, 1 / variance);
      },
    };
  }

  /**
   * Lasting errors and a drifting base make much the same sales, so the posterior has long, thin ridges. An error and an
   * AR(1) base add up to an ARMA(1, 1), with roots λ and θ. The data fix its innovations' variance, and the first
   * autocorrelation of sales, which is about 1 + Π + λ − θ. These lines keep both as they are, and move either λ or the
   * distance from θ to λ. The two drifts keep their ratio.
   */
  private ridgeLine(name: 'drift' | 'persistence', from: Point): Line<Point> {
    const { carry, persistence } = from.dynamics;
    const ratio = ((1 - carry) ** 2 * this.driftOf(from.dynamics)) / from.variance;
    const slack = (1 - persistence) ** 2 + ratio;
    const theta = (2 * persistence) / (slack + 2 * persistence + Math.sqrt(slack * (slack + 4 * persistence)));
    const apart = (ratio * theta) / (1 - persistence * theta);
    const kept = { innovation: (from.variance * persistence) / theta, correlation: carry + apart };
    if (name === 'persistence')
      return {
        value: from.quantiles.persistence,
        bracket: QUANTILE_RANGE,
        pointAt: (quantile) => this.onRidge(this.moved(from, name, quantile), kept, apart),
      };
    // The root of the distance goes as the drift's standard deviation, whose prior is flat near zero.
    return {
      value: Math.sqrt(apart),
      bracket: [0, Math.sqrt(persistence)],
      pointAt: (root) => this.onRidge(from, kept, root * root),
    };
  }

  /** The variance of the base's noise in an average period. */
  private driftOf({ drift, effectDrift }: EquationDynamics): number {
    return drift + this.afterOnset * effectDrift;
  }

  /** The point with the λ of `from`, and θ so far below it. */
  private onRidge(from: Place, kept: { innovation: number; correlation: number }, apart: number): Point | undefined {
    const { persistence } = from.dynamics;
    const theta = persistence - apart;
    const carry = kept.correlation - apart;
    const drift = (kept.innovation * apart * (1 - persistence * theta)) / (persistence * (1 - carry) ** 2);
    const growth = Math.sqrt(drift / this.driftOf(from.dynamics));
    const size = growth * halfCauchy(from.quantiles.drift);
    const carryRank = carryQuantile(carry);
    const driftRank = (2 / Math.PI) * Math.atan(size);
    if (!(theta > 0 && isQuantile(carryRank) && isQuantile(driftRank))) return undefined;
    let place = this.moved(this.moved(from, 'carry', carryRank), 'drift', driftRank);
    // From what is kept, and the root of the distance, to the log variance and the quantiles.
    let jacobian =
      Math.sqrt(apart) *
      (1 / apart + 1 / theta + persistence / (1 - persistence * theta)) *
      ((carryRank * (1 - carryRank)) / (1 - carry * carry)) *
      (size / (1 + size * size));
    if (from.dynamics.effectDrift > 0) {
      const effectSize = -growth * Math.log(1 - from.quantiles.effectDrift);
      const tail = Math.exp(-effectSize);
      if (!isQuantile(1 - tail)) return undefined;
      place = this.moved(place, 'effectDrift', 1 - tail);
      jacobian *= effectSize * tail;
    }
    return this.pointOf(place.quantiles, place.dynamics, (kept.innovation * theta) / persistence, jacobian);
  }
}
