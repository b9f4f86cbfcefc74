// A tooltip in the page rather than on the canvas: long names wrap, and a screen reader can speak it.
import { clamp } from '../../src/common/numbers';
import { html, note } from '../dom';
import type { IntervalColumns, Rows } from '../rows';
import { swatch } from './legend';

export interface TipLine {
  readonly label: string;
  readonly value: string;
  readonly colour?: string;
}

export interface Tip {
  readonly title: string;
  readonly lines: readonly TipLine[];
}

export function tipLine(rows: Rows, column: string, row: number, interval: IntervalColumns = {}): TipLine {
  return { label: rows.column(column).label, value: rows.estimate(column, interval, row) };
}

export function bracketsNote(interval: string | undefined): HTMLElement[] {
  return interval === undefined ? [] : [note(`In brackets: ${interval}`)];
}

const GAP = 14;

export class Tooltip {
  private readonly box = html('div', { class: 'tooltip', role: 'tooltip', 'aria-live': 'polite' });

  /** `interval` says what the brackets after a value hold. */
  constructor(
    host: HTMLElement,
    private readonly interval?: string,
  ) {
    host.append(this.box);
  }

  /** Beside a point of the window, on whichever side has room. */
  show({ title, lines }: Tip, x: number, y: number): void {
    const entries = lines.map(({ label, value, colour }) =>
      html(
        'div',
        {},
        colour !== undefined && swatch({ shape: 'box', colour }),
        html('span', {}, label),
        html('b', {}, value),
      ),
    );
    const hasBrackets = lines.some(({ value }) => value.endsWith(')'));
    this.box.replaceChildren(
      html('strong', {}, title),
      ...entries,
      ...(hasBrackets ? bracketsNote(this.interval) : []),
    );
    const { style } = this.box;
    style.left = style.top = '0';
    const { width, height } = this.box.getBoundingClientRect();
    const beside = (at: number, size: number, room: number): string =>
      `${clamp(at + GAP + size <= room ? at + GAP : at - GAP - size, 0, room - size)}px`;
    style.left = beside(x, width, document.documentElement.clientWidth);
    style.top = beside(y, height, window.innerHeight);
  }

  hide(): void {
    this.box.replaceChildren();
  }
}
