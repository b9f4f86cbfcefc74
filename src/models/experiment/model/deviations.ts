// A region's or a group's sales, as deviations from the level that all untested regions share.
import { addScaled } from '../../../numerics/matrix';
import { mean, sum } from '../../../numerics/statistics';
import { KNOWN, type Panel, type Series } from './problem';

/** With more relative noise than this, logarithms would be ruled by the periods that sold least. */
export const SPARSE_NOISE = 0.35;

export interface Deviations {
  /** The log of sales over `size` times the index or, if `linear`, that ratio less 1. Less `weekdays`. NaN if unknown. */
  readonly values: Float64Array;
  readonly linear: boolean;
  readonly size: number;
  /** Its own pattern over the panel's cycle. */
  readonly weekdays: Float64Array;
}

/** Half the mean square of the changes over `lag` periods, which is the variance of noise with no memory. */
export function semivariance(values: Float64Array, lag: number, end: number): number {
  let total = 0;
  let count = 0;
  for (let t = lag; t < end; t++) {
    const change = values[t] - values[t - lag];
    if (Number.isNaN(change)) continue;
    total += change * change;
    count++;
  }
  return count > 0 ? total / (2 * count) : NaN;
}

/** Each weekday's mean gap from its week, shrunk by the share of the gaps that is noise. */
function weekdaysOf(values: Float64Array, { cycle, history }: Panel): Float64Array {
  const [totals, counts] = [new Float64Array(cycle), new Float64Array(cycle)];
  if (cycle === 1 || history < 3 * cycle) return totals;
  let squares = 0;
  for (let end = history; end >= cycle; end -= cycle) {
    let total = 0;
    let known = 0;
    for (let t = end - cycle; t < end; t++) {
      if (Number.isNaN(values[t])) continue;
      total += values[t];
      known++;
    }
    for (let t = end - cycle; t < end; t++) {
      if (Number.isNaN(values[t])) continue;
      const gap = values[t] - total / known;
      totals[t % cycle] += gap;
      counts[t % cycle]++;
      squares += gap * gap;
    }
  }
  const means = totals.map((total, day) => total / (counts[day] || 1));
  const between = sum(means.map((value, day) => value * totals[day]));
  const noise = (squares - between) / (mean(counts) - 1);
  const kept = between > noise && noise >= 0 ? 1 - noise / between : 0;
  return means.map((value) => kept * value);
}

/** A period counts as known where most of the group's sales are. With `filled`, the likely sales stand in for the rest. */
export function deviationsOf(members: readonly Series[], panel: Panel, filled = false): Deviations {
  const { index, status, history, cycle } = panel;
  const size = sum(members.map((one) => one.size));
  const [totals, known] = [new Float64Array(index.length), new Float64Array(index.length)];
  for (const one of members) {
    const share = one.size / size;
    addScaled(totals, 1 / size, one.sales);
    for (let t = 0; t < known.length; t++) if (one.status[t] === KNOWN) known[t] += share;
  }
  const values = new Float64Array(index.length);
  for (let t = 0; t < values.length; t++)
    values[t] = status[t] === KNOWN && (filled || known[t] >= 0.5) ? totals[t] / index[t] : NaN;
  const end = filled ? values.length : history;
  const linear =
    members.some(({ sparse }) => sparse) &&
    (values.subarray(0, end).some((ratio) => ratio <= 0) || semivariance(values, cycle, history) > SPARSE_NOISE ** 2);
  for (let t = 0; t < values.length; t++) values[t] = linear ? values[t] - 1 : Math.log(Math.max(values[t], 0.01));
  const weekdays = weekdaysOf(values, panel);
  for (let t = 0; t < values.length; t++) values[t] -= weekdays[t % cycle];
  return { values, linear, size, weekdays };
}
