// All that a run found, from which the report is written.
import type { Naming } from '../../../report/naming';
import type { Appraisal } from '../decide/appraisal';
import type { SensitivityCase } from '../decide/changes';
import type { Decision } from '../decide/outlook';
import type { PolicyMap } from '../decide/policy-map';
import type { UncertaintyCase } from '../decide/value-of-information';
import type { InitialState } from '../estimate/initial-state';
import type { LaunchProblem } from '../spec/prepare';

export interface LaunchResults extends InitialState, Appraisal {
  readonly prepared: LaunchProblem;
  readonly naming: Naming;
  readonly policy: PolicyMap;
  readonly myopic: { readonly goes: boolean; readonly loss: number };
  /** On a grid that is twice as fine every way. */
  readonly finer: Decision;
  readonly bySd: readonly UncertaintyCase[];
  readonly sensitivity: readonly (Omit<SensitivityCase, 'situations'> & { readonly values: readonly number[] })[];
  readonly scenarios: readonly (Appraisal & { readonly name: string })[];
  /** The value under inputs drawn from their estimates' errors. */
  readonly drawn: readonly number[];
}
