// Pretends that the launch came earlier, in data that stop before the real one. Whatever that finds is not the launch.
import { diagnose, type Interval, intervalOf } from '../../../../inference/mcmc/diagnostics';
import { mean, standardDeviation } from '../../../../numerics/statistics';
import type { Task } from '../../../../fitting/kind';
import { modelOf } from '../../model/build-model';
import { horizonOf, isOwn, isRival, type LaunchMarket, type ProductRole } from '../../model/market';
import { CounterfactualSales } from '../counterfactual';
import { GibbsSampler } from '../gibbs/sampler';
import { startingState } from '../gibbs/state';

export const SIDES = ['own-brand', 'rivals'] as const;
export type PlaceboSide = (typeof SIDES)[number];

/** A loss in units a period, and as a share of what those products would have sold. NaN where a side has no products. */
interface Loss {
  readonly units: Interval;
  readonly share: Interval;
  /** The posterior sd of that share. */
  readonly sd: number;
}

export interface Placebo extends Record<PlaceboSide, Loss> {
  readonly period: number;
  /** Whether its chains agree on both sides' losses. */
  readonly converged: boolean;
}

/** Each placebo is followed for `length` periods, whatever the window. The latest ends as the real launch begins. */
export function placeboPlan(market: LaunchMarket, count: number): { length: number; periods: number[] } {
  const { launch, year } = market;
  const length = Math.min(horizonOf(market), Math.floor(launch / 3));
  const latest = launch - length;
  const earliest = Math.min(latest, Math.max(6, Math.ceil(launch / 3)));
  const gap = Math.min(year, (latest - earliest) / Math.max(1, count - 1));
  const periods = Array.from({ length: count }, (_, k) => Math.round(latest - k * gap));
  return { length, periods: [...new Set(periods)].reverse() };
}

const BELONGS = { 'own-brand': isOwn, rivals: isRival };

export const sideOf = (role: ProductRole): PlaceboSide | undefined => SIDES.find((side) => BELONGS[side](role));

/** Draws of the sum over a side's products. */
function totalOf({ products }: LaunchMarket, side: PlaceboSide, parts: readonly ArrayLike<number>[]): Float64Array {
  const members = [...products.keys()].filter((j) => BELONGS[side](products[j].role));
  return new Float64Array(parts[0].length).map((_, draw) => members.reduce((sum, j) => sum + parts[j][draw], 0));
}

/** From each product's draws of its change, and of its sales without the launch. */
export function lossesOf(
  market: LaunchMarket,
  changes: readonly ArrayLike<number>[],
  bases: readonly ArrayLike<number>[],
): Record<PlaceboSide, Loss> {
  const [own, rivals] = SIDES.map((side): Loss => {
    const [lost, base] = [totalOf(market, side, changes).map((change) => 0 - change), totalOf(market, side, bases)];
    const shares = lost.map((value, draw) => value / base[draw]);
    // The mean of the ratios is biased towards a gain, and could be one where the units are a loss.
    const share = { ...intervalOf(shares), estimate: mean(lost) / mean(base) };
    return { units: intervalOf(lost), share, sd: standardDeviation(lost) / mean(base) };
  });
  return { 'own-brand': own, rivals };
}

const CHAINS = 2;
/** Sweeps of each chain: to warm up, before the first check, between checks, and at most. */
const [WARM_UP, LEAST, BETWEEN_CHECKS, MOST] = [25, 60, 20, 480];
/** Enough for a mean and a spread, which is all that is taken from a placebo. */
const [MOST_RHAT, LEAST_ESS] = [1.05, 60];

export const placebo: Task<LaunchMarket, { period: number; length: number }, Placebo> = {
  name: 'cannibalization.placebo',
  run(market, { period, length }, random) {
    const sampler = new GibbsSampler(modelOf(market, { placebo: period }));
    const counterfactual = new CounterfactualSales(market, sampler, period);
    const chains = Array.from({ length: CHAINS }, () => ({
      state: startingState(sampler.model, random),
      draws: [] as { change: number; without: number }[][],
    }));
    for (let done = -WARM_UP, goal = LEAST; ; done = goal, goal += BETWEEN_CHECKS) {
      for (const { state, draws } of chains) {
        for (let i = done; i < goal; i++) {
          sampler.sweep(state, random);
          if (i < 0) continue;
          counterfactual.update(state);
          draws.push(market.products.map((_, j) => counterfactual.over(j, period, period + length)));
        }
      }
      const all = chains.flatMap(({ draws }) => draws);
      const [changes, bases] = (['change', 'without'] as const).map((key) =>
        market.products.map((_, j) => all.map((draw) => draw[j][key])),
      );
      const converged = SIDES.every((side) => {
        const { rhat, ess } = diagnose(totalOf(market, side, changes), CHAINS);
        return !(rhat > MOST_RHAT || ess < LEAST_ESS);
      });
      if (converged || goal >= MOST) return { period, converged, ...lossesOf(market, changes, bases) };
    }
  },
};

/**
 * How much further from zero the placebos lie than their own errors explain, as a standard deviation of the share of a
 * side's sales. It is what the model misses of sales' ordinary movement.
 */
export function excessOf(placebos: readonly Placebo[], side: PlaceboSide): number {
  const excesses = placebos
    .map(({ [side]: { share, sd } }) => Math.min(share.estimate ** 2, 1) - sd ** 2)
    .filter(Number.isFinite);
  return Math.sqrt(Math.max(0, mean(excesses) || 0));
}
