// A kind's blocks and keys. Checks, completion, hover, the reference page and the types of its settings come from here.
import type { Span } from '../common/problem';
import type { DataTable } from '../data/table';
import type { Scope } from './scope';
import type { Word } from './tree';
import { number, type ValueType } from './value-types';

export interface Key<T> {
  readonly type: ValueType<T>;
  /** A sentence or two, in Markdown. */
  readonly help: string;
  readonly required: boolean;
  /** As spec text. */
  readonly fallback?: string;
  /** Other names that are accepted. */
  readonly aliases?: readonly string[];
}

export function required<T>(type: ValueType<T>, help: string): Key<T> {
  return { type, help, required: true };
}

/** The help says what happens without it. */
export function optional<T>(type: ValueType<T>, help: string): Key<T | undefined> {
  return { type, help, required: false };
}

/** The default is spec text, such as `'1..3'`, `'"auto"'` or `'[]'`. */
export function withDefault<T>(type: ValueType<T>, fallback: string, help: string): Key<T> {
  return { type, help, required: false, fallback };
}

export type Keys = Readonly<Record<string, Key<unknown>>>;

/** Left out, an `optional` block is undefined, while a `defaults` block has its default settings. */
export type Occurs = 'required' | 'optional' | 'defaults' | 'many';

export interface Label {
  /** Completes "a nest block needs …". */
  readonly help: string;
  /** What stands between the quotes in a snippet. */
  readonly example: string;
  readonly optional?: boolean;
  /** It is the path of a file with one of these endings. */
  readonly files?: readonly string[];
  /** It is a value of the column that this `data` key names. */
  readonly valuesOf?: string;
  /** It is one of the terms of this `data` key. */
  readonly termsOf?: string;
  /** Expressions may use it as a column. The kind supplies the values, through `Frame.define`. */
  readonly definesColumn?: boolean;
}

export interface BlockSchema<K extends Keys = Keys, O extends Occurs = Occurs> {
  readonly help: string;
  readonly occurs: O;
  readonly label?: Label;
  readonly keys: K;
  /** Other names that are accepted. */
  readonly aliases?: readonly string[];
  /** Its label is a file that is read as a table. See `dataBlock`. */
  readonly table?: boolean;
  /** Beside its keys, it takes names in quotes. See `labels-block.ts`. */
  readonly renames?: boolean;
  /** The data's table once this block's file has been worked into it, after any earlier join. Nothing leaves it to `join`. */
  combine?(data: Source, own: Source): DataTable | undefined;
}

/** A block, and the whole of its table. */
export interface Source {
  readonly block: BlockSettings;
  readonly scope: Scope;
}

export type Schema = Readonly<Record<string, BlockSchema>>;

export function block<const K extends Keys, const O extends Occurs>(schema: BlockSchema<K, O>): BlockSchema<K, O> {
  return schema;
}

const seed = withDefault(
  number({ integer: true, min: 0 }),
  '1',
  'Fixes the random numbers, so that a run can be repeated exactly.',
);

/** Every kind has one. */
export function estimateBlock<const K extends Keys>(keys: K): BlockSchema<K & { seed: Key<number> }, 'defaults'> {
  return { help: 'How the model is estimated.', occurs: 'defaults', keys: { ...keys, seed } };
}

export type ValuesOf<K extends Keys> = { readonly [Name in keyof K]: K[Name] extends Key<infer T> ? T : never };

export interface BlockSettings<K extends Keys = Keys> {
  readonly name: string;
  readonly values: ValuesOf<K>;
  /** Its text is empty where the block has no label. */
  readonly label: Word;
  /** The block's name, or the model line if the block is left out. */
  readonly span: Span;
  /** Where to mark a problem with a key: its setting if given, or else the block. */
  spanOf(key: keyof K & string): Span;
  given(key: keyof K & string): boolean;
}

export type SettingsOf<S extends Schema> = {
  readonly [Name in keyof S]: S[Name] extends BlockSchema<infer K, infer O>
    ? O extends 'many'
      ? readonly BlockSettings<K>[]
      : O extends 'optional'
        ? BlockSettings<K> | undefined
        : BlockSettings<K>
    : never;
};

export function blockNamed(schema: Schema, typed: string): { name: string; block: BlockSchema } | undefined {
  const found = Object.entries(schema).find(([name, { aliases }]) => name === typed || aliases?.includes(typed));
  return found && { name: found[0], block: found[1] };
}

export function keyNamed(schema: BlockSchema, typed: string): { name: string; key: Key<unknown> } | undefined {
  const found = Object.entries(schema.keys).find(([name, key]) => name === typed || key.aliases?.includes(typed));
  return found && { name: found[0], key: found[1] };
}
