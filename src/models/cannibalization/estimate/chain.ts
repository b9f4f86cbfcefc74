// One chain of the main fit.
import { WorkspaceCache } from '../../../numerics/kernels/scope';
import { chainTask } from '../../../fitting/posterior/chains';
import { modelOf } from '../model/build-model';
import { type LaunchMarket, windowOf } from '../model/market';
import { CounterfactualSales } from './counterfactual';
import { errorCovariance } from './gibbs/market-step';
import { GibbsSampler } from './gibbs/sampler';
import { copyOf, type GibbsState, startingState } from './gibbs/state';
import { addDraw, noDraws, type ParameterSums } from './mean-parameters';
import { recordPeriods } from './period-draws';
import { monitoredQuantities, type MonitoredQuantity } from './quantities';

export interface ChainState {
  readonly gibbs: GibbsState;
  readonly sums: ParameterSums;
  /** Each product's change over the window in the last sweeps, those of warm-up too, for a first answer. */
  readonly recent: number[][];
  recorded: number;
}

/** Sweeps after which a chain is near enough for a first answer, and how many of its last are kept for that. */
const [ROUGH_AFTER, MOST_RECENT] = [8, 60];
/** Means need only one draw in so many. */
const SUMMED_EVERY = 4;

const workspaces = new WorkspaceCache<
  LaunchMarket,
  { sampler: GibbsSampler; counterfactual: CounterfactualSales; monitored: MonitoredQuantity[] }
>();

export const chain = chainTask(
  'cannibalization.chain',
  (market: LaunchMarket, saved: ChainState | undefined, random) => {
    const { sampler, counterfactual, monitored } = workspaces.get(market, () => {
      const sampler = new GibbsSampler(modelOf(market));
      return {
        sampler,
        counterfactual: new CounterfactualSales(market, sampler),
        monitored: monitoredQuantities(market, sampler.model),
      };
    });
    const { model } = sampler;
    const own = saved
      ? { ...saved, gibbs: copyOf(saved.gibbs) }
      : { gibbs: startingState(model, random), sums: noDraws(model), recent: [], recorded: 0 };
    const { gibbs: state, recent } = own;
    const { launch, periods, products } = market;
    function updateCounterfactual(): void {
      counterfactual.update(state);
      recent.push(products.map((_, j) => counterfactual.over(j, ...windowOf(market)).change));
      if (recent.length > MOST_RECENT) recent.shift();
    }
    return {
      step(warmUp) {
        sampler.sweep(state, random);
        if (warmUp && warmUp.done >= ROUGH_AFTER) updateCounterfactual();
      },
      record(row, detail) {
        updateCounterfactual();
        const dynamics = sampler.steps.map((step) => step.dynamics(state));
        const draw = { state, counterfactual, dynamics, covariance: errorCovariance(state) };
        monitored.forEach(({ read }, k) => (row[k] = read(draw)));
        recordPeriods(market, counterfactual, row.subarray(monitored.length));
        if (own.recorded++ % SUMMED_EVERY === 0) addDraw(own.sums, sampler, state);
        if (!detail) return;
        [...counterfactual.sold, ...counterfactual.without].forEach((series, k) =>
          detail.set(series.subarray(launch), k * (periods.length - launch)),
        );
      },
      save: () => own,
    };
  },
);
