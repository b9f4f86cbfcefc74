import type { Table } from '../../../report/table';
import { isOwn, type LaunchMarket, type MarketProblem, type MarketProduct, meanKnown } from '../model/market';
import type { MarketPosterior } from './chain';
import type { LaunchEffects } from './effects';
import type { ForecastAccuracy } from './side-fits/forecast';
import type { Placebo, PlaceboSide } from './side-fits/placebos';

/** All that a run found, from which the report is written. */
export interface MarketResults extends MarketProblem {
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
  /** The full model's, and then the benchmarks'. */
  readonly forecasts: readonly ForecastAccuracy[];
  readonly recoup: Table;
}

/** A product's mean sales in the two months or so before the launch, or else in all the time before it. */
export const sellingBefore = ({ launch, year }: LaunchMarket, { sales }: MarketProduct): number =>
  meanKnown(sales, launch - Math.max(3, Math.round(year / 6)), launch) || meanKnown(sales, 0, launch);

/** Draws of a sum over the counted products. */
function sumOver(
  { market, window }: MarketResults,
  term: (product: MarketProduct, change: number, base: number) => number,
): Float64Array {
  const { changes, bases, counted } = window;
  return changes[0].map((_, i) =>
    market.products.reduce(
      (total, product, j) => total + (counted[j] ? term(product, changes[j][i], bases[j][i]) : 0),
      0,
    ),
  );
}

/** The margin on the launch's sales, less that on the own brand's losses. */
export const netProfitOf = (analysis: MarketResults): Float64Array =>
  sumOver(analysis, ({ role, margin }, change) => (role === 'launch' || isOwn(role) ? margin * change : 0));

/** The own brand's loss, less the buyers who would have left anyway (van Heerde et al. 2010, §6). */
export const netCannibalizationOf = (analysis: MarketResults, leaving: number): Float64Array =>
  sumOver(analysis, ({ role }, change, base) =>
    isOwn(role) ? -change - Math.min(Math.max(0, -change), leaving * base) : 0,
  );
