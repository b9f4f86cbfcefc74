import type { Figure } from './figures';
import type { Naming } from './naming';
import type { Cell, Table } from './table';

export interface Warning {
  readonly code: string;
  readonly message: string;
}

/** One answer to "can I trust this?". Where the verdict is not good, the text says what to change. */
export interface Check {
  /** `bad` would overturn the answer, so it is shown with the headline. */
  readonly verdict: 'good' | 'caution' | 'bad';
  readonly title: string;
  readonly text: string;
  /** How far it could move the answer, among checks with the same verdict: 1 by default, and the highest comes first. */
  readonly weight?: number;
}

/** One of the two to four figures that a result opens with. */
export interface HeadlineFigure {
  /** Says what it is a figure of, in a few words. Compare pairs figures by it. */
  readonly label: string;
  readonly estimate: number;
  readonly lower?: number;
  readonly upper?: number;
  readonly format: 'number' | 'integer' | 'percent' | 'money';
  /** It is a change, so a rise has its plus sign. */
  readonly signed?: boolean;
  /** Only in a comparison, which is not saved: what it was before. */
  readonly note?: string;
}

/** What the result says of one thing, such as a scenario or a channel. Compare leads with those that changed. */
export interface Decision {
  readonly subject: string;
  /** A few words and no figure, such as "pays" or "unclear". */
  readonly verdict: string;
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
  /** Results of version 0.1.0 have none of these three. */
  readonly headline?: readonly HeadlineFigure[];
  readonly decisions?: readonly Decision[];
  readonly naming?: Naming;
  /** Plain sentences, the answer first: about 80 words in all. */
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
