// The form of the utilities and the nests: with the tastes, all that it takes to work out a probability.
import type { Attribute } from './attributes';
import { type Occasions, startsOf } from './occasions';

export const SPILLOVERS = ['sum', 'mean', 'min', 'max'] as const;
type Spillover = (typeof SPILLOVERS)[number];

/** What a coefficient multiplies: an alternative's own attribute, or that attribute over its nest. */
export interface UtilityColumn {
  readonly attribute: number;
  readonly spillover?: Spillover;
  /** Whether the fit put it in, and not the spec. Its coefficient is then the same for all households, and of any sign. */
  readonly added?: boolean;
}

export const spillsOver = ({ columns }: Pick<Utility, 'columns'>): boolean =>
  columns.some(({ spillover }) => spillover);

/** For each attribute that follows one of these columns', a column like that one. A difference has no use for an extreme. */
export const companionsOf = (attributes: readonly Attribute[], columns: readonly UtilityColumn[]): UtilityColumn[] =>
  attributes.flatMap(({ follows }, attribute) =>
    columns
      .filter((column) => column.attribute === follows)
      .map(({ spillover }) => ({
        attribute,
        spillover: spillover && (spillover === 'sum' ? 'sum' : 'mean'),
        added: true,
      })),
  );

/** An alternative's place in a nest. */
export interface Membership {
  readonly nest: number;
  /** The nesting parameter that holds the log odds of this place against its alternative's first; −1 for the first. */
  readonly parameter: number;
}

/** Tastes are the columns' coefficients and then the intercepts. Nesting parameters are the λs and then the odds. */
export interface Utility {
  readonly alternatives: readonly string[];
  /** −1 if there is none. */
  readonly outside: number;
  readonly columns: readonly UtilityColumn[];
  /** Each alternative's place among the tastes, or −1. */
  readonly intercepts: readonly number[];
  /** Alternatives with the same number spill over to each other. */
  readonly groups: readonly number[];
  /** Each nest's place among the nesting parameters, or −1 for λ = 1. The logit has one such nest. */
  readonly lambdas: readonly number[];
  readonly memberships: readonly (readonly Membership[])[];
}

export const nestsOverlap = ({ memberships }: Utility): boolean => memberships.some(({ length }) => length > 1);

/** λ = LEAST_LAMBDA + exp(parameter). Towards 0 the likelihood has corners, on which a search stalls. */
export const LEAST_LAMBDA = 0.01;

export const lambdaOf = (parameter: number): number => LEAST_LAMBDA + Math.exp(parameter);

export function lambdasOf({ lambdas }: Utility, nesting: ArrayLike<number>): Float64Array {
  return Float64Array.from(lambdas, (parameter) => (parameter < 0 ? 1 : lambdaOf(nesting[parameter])));
}

/** The logs of an alternative's allocations to its nests, which sum to 1. */
export function logAllocations(places: readonly Membership[], nesting: ArrayLike<number>): number[] {
  if (places.length === 1) return [0];
  const odds = places.map(({ parameter }) => (parameter < 0 ? 0 : nesting[parameter]));
  const top = Math.max(...odds);
  const total = top + Math.log(odds.reduce((sum, one) => sum + Math.exp(one - top), 0));
  return odds.map((one) => one - total);
}

/** A nesting parameter moves a λ or a log allocation. `score` counts through the nests, and then the memberships. */
export interface NestingLink {
  readonly parameter: number;
  readonly score: number;
  /** The one whose odds the parameter is; −1 for a λ. */
  readonly membership: number;
}

/** Those of the λs come first. */
export function linksOf({ lambdas, memberships }: Utility): NestingLink[] {
  const firsts = startsOf(memberships.map(({ length }) => length));
  return [
    ...lambdas.map((parameter, score) => ({ parameter, score, membership: -1 })),
    ...memberships.flatMap((places, one) =>
      places.flatMap(({ parameter }, own) =>
        places.map((_, other) => ({
          parameter,
          score: lambdas.length + firsts[one] + other,
          membership: firsts[one] + own,
        })),
      ),
    ),
  ].filter(({ parameter }) => parameter >= 0);
}

/** A spillover in each row, and its slope in that row's own attribute. Rows that tie for an extreme share the slope. */
export function spilloverOf(
  { starts, alternatives }: Occasions,
  { groups, outside }: Utility,
  own: Float64Array,
  form: Spillover,
): { values: Float64Array; slopes: Float64Array } {
  const [values, slopes] = [new Float64Array(own.length), new Float64Array(own.length)];
  const count = groups.reduce((most, group) => Math.max(most, group), 0) + 1;
  const [totals, members] = [new Float64Array(count), new Float64Array(count)];
  const extreme = form === 'min' || form === 'max';
  for (let t = 0; t + 1 < starts.length; t++) {
    for (let row = starts[t]; row < starts[t + 1]; row++)
      totals[groups[alternatives[row]]] = members[groups[alternatives[row]]] = 0;
    for (let row = starts[t]; row < starts[t + 1]; row++) {
      if (alternatives[row] === outside) continue;
      const group = groups[alternatives[row]];
      if (!extreme) totals[group] += own[row];
      else if (members[group] === 0 || (form === 'min' ? own[row] < totals[group] : own[row] > totals[group])) {
        totals[group] = own[row];
        members[group] = 0;
      } else if (own[row] !== totals[group]) continue;
      members[group]++;
    }
    for (let row = starts[t]; row < starts[t + 1]; row++) {
      if (alternatives[row] === outside) continue;
      const group = groups[alternatives[row]];
      values[row] = form === 'mean' ? totals[group] / members[group] : totals[group];
      slopes[row] = form === 'sum' ? 1 : extreme && own[row] !== totals[group] ? 0 : 1 / members[group];
    }
  }
  return { values, slopes };
}

/** Each column's value in each row. */
export function designOf(occasions: Occasions, utility: Utility): Float64Array[] {
  return utility.columns.map(({ attribute, spillover }) => {
    const own = occasions.values[attribute];
    if (!spillover) return own;
    const { values } = spilloverOf(occasions, utility, own, spillover);
    const held = spillover === 'sum' && occasions.held?.get(attribute);
    return held ? values.map((value, row) => value + held[row]) : values;
  });
}
