// One-step-ahead forecasts, at the posterior mean: the fit against actuals, and the paper's comparison of models (Table 3).
import { kalmanFilter, type StateSpace } from '../../../../inference/filters/kalman';
import type { Interval } from '../../../../inference/mcmc/diagnostics';
import { normalQuantile } from '../../../../numerics/distributions';
import { dot, multiply, rowOf } from '../../../../numerics/matrix';
import type { Random } from '../../../../numerics/random';
import { correlation, mean, standardDeviation } from '../../../../numerics/statistics';
import type { Task } from '../../../../fitting/kind';
import { modelOf, type ModelVariant } from '../../model/build-model';
import type { MarketModel } from '../../model/equation';
import { known, type LaunchMarket, meanKnown } from '../../model/market';
import { toUnits } from '../../model/scale';
import { GibbsSampler } from '../gibbs/sampler';
import type { GibbsState } from '../gibbs/state';
import { addDraw, meanParameters, type MeanParameters, noDraws, type ParameterSums } from '../mean-parameters';
import { runShortChain } from './short-chain';

const FORECAST_PERIODS = 26;
/** The joint filter starts this long before the launch, which is ample for it to forget its start. */
const RUN_IN = 60;
/** A series' first forecasts come from the prior alone. */
const UNINFORMED = 2;

/** Of a benchmark, for its mean parameters. */
const DRAWS = 80;

export interface ForecastAccuracy {
  readonly periods: number;
  readonly mse: number;
  readonly correlation: number;
  readonly theilsU: number;
  /** For the full model: by equation and period. */
  readonly fitted?: Interval[][];
}

/** Some equations from a period on, with the states of each (gap, base, level, slope) and last the market's drift. */
export function stateSpaceOf(
  model: MarketModel,
  parameters: MeanParameters,
  chosen: readonly number[],
  from: number,
): StateSpace {
  const size = 4 * chosen.length + 1;
  const last = size - 1;
  const [transition, noise, start] = [0, 1, 2].map(() => new Float64Array(size * size));
  const design = new Float64Array(chosen.length * size);
  const { rate, variance } = parameters.market;
  transition[last * size + last] = Math.exp(-rate);
  noise[last * size + last] = variance;
  start[last * size + last] = variance / -Math.expm1(-2 * rate);
  chosen.forEach((j, a) => {
    const { carry, persistence, damping, slope, baseAtStart } = parameters.dynamics[j];
    const { prior } = model.equations[j];
    const at = (row: number, column: number): number => (4 * a + row) * size + 4 * a + column;
    transition.set([carry, 1 - carry], at(0, 0));
    transition[at(1, 1)] = persistence;
    transition.set([1, 1], at(2, 2));
    transition[at(3, 3)] = damping;
    noise[at(3, 3)] = slope;
    [prior.noise ** 2, baseAtStart, prior.level ** 2, prior.slope ** 2].forEach(
      (value, k) => (start[at(k, k)] = value),
    );
    for (const state of [4 * a, 4 * a + 2, last]) design[a * size + state] = 1;
    chosen.forEach((i, b) => (noise[4 * a * size + 4 * b] = parameters.covariance[j * model.equations.length + i]));
  });
  // The general filter's first period is the one before `from`, and has no data.
  const stateNoise = (step: number): Float64Array => {
    const all = noise.slice();
    chosen.forEach((j, a) => {
      const { drift, effectDrift, varying } = parameters.dynamics[j];
      const { onset, exposure } = model.equations[j];
      all[4 * a * (size + 1)] += varying * (exposure?.[from + step] ?? 0);
      all[(4 * a + 1) * (size + 1)] = drift + (from + step >= onset ? effectDrift : 0);
    });
    return all;
  };
  const intercept = (step: number): Float64Array =>
    Float64Array.from(chosen, (j) => parameters.paths[j][from + step - 1] ?? 0);
  const series = chosen.length;
  return {
    series,
    intercept,
    design,
    noise: new Float64Array(series * series),
    transition,
    stateNoise,
    start: { mean: new Float64Array(size), covariance: start },
  };
}

/** The data that go with `stateSpaceOf`. */
export function observedOf(
  { equations }: MarketModel,
  chosen: readonly number[],
  from: number,
  to: number,
): Float64Array {
  const observed = new Float64Array((to - from + 1) * chosen.length).fill(NaN);
  for (let t = from; t < to; t++)
    chosen.forEach((j, a) => (observed[(t - from + 1) * chosen.length + a] = equations[j].values[t]));
  return observed;
}

/** By chosen equation and period, in units. The estimate is the median. NaN where there is no forecast. */
function forecastsOf(
  model: MarketModel,
  parameters: MeanParameters,
  chosen: readonly number[],
  from: number,
  to: number,
): Interval[][] {
  const space = stateSpaceOf(model, parameters, chosen, from);
  const periods = kalmanFilter(space, observedOf(model, chosen, from, to));
  const size = space.start.mean.length;
  return chosen.map((j, a) => {
    const { scale, values, end } = model.equations[j];
    const loading = rowOf(space.design as Float64Array, a, size);
    let seen = 0;
    return Array.from(values, (value, t) => {
      const informed = seen >= UNINFORMED;
      if (t >= from && !Number.isNaN(value)) seen++;
      if (!informed || t >= Math.min(to, end)) return { estimate: NaN, lower: NaN, upper: NaN };
      const { predicted } = periods[t - from + 1];
      const centre = parameters.paths[j][t] + dot(loading, predicted.mean);
      const halfWidth =
        normalQuantile(0.95) * Math.sqrt(dot(loading, multiply(loading, predicted.covariance, 1, size, size)));
      return {
        estimate: toUnits(scale, centre),
        lower: toUnits(scale, centre - halfWidth),
        upper: toUnits(scale, centre + halfWidth),
      };
    });
  });
}

/** The full model has the sums of the main fit's chains. A benchmark has a chain of its own, which starts `from` one of those. */
type Variant =
  | { readonly sums: readonly ParameterSums[] }
  | { readonly benchmark: ModelVariant['benchmark']; readonly from: GibbsState };

function benchmarkSums(model: MarketModel, from: GibbsState, random: Random): ParameterSums {
  const [sampler, sums] = [new GibbsSampler(model), noDraws(model)];
  runShortChain(sampler, { from, draws: DRAWS }, random, (state) => addDraw(sums, sampler, state));
  return sums;
}

export const forecast: Task<LaunchMarket, Variant, ForecastAccuracy> = {
  name: 'cannibalization.forecast',
  run(market, variant, random) {
    const full = 'sums' in variant;
    const model = modelOf(market, full ? {} : variant);
    const parameters = meanParameters(model, full ? variant.sums : [benchmarkSums(model, variant.from, random)]);
    const all = [...model.equations.keys()];
    const { launch } = market;
    const to = Math.min(model.length, launch + FORECAST_PERIODS);
    // As in the paper, each series is standardised, so that all count alike.
    const points = forecastsOf(model, parameters, all, Math.max(0, launch - RUN_IN), to).flatMap((series, j) => {
      const { sales } = market.products[model.equations[j].product];
      const [centre, sd] = [meanKnown(sales), standardDeviation(known(sales))];
      const rows = series
        .slice(launch, to)
        .map(({ estimate }, k) =>
          [sales[launch + k], estimate, sales[launch + k - 1]].map((value) => (value - centre) / sd),
        );
      return rows.filter((row) => row.every(Number.isFinite));
    });
    const [actual, predicted, previous] = [0, 1, 2].map((k) => points.map((row) => row[k]));
    const errorOf = (guesses: number[]): number => mean(guesses.map((guess, i) => (guess - actual[i]) ** 2));
    return {
      periods: to - launch,
      mse: errorOf(predicted),
      correlation: correlation(actual, predicted),
      theilsU: Math.sqrt(errorOf(predicted) / errorOf(previous)),
      fitted: full
        ? all.map((j) => forecastsOf(model, parameters, [j], model.equations[j].start, model.length)[0])
        : undefined,
    };
  },
};
