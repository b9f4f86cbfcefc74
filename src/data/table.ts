import type { DataPlace, Problem } from '../common/problem';

/** A column of a file, or a view of some. Cells become numbers only when they are asked for as numbers. */
export interface DataColumn {
  readonly name: string;
  /** Trimmed, and otherwise as saved: `00123` keeps its zeros. */
  text(row: number): string;
  /** NaN for a blank. Refuses text that is no number. */
  number(row: number): number;
  /** Whether most of its filled cells are numbers. */
  isNumeric(): boolean;
  placeOf(row: number): DataPlace;
}

/** A word of a file, as one encoding spells it. */
export interface Reading {
  readonly encoding: string;
  readonly word: string;
}

export interface DataTable {
  /** As the spec names it. */
  readonly file: string;
  readonly rows: number;
  readonly columns: readonly DataColumn[];
  /** What was left out or guessed in reading, and why. */
  readonly problems: readonly Problem[];
  /** Of a workbook: the sheet that was read, and the others that hold a table. */
  readonly sheet?: { readonly name: string; readonly others: readonly string[] };
  /** Of a text file whose bytes leave its encoding open. The first is how it was read. */
  readonly readings?: readonly Reading[];
  placeOf(row: number): DataPlace;
}

/** The settings that settle what a file leaves open. */
export interface ReadOptions {
  readonly sheet?: string | number;
  readonly header?: number;
  readonly separator?: string;
  readonly decimal?: '.' | ',';
  readonly encoding?: string;
}

/** A name without its case and stray spaces. */
export function plainName(name: string): string {
  return name.normalize('NFC').trim().replace(/\s+/g, ' ').toLowerCase();
}

/** The columns that a spec's name could mean: those spelt exactly so or, failing that, apart from case and spaces. */
export function columnsNamed<Named extends { readonly name: string }>(
  columns: readonly Named[],
  name: string,
): Named[] {
  const exact = columns.filter((column) => column.name === name);
  if (exact.length > 0) return exact;
  const plain = plainName(name);
  const alike = columns.filter((column) => plainName(column.name) === plain);
  // A header saved as "Unit Sales" is also the `unit_sales` of a spec.
  const loose = (text: string): string => text.replace(/[ _]+/g, ' ');
  return alike.length > 0 ? alike : columns.filter((column) => loose(plainName(column.name)) === loose(plain));
}

/** Matches whole names in any case. Each `*` stands for any text, and is captured. */
export function namePattern(pattern: string): RegExp {
  const fixed = pattern.trim().split(/\*+/);
  return new RegExp(`^${fixed.map((part) => part.replace(/[\\^$.+?()[\]{}|]/g, '\\$&')).join('(.*)')}$`, 'is');
}
