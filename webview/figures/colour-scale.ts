// The colours of a heat map's cells, with the legend that explains them.
import type { Cell } from '../../src/report/table';
import { html } from '../dom';
import { blend, seriesColour } from '../theme';
import { legend } from './legend';
import { type Scene, extent } from './scene';

export interface ColourScale {
  readonly colourOf: (cell: Cell) => string;
  readonly legend: HTMLElement;
}

const GRADIENT_STOPS = 60;

function categories(column: string, { all, rows, theme }: Scene): ColourScale {
  const every = all.distinct(column).filter((cell) => cell !== null);
  const colours = new Map<Cell, string>(every.map((cell, i) => [cell, seriesColour(theme, i)]));
  const colourOf = (cell: Cell): string => colours.get(cell) ?? 'transparent';
  const shown = rows.distinct(column).filter((cell) => cell !== null);
  return {
    colourOf,
    legend: legend(shown.map((cell) => ({ label: rows.format(column, cell), shape: 'box', colour: colourOf(cell) }))),
  };
}

/** With `cap`, values further than that from zero have the strongest colour. With `tinted`, even zero has some. */
function numbers(
  column: string,
  [least, greatest]: [number, number],
  { rows, theme }: Scene,
  { cap, tinted }: { cap?: number; tinted: boolean },
): ColourScale {
  const neutral = blend(theme.paper, theme.ink)(0.06);
  const [up, down] = [blend(neutral, theme.positive), blend(neutral, theme.negative)];
  const diverges = least < 0 && greatest > 0;
  const reach = cap ?? Math.max(-least, greatest);
  const shade = (value: number): string => {
    // The root keeps small effects in sight beside a large one, such as cross elasticities beside a product's own.
    if (diverges) return (value < 0 ? down : up)(Math.sqrt(Math.min(1, Math.abs(value) / reach)));
    const share = (value - least) / (greatest - least);
    // Only zero is colourless, or the least value would pass for an empty cell.
    const faintest = tinted ? 0.3 : least === 0 || greatest === 0 ? 0 : 0.15;
    return least < 0 ? down(1 - share * (1 - faintest)) : up(faintest + share * (1 - faintest));
  };

  if (least === greatest) {
    const colour = least === 0 ? up(tinted ? 0.3 : 0) : (least < 0 ? down : up)(1);
    const label = `${rows.column(column).label}: ${rows.format(column, least)}`;
    return {
      colourOf: (cell) => (cell === null ? 'transparent' : colour),
      legend: legend([{ label, shape: 'box', colour }]),
    };
  }
  const [from, to] = diverges ? [-reach, reach] : [least, greatest];
  const stops = Array.from({ length: GRADIENT_STOPS + 1 }, (_, i) => shade(from + ((to - from) * i) / GRADIENT_STOPS));
  const ramp = html('div', { class: 'ramp' });
  ramp.style.backgroundImage = `linear-gradient(to right, ${stops.join(', ')})`;
  const beyond = (value: number): string =>
    cap === undefined ? '' : value < 0 && value > least ? '≤ ' : value > 0 && value < greatest ? '≥ ' : '';
  const ends = (diverges ? [from, 0, to] : [from, to]).map((value) =>
    html('span', {}, beyond(value) + rows.format(column, value)),
  );
  return {
    colourOf: (cell) => (typeof cell === 'number' ? shade(cell) : 'transparent'),
    legend: html(
      'div',
      { class: 'scale' },
      rows.column(column).label,
      html('div', {}, ramp, html('div', { class: 'ends' }, ...ends)),
    ),
  };
}

export function colourScale(column: string, scene: Scene, isDiagonal: (row: number) => boolean): ColourScale {
  const { picked } = scene;
  const range = extent(picked.indices.map((row) => picked.number(column, row)));
  const isText = picked.column(column).format === 'text';
  if (isText || range[0] > range[1]) return categories(column, scene);
  const [low, high] = extent(picked.indices.map((row) => (isDiagonal(row) ? null : picked.number(column, row))));
  const cross = Math.max(-low, high);
  // Among many products, each one's effect on itself would leave all the others one colour.
  const drowned = range[0] < 0 && range[1] > 0 && cross > 0 && Math.max(-range[0], range[1]) > 5 * cross;
  // An empty cell must not pass for a zero, in any theme.
  const blanks = picked.indices.some((row) => picked.number(column, row) === null);
  return numbers(column, range, scene, { cap: drowned ? cross : undefined, tinted: blanks });
}
