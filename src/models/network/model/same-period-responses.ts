// How one category's sales move over time when another's price or promotions do, by the same-period regressions.
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { tQuantile } from '../../../numerics/distributions';
import { sum } from '../../../numerics/statistics';
import { BLOCKS, type DealModel, slotOf } from './deal-model';
import type { SamePeriodEffect } from './links';
import { leversOf, SALES, type StorePanel, type Variable } from './panel';
import { AFTER } from './shelf/records';

type Regressions = Pick<DealModel, 'lags' | 'terms'>;

interface LeverChange {
  readonly category: number;
  /** For each lever, on the scale of the regressions. */
  readonly steps: readonly number[];
  readonly periods: number;
}

/** The estimates as they are, and then moved by each block of periods' influence. */
export const PERTURBATIONS = [undefined, ...Array(BLOCKS).keys()];

/** The change in one category's modelled sales in each period. */
export function pathOf({ terms, lags }: Regressions, move: LeverChange, to: number, block?: number): number[] {
  const width = slotOf(lags, move.steps.length, 0);
  const first = move.category * (1 + BLOCKS) * width;
  const term = (slot: number): number =>
    terms[to][first + slot] + (block === undefined ? 0 : terms[to][first + (1 + block) * width + slot]);
  const impulses = Array.from({ length: lags + 1 }, (_, lag) =>
    sum(move.steps.map((step, lever) => step * term(slotOf(lags, lever, lag)))),
  );
  const path: number[] = [];
  for (let t = 0; t < move.periods + AFTER; t++) {
    let change = 0;
    for (let lag = 0; lag <= Math.min(t, lags); lag++)
      change += (t - lag < move.periods ? impulses[lag] : 0) + (lag > 0 ? term(lag - 1) * path[t - lag] : 0);
    path.push(change);
  }
  return path;
}

/** The critical value of a 90% interval. */
export const tCritical = (degrees: number): number => tQuantile(0.95, Math.min(degrees, BLOCKS - 1));

/** From a figure in each of the `PERTURBATIONS`. The blocks' shifts are added in squares, so it holds for any sum too. */
export function intervalOf(
  [estimate, ...moved]: readonly number[],
  critical: number,
  shown: (value: number) => number = Number,
): Interval {
  const half = critical * Math.sqrt(sum(moved.map((value) => (value - estimate) ** 2)));
  return { estimate: shown(estimate), lower: shown(estimate - half), upper: shown(estimate + half) };
}

const stepUp = ({ logged, rise }: Variable): number => (logged ? Math.log1p(0.1) : rise);

/** After one period of a price 10% higher, or of a promotion's usual rise. */
export function pathAfterRise(
  panel: StorePanel,
  regressions: Regressions,
  { variable, from, to, degrees }: SamePeriodEffect,
): Interval[] {
  const steps = leversOf(panel).map((lever) => (lever === variable ? stepUp(panel.variables[lever]) : 0));
  const paths = PERTURBATIONS.map((block) => pathOf(regressions, { category: from, steps, periods: 1 }, to, block));
  const [critical, shown] = [tCritical(degrees), panel.variables[SALES].logged ? Math.expm1 : Number];
  return paths[0].map((_, t) =>
    intervalOf(
      paths.map((path) => path[t]),
      critical,
      shown,
    ),
  );
}
