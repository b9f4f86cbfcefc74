// Finds gross outliers: values that stand so far from all the others that a slip is likelier than a real event.
import { extentOf, knownValues } from '../../common/arrays';
import { median, quantileOfSorted } from '../../numerics/statistics';
import { MAD_TO_SD, middleOf, type PanelValues } from './panel';

export interface Outlier {
  readonly row: number;
  /** What the rows around it have. */
  readonly usual: number;
}

const FEWEST_PERIODS = 12;
const FEWEST_ROWS = 8;
const NEIGHBOURS = 3;
const LEAST_RATIO = 2.5;
/** In robust standard deviations of the series: in general, and where other series have spikes of all sizes up to this one. */
const [LEAST_SCORE, LEAST_SCORE_IN_TAIL] = [6, 15];
/** How far it must be beyond the spikes that are ordinary in these data, such as deals. */
const LEAST_GAP = Math.log(2);
/** A zero among smaller whole numbers is chance. */
const LEAST_UNITS = 20;
/** The share of its usual value that a zero is taken to be. */
const FLOOR = 0.01;
/** Periods in a row whose log sales are this far below the usual are one hole, as when a shelf stays empty. */
const EMPTY = -Math.log(5);

/** The median of the positive values on both sides of a row, within its series. */
export function usualAround(values: Float64Array, row: number, first: number, end: number): number {
  const near: number[] = [];
  const from = Math.max(first, Math.min(row - NEIGHBOURS, end - 2 * NEIGHBOURS - 1));
  for (let other = from; other < Math.min(end, from + 2 * NEIGHBOURS + 1); other++)
    if (other !== row && values[other] > 0) near.push(values[other]);
  return near.length >= NEIGHBOURS ? middleOf(near) : NaN;
}

/** Each value's log ratio to those around it. NaN where there is no saying. */
export function deviationsOf({ values, starts }: PanelValues): Float64Array {
  const deviations = new Float64Array(values.length).fill(NaN);
  if (values.length < FEWEST_ROWS) return deviations;
  for (let s = 0; s + 1 < starts.length; s++) {
    for (let row = starts[s]; row < starts[s + 1]; row++) {
      const usual = usualAround(values, row, starts[s], starts[s + 1]);
      const sparse = usual < LEAST_UNITS && values[row] < LEAST_UNITS && Number.isInteger(values[row]);
      if (!sparse) deviations[row] = Math.log(values[row] <= 0 ? FLOOR : values[row] / usual);
    }
  }
  return deviations;
}

/** The largest spike and hole but the rarest 2%, and a robust standard deviation. */
interface Spread {
  readonly spike: number;
  readonly hole: number;
  readonly scale: number;
}

function spreadOf(deviations: Float64Array): Spread {
  const sorted = knownValues(
    deviations.filter((value, row) => !(value <= EMPTY && deviations[row - 1] <= EMPTY)),
  ).sort();
  const rare = Math.ceil(sorted.length / 50);
  const [spike, hole] = [sorted[sorted.length - 1 - rare], -sorted[rare]];
  for (let i = 0; i < sorted.length; i++) sorted[i] = Math.abs(sorted[i]);
  return { spike, hole, scale: MAD_TO_SD * quantileOfSorted(sorted.sort(), 0.5) };
}

/** The size that 3% of all rows reach on one side, and the one up to which sizes follow each other without a gap. */
function tailOf(values: Float64Array, deviations: Float64Array, side: number): { common: number; end: number } {
  const sizes = new Float64Array(values.length);
  let [count, all] = [0, 0];
  for (let row = 0; row < values.length; row++) {
    if (!(values[row] > 0 && side * deviations[row] > 0)) continue;
    all++;
    if (side * deviations[row] > Math.log(LEAST_RATIO) - LEAST_GAP) sizes[count++] = side * deviations[row];
  }
  const large = sizes.subarray(0, count).sort();
  const rank = Math.ceil(0.06 * all);
  const common = large.length > rank ? large[large.length - 1 - rank] : 0;
  let end = Math.max(common, Math.log(LEAST_RATIO) - LEAST_GAP);
  for (const size of large) if (size > end && size < end + LEAST_GAP / 2) end = size;
  return { common, end };
}

/** The first and last of the empty periods that a row is among, or else the row itself. */
function holeAround(deviations: Float64Array, row: number, first: number, end: number): [from: number, to: number] {
  let [from, to] = [row, row];
  if (!(deviations[row] <= EMPTY)) return [from, to];
  while (from > first && deviations[from - 1] <= EMPTY) from--;
  while (to + 1 < end && deviations[to + 1] <= EMPTY) to++;
  return [from, to];
}

/** Spikes and holes in sales that are rare in their series and in the others, and do not come back each year. */
export function findSpikes(panel: PanelValues, deviations: Float64Array): Outlier[] {
  const { values, periods, starts, year } = panel;
  const least = Math.log(LEAST_RATIO);
  const [holes, spikes] = [-1, 1].map((side) => tailOf(values, deviations, side));
  const found: Outlier[] = [];
  let pooled: Spread | undefined;
  for (let s = 0; s + 1 < starts.length; s++) {
    const [first, end] = [starts[s], starts[s + 1]];
    let own: Spread | undefined;
    for (let row = first; row < end; row++) {
      const size = Math.abs(deviations[row]);
      const side = Math.sign(deviations[row]);
      const tail = side > 0 ? spikes : holes;
      if (!(size >= least && size >= tail.common + LEAST_GAP)) continue;
      // A short series is judged among the others.
      const short = end - first < FEWEST_PERIODS;
      own ??= short ? (pooled ??= spreadOf(deviations)) : spreadOf(deviations.subarray(first, end));
      const [next, score] = [side > 0 ? own.spike : own.hole, size / own.scale];
      if (!(size >= next + LEAST_GAP && score >= (size > tail.end ? LEAST_SCORE : LEAST_SCORE_IN_TAIL))) continue;
      // Sales go on after a slip as they were before it. They do not after a step, or the empty shelves before a relaunch.
      const [from, to] = holeAround(deviations, row, first, end);
      const [before, after] = [
        values.subarray(Math.max(first, from - NEIGHBOURS), from),
        values.subarray(to + 1, Math.min(end, to + 1 + NEIGHBOURS)),
      ].map((near) => middleOf([...near].filter((value) => value > 0)));
      if (Math.abs(Math.log(after / before)) > least) continue;
      const recurs = (other: number, i: number): boolean =>
        side * other >= size / 3 &&
        Math.abs(Math.abs(periods[first + i] - periods[row]) - (year ?? NaN)) <= (year ?? NaN) / 50;
      if (!deviations.subarray(first, end).some(recurs))
        found.push({ row, usual: usualAround(values, row, first, end) });
    }
  }
  return found;
}

/** Whether a value lies outside the others' range by over half of it, as a flag for one period does. */
export function isBeyondOthers(values: Float64Array, row: number): boolean {
  const { least, greatest } = extentOf(values.map((value, other) => (other === row ? NaN : value)));
  return Math.max(values[row] - greatest, least - values[row]) > 0.5 * (greatest - least) && greatest >= least;
}

/** Whether a price, a promotion or the like accounts for a spike. Its `values` and the `deviations` are of one series. */
export function explains(values: Float64Array, deviations: Float64Array, row: number): boolean {
  // The periods of one hole are no evidence for each other.
  const [from, to] = holeAround(deviations, row, 0, deviations.length);
  const driver = values.map((value, other) => (other !== row && other >= from && other <= to ? NaN : value));
  const others = [...driver.keys()].filter(
    (other) => other !== row && !Number.isNaN(driver[other] + deviations[other]),
  );
  const sorted = Float64Array.from(others, (other) => driver[other]).sort();
  const centre = quantileOfSorted(sorted, 0.5);
  const side = Math.sign(driver[row] - centre);
  if (!side) return false;
  if (isBeyondOthers(driver, row)) return true;
  const alike = others
    .filter((other) => side * (driver[other] - centre) > 0)
    .sort((a, b) => Math.abs(driver[a] - driver[row]) - Math.abs(driver[b] - driver[row]))
    .slice(0, 5);
  return median(alike.map((other) => deviations[other] / deviations[row])) >= 0.25;
}

/** The few values, if any, that are `ratio` times all the others or more. */
export function farAbove(values: Float64Array, ratio: number): { rows: number[]; next: number } {
  const sorted = values.filter((value) => value > 0).sort();
  const most = sorted.length < FEWEST_PERIODS ? 0 : Math.ceil(sorted.length / 100);
  let cut = sorted.length;
  for (let i = sorted.length - 1; i >= sorted.length - most; i--) if (sorted[i] >= ratio * sorted[i - 1]) cut = i;
  const rows = cut < sorted.length ? [...values.keys()].filter((row) => values[row] >= sorted[cut]) : [];
  return { rows, next: sorted[cut - 1] };
}

/** In a steady series such as a price, values with the decimal point in the wrong place. No deal is 85% off. */
function slipsIn(values: Float64Array): Outlier[] {
  let [least, greatest] = [Infinity, 0];
  for (let row = 0; row < values.length; row++) {
    if (values[row] <= 0) return [];
    if (values[row] < least) least = values[row];
    if (values[row] > greatest) greatest = values[row];
  }
  if (greatest < 4 * least) return [];
  const known = knownValues(values).sort();
  const rare = Math.ceil(known.length / 20);
  if (known[known.length - 1 - rare] > 3 * known[rare]) return [];
  const usual = quantileOfSorted(known, 0.5);
  const slips = [
    ...farAbove(values, 4).rows,
    ...farAbove(
      values.map((value) => 1 / value),
      4,
    ).rows,
  ];
  return slips.filter((row) => Math.max(values[row] / usual, usual / values[row]) >= 6).map((row) => ({ row, usual }));
}

/** Short series are judged together, each against its own median if it is long enough to have one. */
export function findSlips(values: Float64Array, starts: readonly number[]): Outlier[] {
  const { least } = extentOf(values);
  // Some systems write −999 for a value that is unknown.
  if (/^-9{2,}$/.test(String(least)) && values.every((value) => value === least || !(value < least / 4))) {
    const usual = median(values.filter((value) => value > least));
    return [...values.keys()].filter((row) => values[row] === least).map((row) => ({ row, usual }));
  }
  const series = starts.slice(1).map((end, s) => values.subarray(starts[s], end));
  if (values.length >= FEWEST_PERIODS * series.length)
    return series.flatMap((own, s) => slipsIn(own).map(({ row, usual }) => ({ row: starts[s] + row, usual })));
  if (least <= 0) return [];
  const scales = new Float64Array(values.length).fill(median(knownValues(values)));
  series.forEach((own, s) => own.length > 2 && scales.fill(middleOf([...knownValues(own)]), starts[s], starts[s + 1]));
  return slipsIn(values.map((value, row) => value / scales[row])).map(({ row }) => ({ row, usual: scales[row] }));
}
