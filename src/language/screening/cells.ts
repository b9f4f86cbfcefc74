/** Sorted rows, in runs that have the same keys and date. */
export interface Cells {
  /** The table's rows. Within a cell they are in the order of the file. */
  readonly rows: Int32Array;
  /** Each cell's first place among them, and at last their number. */
  readonly starts: readonly number[];
  /** For each cell: which combination of keys it has, and which date. */
  readonly series: readonly number[];
  readonly dates: readonly number[];
}

export const sizesOf = ({ starts, dates }: Cells): number[] => dates.map((_, cell) => starts[cell + 1] - starts[cell]);

/** Whether a series has the same number of rows from one date to the next, as regions do and receipts do not. */
export function isRegular({ series }: Cells, sizes: readonly number[]): boolean {
  let [pairs, alike] = [0, 0];
  for (let cell = 1; cell < sizes.length; cell++) {
    if (series[cell] !== series[cell - 1]) continue;
    pairs++;
    if (sizes[cell] === sizes[cell - 1]) alike++;
  }
  return alike >= 0.8 * pairs;
}

const MOST_STEPS = 400;

/** The size of the nearest cell in the same series that is `plain`. */
export function usualSize(
  { series }: Cells,
  cell: number,
  sizes: readonly number[],
  plain: (cell: number) => boolean,
): number | undefined {
  for (let step = 1; step <= MOST_STEPS; step++) {
    const near = [cell - step, cell + step].filter((other) => series[other] === series[cell]);
    const found = near.find(plain);
    if (found !== undefined || near.length === 0) return found === undefined ? undefined : sizes[found];
  }
  return undefined;
}
