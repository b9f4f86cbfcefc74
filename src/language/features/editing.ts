// What every editor feature is given. Features work in offsets, and know nothing of the protocol or the disk.
import type { Span } from '../../common/problem';
import type { ColumnProfile } from '../../data/profile';
import { blockNamed, type BlockSchema, type Schema } from '../schema';
import type { Block, Tree } from '../tree';

export interface KindInfo {
  readonly name: string;
  readonly question: string;
  readonly schema: Schema;
}

/** What is known of the files. An answer is empty while a file is still being read. */
export interface DataSource {
  /** Of the table of a block, given by its place among the spec's blocks. */
  columns(block: number): Promise<readonly string[]>;
  profile(block: number, column: string): Promise<ColumnProfile | undefined>;
  /** What is in a folder, given from the spec's. The names of folders end in a slash. */
  list(folder: string): Promise<readonly string[]>;
}

export interface Editing {
  readonly text: string;
  readonly tree: Tree;
  readonly kinds: readonly KindInfo[];
  readonly data: DataSource;
}

/** Enough to tell what each block is. */
export type Parsed = Pick<Editing, 'tree' | 'kinds'>;

export interface Edit {
  readonly span: Span;
  readonly text: string;
}

export function kindOf({ tree, kinds }: Parsed): KindInfo | undefined {
  return kinds.find(({ name }) => name === tree.header?.kind?.text);
}

export function schemaOf(editing: Parsed, name: string): BlockSchema | undefined {
  const kind = kindOf(editing);
  return kind && blockNamed(kind.schema, name)?.block;
}

/** The blocks whose columns a setting may use, by their places: its own file's, or else the data's. */
export function sourcesFor(editing: Editing, block: Block, key?: string): number[] {
  const { blocks } = editing.tree;
  const usesOwn = block.name.text === 'join' ? key === 'matches' : schemaOf(editing, block.name.text)?.table;
  if (usesOwn) return [blocks.indexOf(block)];
  return [...blocks.keys()].filter(
    (at) => blocks[at].name.text !== 'join' && schemaOf(editing, blocks[at].name.text)?.table,
  );
}

export async function profileAmong(
  { data }: Editing,
  sources: readonly number[],
  column: string,
): Promise<ColumnProfile | undefined> {
  const profiles = await Promise.all(sources.map((block) => data.profile(block, column)));
  return profiles.find((profile) => profile !== undefined);
}
