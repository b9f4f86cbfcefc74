// What a blank in the spend column means: no spend, or a figure that has not come in.
import { knownValues } from '../../../common/arrays';
import { mean } from '../../../numerics/statistics';
import { SHUT, UNKNOWN, type Panel, type Series } from '../model/problem';

/** A region with this many gaps in its spend has days without any as a habit. */
const HABIT = 3;

type Run = readonly [from: number, to: number];

/** The stretches of consecutive places that pass the test. */
export function runsOf(length: number, test: (t: number) => boolean): Run[] {
  const runs: [number, number][] = [];
  for (let t = 0; t < length; t++) {
    if (!test(t)) continue;
    const last = runs.at(-1);
    if (last?.[1] === t) last[1]++;
    else runs.push([t, t + 1]);
  }
  return runs;
}

/** A region's spend with its blanks in the test taken as none, and as not yet reported. They differ only where both are likely. */
export interface Readings {
  readonly none: Float64Array;
  readonly late: Float64Array;
}

/** `rows` are each region's spend over the panel's periods. */
export function readingsOf(
  rows: ReadonlyMap<Series, Float64Array>,
  { history, status }: Panel,
  periods: number,
): Map<Series, Readings> {
  const end = history + periods;
  const all = [...rows.values()];
  const writesZero = all.some((row) => row.includes(0));
  const lastWritten = Math.max(...all.map((row) => row.findLastIndex((spent) => !Number.isNaN(spent))));

  function read(one: Series, row: Float64Array): Readings {
    const isShut = (t: number): boolean => one.status[t] === SHUT || status[t] === SHUT;
    const isLost = (t: number): boolean => Number.isNaN(row[t]) && one.status[t] === UNKNOWN && !isShut(t);
    const isBlank = (t: number): boolean => Number.isNaN(row[t]) && !isLost(t) && !isShut(t);
    const known = row.map((spent, t) => (isLost(t) ? NaN : spent || 0));
    const doubtful = known.slice();
    const gaps = runsOf(row.length, isBlank);
    const inner = gaps.filter(([from, to]) => from > 0 && to < row.length).map(([from, to]) => to - from);
    const habitual = writesZero ? 0 : 2 * (inner.sort((a, b) => b - a).at(HABIT - 1) ?? 0);
    const spentBefore = known.subarray(0, history).some((spent) => spent > 0);
    for (const [from, to] of gaps) {
      // A file that writes its zeros has only skipped a lone blank.
      if (writesZero && to - from === 1 && row[from - 1] > 0 && row[to] > 0)
        known[from] = doubtful[from] = row[from - 1];
      // Blanks all through the test are the test. So are those around a new campaign, unless the whole column stops.
      const isWhole = from <= history && to >= end;
      const isAround = !spentBefore && (from === 0 || (to === row.length && from <= lastWritten));
      if (!isWhole && !isAround && to - from > habitual && known[from] === 0)
        doubtful.fill(NaN, Math.max(from, history), Math.min(to, end));
    }
    return { none: filled(known), late: filled(doubtful) };
  }

  /** Sales with no row are counted as usual ones, so their spend must be too. */
  function filled(row: Float64Array): Float64Array {
    for (const part of [row.subarray(0, history), row.subarray(history, end), row.subarray(end)]) {
      const usual = mean(knownValues(part)) || 0;
      for (let t = 0; t < part.length; t++) if (Number.isNaN(part[t])) part[t] = usual;
    }
    return row;
  }
  return new Map([...rows].map(([one, row]) => [one, read(one, row)]));
}
