// What the spec and its data ask for, as numbers.
import type { Range } from '../../../language/value-types';

/** With fewer periods before a test, nothing can be said of how its regions follow the others. */
export const FEWEST_BEFORE = 8;

/** How the data's periods and columns are called. */
export interface Names {
  readonly regions: readonly string[];
  readonly sales: string;
  readonly unit: string;
  /** Whether the name of the sales says that they are money. */
  readonly inMoney: boolean;
}

/** One region over a panel's periods. */
export interface Series {
  /** Its place among the data's regions. */
  readonly region: number;
  /** Its usual sales in a period whose index is 1. */
  readonly size: number;
  /** Where none are known, or it was shut, the likely ones. */
  readonly sales: Float64Array;
  /** `KNOWN`, `UNKNOWN` or `SHUT`, for each period. */
  readonly status: Uint8Array;
  /** Its sales are so few that a zero is no surprise. */
  readonly sparse: boolean;
}

export const [KNOWN, UNKNOWN, SHUT] = [0, 1, 2];

/** The regions and periods behind one measurement or design. */
export interface Panel {
  readonly labels: readonly string[];
  /** How many periods come before the test. */
  readonly history: number;
  /** The periods in a week, where they are days, or else 1. */
  readonly cycle: number;
  readonly perYear?: number;
  /** The untested regions' common level, about 1. */
  readonly index: Float64Array;
  /** Whether the untested regions as a whole were `KNOWN`, `UNKNOWN` or `SHUT` in each period. */
  readonly status: Uint8Array;
  readonly tested: readonly Series[];
  /** The largest first. */
  readonly controls: readonly Series[];
}

export interface Cell {
  readonly name: string;
  /** The spec's label, which may be empty. */
  readonly label: string;
  readonly panel: Panel;
  /** How many periods of the test have data, and how many were planned. */
  readonly periods: number;
  readonly planned: number;
  /** As far as it has data. */
  readonly cooldown: number;
  /** The change in spend: negative when going dark. */
  readonly spend?: number;
  /** What the spend column says against the test's dates or regions. */
  readonly spendDoubt?: string;
  /** Tested regions whose sales stepped far from those of the other tested ones. */
  readonly uneven: readonly number[];
  readonly margin?: number;
  /** The test block's own settings as spec text, for a what-if to write back. */
  readonly settings: Readonly<Record<string, string>>;
}

export interface Brief {
  readonly panel: Panel;
  /** The lengths and the numbers of regions to try. */
  readonly durations: readonly number[];
  readonly counts: readonly number[];
  /** Places among the panel's controls: those that must be tested, and the others that may be. */
  readonly included: readonly number[];
  readonly eligible: readonly number[];
  /** Sizes, as fractions. */
  readonly lift: Range;
  /** −1 when going dark. */
  readonly sign: number;
  readonly budget?: Range;
  readonly roi?: number;
  readonly cooldown: number;
  /** The labels of the periods from the test's start on. */
  readonly dates: readonly string[];
  /** The label of the test block that a chosen design replaces. */
  readonly label: string;
}

export type Problem = { readonly names: Names } & (
  | { readonly cells: readonly Cell[]; readonly brief?: undefined }
  | { readonly brief: Brief; readonly cells?: undefined }
);
