// What a kind says of its rows, and what it gets back.
import type { Span } from '../common/problem';
import type { Labels } from '../data/labels';
import type { DataKeys } from './data-block';
import type { ValuesOf } from './schema';
import type { Scope } from './scope';
import type { Timeline } from './timeline';
import type { Word } from './tree';
import type { Term } from './value-types';

export type Shaping = ValuesOf<DataKeys>;

/** The measures by which totals, copies, partial periods and outliers are found. */
export interface Screening {
  readonly sales?: Term;
  /** Prices and controls. These and `efforts` may account for a spike in sales. */
  readonly levels?: readonly (Term | undefined)[];
  /** Prices, costs and margins, which must be of one unit and not of the whole row. */
  readonly perUnit?: readonly (Term | undefined)[];
  /** Spend and promotions, which come in bursts. */
  readonly efforts?: readonly (Term | undefined)[];
  /** What the model needs where sales cannot be believed: no row (the default), a blank, or a value. */
  readonly doubtful?: 'dropped' | 'blank' | 'interpolated';
  /** Products' launches and ends are what the model is about, so extreme sales there are real. */
  readonly lifeCycles?: boolean;
  /** Periods in which the spec itself says that something happened. */
  readonly events?: readonly { readonly from: Word; readonly to: Word }[];
  /** Tells the rows of the series that it happened to. */
  readonly touched?: (labelsOf: (term: Term) => Labels) => (row: number) => boolean;
}

/** What a row of a kind's data stands for. */
export interface Layout extends Screening {
  /** The labels that tell rows apart, the period aside: a store and a category. Those left out by the spec are skipped. */
  readonly keys: readonly (Term | undefined)[];
  readonly period?: Term;
  /** Several rows may have the same keys, as the draws of one market do. */
  readonly repeats?: boolean;
  /** What to do about two rows with the same keys, where adding them up is not the answer. */
  readonly repeatAdvice?: string;
  /** The kind reports a series' missing periods itself, or has no need to. */
  readonly quietGaps?: boolean;
}

export interface ShapedRows {
  /** The rows that are used, sorted by keys and then period. */
  readonly scope: Scope;
  /** Where each group of combined rows starts among them, and at last their number. */
  readonly starts: Int32Array;
  /** The same for the rows of each series and date. It differs where `frequency` combines several dates. */
  readonly cells: Int32Array;
  /** For each group, which combination of keys it has. */
  readonly series: Int32Array;
  /** Its periods are those of the groups. */
  readonly timeline?: Timeline;
  /** `store "North", product "Gin"`. Empty where there are no keys. */
  nameOf(group: number): string;
}

/** Where to mark a problem with the rows as a whole. */
export const spanOfRows = ({ period, keys }: Layout): Span | undefined => (period ?? keys.findLast(Boolean))?.span;
