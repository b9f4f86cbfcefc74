import type { Figure } from './figures';
import type { Cell, Table } from './table';

export interface Warning {
  readonly code: string;
  readonly message: string;
}

/** One answer to "can I trust this?". Where the verdict is not good, the text says what to change. */
export interface Check {
  readonly verdict: 'good' | 'caution' | 'bad';
  readonly title: string;
  readonly text: string;
}

/** In the editor, `next` is a button that starts a new model of that kind. */
interface Text {
  readonly type: 'text';
  readonly text: string;
  readonly next?: { readonly kind: string; readonly label: string };
}

export type Item = Figure | { readonly type: 'table'; readonly table: string } | Text;

/** A tab of detail. */
export interface Section {
  readonly title: string;
  readonly items: readonly Item[];
}

/** What a fit found, as plain data that is shown without knowing the kind of model. */
export interface Report {
  /** Plain sentences, the answer first. */
  readonly findings: readonly string[];
  readonly warnings: readonly Warning[];
  readonly checks: readonly Check[];
  readonly summary: Readonly<Record<string, Cell>>;
  readonly tables: readonly Table[];
  /** The main picture. */
  readonly main?: Figure;
  readonly sections: readonly Section[];
}

/** A file that a fit read, named as the spec names it. */
export interface Fingerprint {
  readonly file: string;
  readonly sha256: string;
  readonly bytes: number;
}

/** Where a result came from. */
export interface Provenance {
  readonly formatVersion: number;
  readonly productVersion: string;
  readonly model: string;
  readonly title: string;
  readonly seed: number;
  /** The spec's text. */
  readonly spec: string;
  readonly data: readonly Fingerprint[];
  /** Where one group of a spec with `by` was opened, its name. */
  readonly group?: string;
}

/** What a kind keeps so that it can answer a what-if without the data or a refit: plain data and typed arrays. */
export interface State {
  readonly version: number;
  readonly value: unknown;
}

/** A group's report and state, packed as they are saved. */
export interface PackedGroup {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** What a `.mfit` file holds. With `by`, the report compares the groups, and only each group has a state. */
export interface Result {
  readonly about: Provenance;
  readonly report: Report;
  readonly state: State;
}
