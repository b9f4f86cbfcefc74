// The regressors and instruments of equations 19 and 20 of Hitsch (2006), with the fixed effects taken out.
import type { Factor } from '../../../numerics/fixed-effects';

export type InstrumentFamily = 'other-markets' | 'rival-sums' | 'differentiation';

export interface AbsorbedColumn {
  readonly name: string;
  readonly values: Float64Array;
  /** With the fixed effects taken out. */
  readonly within: Float64Array;
}

interface Grouping {
  /** As `cluster` would have it. */
  readonly name: string;
  readonly factor: Factor;
  readonly paired: boolean;
}

export interface IvDesign {
  readonly factors: readonly Factor[];
  /** The price, then any share within the nest, then any intercept, then the terms. */
  readonly regressors: readonly AbsorbedColumn[];
  /** How many of those need instruments. */
  readonly endogenous: number;
  /** Orthonormal. The first span the other regressors, and the rest the instruments proper. */
  readonly basis: readonly Float64Array[];
  readonly families: readonly InstrumentFamily[];
  /** Characteristics that the product effects absorb, with a value for each product. `listed` ones are in `terms`. */
  readonly fixed: readonly { readonly name: string; readonly values: Float64Array; readonly listed: boolean }[];
  readonly cluster?: Factor;
  /** Rows that may well share their shocks: pairs of product, market and period first, and then each alone. */
  readonly groupings: readonly Grouping[];
  /** Whether the intervals allow for those, as they do unless the spec has `cluster`. */
  readonly sharesShocks: boolean;
  /** Whether all products are in one nest because the spec names no substitution. The last of `basis` is then for ρ, if it is `instrumented`. */
  readonly defaultNest?: { readonly instrumented: boolean };
}

export const concatenated = (parts: readonly Float64Array[]): Float64Array => {
  const all = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((first, part) => (all.set(part, first), first + part.length), 0);
  return all;
};

export function isConstantWithin({ codes, count }: Factor, values: ArrayLike<number>): boolean {
  const last = new Float64Array(count);
  codes.forEach((code, row) => (last[code] = values[row]));
  return codes.every((code, row) => last[code] === values[row]);
}

/** Whether fixed effects give each level of a factor its own mean. */
export const absorbs = (factors: readonly Factor[], { codes }: Factor): boolean =>
  factors.some((factor) => isConstantWithin(factor, codes));

export const times = (a: Float64Array, b: Float64Array): Float64Array => a.map((value, row) => value * b[row]);
