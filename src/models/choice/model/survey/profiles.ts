// Products as a survey describes them: a level of each attribute, from which the model's columns are worked out afresh.
import type { Problem } from '../../../../common/problem';
import type { DataColumn } from '../../../../data/table';
import { evaluate, evaluateLabels } from '../../../../language/evaluate';
import { parseExpression } from '../../../../language/parse-expression';
import type { Scope } from '../../../../language/scope';
import { TokenCursor } from '../../../../language/token-cursor';
import { tokenize } from '../../../../language/tokens';
import type { Expr } from '../../../../language/tree';
import { addScaled } from '../../../../numerics/matrix';

/** What results call choosing no product. */
export const NONE = 'none';

export interface Level {
  readonly name: string;
  /** What the data have in each of the attribute's columns. */
  readonly cells: readonly string[];
  /** What stands for it in a profile: its place among the levels, or the amount of a quantity. */
  readonly value: number;
  /** As the design file has it, where a file gives its name. */
  readonly code?: string;
  readonly cost?: number;
}

export interface ProductAttribute {
  readonly name: string;
  /** More than one where each level has a flag of its own. */
  readonly columns: readonly { readonly name: string; readonly numeric: boolean }[];
  /** `steps` is a price with a part-worth for each level, between which the simulator draws straight lines. */
  readonly scale: 'levels' | 'quantity' | 'steps';
  /** Those that were shown. Of a quantity with very many, some that span its range. */
  readonly levels: readonly Level[];
}

/** A value of each attribute. */
export type Profile = readonly number[];

/** What a coefficient multiplies: a formula of the attributes' columns, or whether that formula gives this level. */
export interface Regressor {
  readonly formula: string;
  readonly level?: string;
}

export interface ProfileSpace {
  readonly attributes: readonly ProductAttribute[];
  readonly regressors: readonly Regressor[];
  /** The attribute that is a price in money, or −1. */
  readonly price: number;
  /** Pairs of levels that the design keeps apart: an attribute and its level's place, and then another. */
  readonly untested: readonly (readonly number[])[];
}

export const isFlagAttribute = ({ levels }: ProductAttribute): boolean =>
  levels.map(({ name }) => name).join() === '0,1';

export const levelAt = ({ levels }: ProductAttribute, value: number): Level | undefined =>
  levels.find((level) => level.value === value);

export const levelName = (attribute: ProductAttribute, value: number): string =>
  levelAt(attribute, value)?.name ?? String(value);

export function testedRange({ levels }: ProductAttribute): [low: number, high: number] {
  return [levels[0].value, levels[levels.length - 1].value];
}

/** The profiles as a table. Rows with every level follow them, so that a formula may name any. */
export function scopeOf(
  { attributes }: Pick<ProfileSpace, 'attributes'>,
  profiles: readonly Profile[],
  warn: (problem: Problem) => void = () => undefined,
): Scope {
  const count = profiles.length + Math.max(...attributes.map(({ levels }) => levels.length));
  const placeOf: DataColumn['placeOf'] = () => ({ file: '', line: 0 });
  const columns = attributes.flatMap((attribute, a) =>
    attribute.columns.map(({ name, numeric }, c): DataColumn => {
      const { levels } = attribute;
      const text = (row: number): string => {
        const value = row < profiles.length ? profiles[row][a] : levels[row % levels.length].value;
        return levelAt(attribute, value)?.cells[c] ?? String(value);
      };
      return { name, text, number: (row) => Number(text(row) || NaN), isNumeric: () => numeric, placeOf };
    }),
  );
  const table = { file: 'the attributes', rows: count, columns, problems: [], placeOf };
  const rows = new Int32Array(count).map((_, row) => row);
  return { table, rows, warn, applies: (row) => row < profiles.length };
}

const parsed = (formula: string): Expr => parseExpression(new TokenCursor(tokenize(formula)));

/** A formula's value for each profile. */
export function valuesFor(space: ProfileSpace, formula: string, profiles: readonly Profile[]): Float64Array {
  return evaluate(scopeOf(space, profiles), parsed(formula)).subarray(0, profiles.length);
}

function rowsAtLevels(space: ProfileSpace, profiles: readonly Profile[]): Float64Array[] {
  const scope = scopeOf(space, profiles);
  const columns = space.regressors.map(({ formula, level }) => {
    if (level === undefined) return evaluate(scope, parsed(formula));
    const { names, codes } = evaluateLabels(scope, parsed(formula));
    const wanted = names.indexOf(level);
    return Float64Array.from(codes, (code) => Number(code === wanted));
  });
  return profiles.map((_, row) => Float64Array.from(columns, (values) => values[row]));
}

/** What each profile's coefficients multiply. */
export function designRows(space: ProfileSpace, profiles: readonly Profile[]): Float64Array[] {
  const stepped = space.attributes.findIndex(({ scale }) => scale === 'steps');
  if (stepped < 0) return rowsAtLevels(space, profiles);
  const steps = space.attributes[stepped].levels.map(({ value }) => value);
  const below = profiles.map((profile) => steps.findLastIndex((step, i) => i === 0 || step <= profile[stepped]));
  const [lower, upper] = [below, below.map((i) => Math.min(i + 1, steps.length - 1))].map((places) =>
    rowsAtLevels(
      space,
      profiles.map((profile, i) => profile.with(stepped, steps[places[i]])),
    ),
  );
  return lower.map((row, i) => {
    const part = (profiles[i][stepped] - steps[below[i]]) / (steps[below[i] + 1] - steps[below[i]]) || 0;
    const blend = row.map((value) => (1 - part) * value);
    addScaled(blend, part, upper[i]);
    return blend;
  });
}

function nearestLevel({ levels }: ProductAttribute, value: number): number {
  const gaps = levels.map((level) => Math.abs(level.value - value));
  return gaps.indexOf(Math.min(...gaps));
}

export function untestedPair({ attributes, untested }: ProfileSpace, profile: Profile): readonly number[] | undefined {
  if (untested.length === 0) return undefined;
  const places = attributes.map((attribute, a) => nearestLevel(attribute, profile[a]));
  return untested.find(([a, first, b, second]) => places[a] === first && places[b] === second);
}

/** The first attribute whose amount is outside all that were shown, or −1. */
export function beyondTested({ attributes }: ProfileSpace, profile: Profile): number {
  return attributes.findIndex((attribute, a) => {
    const [low, high] = testedRange(attribute);
    return attribute.scale !== 'levels' && (profile[a] < low || profile[a] > high);
  });
}

/** For each attribute and level: the mean row of these profiles when all are given that level. */
export function levelRows(space: ProfileSpace, others: readonly Profile[]): Float64Array[][] {
  return space.attributes.map(({ levels }, a) =>
    levels.map(({ value }) => {
      const mean = new Float64Array(space.regressors.length);
      const changed = others.map((profile) => profile.with(a, value));
      for (const row of designRows(space, changed)) addScaled(mean, 1 / others.length, row);
      return mean;
    }),
  );
}
