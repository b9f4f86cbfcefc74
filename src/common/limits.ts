// The limits that all kinds share. docs/limits.md lists them, with each kind's own.
const MB = 2 ** 20;

export const LIMITS = {
  specBytes: MB,
  /** A text file must fit in one string. */
  fileBytes: 500 * MB,
  /** A workbook is unpacked whole, and takes about five times this in memory. */
  unpackedWorkbookBytes: 150 * MB,
  /** Of each group, and of the comparison of groups. */
  unpackedResultBytes: 1024 * MB,
  columns: 20_000,
  /** After `unpivot` too. */
  rows: 10_000_000,
  cells: 100_000_000,
  /** Of a number that a model uses. Squares and products of such numbers neither overflow nor vanish. */
  magnitude: 1e30,
} as const;

/** "500 MB", "1.5 GB" */
export function describeBytes(bytes: number): string {
  return bytes < 1024 * MB ? `${Math.ceil(bytes / MB)} MB` : `${Number((bytes / 1024 / MB).toFixed(1))} GB`;
}
