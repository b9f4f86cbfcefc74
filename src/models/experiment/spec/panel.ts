// From sales as they were reported to a panel with no holes: what a zero or a gap means, and which regions can be compared.
import { knownValues } from '../../../common/arrays';
import { sum } from '../../../numerics/statistics';
import { KNOWN, SHUT, UNKNOWN, type Panel, type Series } from '../model/problem';
import { interpreted, upheavals, type Level, type Reported } from './odd-figures';
import type { Sales } from './read-sales';

/** Older periods add time, and say little of how regions move together now. */
const MOST_HISTORY = 800;
/** A control must have this share of the periods before the test, and of those in it. */
const LEAST_KNOWN = 0.7;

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
  /** Tested regions with an upheaval that the other tested ones lack. */
  readonly uneven: readonly number[];
}

/** The first period by which most tested regions and most controls have begun to sell. */
function firstPeriod({ sales }: Sales, { tested, controls, start }: Request): number {
  const begun = (regions: readonly number[], share: number): number => {
    const firsts = regions.map((region) => sales[region].findIndex((value) => value > 0));
    const sorted = firsts.filter((t) => t >= 0 && t < start).sort((a, b) => a - b);
    return sorted.at(Math.ceil(share * sorted.length) - 1) ?? 0;
  };
  return Math.max(start - MOST_HISTORY, begun(tested, 0.9), begun(controls, 0.5));
}

/** Of sales that are NaN where they do not count. */
function sizeOf(sales: Float64Array, { index, status, history }: Level): number {
  let sold = 0;
  let usual = 0;
  for (let t = 0; t < history; t++) {
    if (status[t] !== KNOWN || Number.isNaN(sales[t])) continue;
    sold += sales[t];
    usual += index[t];
  }
  return sold / usual;
}

function addKnown(totals: Float64Array, weights: Float64Array, row: Float64Array, root: number): void {
  for (let t = 0; t < row.length; t++) {
    if (Number.isNaN(row[t])) continue;
    totals[t] += row[t] / root;
    weights[t] += root;
  }
}

function knownOf({ sales, status }: Reported): Float64Array {
  const known = sales.slice();
  for (let t = 0; t < known.length; t++) if (status[t] !== KNOWN) known[t] = NaN;
  return known;
}

/** The level that the rows share, going by those that are known in each period. Larger regions weigh more. */
function indexOf(rows: readonly Float64Array[], history: number, cycle: number): Level {
  const length = rows.at(0)?.length ?? 0;
  const level = { history, cycle, index: new Float64Array(length).fill(1), status: new Uint8Array(length) };
  const { index, status } = level;
  for (let round = 0; round < 2; round++) {
    const totals = new Float64Array(length);
    const weights = new Float64Array(length);
    let whole = 0;
    for (const row of rows) {
      const root = Math.sqrt(sizeOf(row, level));
      if (!(root > 0)) continue;
      whole += root;
      addKnown(totals, weights, row, root);
    }
    for (let t = 0; t < length; t++) {
      status[t] = !(weights[t] > 0.3 * whole) ? UNKNOWN : totals[t] > 0 ? KNOWN : SHUT;
      index[t] = status[t] === KNOWN ? totals[t] / weights[t] : NaN;
    }
  }
  return { ...level, index: index.map((value, t) => value || nearby(index, t, cycle, length) || 1) };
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

/** A tested region's holes are filled from before the test, so that no lift gets into them. */
function seriesOf(region: number, reported: Reported, level: Level, isTested: boolean): Series {
  const { index, history, cycle } = level;
  const { sales, sparse, status } = reported;
  const known = knownOf(reported);
  const size = sizeOf(known, level);
  if (!status.includes(UNKNOWN) && !status.includes(SHUT)) return { region, size, sparse, status, sales };
  const ratios = known.map((value, t) => (level.status[t] === KNOWN ? value / index[t] : NaN));
  const likely = (t: number): number => nearby(ratios, t, cycle, isTested ? history : sales.length) * index[t] || 0;
  const usable = size > 0 && (isTested || knownValues(ratios).length > sales.length / 4);
  const filled = usable ? sales.map((value, t) => (status[t] === KNOWN ? value : likely(t))) : sales;
  return { region, size, sparse, status, sales: filled };
}

export function panelOf(data: Sales, request: Request): Built {
  const { start, end } = request;
  const first = firstPeriod(data, request);
  const [history, counted] = [start - first, request.counted - first];
  const rowOf = (region: number): Float64Array => data.sales[region].slice(first, end);
  const rough = indexOf(request.controls.map(rowOf), history, data.cycle);
  const reported = new Map(
    [...request.tested, ...request.controls].map((region): [number, Reported] => {
      const absent = data.absent[region].filter((t) => t >= first && t < end).map((t) => t - first);
      const reading = { isTested: request.tested.includes(region), keepsOutliers: data.keepsOutliers };
      return [region, interpreted(rowOf(region), absent, rough, reading)];
    }),
  );
  const own = (region: number): Reported => reported.get(region) as Reported;
  const hasMost = (region: number, from: number, to: number): boolean => {
    const { status } = own(region);
    let open = 0;
    let known = 0;
    for (let t = from; t < to; t++) {
      if (rough.status[t] !== KNOWN) continue;
      open++;
      if (status[t] === KNOWN) known++;
    }
    return known >= LEAST_KNOWN * open;
  };
  const sells = (region: number): boolean => sum(knownValues(own(region).sales.subarray(0, history))) > 0;
  const whole = request.controls.filter(
    (one) => sells(one) && hasMost(one, 0, history) && hasMost(one, history, counted),
  );

  function build(regions: readonly number[]): { level: Level; controls: Series[] } {
    const rows = regions.map(own).map(knownOf);
    const level = regions.length > 0 ? indexOf(rows, history, data.cycle) : rough;
    // Closures were taken out of the rows, so a day on which most were shut looks unknown.
    level.status.forEach((state, t) => {
      const shut = state !== KNOWN && 2 * regions.filter((region) => own(region).sales[t] <= 0).length > regions.length;
      if (shut) level.status[t] = SHUT;
    });
    const controls = regions
      .map((region) => seriesOf(region, own(region), level, false))
      .filter(({ size }) => size > 0);
    return { level, controls: controls.sort((a, b) => b.size - a.size) };
  }
  const all = build(whole);
  const testedIn = (level: Level): Series[] =>
    request.tested.map((region) => seriesOf(region, own(region), level, true));
  const { controls: upset, tested: uneven } = upheavals(all.controls, testedIn(all.level), all.level, counted);
  const { level, controls } = upset.length > 0 ? build(whole.filter((region) => !upset.includes(region))) : all;
  const panel = {
    ...level,
    labels: Array.from({ length: end - first }, (_, t) => data.calendar.labelOf(first + t)),
    perYear: data.calendar.perYear,
    tested: testedIn(level),
    controls,
  };
  const kept = new Set(all.controls.map(({ region }) => region));
  return { panel, first, patchy: request.controls.filter((region) => !kept.has(region)), upset, uneven };
}
