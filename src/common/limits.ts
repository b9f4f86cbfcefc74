// The limits that all kinds share. docs/limits.md lists them, and links to each kind's own.
const MB = 2 ** 20;

export const LIMITS = {
  specBytes: MB,
  /** Far beyond real specs, and well within the stack of the code that walks the tree. */
  nesting: 200,
  fileBytes: 500 * MB,
  /** Of one row of a text file. */
  rowBytes: 8 * MB,
  /** A workbook is held whole: as text, and then as cells. */
  unpackedWorkbookBytes: 200 * MB,
  workbookCells: 20_000_000,
  unpackedParquetBytes: 2048 * MB,
  columns: 20_000,
  /** After `unpivot` too. */
  rows: 10_000_000,
  cells: 100_000_000,
  periods: 100_000,
  /** Of a number that a model uses. Squares and products of such numbers neither overflow nor vanish. */
  magnitude: 1e30,
  /** Node reads no larger file at once. */
  resultBytes: 2047 * MB,
  /** Of each group, and of the comparison of groups. */
  unpackedResultBytes: 1024 * MB,
  /** The JSON in a result, and the values in it, which unlike its arrays of numbers fill the heap. */
  resultTextBytes: 200 * MB,
  resultTextValues: 20_000_000,
  /** Of the tables that are printed as JSON or sent to a page. */
  shownCells: 10_000_000,
} as const;

/** "500 MB", "1.5 GB" */
export function describeBytes(bytes: number): string {
  return bytes < 1024 * MB ? `${Math.ceil(bytes / MB)} MB` : `${Number((bytes / 1024 / MB).toFixed(1))} GB`;
}
