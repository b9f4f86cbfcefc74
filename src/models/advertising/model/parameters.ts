// From the sampler's coordinates to a response, and the gradient back again.
import { clamp, logistic, logit } from '../../../common/numbers';
import type { Random } from '../../../numerics/random';
import { mean, sum } from '../../../numerics/statistics';
import { isSeparable, unitFree } from '../campaign';
import { type Coordinates, coordinatesOf } from './coordinates';
import type { Model } from './model';
import {
  CENTRE,
  DRIFT,
  KNEE,
  NOISE,
  OPENING_VARIANCE,
  PERSISTENCE,
  QUALITY_NOISE,
  type Response,
  RHO,
  SHAPE,
  SPREAD,
} from './response';
import { SharePrior } from './share-prior';
import { type Placed, POSITIVE_PART, type ShareScale, SOFTPLUS, STRAIGHT } from './share-scales';

const MOST_OPENING = 3;
const MOST_REPETITION = 0.4;
/** With larger shocks, quality would soak up outliers in sales, and often turn negative. */
const MOST_QUALITY_NOISE = 0.1;
/** Repetition may slow wear-out, as Bruce found, but at this pressure or less it cannot make quality grow. */
const HIGH_PRESSURE = 3;

export class Parameters {
  readonly coordinates: Coordinates;
  readonly prior: SharePrior;
  /** After `place`: each theme's own share of sales. */
  readonly shares: Float64Array;
  /** The standard deviation of a period's noise and drift together. */
  private noise = 1;
  /** The lesser of a theme's typical share and the share that the data can just see. */
  private readonly knees: number[];
  private readonly scales: ShareScale[];
  private readonly placed: Placed[];
  /** Each coordinate after its shift and stretch, and the logistic function of that. */
  private readonly raw: Float64Array;
  private readonly squashed: Float64Array;
  private readonly floor: number;
  private readonly goodwillSpread: number;

  constructor(
    private readonly model: Model,
    readonly response: Response,
  ) {
    this.coordinates = coordinatesOf(model);
    this.prior = new SharePrior(model.campaign);
    this.shares = new Float64Array(model.shape.themes);
    this.knees = this.prior.themes.map(({ typical, spread }, i) => Math.min(typical || spread, model.rough.errors[i]));
    // A log-normal prior has a normal tail already, and where themes act on each other the wider bend diverges more.
    this.scales = this.prior.themes.map(({ kind }) =>
      kind === 'normal' ? STRAIGHT : kind !== 'log-normal' && isSeparable(model.shape) ? POSITIVE_PART : SOFTPLUS,
    );
    this.placed = this.scales.map(() => ({ share: NaN, slope: NaN, bend: NaN }));
    [this.raw, this.squashed] = [0, 1].map(() => new Float64Array(this.coordinates.count));
    this.floor = model.spread / 1000;
    const usual = sum(this.prior.themes.map(({ typical }) => typical));
    this.goodwillSpread = clamp(model.spread, 0.05, 0.2) / Math.hypot(usual, KNEE);
    const { fixedUnit, themes } = model.campaign;
    for (let i = 0; fixedUnit !== undefined && i < themes.length; i++) {
      response.perUnit[i] = unitFree(themes[i].typical / fixedUnit);
      response.scale[i] = 1 / Math.log1p(unitFree(mean(themes.map(({ typical }) => typical)) / fixedUnit));
    }
  }

  /** A draw from the prior, of all but the regressors. `reach` below 1 keeps it nearer the middle, to start a chain. */
  draw(random: Random, reach = 1): Float64Array {
    const point = this.raw.map(() => reach * random.normal());
    this.prior.draw(random).forEach((share, i) => {
      const { typical } = this.prior.themes[i];
      point[i] = this.scales[i].coordinateOf((reach * share + (1 - reach) * typical) / this.knees[i]);
    });
    return point;
  }

  /** Sets all of the response but the amplitudes, which the likelihood finds from the shares. */
  place(point: Float64Array): void {
    const { raw, squashed, shares, response, model } = this;
    const { at, centres, spreads, drivers, early } = this.coordinates;
    const { shape, campaign } = model;
    const { scalars } = response;
    for (let k = 0; k < raw.length; k++) squashed[k] = logistic((raw[k] = centres[k] + spreads[k] * point[k]));
    for (let i = 0, k = at.pooling; i < shape.themes; i++) {
      this.scales[i].place(raw[i], this.placed[i]);
      shares[i] = this.knees[i] * this.placed[i].share;
      response.carryover[i] = squashed[at.carryover + (shape.shared ? 0 : i)];
      response.opening[i] = MOST_OPENING * squashed[at.opening] * early[i] * shares[i];
      if (at.unit >= 0) {
        const perUnit = (response.perUnit[i] = Math.exp(-raw[at.unit + i]));
        response.scale[i] = 1 / Math.log1p(perUnit);
        response.scaleSlope[i] = (response.scale[i] * perUnit) / (1 + perUnit);
      }
      if (shape.wearout) {
        response.copy[i] = squashed[at.copy + i];
        response.repetition[i] = MOST_REPETITION * squashed[at.repetition + i] - response.copy[i] / HIGH_PRESSURE;
      }
      if (shape.interaction) response.interaction[i] = raw[at.interaction + i];
      for (let j = 0; k >= 0 && j < shape.themes; j++) {
        if (j !== i)
          response.pooling[i * shape.themes + j] = this.room(i) * raw[shape.pooling === 'pairwise' ? k++ : k + i];
      }
    }
    this.noise = this.floor + Math.exp(raw[at.noise]);
    const persistence = (scalars[PERSISTENCE] = squashed[shape.shared ? at.carryover : at.persistence]);
    scalars[DRIFT] = this.noise ** 2 * squashed[at.driftShare];
    scalars[NOISE] = this.noise ** 2 - scalars[DRIFT];
    // Shared goodwill may open far from what the early spend implies, and anywhere if it carries the baseline.
    const unknown = !campaign.baseline.intercept ? 1 : shape.shared ? (2 * model.spread) ** 2 : 0;
    scalars[OPENING_VARIANCE] = scalars[DRIFT] / (1.0001 - persistence ** 2) + unknown;
    if (at.qualityNoise >= 0) scalars[QUALITY_NOISE] = (MOST_QUALITY_NOISE * squashed[at.qualityNoise]) ** 2;
    if (!shape.dynamic) return;
    scalars[SHAPE] = Math.exp(raw[at.shape]);
    scalars[RHO] = logit((1 - persistence) ** (1 / scalars[SHAPE]));
    drivers.forEach((rho, k) => (scalars[RHO + rho] = raw[at.forgetting + k]));
    scalars[CENTRE] = Math.asinh(sum(shares) / KNEE);
    scalars[SPREAD] = this.goodwillSpread;
  }

  /** From the likelihood's derivatives by the response and the shares, those of the posterior. Returns the log prior. */
  pullBack(point: Float64Array, by: Response, byShares: Float64Array, gradient: Float64Array): number {
    const { raw, squashed, shares, response, model } = this;
    const { at, spreads, drivers, early, company } = this.coordinates;
    const { shape } = model;
    const { scalars } = response;
    const steep = (k: number): number => squashed[k] * (1 - squashed[k]);
    gradient.fill(0, 0, raw.length);
    let density = this.prior.logDensity(shares, byShares);
    const byTotal = shape.dynamic ? by.scalars[CENTRE] / Math.hypot(sum(shares), KNEE) : 0;
    for (let i = 0, k = at.pooling; i < shape.themes; i++) {
      const byShare = byShares[i] + byTotal + by.opening[i] * MOST_OPENING * squashed[at.opening] * early[i];
      const stretch = this.knees[i] * this.placed[i].slope;
      density += Math.log(stretch);
      gradient[i] = byShare * stretch + this.placed[i].bend;
      gradient[at.opening] += by.opening[i] * MOST_OPENING * steep(at.opening) * early[i] * shares[i];
      const carryover = at.carryover + (shape.shared ? 0 : i);
      gradient[carryover] += by.carryover[i] * steep(carryover);
      if (at.unit >= 0) gradient[at.unit + i] = by.perUnit[i];
      if (shape.interaction) gradient[at.interaction + i] = by.interaction[i];
      let byWear = 0;
      for (let j = 0; k >= 0 && j < shape.themes; j++) {
        if (j === i) continue;
        const place = shape.pooling === 'pairwise' ? k++ : k + i;
        gradient[place] += by.pooling[i * shape.themes + j] * this.room(i);
        byWear += (by.pooling[i * shape.themes + j] * raw[place]) / company[i];
      }
      if (!shape.wearout) continue;
      const byRepetition = by.repetition[i] + byWear;
      gradient[at.copy + i] = (by.copy[i] + byWear - byRepetition / HIGH_PRESSURE) * steep(at.copy + i);
      gradient[at.repetition + i] = byRepetition * MOST_REPETITION * steep(at.repetition + i);
    }

    const persistence = scalars[PERSISTENCE];
    const settled = 1 / (1.0001 - persistence ** 2);
    const byDrift = by.scalars[DRIFT] + by.scalars[OPENING_VARIANCE] * settled;
    let byPersistence =
      by.scalars[PERSISTENCE] + 2 * by.scalars[OPENING_VARIANCE] * scalars[DRIFT] * settled ** 2 * persistence;
    const byLogNoise = 2 * (byDrift * scalars[DRIFT] + by.scalars[NOISE] * scalars[NOISE]);
    gradient[at.noise] = (byLogNoise / this.noise) * (this.noise - this.floor);
    gradient[at.driftShare] = (byDrift - by.scalars[NOISE]) * this.noise ** 2 * steep(at.driftShare);
    if (at.qualityNoise >= 0)
      gradient[at.qualityNoise] =
        2 * by.scalars[QUALITY_NOISE] * scalars[QUALITY_NOISE] * (1 - squashed[at.qualityNoise]);
    if (shape.dynamic) {
      const byLogRoot = by.scalars[RHO] / (1 - logistic(scalars[RHO])) / scalars[SHAPE];
      byPersistence -= byLogRoot / (1 - persistence);
      gradient[at.shape] = by.scalars[SHAPE] * scalars[SHAPE] - byLogRoot * Math.log1p(-persistence);
      drivers.forEach((rho, k) => (gradient[at.forgetting + k] = by.scalars[RHO + rho]));
    }
    gradient[shape.shared ? at.carryover : at.persistence] += byPersistence * persistence * (1 - persistence);
    for (let k = shape.themes; k < raw.length; k++) {
      gradient[k] = gradient[k] * spreads[k] - point[k];
      density -= point[k] ** 2 / 2;
    }
    return density - ((raw.length - shape.themes) * Math.log(2 * Math.PI)) / 2;
  }

  /** The pooling from each other theme that would just offset a theme's wear-out. As the prior's unit, it keeps quality stable. */
  private room(theme: number): number {
    const { copy, repetition } = this.response;
    return (copy[theme] + repetition[theme] + 1 / this.model.campaign.periods) / this.coordinates.company[theme];
  }
}
