// Signs of a test in a file: a flag that goes on in some regions, or spend that jumps or stops in some.
import { mean, median, sum } from '../../../numerics/statistics';
import { FEWEST_BEFORE } from '../model/problem';

/** By region, and then by period. */
export type Grid = readonly Float64Array[];

export interface Sign {
  readonly regions: readonly number[];
  /** Its first and last periods. */
  readonly first: number;
  readonly last: number;
}

const wayOf = (spent: number, expected: number): number =>
  spent > 1.4 * expected ? 1 : spent < 0.5 * expected ? -1 : 0;
const isOn = (value: number): boolean => value > 0;

/** Regions whose flag is on over one and the same stretch, and off before it. */
export function flagged(flags: Grid): Sign | undefined {
  const regions = [...flags.keys()].filter((region) => flags[region].some(isOn));
  if (regions.length === 0 || regions.length === flags.length) return undefined;
  const first = Math.min(...regions.map((region) => flags[region].findIndex(isOn)));
  const last = Math.max(...regions.map((region) => flags[region].findLastIndex(isOn)));
  const steady = regions.every((region) => !flags[region].subarray(first, last + 1).includes(0));
  return steady && first >= FEWEST_BEFORE ? { regions, first, last } : undefined;
}

/** The longest stretch in which some regions' share of spend is far from their usual one, the same way throughout. */
export function shifted(spend: Grid): Sign | undefined {
  const totals = spend[0].map((_, t) => sum(spend.map((row) => row[t] || 0)));
  const early = Math.max(FEWEST_BEFORE, Math.floor(totals.length / 3));
  const usual = spend.map((row) => mean(row.subarray(0, early).map((spent) => spent || 0)));
  const spending = [...usual.keys()].filter((region) => usual[region] > 0);
  const levels = Array.from(totals, (_, t) => spending.map((region) => (spend[region][t] || 0) / usual[region]));
  // The typical region's level, or the higher one where half have gone dark.
  const common = levels.map((all) => (all.length > 0 ? median(all.some(isOn) ? all.filter(isOn) : all) : 0));
  const runs = spend.map((row, region) => {
    const expected = common.map((level) => level * usual[region]);
    const ways = row.map((spent, t) => (Number.isNaN(spent) ? NaN : wayOf(spent, expected[t])));
    let [best, first] = [{ region, first: 0, last: -1, way: 0 }, 0];
    for (let t = 0; t < ways.length; t++) {
      if (Number.isNaN(ways[t])) ways[t] = ways[t - 1] || 0;
      if (ways[t] !== ways[t - 1]) first = t;
      if (ways[t] !== 0 && t - first > best.last - best.first) best = { region, first, last: t, way: ways[t] };
    }
    const elsewhere = ways.filter(Boolean).length - (best.last - best.first + 1);
    return best.last - best.first >= 2 && best.first >= FEWEST_BEFORE && elsewhere <= ways.length / 10 ? [best] : [];
  });
  const found = runs.flat();
  if (found.length === 0) return undefined;
  const [first, last] = (['first', 'last'] as const).map((end) => Math.round(median(found.map((run) => run[end]))));
  const within = found.filter((run) => run.first >= first - 2 && run.last <= last + 2);
  const agreed = within.length >= 0.7 * found.length && within.every(({ way }) => way === within[0].way);
  if (!agreed) return undefined;
  // A small region may spend on few of the days.
  const level = sum(common.slice(first, last + 1));
  const regions = [...spend.keys()].filter((region) => {
    const spent = sum(spend[region].subarray(first, last + 1).map((value) => value || 0));
    return wayOf(spent, level * usual[region]) === within[0].way;
  });
  return regions.length > 0 && regions.length < spend.length ? { regions, first, last } : undefined;
}
