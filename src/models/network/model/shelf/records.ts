// The data that deals are worked out from, in their own units. An array runs through each store's periods in turn.

/** A dip is followed for this many periods after a deal. */
export const AFTER = 8;

/** NaN marks a missing value. */
export interface ItemRecords {
  readonly sales: Float64Array;
  readonly price?: Float64Array;
  readonly regularPrice?: Float64Array;
  readonly promotions: readonly Float64Array[];
  readonly cost?: Float64Array;
  readonly funding?: Float64Array;
  readonly supplierCost?: Float64Array;
  /** By store: whether it has rows after the last sales, which are its plan. */
  readonly planned: readonly boolean[];
}

export interface Records {
  readonly stores: number;
  /** The periods' names: the past, those to come, and `AFTER` more. A long gap is cut short. */
  readonly labels: readonly string[];
  /** Each of those periods' number on the calendar. */
  readonly periods: Float64Array;
  /** How many of them are past, and how many after that have a plan in the data. */
  readonly past: number;
  readonly planned: number;
  /** The periods in a year. */
  readonly year: number;
  readonly items: readonly ItemRecords[];
  readonly controls: readonly Float64Array[];
  /** Waves along one store's periods. */
  readonly season: readonly Float64Array[];
}

/** What counts as a deal, and what running one costs. */
export interface DealTerms {
  /** As a fraction of the regular price. */
  readonly smallestCut: number;
  /** A cut that lasts longer is a new regular price. */
  readonly longest: number;
  /** For each deal, over all stores. */
  readonly fixedCost: number;
  /** For each promotion, in each period that it runs in all stores. */
  readonly supportCosts: readonly number[];
}
