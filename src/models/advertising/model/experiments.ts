// A lift test as the response sees it: two versions of the past, and how much of the difference between them was measured.
import { sum } from '../../../numerics/statistics';
import type { Campaign, Experiment } from './campaign';
import { byTheme, type Schedule, shapeOf } from './schedule';

export interface Contrast {
  /** By region, theme and period. */
  readonly exposures: readonly [tested: Float64Array, untested: Float64Array];
  readonly portion: number;
}

export function contrastOf({ themes, regions }: Campaign, schedule: Schedule, experiment: Experiment): Contrast {
  const { theme, tested, withheld, from, to } = experiment;
  const { periods, columns, regions: count } = shapeOf(schedule);
  const where = typeof experiment.regions === 'object' ? experiment.regions : [...Array(count).keys()];
  const cells = where.flatMap((g) =>
    Array.from({ length: to - from }, (_, k) => (g * columns + theme) * periods + from + k),
  );
  const actual = byTheme(schedule, schedule.exposure);
  const other = actual.slice();
  if (withheld === undefined) {
    for (const cell of cells) other[cell] *= 1 - tested;
    return { exposures: [actual, other], portion: 1 };
  }
  const extra = withheld / themes[theme].typical / (to - from) / sum(where.map((g) => regions?.heads[g] ?? 1));
  for (const cell of cells) other[cell] += extra;
  if (experiment.regions !== 'unknown') return { exposures: [other, actual], portion: 1 };
  // A part of the market that goes dark loses all of the effect there, and not the last few percent of it everywhere.
  const portion = (extra * cells.length) / sum(cells.map((cell) => other[cell]));
  for (const cell of cells) actual[cell] = 0;
  return { exposures: [other, actual], portion };
}
