// Intervals for the thousands of figures that have one for each period, where sorting the draws would take seconds.
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { mean } from '../../../numerics/statistics';

/** Hoare's selection: puts the value of this rank in its place, with none smaller after it. */
function select(values: Float64Array, rank: number, from: number): number {
  for (let low = from, high = values.length - 1; low < high;) {
    const pivot = values[rank];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
  return values[rank];
}

/** The same as `intervalOf`. */
export function quickInterval(draws: Float64Array): Interval {
  const estimate = mean(draws);
  if (!Number.isFinite(estimate)) return { estimate: NaN, lower: NaN, upper: NaN };
  if (draws.every((value) => value === draws[0])) return { estimate: draws[0], lower: draws[0], upper: draws[0] };
  const values = draws.slice();
  let from = 0;
  const [lower, upper] = [0.05, 0.95].map((probability) => {
    const position = probability * (values.length - 1);
    const below = Math.floor(position);
    const low = select(values, below, from);
    from = below;
    let next = Infinity;
    for (let i = below + 1; i < values.length; i++) if (values[i] < next) next = values[i];
    return low + (position - below) * (next - low);
  });
  return { estimate, lower, upper };
}
