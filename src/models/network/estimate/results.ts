// All that a fit finds, from which the report is written.
import type { Interval } from '../../../inference/mcmc/diagnostics';
import type { Naming } from '../../../report/naming';
import type { Promotions } from '../decide/promotions';
import type { CategoryPair, LaggedLink, SamePeriodEffect, StoreFit } from '../model/links';
import type { NetworkProblem } from '../model/problem';
import type { VarFit } from '../model/var';
import type { ByScope } from './bootstrap/bands';
import type { Curves } from './bootstrap/curves';
import type { SelectionCounts } from './bootstrap/stability';
import type { ResponseBand } from './bootstrap/tail-quantiles';
import type { Forecast } from './forecast';

/** One that most stores have is tested, and estimated anew without shrinkage. The others have NaN here. */
export interface TestedLink extends LaggedLink {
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
  readonly fdrThreshold: number;
}

export interface SamePeriod {
  /** `clear` marks the links of its network. Of those at least as certain as one, about `certainty` are real. */
  readonly effects: readonly (SamePeriodEffect & { readonly certainty: number; readonly clear: boolean })[];
  /** For each candidate link, the target's sales from the period of a rise onwards. */
  readonly paths: readonly { readonly link: CategoryPair; readonly path: readonly Interval[] }[];
  /** The share of each variable's links that may be chance. */
  readonly falseDiscoveryRate: number;
  readonly joint: boolean;
}

export interface NetworkResults extends NetworkProblem, Lagged {
  readonly naming: Naming;
  readonly samePeriod?: SamePeriod;
  /** The answers to `promotions`. */
  readonly deals?: Promotions;
  readonly curves: Curves;
  /** The average responses of the fits as they stand, for all of `pairsOf`. */
  readonly shrunken: Float32Array;
  readonly responses: ByScope<ResponseBand>;
  /** How many resamples the bands rest on. */
  readonly resamples: number;
  /** Whether the user stopped the resampling. */
  readonly stopped: boolean;
  readonly selections?: SelectionCounts & { readonly resamples: number };
  readonly forecasts: readonly Forecast[];
  /** Whether more is still to come. */
  readonly interim: boolean;
}
