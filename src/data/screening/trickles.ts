// Finds the few stray sales that come before a product's launch, or after its end: samples, tests, returns, old stock.
import { correlation, covariance, mean, median, variance } from '../../numerics/statistics';
import { middleOf, type PanelValues } from './panel';

/** Sales start with a step of at least this many times the trickle, to a level of at least twice that. */
const STEP = 5;
/** Sales in every period are a quiet start, unless they are this many times smaller. */
const UNBROKEN_LEVEL = 30;
const LEVEL_PERIODS = 4;
/** A few sales that stand this many periods before the rest, in a series that has no such breaks, are strays. */
const LEAST_BREAK = 4;
const MOST_STRAYS = 3;
const MOST_BLANKS = 2;
/** Whole numbers below this rise fivefold by chance. */
const LEAST_UNITS = 15;

/** A seasonal product falls back to such sales, and then takes off again. */
function comesBack(sales: readonly number[], trickle: number): boolean {
  const low = sales.findIndex(
    (_, i) => i + 2 < sales.length && Math.max(sales[i], sales[i + 1], sales[i + 2]) <= 2 * trickle,
  );
  return low >= 0 && sales.slice(low).some((value) => value >= 2 * STEP * trickle);
}

/** How many of a series' periods with sales come before it really starts. `times` rise. */
function trickleLength(sales: readonly number[], times: readonly number[]): number {
  let [start, most, rising, unbroken] = [0, 0, true, true];
  for (let i = 1; i + LEVEL_PERIODS <= sales.length; i++) {
    most = Math.max(most, sales[i - 1]);
    const pause = times[i] - times[i - 1] - 1;
    unbroken &&= pause === 0;
    rising &&= pause === 0 && sales[i] > sales[i - 1];
    // A launch's first period is often a short one, and a slow start that only rises is a start.
    const begun = pause === 0 && (i - 1 === start || rising);
    if (sales[i] >= STEP * most && !begun) {
      const level = middleOf(sales.slice(i, i + LEVEL_PERIODS));
      const brisk = level >= LEAST_UNITS || !Number.isInteger(sales[i]);
      if (brisk && level >= (unbroken ? UNBROKEN_LEVEL : 2 * STEP) * most && !comesBack(sales.slice(i), most))
        [start, rising] = [i, true];
    }
    if (i <= MOST_STRAYS && pause >= LEAST_BREAK && start < i) {
      const later = times.slice(i + 1).reduce((longest, t, k) => Math.max(longest, t - times[i + k] - 1), 0);
      if (pause > 3 * later && sales.length - i >= 2 * LEVEL_PERIODS && 2 * most <= median(sales.slice(i)))
        [start, rising] = [i, true];
    }
  }
  return start;
}

export interface Trickle {
  readonly rows: readonly number[];
  /** The row with which sales really start or, for a trickle `after`, end. */
  readonly edge: number;
  readonly after: boolean;
}

export function findTrickles({ values, periods, starts }: PanelValues): Trickle[] {
  const found: Trickle[] = [];
  const times = new Int32Array(values.length);
  for (let s = 0; s + 1 < starts.length; s++) {
    const rows: number[] = [];
    for (let row = starts[s], skipped = 0; row < starts[s + 1]; row++) {
      if (!(values[row] > 0)) continue;
      // A blank or two may hide sales, and are no pause.
      const last = rows.at(-1) ?? row - 1;
      const blanks = row - last - 1;
      if (blanks > 0 && blanks <= MOST_BLANKS && values.subarray(last + 1, row).every(Number.isNaN)) skipped += blanks;
      times[row] = periods[row] - skipped;
      rows.push(row);
    }
    for (const after of [false, true]) {
      if (after) rows.reverse();
      const length = trickleLength(
        rows.map((row) => values[row]),
        rows.map((row) => (after ? -1 : 1) * times[row]),
      );
      if (length > 0) found.push({ rows: rows.splice(0, length), edge: rows[0], after });
    }
  }
  return found;
}

/** Whether a price or the like accounts for much of a trickle's shortfall, by how closely the series' other sales follow it. */
export function isDrivenLow(
  rows: readonly number[],
  others: readonly number[],
  values: Float64Array,
  driver: Float64Array,
): boolean {
  const [x, y] = [others.map((row) => driver[row]), others.map((row) => Math.log(values[row]))];
  if (!(correlation(x, y) ** 2 >= 0.5)) return false;
  const slope = covariance(x, y) / variance(x);
  return rows.every((row) => (slope * (driver[row] - mean(x))) / (Math.log(values[row]) - mean(y)) >= 1 / 3);
}
