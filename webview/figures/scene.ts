import type { Figure } from '../../src/report/figures';
import type { Rows } from '../rows';
import type { Theme } from '../theme';
import type { View } from '../view';

/** What one drawing of a figure is handed. A new choice, width or theme brings a new drawing in an empty host. */
export interface Scene extends View {
  readonly host: HTMLElement;
  readonly width: number;
  readonly theme: Theme;
  /** The rows to draw. */
  readonly rows: Rows;
  /** The rows before the threshold hides any, for scales that must hold still as it slides. */
  readonly picked: Rows;
  /** The rows under every choice of the pickers, for colours and places that must hold still as they change. */
  readonly all: Rows;
  /** Draws one figure inside another. */
  readonly showFigure: (host: HTMLElement, figure: Figure, view: View) => void;
}

export interface Series {
  readonly name: string;
  /** Which colour and shape it takes. */
  readonly slot: number;
  readonly rows: readonly number[];
}

/** A series keeps its colour from one choice to the next, as long as the palette has a colour for each. */
export function seriesOf({ rows, all, theme, palette }: Scene, column: string | undefined): Series[] {
  if (column === undefined) return [{ name: '', slot: 0, rows: rows.indices }];
  const every = all.distinct(column);
  const slots = every.length <= theme.series.length && palette.slotsFor(every.map((cell) => all.format(column, cell)));
  return [...rows.groups(column)].map(([cell, indices], i) => ({
    name: rows.format(column, cell),
    slot: slots ? slots[every.indexOf(cell)] : i,
    rows: indices,
  }));
}

/** The least and the greatest of any number of values; both infinite where there are none. */
export function extent(values: Iterable<number | null>): [least: number, greatest: number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (const value of values) {
    if (value === null) continue;
    least = Math.min(least, value);
    greatest = Math.max(greatest, value);
  }
  return [least, greatest];
}
