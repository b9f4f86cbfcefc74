// From sales as they were reported to a panel with no holes: what a zero or a gap means, and which regions can be compared.
import { knownValues } from '../../../common/arrays';
import { mean, median, sum } from '../../../numerics/statistics';
import { semivariance, SPARSE_NOISE } from '../model/deviations';
import { KNOWN, SHUT, UNKNOWN, type Panel, type Series } from '../model/problem';
import type { Sales } from './read-sales';

/** Older periods add time, and say little of how regions move together now. */
const MOST_HISTORY = 800;
/** A control must have this share of the periods before the test, and of those in it. */
const LEAST_KNOWN = 0.7;
/** In robust standard deviations among the controls: a step this far out is an event of the region's own. */
const UPHEAVAL = 7;

export interface Request {
  readonly tested: readonly number[];
  readonly controls: readonly number[];
  /** The test's first period, the one after the last that is counted, and the one after the last that is shown. */
  readonly start: number;
  readonly counted: number;
  readonly end: number;
}

export interface Built {
  readonly panel: Panel;
  /** The panel's first period. */
  readonly first: number;
  /** Controls that were left out for too few sales, and for an upheaval during the test. */
  readonly patchy: readonly number[];
  readonly upset: readonly number[];
}

type Frame = Pick<Panel, 'history' | 'cycle' | 'index' | 'status'>;

/** The first period by which most tested regions and most controls have begun to sell. */
function firstPeriod({ sales }: Sales, { tested, controls, start }: Request): number {
  const begun = (regions: readonly number[], share: number): number => {
    const firsts = regions.map((region) => sales[region].findIndex((value) => value > 0));
    const sorted = firsts.filter((t) => t >= 0 && t < start).sort((a, b) => a - b);
    return sorted.at(Math.ceil(share * sorted.length) - 1) ?? 0;
  };
  return Math.max(start - MOST_HISTORY, begun(tested, 0.9), begun(controls, 0.5));
}

function sizeOf(sales: Float64Array, counts: (t: number) => boolean, { index, status, history }: Frame): number {
  let [sold, level] = [0, 0];
  for (let t = 0; t < history; t++) {
    if (status[t] !== KNOWN || !counts(t)) continue;
    sold += sales[t];
    level += index[t];
  }
  return sold / level;
}

/** The level that the rows share, going by those that are known in each period. Larger regions weigh more. */
function indexOf(rows: readonly Float64Array[], history: number, cycle: number): Frame {
  const length = rows.at(0)?.length ?? 0;
  const frame = { history, cycle, index: new Float64Array(length).fill(1), status: new Uint8Array(length) };
  const { index, status } = frame;
  for (let round = 0; round < 2; round++) {
    const [totals, weights] = [new Float64Array(length), new Float64Array(length)];
    let whole = 0;
    for (const row of rows) {
      const root = Math.sqrt(sizeOf(row, (t) => !Number.isNaN(row[t]), frame));
      if (!(root > 0)) continue;
      whole += root;
      for (let t = 0; t < length; t++) {
        if (Number.isNaN(row[t])) continue;
        totals[t] += row[t] / root;
        weights[t] += root;
      }
    }
    for (let t = 0; t < length; t++) {
      status[t] = !(weights[t] > 0.3 * whole) ? UNKNOWN : totals[t] > 0 ? KNOWN : SHUT;
      index[t] = status[t] === KNOWN ? totals[t] / weights[t] : NaN;
    }
  }
  return { ...frame, index: index.map((level, t) => level || nearby(index, t, cycle, length) || 1) };
}

/** The mean of the nearest few known values before `end`: on the same weekday, if there are any. */
function nearby(values: Float64Array, t: number, stride: number, end: number): number {
  let [total, count] = [0, 0];
  for (let step = stride; count < 4 && (t - step >= 0 || t + step < end); step += stride) {
    for (let s = t - step; s <= t + step; s += 2 * step) {
      if (s < 0 || s >= end || Number.isNaN(values[s])) continue;
      total += values[s];
      count++;
    }
  }
  return count > 0 || stride === 1 ? total / count : nearby(values, t, 1, end);
}

/** Whether a zero is a likely figure: sales are small counts, or very uneven. */
function isSparse(sales: Float64Array, { index, status, history, cycle }: Frame): boolean {
  const ratios = new Float64Array(history);
  let [least, whole] = [Infinity, true];
  for (let t = 0; t < history; t++) {
    ratios[t] = sales[t] > 0 && status[t] === KNOWN ? Math.log(sales[t] / index[t]) : NaN;
    if (sales[t] > 0) [least, whole] = [Math.min(least, sales[t]), whole && Number.isInteger(sales[t])];
  }
  const noise = Math.sqrt(semivariance(ratios, cycle, history));
  return !(noise < SPARSE_NOISE) || (whole && least <= 3);
}

/** A zero is a closure, unless sales are sparse and the run of zeros is no longer than chance would make it. */
function statusOf(sales: Float64Array, sparse: boolean, history: number): Uint8Array {
  const status = new Uint8Array(sales.length);
  const opened = Math.max(
    0,
    sales.findIndex((value) => value > 0),
  );
  const past = knownValues(sales.subarray(opened, history));
  const zeros = (past.filter((value) => value <= 0).length + 2) / (past.length + 4);
  const longest = sparse ? Math.log(1e-7) / Math.log(zeros) : 0;
  for (let t = 0; t < sales.length; t++) {
    if (Number.isNaN(sales[t])) status[t] = UNKNOWN;
    let end = t;
    while (sales[end] <= 0) end++;
    if (end - t > longest) status.fill(SHUT, t, end);
    t = Math.max(t, end - 1);
  }
  return status;
}

/** A tested region's holes are filled from before the test, so that no lift gets into them. */
function seriesOf(region: number, reported: Reported, frame: Frame, isTested: boolean): Series {
  const { index, history, cycle } = frame;
  const { sales, sparse, status } = reported;
  const ratios = sales.map((value, t) => (status[t] === KNOWN && frame.status[t] === KNOWN ? value / index[t] : NaN));
  const size = sizeOf(sales, (t) => status[t] === KNOWN, frame);
  const likely = (t: number): number => nearby(ratios, t, cycle, isTested ? history : sales.length) * index[t] || 0;
  const usable = size > 0 && (isTested || knownValues(ratios).length > sales.length / 4);
  const filled = usable ? sales.map((value, t) => (status[t] === KNOWN ? value : likely(t))) : sales;
  return { region, size, sparse, status, sales: filled };
}

type Reported = Pick<Series, 'sales' | 'sparse' | 'status'>;

/** Controls whose level stepped during the test, far more than any other's did and than their own noise allows. */
function upheavals(controls: readonly Series[], { index, status, history }: Frame, counted: number): Series[] {
  if (controls.length < 5 || counted <= history) return [];
  const span = counted - history;
  const from = Math.max(0, history - Math.max(span, 8));
  const ratios = controls.map(({ sales, size }) =>
    sales.map((value, t) => (status[t] === KNOWN ? value / size / index[t] : NaN)),
  );
  const level = (values: Float64Array, start: number, end: number): number =>
    mean(knownValues(values.subarray(start, end)));
  const steps = ratios.map((own) =>
    Math.log((level(own, history, counted) + 0.01) / (level(own, from, history) + 0.01)),
  );
  const centre = median(steps);
  const gaps = steps.map((step) => Math.abs(step - centre));
  const scores = gaps.map(
    (gap, i) => gap / Math.sqrt(semivariance(ratios[i], 1, history) * (1 / span + 1 / (history - from))),
  );
  const [spread, usual] = [median(gaps) / 0.6745, Math.max(1, median(scores) / 0.6745)];
  return controls.filter((_, i) => gaps[i] > UPHEAVAL * spread && scores[i] > UPHEAVAL * usual);
}

export function panelOf(data: Sales, request: Request): Built {
  const { start, end } = request;
  const first = firstPeriod(data, request);
  const [history, counted] = [start - first, request.counted - first];
  const rowOf = (region: number): Float64Array => data.sales[region].slice(first, end);
  const rough = indexOf(request.controls.map(rowOf), history, data.cycle);
  const reported = new Map(
    [...request.tested, ...request.controls].map((region): [number, Reported] => {
      const sales = rowOf(region);
      const sparse = isSparse(sales, rough);
      // Exports often have no row for a period in which nothing was sold.
      for (const t of sparse ? data.absent[region] : []) if (t >= first && t < end) sales[t - first] = 0;
      return [region, { sales, sparse, status: statusOf(sales, sparse, history) }];
    }),
  );
  const own = (region: number): Reported => reported.get(region) as Reported;
  const hasMost = (region: number, from: number, to: number): boolean => {
    const open = rough.status.subarray(from, to);
    const known = open.filter((state, j) => state === KNOWN && own(region).status[from + j] === KNOWN);
    return known.length >= LEAST_KNOWN * open.filter((state) => state === KNOWN).length;
  };
  const sells = (region: number): boolean => sum(knownValues(own(region).sales.subarray(0, history))) > 0;
  const whole = request.controls.filter(
    (one) => sells(one) && hasMost(one, 0, history) && hasMost(one, history, counted),
  );

  function build(regions: readonly number[]): { frame: Frame; controls: Series[] } {
    const rows = regions
      .map(own)
      .map(({ sales, status }) => sales.map((value, t) => (status[t] === KNOWN ? value : NaN)));
    const frame = regions.length > 0 ? indexOf(rows, history, data.cycle) : rough;
    // Closures were taken out of the rows, so a day on which most were shut looks unknown.
    frame.status.forEach((state, t) => {
      const shut = state !== KNOWN && 2 * regions.filter((region) => own(region).sales[t] <= 0).length > regions.length;
      if (shut) frame.status[t] = SHUT;
    });
    const controls = regions
      .map((region) => seriesOf(region, own(region), frame, false))
      .filter(({ size }) => size > 0);
    return { frame, controls: controls.sort((a, b) => b.size - a.size) };
  }
  const all = build(whole);
  const upset = upheavals(all.controls, all.frame, counted).map(({ region }) => region);
  const { frame, controls } = upset.length > 0 ? build(whole.filter((region) => !upset.includes(region))) : all;
  const panel = {
    ...frame,
    labels: Array.from({ length: end - first }, (_, t) => data.calendar.labelOf(first + t)),
    perYear: data.calendar.perYear,
    tested: request.tested.map((region) => seriesOf(region, own(region), frame, true)),
    controls,
  };
  const kept = new Set(all.controls.map(({ region }) => region));
  return { panel, first, patchy: request.controls.filter((region) => !kept.has(region)), upset };
}
