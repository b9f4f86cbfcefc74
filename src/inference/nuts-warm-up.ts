// Tunes NUTS's step and metric, in windows that each forget the one before.
import type { Random } from '../numerics/random';
import { type LogDensity, Nuts } from './nuts';
import { diagonalMetric, learnMetric, type Metric } from './nuts-metric';

/** A tuned chain, as plain data. */
export interface NutsState {
  readonly point: Float64Array;
  readonly metric: Metric;
  readonly stepSize: number;
}

export interface WarmUp {
  readonly iterations: number;
  /** How many of the first coordinates may be correlated. */
  readonly dense: number;
  /** The mean acceptance to aim for. Higher takes smaller steps, and diverges less. */
  readonly acceptance: number;
}

/** Each window's share of the iterations. The early ones have a poor metric, so their trajectories are cut short. */
const WINDOWS = [
  { share: 0.05, depth: 5, learns: 'scales' },
  { share: 0.05, depth: 5, learns: 'scales' },
  { share: 0.1, depth: 6, learns: 'scales' },
  { share: 0.2, depth: 6, learns: 'all' },
  { share: 0.4, depth: 7, learns: 'all' },
  { share: 0.2, depth: undefined, learns: 'step' },
] as const;

export function warmUp(density: LogDensity, start: Float64Array, options: WarmUp, random: Random): NutsState {
  const point = start.slice();
  const slope = new Float64Array(point.length);
  density(point, slope);
  const sampler = new Nuts(density, diagonalMetric(slope.map((one) => (1 + Math.abs(one)) ** -0.5)), random);
  let logStep = Math.log(0.1);
  for (const { share, depth, learns } of WINDOWS) {
    const count = Math.ceil(share * options.iterations);
    const [points, gradients]: Float64Array[][] = [[], []];
    let [late, lateCount] = [0, 0];
    for (let i = 0; i < count; i++) {
      points.push(point.slice());
      const { acceptance } = sampler.move(point, Math.exp(logStep), depth);
      gradients.push(sampler.gradient.slice());
      // Robbins–Monro. A step that is far too long is refused outright, and is halved whatever the gain has come to.
      const stuck = acceptance < 0.01 && learns === 'scales';
      logStep += stuck ? -Math.LN2 : (1.5 * (acceptance - options.acceptance)) / Math.sqrt(i + 2);
      if (i >= count / 3) [late, lateCount] = [late + logStep, lateCount + 1];
    }
    if (learns === 'step') logStep = late / lateCount;
    else sampler.metric = learnMetric(points, gradients, learns === 'all' ? options.dense : 0, sampler.metric);
  }
  return { point, metric: sampler.metric, stepSize: Math.exp(logStep) };
}
