// All that a run found, from which the report is written.
import type { SensitivityCase } from '../decide/changes';
import type { NeededLife } from '../decide/needed-life';
import type { Decision, Outlook } from '../decide/outlook';
import type { PolicyMap } from '../decide/policy-map';
import type { Situation } from '../decide/situation';
import type { Research, UncertaintyCase } from '../decide/value-of-information';
import type { InitialState } from '../estimate/initial-state';
import type { LaunchProblem } from '../spec/prepare';

export interface LaunchResults extends InitialState {
  readonly prepared: LaunchProblem;
  readonly outlook: Outlook;
  readonly neededLife?: NeededLife;
  readonly policy: PolicyMap;
  readonly myopic: { readonly goes: boolean; readonly loss: number };
  /** On a grid that is twice as fine every way. */
  readonly finer: Decision;
  readonly bySd: readonly UncertaintyCase[];
  readonly research: readonly Research[];
  readonly sensitivity: readonly (Omit<SensitivityCase, 'situations'> & { readonly values: readonly number[] })[];
  readonly scenarios: readonly {
    readonly name: string;
    readonly situation: Situation;
    readonly outlook: Outlook;
    readonly neededLife?: NeededLife;
  }[];
  /** The value under inputs drawn from their estimates' errors. */
  readonly drawn: readonly number[];
}
