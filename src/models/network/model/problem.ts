// What `prepare` hands to the fit.
import type { Assortment, Deal } from './deal-model';
import type { NetworkModel } from './sample';
import type { DealTerms, Records } from './shelf/records';

export interface UnitRoot {
  /** The median over the stores tested. NaN where none could be. */
  readonly statistic: number;
  /** The 5% critical value. */
  readonly critical: number;
  readonly differenced: boolean;
}

/** What the spec asks of a calendar. What it leaves out is bounded by the past. */
export interface CalendarRequest {
  readonly periods: number;
  readonly categories: readonly number[];
  /** The most for each category. */
  readonly deals?: number;
  readonly length?: { readonly from: number; readonly to: number };
  readonly gap: number;
  readonly depths?: readonly number[];
  readonly budget?: number;
  readonly atOnce?: number;
  /** Groups of which only one may be on deal at a time. */
  readonly apart: readonly (readonly number[])[];
  /** Whether the spec says what promotions cost. */
  readonly pricesSupport: boolean;
}

export interface PromotionsProblem {
  readonly assortment: Assortment;
  readonly records: Records;
  readonly terms: DealTerms;
  /** Each promotion's column. */
  readonly supports: readonly string[];
  readonly deals: readonly Deal[];
  /** How many periods are forecast. */
  readonly outlook: number;
  readonly calendar?: CalendarRequest;
  /** Whether the spec asks about promotions, so that the result opens with them. */
  readonly leads: boolean;
}

export interface NetworkProblem {
  readonly model: NetworkModel;
  /** By variable and category, where the tests were run. */
  readonly unitRoots?: readonly (readonly UnitRoot[])[];
  /** There is none without a price or a promotion, or where sales are not in logs. */
  readonly promotions?: PromotionsProblem;
  readonly bootstrap: number;
  /** Whether the resampling may stop short of that, once the bands have settled. */
  readonly untilSettled: boolean;
  readonly bands: 'corrected' | 'percentile';
  readonly falseLinks: number;
  readonly holdout: number;
}
