import { addScaled } from '../../../numerics/matrix';
import { sum } from '../../../numerics/statistics';
import type { Naming } from '../../../report/naming';
import type { Table } from '../../../report/table';
import { isOwn, type LaunchMarket, type MarketProblem, type MarketProduct, meanKnown } from '../model/market';
import type { MarketPosterior } from './posterior';
import type { LaunchEffects } from './effects';
import type { ForecastAccuracy } from './side-fits/forecast';
import type { Placebo, PlaceboSide } from './side-fits/placebos';

/** What the main fit and its placebos found. */
export interface MarketResults extends MarketProblem {
  readonly naming: Naming;
  readonly fit: MarketPosterior;
  /** Over the window, and over the closing stretch of the data. */
  readonly window: LaunchEffects;
  readonly late: LaunchEffects;
  /** By product: its change over the window by the prior alone. */
  readonly priors: readonly (Float64Array | undefined)[];
  /** Whether the data have narrowed that little. */
  readonly mostlyPrior: readonly boolean[];
  /** Whether each product's effect had arrived by then, and whether all the clear ones had. */
  readonly arrived: readonly boolean[];
  readonly settled: boolean;
  readonly placebo: {
    readonly length: number;
    readonly real: Placebo;
    readonly runs: readonly Placebo[];
    /** How many times as wide they make each side's interval. */
    readonly widening: Readonly<Record<PlaceboSide, number>>;
  };
}

/** The fits that test the model, which run while the rest of the report is written. */
export interface SideResults {
  /** The full model's, and then the benchmarks'. */
  readonly forecasts: readonly ForecastAccuracy[];
  readonly recoup: Table;
}

/** A product's mean sales in the two months or so before the launch, or else in all the time before it. */
export const sellingBefore = ({ launch, year }: LaunchMarket, { sales }: MarketProduct): number =>
  meanKnown(sales, launch - Math.max(3, Math.round(year / 6)), launch) || meanKnown(sales, 0, launch);

/** The margin on the launch's sales, less that on the own brand's losses. */
export function netProfitOf(
  { products }: LaunchMarket,
  { changes, counted }: Pick<LaunchEffects, 'changes' | 'counted'>,
): Float64Array {
  const profit = new Float64Array(changes[0].length);
  products.forEach(({ role, margin }, j) => {
    if (counted[j] && (role === 'launch' || isOwn(role))) addScaled(profit, margin, changes[j]);
  });
  return profit;
}

/** The own brand's loss, less the buyers who would have left anyway (van Heerde et al. 2010, §6). */
export function netCannibalizationOf({ market, window }: MarketResults, leaving: number): Float64Array {
  const { changes, bases, counted } = window;
  const own = [...changes.keys()].filter((j) => counted[j] && isOwn(market.products[j].role));
  return changes[0].map((_, i) =>
    sum(own.map((j) => -changes[j][i] - Math.min(Math.max(0, -changes[j][i]), leaving * bases[j][i]))),
  );
}
