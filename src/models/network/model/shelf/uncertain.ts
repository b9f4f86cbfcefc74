// A figure with its errors. Sums of such figures keep their correlations, so any total has an interval.
import type { Interval } from '../../../../inference/mcmc/diagnostics';
import { addScaled } from '../../../../numerics/matrix';
import type { Random } from '../../../../numerics/random';
import { BLOCKS } from '../deal-model';
import { tCritical } from '../same-period-responses';

/** The estimate, and then `BLOCKS` shifts in it whose squares add up to its variance. */
export type Uncertain = Float64Array;

export function exactly(value: number): Uncertain {
  const figure = new Float64Array(1 + BLOCKS);
  figure[0] = value;
  return figure;
}

export function totalOf(figures: readonly Uncertain[], factor = 1): Uncertain {
  const total = exactly(0);
  for (const figure of figures) addScaled(total, factor, figure);
  return total;
}

export const less = (figure: Uncertain, other: Uncertain): Uncertain => figure.map((value, i) => value - other[i]);

/** An error of variance 1 that is nearly uncorrelated with any other. */
export function independentError(random: Random): Uncertain {
  const [error, size] = [exactly(0), 1 / Math.sqrt(BLOCKS)];
  for (let i = 1; i < error.length; i++) error[i] = random.uniform() < 0.5 ? -size : size;
  return error;
}

function errorOf(figure: Uncertain): number {
  let squares = 0;
  for (let i = 1; i < figure.length; i++) squares += figure[i] ** 2;
  return Math.sqrt(squares);
}

/** An item's deals fall in only some of the blocks, so its errors have about this many degrees of freedom. */
const CRITICAL = tCritical(25);

export function boundsOf(figure: Uncertain): Interval {
  const half = CRITICAL * errorOf(figure);
  return { estimate: figure[0], lower: figure[0] - half, upper: figure[0] + half };
}

/** A change as a fraction of a base. Sales cannot fall below zero, so the interval is taken in logs. */
export function liftOf(change: Uncertain, base: number): Interval {
  const level = base + change[0];
  const spread = Math.exp((CRITICAL * errorOf(change)) / level);
  return { estimate: change[0] / base, lower: level / spread / base - 1, upper: (level * spread) / base - 1 };
}

/** The lift of sales that are known, so that all of the change's error is in the base. */
export function liftOfKnown(change: Uncertain, base: number): Interval {
  const ratio = 1 + change[0] / base;
  const spread = Math.exp((CRITICAL * errorOf(change)) / base);
  return { estimate: change[0] / base, lower: ratio / spread - 1, upper: ratio * spread - 1 };
}
