// What a region's own zeros, outages and upheavals are taken to mean. Screening sees one series at a time; these see it beside the others.
import { extentOf, knownValues } from '../../../common/arrays';
import { mean, median } from '../../../numerics/statistics';
import { semivariance, SPARSE_NOISE } from '../model/deviations';
import { KNOWN, SHUT, UNKNOWN, type Panel, type Series } from '../model/problem';

export type Level = Pick<Panel, 'history' | 'cycle' | 'index' | 'status'>;

/** The median size of a standard normal variable. */
const MEDIAN_SIZE = 0.6745;
/** An odd figure is this many times off its neighbours, and this many times the region's noise. */
const [ODD_RATIO, ODD_NOISE] = [2.5, 7];
/** In robust standard deviations among regions: a step this far out is an event of the region's own. */
const UPHEAVAL = 7;
/** Tested regions may differ this much in their lifts, in logs, whatever their noise. */
const UNEVEN_LIFT = 0.2;

function logRatios(sales: Float64Array, { index, status }: Level): Float64Array {
  const logs = new Float64Array(sales.length);
  for (let t = 0; t < logs.length; t++)
    logs[t] = sales[t] > 0 && status[t] === KNOWN ? Math.log(sales[t] / index[t]) : NaN;
  return logs;
}

/** Robust, so that the odd figures do not hide themselves. */
function noiseOf(logs: Float64Array, { history, cycle }: Level): number {
  const changes = logs.slice(cycle, history);
  for (let t = 0; t < changes.length; t++) changes[t] = Math.abs(changes[t] - logs[t]);
  return median(knownValues(changes)) / MEDIAN_SIZE / Math.SQRT2;
}

/** A zero is a closure, unless sales are sparse and the run of zeros is no longer than chance would make it. */
function statusOf(sales: Float64Array, sparse: boolean, history: number): Uint8Array {
  const status = new Uint8Array(sales.length);
  const opened = Math.max(
    0,
    sales.findIndex((value) => value > 0),
  );
  const past = knownValues(sales.subarray(opened, history));
  const zeros = (): number => (past.filter((value) => value <= 0).length + 2) / (past.length + 4);
  const longest = sparse ? Math.log(1e-7) / Math.log(zeros()) : 0;
  for (let t = 0; t < sales.length; t++) {
    if (Number.isNaN(sales[t])) status[t] = UNKNOWN;
    let end = t;
    while (sales[end] <= 0) end++;
    if (end - t > longest) status.fill(SHUT, t, end);
    t = Math.max(t, end - 1);
  }
  return status;
}

/**
 * Brief collapses are outages, wherever they are. Spikes stay, since a tested region's may be the effect, and its past must
 * show how usual they are. The exception is a control's during the test, if its past has nothing like it.
 */
function markOdd(
  status: Uint8Array,
  logs: Float64Array,
  noise: number,
  { history, cycle }: Level,
  isTested: boolean,
): void {
  const limit = Math.max(Math.log(ODD_RATIO), ODD_NOISE * noise);
  const end = isTested ? history : logs.length;
  const past = knownValues(logs.subarray(0, history));
  const { least, greatest } = extentOf(logs);
  // Most regions never stray so far.
  if (greatest - least < limit) return;
  const centre = median(past);
  function gapAt(t: number): number {
    if (!(Math.abs(logs[t] - centre) > limit / 2)) return 0;
    const last = t < end ? t : t - cycle * Math.ceil((t + 1 - end) / cycle);
    const near = [-3, -2, -1, 0, 1, 2, 3].map((k) => last + k * cycle).filter((s) => s >= 0 && s < end);
    return logs[t] - median(near.map((s) => logs[s]).filter((value) => !Number.isNaN(value)));
  }
  const gaps = logs.map((_, t) => gapAt(t));
  const highest = Math.max(limit, 2 * (extentOf(past).greatest - centre));
  const during = gaps.subarray(end);
  // A collapse that lasts may be what going dark does.
  const lasts = during.filter((gap) => gap < -limit).length > during.length / 4;
  gaps.forEach((gap, t) => {
    if (gap < -limit && (t < end || !lasts)) status[t] = SHUT;
    if (gap > highest && t < end) status[t] = UNKNOWN;
  });
}

function areSmallCounts(sales: Float64Array): boolean {
  let sold = 0;
  let small = 0;
  for (let t = 0; t < sales.length; t++) {
    if (!(sales[t] > 0)) continue;
    if (!Number.isInteger(sales[t])) return false;
    sold++;
    if (sales[t] <= 3) small++;
  }
  return small > sold / 50;
}

export type Reported = Pick<Series, 'sales' | 'sparse' | 'status'>;

/** `absent` are the periods with no row, in a file that never writes a zero. */
export function interpreted(
  row: Float64Array,
  absent: readonly number[],
  level: Level,
  { isTested, keepsOutliers }: { isTested: boolean; keepsOutliers: boolean },
): Reported {
  const logs = logRatios(row, level);
  const noise = noiseOf(logs, level);
  const sparse = areSmallCounts(row.subarray(0, level.history)) || !(noise < SPARSE_NOISE);
  const sales = row.slice();
  // Exports often have no row for a period in which nothing was sold.
  for (const t of sparse ? absent : []) sales[t] = 0;
  const status = statusOf(sales, sparse, level.history);
  if (!sparse && !keepsOutliers) markOdd(status, logs, noise, level, isTested);
  return { sales, sparse, status };
}

/** How far each region's step into the test is from the median one: in logs, and in its own noise. */
function stepsOf(
  members: readonly Series[],
  { index, status, history }: Level,
  counted: number,
): { gaps: number[]; scores: number[] } {
  const span = counted - history;
  const from = Math.max(0, history - Math.max(span, 8));
  const ratios = members.map(({ sales, size }) => {
    const own = new Float64Array(sales.length);
    for (let t = 0; t < own.length; t++) own[t] = status[t] === KNOWN ? sales[t] / size / index[t] : NaN;
    return own;
  });
  const level = (values: Float64Array, start: number, end: number): number =>
    0.01 + Math.max(0, mean(knownValues(values.subarray(start, end))));
  const steps = ratios.map((own) => Math.log(level(own, history, counted) / level(own, from, history)));
  const centre = median(steps);
  const gaps = steps.map((step) => Math.abs(step - centre));
  const scores = gaps.map(
    (gap, i) => gap / Math.sqrt(semivariance(ratios[i], 1, history) * (1 / span + 1 / (history - from))),
  );
  return { gaps, scores };
}

/** Those whose level stepped during the test, far more than their fellows' did and than their own noise allows. */
export function upheavals(
  controls: readonly Series[],
  tested: readonly Series[],
  level: Level,
  counted: number,
): Record<'controls' | 'tested', number[]> {
  if (controls.length < 5 || counted <= level.history) return { controls: [], tested: [] };
  const others = stepsOf(controls, level, counted);
  const [far, noisy] = [median(others.gaps), Math.max(MEDIAN_SIZE, median(others.scores))].map(
    (usual) => (UPHEAVAL * usual) / MEDIAN_SIZE,
  );
  const beyond = (members: readonly Series[], { gaps, scores }: typeof others, least: number): number[] =>
    members.filter((_, i) => gaps[i] > least && scores[i] > noisy).map(({ region }) => region);
  const own = stepsOf(tested, level, counted);
  return {
    controls: beyond(controls, others, far),
    tested: tested.length < 3 ? [] : beyond(tested, own, Math.max(far, UNEVEN_LIFT, UPHEAVAL * median(own.gaps))),
  };
}
