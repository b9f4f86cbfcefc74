// Adapts NUTS's step size and metric, in windows. Each estimates the metric from its own draws alone.
import type { Random } from '../../numerics/random';
import { type LogDensity, Nuts } from './nuts';
import { diagonalMetric, estimateMetric, type Metric } from './nuts-metric';

/** A chain, as plain data. */
export interface NutsState {
  readonly point: Float64Array;
  readonly metric: Metric;
  readonly stepSize: number;
}

export interface WarmUp {
  /** At least 100. */
  readonly iterations: number;
  /** How many of the first coordinates may be correlated. */
  readonly dense: number;
  /** The mean acceptance to aim for. Higher takes smaller steps, and diverges less. */
  readonly acceptance: number;
}

/** Where each window ends, as a share of the iterations. The early ones have a poor metric, so they cut trajectories short. */
const ADAPTATION_WINDOWS = [
  { end: 0.05, depth: 4, adapts: 'scales' },
  { end: 0.1, depth: 5, adapts: 'scales' },
  { end: 0.2, depth: 5, adapts: 'scales' },
  { end: 0.4, depth: 6, adapts: 'all' },
  { end: 0.8, depth: 7, adapts: 'all' },
  { end: 1, depth: undefined, adapts: 'step' },
] as const;

export function untuned(density: LogDensity, point: Float64Array): NutsState {
  const slope = new Float64Array(point.length);
  density(point, slope);
  return { point, metric: diagonalMetric(slope.map((one) => (1 + Math.abs(one)) ** -0.5)), stepSize: 0.1 };
}

/** Call it for each iteration of warm-up, in order. It runs a whole window at that window's first, so that its state stays small. */
export function warmUp(
  density: LogDensity,
  state: NutsState,
  done: number,
  options: WarmUp,
  random: Random,
): NutsState {
  const ends = ADAPTATION_WINDOWS.map(({ end }) => Math.ceil(end * options.iterations));
  const window = [0, ...ends.slice(0, -1)].indexOf(done);
  if (window < 0) return state;
  const { depth, adapts } = ADAPTATION_WINDOWS[window];
  const count = ends[window] - done;
  const point = state.point.slice();
  const sampler = new Nuts(density, state.metric, random);
  const [points, gradients]: Float64Array[][] = [[], []];
  let [logStep, late, lateCount] = [Math.log(state.stepSize), 0, 0];
  for (let i = 0; i < count; i++) {
    points.push(point.slice());
    const { acceptance } = sampler.move(point, Math.exp(logStep), depth);
    gradients.push(sampler.gradient.slice());
    // Robbins–Monro. A step that is far too long is refused outright, and is halved whatever the gain has come to.
    const stuck = acceptance < 0.01 && adapts === 'scales';
    logStep += stuck ? -Math.LN2 : (1.5 * (acceptance - options.acceptance)) / Math.sqrt(i + 2);
    if (i >= count / 3) [late, lateCount] = [late + logStep, lateCount + 1];
  }
  if (adapts === 'step') return { point, metric: state.metric, stepSize: Math.exp(late / lateCount) };
  const metric = estimateMetric(points, gradients, adapts === 'all' ? options.dense : 0, state.metric);
  return { point, metric, stepSize: Math.exp(logStep) };
}

/** For a chain that was tuned on a density much like this one: it keeps the metric, and adapts only the step. */
export function retune(
  density: LogDensity,
  state: NutsState,
  options: Omit<WarmUp, 'dense'>,
  random: Random,
): NutsState {
  const last = ADAPTATION_WINDOWS[ADAPTATION_WINDOWS.length - 2].end;
  const iterations = Math.round(options.iterations / (1 - last));
  return warmUp(density, state, Math.ceil(last * iterations), { ...options, iterations, dense: 0 }, random);
}
