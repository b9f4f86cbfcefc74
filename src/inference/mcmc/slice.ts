import type { Random } from '../../numerics/random';

/** Enough to shrink any bracket to rounding error. */
const MOST_SHRINKS = 80;

/**
 * One slice-sampling update of a number (Neal 2003), by shrinking a bracket around it: either its whole range, or a
 * window of the given width, placed at random. `logDensity` was last called at the value that is returned.
 */
export function sliceStep(
  logDensity: (value: number) => number,
  from: { readonly value: number; readonly logDensity: number },
  bracket: number | readonly [low: number, high: number],
  random: Random,
): { value: number; logDensity: number } {
  const level = from.logDensity + Math.log(random.uniform());
  let low = typeof bracket === 'number' ? from.value - bracket * random.uniform() : bracket[0];
  let high = typeof bracket === 'number' ? low + bracket : bracket[1];
  for (let i = 0; i < MOST_SHRINKS; i++) {
    const value = low + (high - low) * random.uniform();
    const density = logDensity(value);
    if (density > level) return { value, logDensity: density };
    if (value < from.value) low = value;
    else high = value;
  }
  return { value: from.value, logDensity: logDensity(from.value) };
}
