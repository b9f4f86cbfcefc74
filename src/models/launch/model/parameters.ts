// The inputs that can be estimated, and the unbounded scale on which each is searched.
import { logistic, logit } from '../../../common/numbers';
import { mean, quantile, variance } from '../../../numerics/statistics';
import type { Box } from '../../../optimisation/bhhh';
import { profitAt } from './market';
import type { FirmModel, PastProduct } from './past-products';

export type ScalarInput =
  | 'effectiveness'
  | 'saturation'
  | 'elasticity'
  | 'goodwillNoise'
  | 'carryover'
  | 'noise'
  | 'fixed'
  | 'sd'
  | 'advertisingError';

/** An input, or the age of a novelty. */
export type FreeParameter = ScalarInput | number;

/** What is estimated, from what. In `given`, the free inputs hold placeholders. */
export interface Estimand {
  readonly given: FirmModel;
  readonly free: readonly FreeParameter[];
  readonly products: readonly PastProduct[];
}

/** Below this, the lattice of the likelihood would be too coarse. */
export const LEAST_ERROR = 0.03;

export function valueOf(model: FirmModel, free: FreeParameter): number {
  return typeof free === 'number' ? model.novelty[free] : model[free];
}

/** Goodwill must fade on average: ln(carryover) + σ_ρ²/2 < 0. With the carryover given, that limits its noise. */
function mostNoise({ given, free }: Estimand): number {
  return free.includes('carryover') ? 2.5 : Math.min(2.5, Math.sqrt(-2 * Math.log(given.carryover)));
}

export function modelAt(estimand: Estimand, point: Float64Array): FirmModel {
  const { given, free } = estimand;
  const model = { ...given, novelty: [...given.novelty] };
  free.forEach((one, i) => {
    if (typeof one === 'number') model.novelty[one] = point[i];
    else model[one] = one === 'goodwillNoise' ? mostNoise(estimand) * logistic(point[i]) : Math.exp(point[i]);
  });
  const place = free.indexOf('carryover');
  if (place >= 0) model.carryover = logistic(point[place]) * Math.exp(-(model.goodwillNoise ** 2) / 2);
  return model;
}

/** The size of things in the data, from which starts and bounds are set. */
function scalesOf({ given, products }: Estimand): Record<'spend' | 'profit' | 'noise', number> {
  const spends = products.flatMap(({ advertising }) => Array.from(advertising)).filter((spend) => spend > 0);
  const profits = products.map(({ shocks }) => mean(shocks.map((shock) => profitAt(given, shock))));
  const spreads = products.filter(({ shocks }) => shocks.length > 2).map(({ shocks }) => variance(shocks));
  return {
    spend: quantile(spends, 0.5),
    profit: quantile(profits, 0.3),
    noise: Math.max(Math.sqrt(quantile(spreads, 0.4)) || 0.5, 0.05),
  };
}

/** On the searched scale: where starts are drawn, and how far the search may go. */
export function rangesOf(estimand: Estimand): { starts: Box; bounds: Box } {
  const { spend, profit, noise } = scalesOf(estimand);
  const logs = (scale: number, ...multiples: number[]): number[] => multiples.map((one) => Math.log(scale * one));
  const ranges: Record<ScalarInput, number[]> = {
    effectiveness: logs(1 / spend, 0.01, 0.7, 12, 300),
    saturation: logs(1, 0.05, 1.5, 15, 1000),
    elasticity: logs(1, 0.01, 0.3, 3.5, 8),
    goodwillNoise: [0.01, 0.15, 0.45, 0.95].map(logit),
    carryover: [0.02, 0.5, 0.9, 0.99].map(logit),
    noise: [Math.log(0.02), ...logs(noise, 0.7, 0.9, 5)],
    fixed: logs(profit, 0.001, 0.05, 0.6, 10),
    sd: logs(1, 0.03, 0.6, 1.2, 3),
    advertisingError: logs(1, LEAST_ERROR, 0.3, 0.3, 1.5),
  };
  const column = (which: number): Float64Array =>
    Float64Array.from(estimand.free, (one) => (typeof one === 'number' ? [-4, 0, 0, 4] : ranges[one])[which]);
  return { starts: { low: column(1), high: column(2) }, bounds: { low: column(0), high: column(3) } };
}
