import type { Random } from '../../../../numerics/random';

/** Enough to shrink any bracket to rounding error. */
const MOST_SHRINKS = 80;

/** A line through the present point, along which it may move. */
export interface Line<Point> {
  /** Where the point lies on it. */
  readonly value: number;
  /** Its whole range, or the width of a window that is placed at random. */
  readonly bracket: number | readonly [low: number, high: number];
  /** Undefined where the prior rules a value out. */
  readonly pointAt: (value: number) => Point | undefined;
}

/** `logPrior` is a density along the line, and so holds any Jacobian. `logLikelihood` is NaN until it is known. */
export interface SlicePoint {
  readonly logPrior: number;
  logLikelihood: number;
}

/**
 * One slice-sampling update (Neal 2003), for a likelihood that costs the same at two points as at one. Where a proposal
 * would be tried after the first has failed does not depend on the likelihood, so the two are tried together.
 */
export function pairedSliceStep<Point extends SlicePoint>(
  from: Point,
  { value, bracket, pointAt }: Line<Point>,
  logLikelihoods: (first: Point, second: Point) => readonly [number, number],
  random: Random,
): Point {
  // Rounding can put a point at the very edge outside its own line.
  const here = pointAt(value);
  if (!here) return from;
  const margin = here.logPrior + Math.log(random.uniform());
  let low = typeof bracket === 'number' ? value - bracket * random.uniform() : bracket[0];
  let high = typeof bracket === 'number' ? low + bracket : bracket[1];
  let waiting = Number.isNaN(from.logLikelihood) ? from : undefined;
  for (let i = 0; i < MOST_SHRINKS; i++) {
    const proposal = low + (high - low) * random.uniform();
    if (proposal < value) low = proposal;
    else high = proposal;
    const point = pointAt(proposal);
    if (!point) continue;
    if (!waiting) {
      waiting = point;
      continue;
    }
    const both = logLikelihoods(waiting, point);
    waiting.logLikelihood = both[0];
    point.logLikelihood = both[1];
    const level = from.logLikelihood + margin;
    if (waiting !== from && waiting.logLikelihood + waiting.logPrior > level) return waiting;
    if (point.logLikelihood + point.logPrior > level) return point;
    waiting = undefined;
  }
  return from;
}
