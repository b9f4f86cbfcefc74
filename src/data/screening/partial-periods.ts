// Finds a first or last period that an export covers only in part, from how far all its series fall together.
import { clamp } from '../../common/numbers';
import { median, quantile } from '../../numerics/statistics';
import { MAD_TO_SD, middleOf, type PanelValues } from './panel';

export interface PartialPeriod {
  readonly period: number;
  readonly last: boolean;
  /** Its sales over those of the periods beside it. */
  readonly share: number;
  /** It is no lower than the quarter of a year beside it, so it may only be the end of a peak. */
  readonly isUsual: boolean;
}

const FEWEST_PERIODS = 10;
/** With fewer periods, it takes many series and a deep fall. */
const SHORT = { periods: 4, series: 8, fall: Math.log(0.6) };
const NEIGHBOURS = 4;
/** Six days of seven are too near a whole week to tell, or to matter. */
const LEAST_FALL = Math.log(0.8);
const QUARTER = 13;
const STEEPEST = Math.log(100);

/** A chained index of log sales, which series that come and go do not move. NaN for a period with no sales known. */
function logIndex({ values, periods, starts }: PanelValues, length: number): Float64Array {
  const [changes, pairs, seen] = [new Float64Array(length), new Int32Array(length), new Uint8Array(length)];
  for (let s = 0; s + 1 < starts.length; s++) {
    for (let row = starts[s]; row < starts[s + 1]; row++) {
      if (values[row] >= 0) seen[periods[row]] = 1;
      if (row === starts[s] || !(values[row] >= 0 && values[row - 1] >= 0) || values[row] + values[row - 1] === 0)
        continue;
      changes[periods[row]] += clamp(Math.log(values[row] / values[row - 1]), -STEEPEST, STEEPEST);
      pairs[periods[row]]++;
    }
  }
  let level = 0;
  return changes.map((change, t) => (seen[t] ? (level += change / (pairs[t] || 1)) : NaN));
}

/** `periods` run towards the end in question. */
function fallAtEnd(index: Float64Array, periods: readonly number[], year: number | undefined): number | undefined {
  const falls = periods.map(
    (t, i) => index[t] - middleOf(periods.slice(Math.max(0, i - NEIGHBOURS), i).map((near) => index[near])),
  );
  const [end, fall] = [periods[periods.length - 1], falls[falls.length - 1]];
  if (!(fall < LEAST_FALL)) return undefined;
  const others = falls.slice(1, -1);
  const seasonal = falls.filter((_, i) => i > 0 && year && Math.abs(Math.abs(end - periods[i]) - year) <= year / 50);
  const unexpected = fall - Math.min(0, ...seasonal);
  const noise = MAD_TO_SD * median(others.map(Math.abs));
  return unexpected < Math.min(LEAST_FALL, -4 * noise, quantile(others, 0.03)) ? fall : undefined;
}

export function findPartialPeriods(panel: PanelValues, length: number): PartialPeriod[] {
  const index = logIndex(panel, length);
  const periods = [...index.keys()].filter((t) => !Number.isNaN(index[t]));
  const short = periods.length < FEWEST_PERIODS;
  if (short && (periods.length < SHORT.periods || panel.starts.length <= SHORT.series)) return [];
  return [periods.toReversed(), periods].flatMap((towards, last) => {
    const fall = fallAtEnd(index, towards, panel.year);
    if (fall === undefined || (short && fall > SHORT.fall)) return [];
    const period = towards[towards.length - 1];
    const beside = towards.slice(-1 - Math.max(QUARTER, Math.round((panel.year ?? 0) / 4)), -1);
    const isUsual = index[period] - median(beside.map((t) => index[t])) >= LEAST_FALL;
    return [{ period, last: last === 1, share: Math.exp(fall), isUsual }];
  });
}
