import { html, svg } from '../dom';

/** Series differ in shape as well as in colour. */
export const POINT_SHAPES = ['circle', 'rect', 'triangle', 'rectRot'] as const;
export type PointShape = (typeof POINT_SHAPES)[number];

export interface Key {
  readonly shape: 'box' | 'line' | 'whisker' | PointShape;
  readonly colour: string;
  readonly dash?: readonly number[];
  readonly width?: number;
}

export interface LegendEntry extends Key {
  readonly label: string;
  /** Lets the reader hide what the entry stands for. */
  readonly onToggle?: (shown: boolean) => void;
}

const FILLED = {
  box: 'M4 1h14v10H4z',
  circle: 'M7 6a4 4 0 1 0 8 0a4 4 0 1 0-8 0',
  rect: 'M7.5 2.5h7v7h-7z',
  triangle: 'M11 1l5 9H6z',
  rectRot: 'M11 1l5 5l-5 5l-5-5z',
};
const STROKED = { line: 'M0 6h22', whisker: 'M2 2v8M2 6h18M20 2v8' };

export function swatch({ shape, colour, dash = [], width = shape === 'line' ? 2 : 1.25 }: Key): SVGElement {
  const paint =
    shape === 'line' || shape === 'whisker'
      ? { d: STROKED[shape], stroke: colour, 'stroke-width': width, 'stroke-dasharray': dash.join(' ') || undefined }
      : { d: FILLED[shape], fill: colour };
  return svg('svg', { class: 'swatch', width: 22, height: 12, 'aria-hidden': true }, svg('path', paint));
}

function item(entry: LegendEntry): HTMLElement {
  const content = [swatch(entry), html('span', {}, entry.label)];
  if (!entry.onToggle) return html('li', {}, ...content);
  const button = html('button', { type: 'button', 'aria-pressed': true, title: 'Show or hide' }, ...content);
  button.addEventListener('click', () => {
    const shown = button.ariaPressed !== 'true';
    button.ariaPressed = String(shown);
    entry.onToggle?.(shown);
  });
  return html('li', {}, button);
}

export function legend(entries: readonly LegendEntry[]): HTMLElement {
  // A long one scrolls, and so must be within reach of the keyboard.
  const tabindex = entries.length > 5 ? 0 : undefined;
  return html('ul', { class: 'legend', 'aria-label': 'Legend', tabindex }, ...entries.map(item));
}
