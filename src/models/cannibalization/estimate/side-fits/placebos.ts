// Pretends that the launch came earlier, in data that stop before the real one. Whatever that finds is not the launch.
import { type Interval, intervalOf } from '../../../../inference/mcmc/diagnostics';
import { mean } from '../../../../numerics/statistics';
import type { Task } from '../../../../fitting/kind';
import { modelOf } from '../../model/build-model';
import { isOwn, isRival, type LaunchMarket } from '../../model/market';
import { CounterfactualSales } from '../counterfactual';
import { GibbsSampler } from '../gibbs/sampler';
import { runShortChain } from './short-chain';

export const SIDES = ['own-brand', 'rivals'] as const;
export type PlaceboSide = (typeof SIDES)[number];

/** A loss in units a period, and as a share of what those products would have sold. NaN where a side has no products. */
interface Loss {
  readonly units: Interval;
  readonly share: Interval;
}

export interface Placebo extends Record<PlaceboSide, Loss> {
  readonly period: number;
}

/** Each placebo is followed for `length` periods. The latest ends as the real launch begins. */
export function placeboPlan(
  { launch, window, year }: LaunchMarket,
  count: number,
): { length: number; periods: number[] } {
  const length = Math.min(window, Math.floor(launch / 3));
  const latest = launch - length;
  const earliest = Math.min(latest, Math.max(6, Math.ceil(launch / 3)));
  const gap = Math.min(year, (latest - earliest) / Math.max(1, count - 1));
  const periods = Array.from({ length: count }, (_, k) => Math.round(latest - k * gap));
  return { length, periods: [...new Set(periods)].reverse() };
}

/** From each product's draws of its change, and of its sales without the launch. */
export function lossesOf(
  { products }: LaunchMarket,
  changes: readonly ArrayLike<number>[],
  bases: readonly ArrayLike<number>[],
): Record<PlaceboSide, Loss> {
  const [own, rivals] = [isOwn, isRival].map((belongs): Loss => {
    const members = [...products.keys()].filter((j) => belongs(products[j].role));
    const total = (parts: readonly ArrayLike<number>[]): Float64Array =>
      new Float64Array(parts[0].length).map((_, draw) => members.reduce((sum, j) => sum + parts[j][draw], 0));
    const [lost, base] = [total(changes).map((change) => 0 - change), total(bases)];
    const share = intervalOf(lost.map((value, draw) => value / base[draw]));
    // The mean of the ratios is biased towards a gain, and could be one where the units are a loss.
    return { units: intervalOf(lost), share: { ...share, estimate: mean(lost) / mean(base) } };
  });
  return { 'own-brand': own, rivals };
}

export const placebo: Task<LaunchMarket, { period: number; length: number }, Placebo> = {
  name: 'cannibalization.placebo',
  run(market, { period, length }, random) {
    const sampler = new GibbsSampler(modelOf(market, { placebo: period }));
    const counterfactual = new CounterfactualSales(market, sampler, period);
    const [changes, bases] = [0, 1].map(() => market.products.map((): number[] => []));
    runShortChain(sampler, random, (state) => {
      counterfactual.update(state, random);
      market.products.forEach((_, j) => {
        const { change, without } = counterfactual.over(j, period, period + length);
        changes[j].push(change);
        bases[j].push(without);
      });
    });
    return { period, ...lossesOf(market, changes, bases) };
  },
};
