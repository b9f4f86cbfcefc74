import { profileOf } from '../data/profile';
import type { DataTable } from '../data/table';
import { format } from '../language/features/format';
import { writeText } from '../language/write';
import { Guesser } from './guesser';
import type { ModelKind } from './kind';

/** A first spec for a file, to be saved beside it. */
export function newSpec(kind: ModelKind, table: DataTable): string {
  const profiles = table.columns.map((column) => profileOf(column, table.rows));
  const textsOf = (name: string): string[] => {
    const column = table.columns.find((one) => one.name === name);
    return Array.from({ length: table.rows }, (_, row) => column?.text(row) ?? '');
  };
  let blocks = kind.starter?.(new Guesser(writeText(table.file), profiles, textsOf)) ?? '';
  const { sheet } = table;
  if (sheet?.others.length)
    blocks = blocks.replace(
      /^data .*\{$/m,
      (head) => `${head}\nsheet = ${writeText(sheet.name)} # the workbook has others\n`,
    );
  const head = `# The roles below are guesses: check each one. Hover over a name to learn more.\nmodel ${kind.name} ${writeText(kind.question)}`;
  return format(`${head}\n\n${blocks}`);
}
