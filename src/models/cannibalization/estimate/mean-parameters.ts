// The posterior mean of everything but the states, at which forecasts are made.
import { addScaled } from '../../../numerics/matrix';
import { sum } from '../../../numerics/statistics';
import type { EquationDynamics } from '../model/dynamics';
import type { MarketModel } from '../model/equation';
import { errorCovariance, marketDynamics } from './gibbs/market-step';
import type { GibbsSampler } from './gibbs/sampler';
import type { GibbsState } from './gibbs/state';

/** `paths` is what each equation's columns, and the shared season, add to its sales. */
export interface MeanParameters {
  readonly dynamics: readonly EquationDynamics[];
  readonly paths: readonly Float64Array[];
  readonly covariance: Float64Array;
  readonly market: { readonly rate: number; readonly variance: number };
}

export interface ParameterSums {
  count: number;
  dynamics: EquationDynamics[];
  market: MeanParameters['market'];
  readonly paths: readonly Float64Array[];
  readonly waves: Float64Array;
  readonly covariance: Float64Array;
}

export const noDraws = ({ equations, length, sharedWaves }: MarketModel): ParameterSums => ({
  count: 0,
  dynamics: [],
  market: { rate: 0, variance: 0 },
  paths: equations.map(() => new Float64Array(length)),
  waves: new Float64Array(sharedWaves.length),
  covariance: new Float64Array(equations.length ** 2),
});

function totalOf<T extends Record<keyof T, number>>(items: readonly T[], factor = 1): T {
  const keys = Object.keys(items[0]) as (keyof T)[];
  return Object.fromEntries(keys.map((key) => [key, factor * sum(items.map((item) => item[key]))])) as T;
}

export function addDraw(sums: ParameterSums, { steps, model }: GibbsSampler, state: GibbsState): void {
  const path = new Float64Array(model.length);
  sums.dynamics = steps.map((step, j) => {
    const now = step.dynamics(state);
    step.filter.setInputs(state.equations[j].coefficients, () => true);
    addScaled(sums.paths[j], 1, step.filter.path(now, path.fill(0)));
    return sums.count > 0 ? totalOf([sums.dynamics[j], now]) : now;
  });
  addScaled(sums.waves, 1, state.market.waves);
  addScaled(sums.covariance, 1, errorCovariance(state));
  sums.market = totalOf([sums.market, marketDynamics(state, model)]);
  sums.count++;
}

/** Over the draws of one chain or several. */
export function meanParameters(model: MarketModel, chains: readonly ParameterSums[]): MeanParameters {
  const share = 1 / sum(chains.map(({ count }) => count));
  const { paths, covariance } = noDraws(model);
  for (const sums of chains) {
    addScaled(covariance, share, sums.covariance);
    paths.forEach((path, j) => {
      addScaled(path, share, sums.paths[j]);
      model.sharedWaves.forEach(({ values }, k) => addScaled(path, share * sums.waves[k], values));
    });
  }
  const meanOf = <T extends Record<keyof T, number>>(part: (sums: ParameterSums) => T): T =>
    totalOf(chains.map(part), share);
  return {
    dynamics: paths.map((_, j) => meanOf(({ dynamics }) => dynamics[j])),
    paths,
    covariance,
    market: meanOf(({ market }) => market),
  };
}
