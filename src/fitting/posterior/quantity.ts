import type { Diagnosis } from '../../inference/mcmc/diagnostics';

/** A density in the user's units, or a few thousand draws from it. */
export type Prior = ((value: number) => number) | Float64Array;

export interface Quantity {
  readonly name: string;
  /** Chain after chain, in the user's units. */
  readonly draws: Float64Array;
  /** Quantities of one group are on a like scale, and share a picture of intervals. */
  readonly group?: string;
  readonly prior?: Prior;
  /** Of these very draws, if it is at hand. */
  readonly diagnosis?: Diagnosis;
}

export type Diagnosed = Quantity & Diagnosis;
