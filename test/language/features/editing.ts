import { profileOf } from '../../../src/data/profile';
import { readTable } from '../../../src/data/read-table';
import { columnsNamed } from '../../../src/data/table';
import type { Editing } from '../../../src/language/features/editing';
import { parse } from '../../../src/language/parse';
import { echo } from '../../support/echo-kind';

export const FILES = {
  'd.csv':
    'week,item,Unit Sales,price,tv_a,tv_b\n2024-01-01,Beer,1,2,0,1\n2024-01-01,[Gin](x),9,,1,1\n2024-01-08,Beer,1,3,0,0\n2024-01-08,[Gin](x),2,3,1,0\n',
};

/** A `|` in the text marks the cursor. */
export function editingAt(marked: string, files: Record<string, string> = FILES) {
  const text = marked.replace('|', '');
  const { tree } = parse(text);
  async function table(block: number) {
    const name = tree.blocks[block].label?.text ?? '';
    return Object.hasOwn(files, name) ? readTable(name, new TextEncoder().encode(files[name])) : undefined;
  }
  const data: Editing['data'] = {
    columns: async (block) => (await table(block))?.columns.map(({ name }) => name) ?? [],
    async profile(block, name) {
      const found = await table(block);
      const column = found && columnsNamed(found.columns, name)[0];
      return column && profileOf(column, found.rows);
    },
    list: async (folder) => (folder === '' ? ['d.csv', 'notes.doc', 'raw/', '.git/'] : ['old.xlsx']),
  };
  return { editing: { text, tree, kinds: [echo], data }, offset: marked.indexOf('|') };
}
