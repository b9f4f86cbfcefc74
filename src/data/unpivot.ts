// Wide data as long: each row of the file becomes one row for each name.
import type { DataColumn, DataTable } from './table';

export interface Stack {
  /** The new column. */
  readonly name: string;
  /** The wide column that holds its values, for each of the things that have one. */
  readonly sources: ReadonlyMap<string, DataColumn>;
}

export function unpivot(table: DataTable, namesTo: string, stacks: readonly Stack[]): DataTable {
  const things = [...new Set(stacks.flatMap((stack) => [...stack.sources.keys()]))];
  const wideRow = (row: number): number => Math.floor(row / things.length);
  const placeOf: DataTable['placeOf'] = (row) => table.placeOf(wideRow(row));

  function stacked(name: string, sources: readonly (DataColumn | undefined)[]): DataColumn {
    return {
      name,
      text: (row) => sources[row % things.length]?.text(wideRow(row)) ?? '',
      number: (row) => sources[row % things.length]?.number(wideRow(row)) ?? NaN,
      isNumeric: () => sources.every((source) => source?.isNumeric() ?? true),
      placeOf,
    };
  }

  const names: DataColumn = {
    name: namesTo,
    text: (row) => things[row % things.length],
    number: (row) => Number(things[row % things.length] || NaN),
    isNumeric: () => things.every((thing) => Number.isFinite(Number(thing))),
    placeOf,
  };
  const used = new Set(stacks.flatMap((stack) => [...stack.sources.values()]));
  const kept = table.columns.filter((column) => !used.has(column));
  const columns = [
    ...kept.map((column) =>
      stacked(
        column.name,
        things.map(() => column),
      ),
    ),
    names,
    ...stacks.map(({ name, sources }) =>
      stacked(
        name,
        things.map((thing) => sources.get(thing)),
      ),
    ),
  ];
  return { ...table, rows: table.rows * things.length, columns, placeOf };
}
