// A question that a saved result can answer at once, without the data or a refit.
import type { Figure } from './figures';
import type { ColumnFormat, Table } from './table';

export type Control = { readonly key: string; readonly label: string } & (
  | {
      readonly type: 'slider';
      readonly min: number;
      readonly max: number;
      readonly step: number;
      readonly initial: number;
      readonly format: Exclude<ColumnFormat, 'text'>;
    }
  | { readonly type: 'choice'; readonly options: readonly string[]; readonly initial: string }
);

/** By each control's key. */
export type ControlValues = Readonly<Record<string, number | string>>;

export interface Answer {
  /** With intervals. */
  readonly findings: readonly string[];
  readonly tables: readonly Table[];
  readonly figures: readonly Figure[];
  /**
   * Spec text that asks the same of the next run, or nothing. A block with a label is given whole. One without holds
   * only the keys to set, and the spec's others stay.
   */
  readonly spec: string;
}
