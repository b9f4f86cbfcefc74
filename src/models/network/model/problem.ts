// What `prepare` hands to the fit.
import type { Assortment, Deal } from './deal-model';
import type { NetworkModel } from './sample';

export interface UnitRoot {
  /** The median over the stores tested. NaN where none could be. */
  readonly statistic: number;
  /** The 5% critical value. */
  readonly critical: number;
  readonly differenced: boolean;
}

export interface NetworkProblem {
  readonly model: NetworkModel;
  /** By variable and category, where the tests were run. */
  readonly unitRoots?: readonly (readonly UnitRoot[])[];
  readonly assortment?: Assortment;
  readonly deals: readonly Deal[];
  readonly bootstrap: number;
  readonly bands: 'corrected' | 'percentile';
  readonly falseLinks: number;
  readonly holdout: number;
}
