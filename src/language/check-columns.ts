import type { Problem } from '../common/problem';
import { columnsNamed, type DataTable } from '../data/table';
import { unknownColumn } from './find-column';
import type { ReadBlock } from './read-settings';
import { keyNamed } from './schema';
import { columnsIn } from './tree';

/** These name columns as they are before reshaping, and are checked as it is done. */
const RESHAPING = ['unpivot', 'on', 'matches'];

/** Marks every column that the files lack, all at once and whatever else is wrong with the spec. */
export function checkColumns(blocks: readonly ReadBlock[], tables: ReadonlyMap<object, DataTable>): Problem[] {
  const sources = blocks.filter(({ schema, settings }) => schema.table && settings.name !== 'join');
  const defined = blocks.filter(({ schema }) => schema.label?.definesColumn).map(({ settings }) => settings.label.text);
  return blocks.flatMap((block) => {
    const own = (block.schema.table ? [block] : sources).map(({ settings }) => tables.get(settings));
    if (own.length === 0 || !own.every((table) => table !== undefined)) return [];
    const known = (name: string): boolean =>
      defined.includes(name) || own.some((table) => columnsNamed(table.columns, name).length > 0);
    return block.node.settings.flatMap(({ key, value }) => {
      if (!value || RESHAPING.includes(key.text) || !keyNamed(block.schema, key.text)?.key.type.columns) return [];
      return columnsIn(value)
        .filter(({ name }) => !known(name))
        .map((column) => unknownColumn(own, column, defined));
    });
  });
}
