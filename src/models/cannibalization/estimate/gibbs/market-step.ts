// Updates what all products share: the market's drift and season, and the slow part of their common errors. With one
// equation updated at a time these mix slowly, and so does the sum of the losses.
//
// The errors are split into a shared part and an independent one. Given the shared part, the equations are independent,
// so each one's states and launch effect can be integrated out. The drift and those errors are sums of slow cosines.
import { sliceStep } from '../../../../inference/mcmc/slice';
import { cholesky, inverseFromCholesky } from '../../../../numerics/cholesky';
import { dot, rowOf } from '../../../../numerics/matrix';
import type { Random } from '../../../../numerics/random';
import { halfCauchy, logLogistic, QUANTILE_RANGE } from '../../model/dynamics';
import { GRADUAL, IMMEDIATE, type MarketModel, type ProductEquation } from '../../model/equation';
import type { FilterPoint } from '../../model/likelihood';
import { FilteredRegression, roomFor } from '../../model/regression';
import { SeriesSet } from '../../model/series';
import type { EquationStep } from './equation-step';
import type { EquationState, GibbsState } from './state';

/** The columns that would hold the market's drift back if they stayed as they were: the onset steps, and any bend. */
const movingWithMarket = ({ columns }: ProductEquation): number[] => [
  GRADUAL,
  IMMEDIATE,
  ...[...columns.keys()].filter((k) => columns[k].shrunk === 'bend'),
];

/** The share of sweeps that move the size of the shared season. */
const SEASON_SHARE = 0.5;

/** The drift's size trades off against its memory, so the two take turns. */
const SHARED_MOVES = ['season', 'size', 'memory', 'size', 'memory', 'size'] as const;

/** The two rows of scratch: the slow common errors, and a path in sales. */
const [SLOW, PATH] = [0, 1];

/** The market's drift as an AR(1): the rate at which it fades, and the variance of its shocks. */
export function marketDynamics(
  { market }: GibbsState,
  { marketDrift, year }: MarketModel,
): { rate: number; variance: number } {
  const rate = 1 / (Math.max(1.5, year / 2) * logLogistic(market.memory));
  return { rate, variance: (marketDrift * halfCauchy(market.size)) ** 2 * (1 / Math.max(1, year) + 2 * rate) };
}

export function errorCovariance({ precision, equations }: GibbsState): Float64Array {
  const factor = cholesky(precision, equations.length);
  if (!factor) throw new Error('The errors’ precision is not positive definite.');
  return inverseFromCholesky(factor, equations.length);
}

/** Variances D for the independent part, as large as leaves the rest valid, and a factor of D − D·V⁻¹·D. */
function independentPart(precision: Float64Array, count: number): { variances: Float64Array; factor: Float64Array } {
  const rest = new Float64Array(count * count);
  for (let share = 0.9; share > 1e-3; share *= 0.85) {
    const variances = new Float64Array(count).map((_, j) => share / precision[j * count + j]);
    for (let i = 0; i < count; i++)
      for (let j = 0; j <= i; j++)
        rest[i * count + j] = variances[i] * (Number(i === j) - precision[i * count + j] * variances[j]);
    const factor = cholesky(rest, count, rest);
    if (factor) return { variances, factor };
  }
  throw new Error('The errors’ precision is not positive definite.');
}

/** Orthonormal, and the slowest first. */
const cosinesOf = (count: number, length: number): Float64Array[] =>
  Array.from({ length: count }, (_, m) =>
    new Float64Array(length).map(
      (_, t) => Math.sqrt((m > 0 ? 2 : 1) / length) * Math.cos((Math.PI * m * (t + 0.5)) / length),
    ),
  );

export class MarketStep {
  /** How many cosines the common errors use. The drift uses all but the first and the last. */
  private readonly waves: number;
  private readonly cosines: SeriesSet;
  /** The shapes of the market's path: the season's waves, and then the drift's cosines. */
  private readonly shapes: SeriesSet;
  /** By equation: the places of its columns that are drawn with the market's. */
  private readonly moving: number[][];
  private readonly regressions: FilteredRegression[];
  private readonly pooled: FilteredRegression;
  /** By equation: the shared part of its errors, and the noise that draws it. */
  private readonly shared: SeriesSet;
  private readonly noise: SeriesSet;
  private readonly scratch: SeriesSet;

  constructor(
    private readonly model: MarketModel,
    private readonly steps: readonly EquationStep[],
    private readonly errors: SeriesSet,
  ) {
    const { length, year } = model;
    const drifting = Math.ceil(Math.min(20, length / 4, Math.max(6, (4 * length) / year)));
    // The errors must reach past the drift's fastest cosine, or that one would pin the drift's size.
    const waves = (this.waves = Math.min(drifting + 2, length));
    const cosines = cosinesOf(waves, length);
    this.cosines = SeriesSet.of(cosines, length);
    this.shapes = SeriesSet.of(
      [
        ...model.sharedWaves.map(({ values }) => values),
        ...(model.marketDrift > 0 ? cosines.slice(1, drifting + 1) : []),
      ],
      length,
    );
    const columns = [
      ...this.cosines.rows.map((values) => ({ route: 'gap' as const, values })),
      ...this.shapes.rows.map((values) => ({ route: 'sales' as const, values })),
    ];
    this.moving = model.equations.map(movingWithMarket);
    const room = roomFor(Math.max(...this.moving.map((own) => own.length)) + columns.length, length);
    this.pooled = new FilteredRegression(columns, { start: 0, end: 0 }, room);
    this.regressions = steps.map(
      ({ equation, filter }, j) =>
        new FilteredRegression([...this.moving[j].map((k) => filter.columns[k]), ...columns], equation, room),
    );
    [this.shared, this.noise, this.scratch] = [steps.length, steps.length, 2].map(
      (count) => new SeriesSet(count, length),
    );
  }

  update(state: GibbsState, random: Random): void {
    const { steps, cosines, shapes, waves, pooled, scratch } = this;
    const variances = this.split(state, random);
    const loadings = this.removeSlowErrors(state, variances);
    pooled.gram.fill(0);
    const points = steps.map((step, j) => {
      const point = { dynamics: step.dynamics(state), variance: variances[j] };
      this.pool(j, state.equations[j], point, loadings[j]);
      return point;
    });

    const drawn = this.drawShared(state, random);
    cosines.weights.set(drawn.subarray(0, waves));
    cosines.addTo(scratch.rows[SLOW].fill(0));
    shapes.weights.set(drawn.subarray(waves));
    shapes.addTo(scratch.rows[PATH].fill(0));
    state.market.path.set(scratch.rows[PATH]);
    state.market.waves.set(drawn.subarray(waves, waves + state.market.waves.length));
    steps.forEach((step, j) => {
      const [{ filter }, { coefficients }, moving] = [step, state.equations[j], this.moving[j]];
      this.regressions[j].drawOwn(drawn, random).forEach((value, i) => (coefficients[moving[i]] = value));
      filter.addInputs(coefficients, (_, k) => moving.includes(k));
      this.addScratch(filter.inputAt('sales'), PATH, 1);
      this.addScratch(filter.inputAt('gap'), SLOW, loadings[j]);
      this.addScratch(this.shared.rows[j], SLOW, loadings[j]);
      step.drawErrors(state, this.shared.rows[j], points[j], random);
    });
  }

  private addScratch(target: Float64Array, row: number, weight: number): void {
    this.scratch.weights[row] = weight;
    this.scratch.addTo(target, row, row + 1);
  }

  /** Adds what an equation says of the market's shapes to the pool, and leaves its filter with the inputs that stay. */
  private pool(j: number, { coefficients, shrinkage }: EquationState, point: FilterPoint, loading: number): void {
    const [{ equation, filter }, regression, moving] = [this.steps[j], this.regressions[j], this.moving[j]];
    filter.setInputs(coefficients, (_, k) => !moving.includes(k), { gap: this.shared.rows[j] });
    filter.run(point.dynamics, point.variance);
    moving.forEach((k, i) => {
      const { sd, shrunk } = equation.columns[k];
      regression.sds[i] = shrunk ? sd * equation.prior[shrunk] * Math.exp(shrinkage[shrunk]) : sd;
    });
    regression.weights.fill(loading, moving.length, moving.length + this.waves);
    regression.setResponse(equation.values, filter.path(point.dynamics, this.scratch.rows[PATH]));
    regression.filter(point.dynamics, filter.gains);
    regression.poolInto(this.pooled);
  }

  /** Draws the shared part of the errors, and gives the variances of the independent part. */
  private split({ precision, equations }: GibbsState, random: Random): Float64Array {
    const count = equations.length;
    const { variances, factor } = independentPart(precision, count);
    const { errors, noise } = this;
    noise.fillNormal(random);
    this.shared.rows.forEach((part, j) => {
      for (let i = 0; i < count; i++) {
        errors.weights[i] = Number(i === j) - variances[j] * precision[j * count + i];
        noise.weights[i] = factor[j * count + i];
      }
      errors.addTo(part.fill(0));
      noise.addTo(part, 0, j + 1);
    });
    return variances;
  }

  /** Takes the slow cosines of the average shared error out of each, to be drawn anew. Gives each one's loading on it. */
  private removeSlowErrors(state: GibbsState, variances: Float64Array): Float64Array {
    const { shared } = this;
    const count = variances.length;
    const covariance = errorCovariance(state);
    const weights = variances.map((_, j) => covariance[j * count + j] ** -0.5);
    const along = weights.map((weight, j) => dot(rowOf(covariance, j, count), weights) - variances[j] * weight);
    const sd = Math.sqrt(dot(along, weights));
    const average = this.scratch.rows[SLOW].fill(0);
    weights.forEach((weight, j) => (shared.weights[j] = weight / sd));
    shared.addTo(average);
    this.cosines.project(average);
    const loadings = along.map((value) => value / sd);
    this.cosines.addTo(this.scratch.rows[SLOW].fill(0));
    shared.rows.forEach((part, j) => this.addScratch(part, SLOW, -loadings[j]));
    return loadings;
  }

  private drawShared(state: GibbsState, random: Random): Float64Array {
    const { pooled, waves, model } = this;
    const drift = waves + model.sharedWaves.length;
    const logMarginal = (from: number): number => {
      const { rate, variance } = marketDynamics(state, model);
      const season = halfCauchy(state.market.season);
      model.sharedWaves.forEach(({ sd }, k) => (pooled.sds[waves + k] = sd * season));
      for (let m = drift; m < pooled.sds.length; m++)
        pooled.sds[m] = Math.sqrt(variance / (((Math.PI * (m - drift + 1)) / model.length) ** 2 + rate ** 2));
      return pooled.logMarginal(from);
    };
    pooled.sds.fill(1);
    let logDensity = logMarginal(0);
    for (const name of SHARED_MOVES) {
      if (name === 'season' ? drift === waves || random.uniform() > SEASON_SHARE : model.marketDrift === 0) continue;
      const likelihood = (quantile: number): number => {
        state.market[name] = quantile;
        return logMarginal(name === 'season' ? waves : drift);
      };
      ({ logDensity } = sliceStep(likelihood, { value: state.market[name], logDensity }, QUANTILE_RANGE, random));
    }
    return pooled.draw(random);
  }
}
