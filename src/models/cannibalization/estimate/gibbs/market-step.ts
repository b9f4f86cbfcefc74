// Updates what all products share: the market's drift and season, and the slow part of their common errors. With one
// equation updated at a time these mix slowly, and so does the sum of the losses.
//
// The errors are split into a shared part and an independent one. Given the shared part, the equations are independent,
// so each one's states and launch effect can be integrated out. The drift and those errors are sums of slow cosines.
import { sliceStep } from '../../../../inference/mcmc/slice';
import { cholesky, inverseFromCholesky } from '../../../../numerics/cholesky';
import { addScaled, dot, rowOf } from '../../../../numerics/matrix';
import type { Random } from '../../../../numerics/random';
import { halfCauchy, logLogistic, QUANTILE_RANGE } from '../../model/dynamics';
import { GRADUAL, IMMEDIATE, type MarketModel, type Route } from '../../model/equation';
import { FilteredRegression } from '../../model/regression';
import type { EquationStep } from './equation-step';
import type { GibbsState } from './state';

const STEPS = [GRADUAL, IMMEDIATE];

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
  for (let share = 0.9; share > 1e-3; share *= 0.85) {
    const variances = new Float64Array(count).map((_, j) => share / precision[j * count + j]);
    const rest = precision.map((value, at) => {
      const [i, j] = [Math.floor(at / count), at % count];
      return variances[i] * (Number(i === j) - value * variances[j]);
    });
    const factor = cholesky(rest, count, rest);
    if (factor) return { variances, factor };
  }
  throw new Error('The errors’ precision is not positive definite.');
}

export class MarketStep {
  /** Orthonormal. The common errors use the first `waves` of them, and the drift as many from the second on. */
  private readonly cosines: Float64Array[];
  private readonly waves: number;
  /** The shapes of the market's path: the season's waves, and then the drift's cosines. */
  private readonly shapes: Float64Array[];
  private readonly regressions: FilteredRegression[];
  private readonly pooled: FilteredRegression;
  private readonly shared: Float64Array[];
  private readonly scratch: Float64Array;

  constructor(
    private readonly model: MarketModel,
    private readonly steps: readonly EquationStep[],
  ) {
    const { length, year } = model;
    const waves = (this.waves = Math.ceil(Math.min(20, length / 4, Math.max(6, (4 * length) / year))));
    this.cosines = Array.from({ length: waves + 1 }, (_, m) =>
      new Float64Array(length).map(
        (_, t) => Math.sqrt((m > 0 ? 2 : 1) / length) * Math.cos((Math.PI * m * (t + 0.5)) / length),
      ),
    );
    this.shapes = [
      ...model.sharedWaves.map(({ values }) => values),
      ...(model.marketDrift > 0 ? this.cosines.slice(1) : []),
    ];
    const routes = [...Array<Route>(waves).fill('gap'), ...this.shapes.map((): Route => 'sales')];
    this.pooled = new FilteredRegression(routes, { start: 0, end: 0 });
    this.regressions = steps.map(({ equation }) => {
      const regression = new FilteredRegression([...STEPS.map((k) => equation.columns[k].route), ...routes], equation);
      for (const k of STEPS) regression.setColumn(k, equation.columns[k].values);
      [...this.cosines.slice(0, waves), ...this.shapes].forEach((wave, m) =>
        regression.setColumn(STEPS.length + m, wave),
      );
      return regression;
    });
    this.shared = steps.map(() => new Float64Array(length));
    this.scratch = new Float64Array(length);
  }

  update(state: GibbsState, random: Random): void {
    const { steps, shared, cosines, waves, pooled } = this;
    const variances = this.split(state, random);
    const loadings = this.removeSlowErrors(state, variances);
    state.market.path.fill(0);
    pooled.gram.fill(0);
    steps.forEach((step, j) => {
      const regression = this.regressions[j];
      const dynamics = step.dynamics(state);
      step.gather(state, shared[j], false);
      step.filter.run(dynamics, variances[j]);
      regression.weights.fill(loadings[j], STEPS.length, STEPS.length + waves);
      regression.setResponse(step.equation.values, step.filter.path(dynamics, this.scratch));
      regression.filter(dynamics, step.filter.gains);
      this.pool(regression, step);
    });

    const drawn = this.drawShared(state, random);
    const slow = this.scratch.fill(0);
    const path = state.market.path.subarray(0, slow.length);
    drawn.forEach((weight, m) =>
      m < waves ? addScaled(slow, weight, cosines[m]) : addScaled(path, weight, this.shapes[m - waves]),
    );
    state.market.waves.set(drawn.subarray(waves, waves + state.market.waves.length));
    steps.forEach((step, j) => {
      addScaled(shared[j], loadings[j], slow);
      this.drawSteps(this.regressions[j], step, drawn, state.equations[j].coefficients, random);
      step.drawErrors(state, shared[j], variances[j], random);
    });
  }

  /** Draws the shared part of the errors, and gives the variances of the independent part. */
  private split({ precision, equations }: GibbsState, random: Random): Float64Array {
    const count = equations.length;
    const { variances, factor } = independentPart(precision, count);
    const { shared, scratch } = this;
    shared.forEach((part, j) => {
      part.set(equations[j].errors.subarray(0, part.length));
      equations.forEach(({ errors }, i) => addScaled(part, -variances[j] * precision[j * count + i], errors));
    });
    for (let i = 0; i < count; i++) {
      for (let t = 0; t < scratch.length; t++) scratch[t] = random.normal();
      for (let j = i; j < count; j++) addScaled(shared[j], factor[j * count + i], scratch);
    }
    return variances;
  }

  /** Takes the slow cosines of the average shared error out of each, to be drawn anew. Gives each one's loading on it. */
  private removeSlowErrors(state: GibbsState, variances: Float64Array): Float64Array {
    const { shared, cosines } = this;
    const count = shared.length;
    const covariance = errorCovariance(state);
    const weights = variances.map((_, j) => covariance[j * count + j] ** -0.5);
    const along = weights.map((weight, j) => dot(rowOf(covariance, j, count), weights) - variances[j] * weight);
    const sd = Math.sqrt(dot(along, weights));
    const average = this.scratch.fill(0);
    shared.forEach((part, j) => addScaled(average, weights[j] / sd, part));
    const slow = new Float64Array(average.length);
    for (let m = 0; m < this.waves; m++) addScaled(slow, dot(average, cosines[m]), cosines[m]);
    const loadings = along.map((value) => value / sd);
    shared.forEach((part, j) => addScaled(part, -loadings[j], slow));
    return loadings;
  }

  /** Integrates an equation's onset steps out of its products, and adds what is left to the pool. */
  private pool({ gram, stride, sds }: FilteredRegression, { equation }: EquationStep): void {
    const { pooled } = this;
    const size = sds.length + 1;
    for (const k of STEPS) {
      const prior = equation.columns[k].sd ** 2;
      const posterior = prior / (1 + prior * gram[k * stride + k]);
      for (let i = k + 1; i < size; i++) {
        const factor = posterior * gram[i * stride + k];
        for (let j = k + 1; j <= i; j++) gram[i * stride + j] -= factor * gram[j * stride + k];
      }
    }
    for (let i = 0, skip = STEPS.length; i < size - skip; i++)
      for (let j = 0; j <= i; j++) pooled.gram[i * pooled.stride + j] += gram[(i + skip) * stride + j + skip];
  }

  private drawShared(state: GibbsState, random: Random): Float64Array {
    const { pooled, waves, model } = this;
    const drift = waves + model.sharedWaves.length;
    const logMarginal = (from: number): number => {
      const { rate, variance } = marketDynamics(state, model);
      model.sharedWaves.forEach(({ sd }, k) => (pooled.sds[waves + k] = sd * halfCauchy(state.market.season)));
      for (let m = drift; m < pooled.sds.length; m++)
        pooled.sds[m] = Math.sqrt(variance / (((Math.PI * (m - drift + 1)) / model.length) ** 2 + rate ** 2));
      return pooled.logMarginal(from);
    };
    pooled.sds.fill(1);
    let logDensity = logMarginal(0);
    for (const name of ['season', 'size', 'memory'] as const) {
      if (name === 'season' ? drift === waves : model.marketDrift === 0) continue;
      const likelihood = (quantile: number): number => {
        state.market[name] = quantile;
        return logMarginal(name === 'season' ? waves : drift);
      };
      ({ logDensity } = sliceStep(likelihood, { value: state.market[name], logDensity }, QUANTILE_RANGE, random));
    }
    return pooled.draw(random);
  }

  /** Back-substitutes through the rows that `pool` left. */
  private drawSteps(
    { gram, stride, sds }: FilteredRegression,
    { equation }: EquationStep,
    shared: Float64Array,
    coefficients: Float64Array,
    random: Random,
  ): void {
    for (const k of [IMMEDIATE, GRADUAL]) {
      let cross = gram[sds.length * stride + k];
      for (let i = k + 1; i < sds.length; i++)
        cross -= gram[i * stride + k] * (i < STEPS.length ? coefficients[i] : shared[i - STEPS.length]);
      const prior = equation.columns[k].sd ** 2;
      const posterior = prior / (1 + prior * gram[k * stride + k]);
      coefficients[k] = posterior * cross + Math.sqrt(posterior) * random.normal();
    }
  }
}
