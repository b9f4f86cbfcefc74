// A question that a saved result can answer at once, without the data or a refit.
import type { Figure } from './figures';
import type { ColumnFormat, Table } from './table';

/** One number, or one of several options. */
export type Field = { readonly key: string; readonly label: string } & (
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

export interface ControlRow {
  readonly name: string;
  /** By each field's key. */
  readonly values: Readonly<Record<string, number | string>>;
}

/** Named rows, such as products, that the reader edits, adds and removes. A new row starts from the fields' own values. */
export interface RowsControl {
  readonly type: 'rows';
  readonly key: string;
  readonly label: string;
  /** What a row is, such as "product". */
  readonly noun: string;
  readonly fields: readonly Field[];
  readonly initial: readonly ControlRow[];
  readonly least: number;
  readonly most: number;
}

export type Control = Field | RowsControl;

/** By each control's key. Rows travel as JSON: read them with `rowsIn`. */
export type ControlValues = Readonly<Record<string, number | string>>;

export const rowsIn = (value: number | string): ControlRow[] => JSON.parse(String(value)) as ControlRow[];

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
