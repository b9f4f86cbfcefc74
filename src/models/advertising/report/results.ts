import type { Interval } from '../../../inference/mcmc/diagnostics';
import type { Naming } from '../../../report/naming';
import type { Campaign } from '../model/campaign';
import type { Budget, Planned } from '../decide/budgets';
import type { Saved } from '../decide/saved';
import type { ComparedModel } from '../estimate/compare';
import type { Counterfactual } from '../estimate/counterfactuals';
import type { Evidence } from '../estimate/evidence';
import type { Sample } from '../estimate/sampler';
import type { Model } from '../model/model';
import type { Words } from './wording';

export interface Holdout {
  readonly first: number;
  readonly forecasts: readonly Interval[];
}

/** All that a report is written from. */
export interface Results {
  readonly seed: number;
  /** With the reader's labels. The model's own has the spec's, which name the parameters. */
  readonly campaign: Campaign;
  readonly naming: Naming;
  readonly words: Words;
  readonly model: Model;
  readonly run: Sample;
  readonly counterfactuals: readonly Counterfactual[];
  /** The mean of each of an outcome's parts in each period, in the user's units. */
  readonly paths: readonly Float64Array[];
  /** The same for each theme's losses, by region, theme and period. Empty for one market. */
  readonly regionalPaths: Float64Array;
  readonly evidence: Evidence;
  /** Absent if no theme has a cost. */
  readonly allocation?: Budget;
  readonly plan?: Planned;
  /** Each has forecasts from its `first` period on. The latest comes first. */
  readonly holdouts?: readonly Holdout[];
  readonly otherBaseline?: readonly Interval[];
  readonly comparison?: readonly ComparedModel[];
  readonly saved: Saved;
}
