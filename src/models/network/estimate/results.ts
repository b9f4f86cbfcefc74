// All that a fit finds, from which the report is written.
import type { Interval } from '../../../inference/mcmc/diagnostics';
import type { BandsPlan, ByScope } from './bootstrap/bands';
import type { Curves } from './bootstrap/curves';
import type { Deal, Outcome } from '../decide/deal';
import type { Market, Shelf } from '../decide/market';
import type { SameEffect } from './same-period/sales-model';
import type { Forecast } from './forecast';
import type { Link, Pair, StoreFit } from '../model/links';
import type { Model } from '../model/sample';
import type { Survivals } from './bootstrap/stability';
import type { Band } from './bootstrap/tails';
import type { UnitRoot } from '../spec/unit-roots';
import type { VarFit } from './var/estimate';

export interface Prepared {
  readonly model: Model;
  /** By variable and category, where the tests were run. */
  readonly unitRoots?: readonly (readonly UnitRoot[])[];
  readonly shelf?: Shelf;
  readonly deals: readonly Deal[];
  readonly bootstrap: number;
  readonly bands: BandsPlan['bands'];
  readonly falseLinks: number;
  readonly holdout: number;
}

/** One that most stores have is tested, and estimated anew without shrinkage. The others have NaN here. */
export interface TestedLink extends Link {
  readonly lower: number;
  readonly upper: number;
  readonly pValue: number;
  readonly edge: boolean;
}

export interface Lagged {
  /** One for each store, or one for all. */
  readonly fits: readonly VarFit[];
  readonly storeFits: readonly StoreFit[];
  readonly links: readonly TestedLink[];
  /** How many links there could be, and the p-value that one had to reach. */
  readonly possible: number;
  readonly passMark: number;
}

export interface SamePeriod {
  /** `clear` marks the links of its network. Of those at least as certain as one, about `certainty` are real. */
  readonly effects: readonly (SameEffect & { readonly certainty: number; readonly clear: boolean })[];
  /** For each candidate link, the target's sales from the period of a rise onwards. */
  readonly paths: readonly { readonly link: Pair; readonly path: readonly Interval[] }[];
  /** The share of each variable's links that may be chance. */
  readonly falseShare: number;
  readonly joint: boolean;
  /** The standard deal on each category, and the spec's own. */
  readonly deals?: {
    readonly market: Market;
    readonly standard: readonly Outcome[];
    readonly scenarios: readonly Outcome[];
  };
}

export interface Results extends Prepared, Lagged {
  readonly samePeriod?: SamePeriod;
  readonly curves: Curves;
  /** The average responses of the fits as they stand, for all of `pairsOf`. */
  readonly shrunken: Float32Array;
  readonly responses: ByScope<Band>;
  /** How many resamples the bands rest on. */
  readonly resamples: number;
  readonly survivals?: Survivals & { readonly resamples: number };
  readonly forecasts: readonly Forecast[];
  /** Whether more is still to come. */
  readonly interim: boolean;
}
