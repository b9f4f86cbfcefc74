// From actual and expected sales to a lift, a return and the chance of seeing one.
import { normalQuantile, tQuantile, tTail } from '../../../numerics/distributions';

export const POWER = 0.8;

export interface Interval {
  readonly estimate: number;
  readonly lower: number;
  readonly upper: number;
}

/** The standard error of the log of expected sales, which goes with Student's t on `degrees`. */
export interface Precision {
  readonly error: number;
  readonly degrees: number;
}

export interface Effect {
  readonly lift: Interval;
  readonly relative: Interval;
}

/** Half the width of a 90% interval, in logs. Past the cap, an interval says nothing in any case. */
export const marginOf = ({ error, degrees }: Precision): number => Math.min(10, tQuantile(0.95, degrees) * error);

export function effectOf(actual: number, expected: number, margin: number): Effect {
  const [high, low] = [expected * Math.exp(margin), expected * Math.exp(-margin)];
  return {
    lift: { estimate: actual - expected, lower: actual - high, upper: actual - low },
    relative: { estimate: actual / expected - 1, lower: actual / high - 1, upper: actual / low - 1 },
  };
}

/** Of a normal distribution with the same 90% interval. */
export const standardErrorOf = ({ lower, upper }: Interval): number => (upper - lower) / (2 * normalQuantile(0.95));

/** The interval of a rising or falling function. */
export function mapped({ estimate, lower, upper }: Interval, map: (value: number) => number): Interval {
  const ends = [map(lower), map(upper)];
  return { estimate: map(estimate), lower: Math.min(...ends), upper: Math.max(...ends) };
}

export const isClear = ({ lower, upper }: Interval): boolean => lower > 0 || upper < 0;

/** The chance that the 90% interval lies wholly on the side of a true lift, given as a fraction. */
export function powerOf(precision: Precision, lift: number): number {
  return tTail((marginOf(precision) - Math.abs(Math.log1p(lift))) / precision.error, precision.degrees);
}

/** The lift, or with a sign of −1 the drop, that is seen four times in five. */
export function detectableLift(precision: Precision, sign = 1): number {
  return Math.expm1(sign * Math.min(10, marginOf(precision) + tQuantile(POWER, precision.degrees) * precision.error));
}
