// A canvas cannot read CSS, so the colours of media/panel.css are read out for it here.
import { color } from 'chart.js/helpers';

export interface Theme {
  readonly font: string;
  readonly ink: string;
  readonly paper: string;
  readonly muted: string;
  readonly grid: string;
  readonly positive: string;
  readonly negative: string;
  readonly series: readonly string[];
}

const SERIES_COLOURS = 8;

export function readTheme(element: Element): Theme {
  const style = getComputedStyle(element);
  const read = (name: string): string => style.getPropertyValue(`--${name}`).trim();
  return {
    font: style.fontFamily,
    ink: read('ink'),
    paper: read('paper'),
    muted: read('muted'),
    grid: read('grid'),
    positive: read('positive'),
    negative: read('negative'),
    series: Array.from({ length: SERIES_COLOURS }, (_, i) => read(`series-${i + 1}`)),
  };
}

/** An editor changes theme by rewriting the variables on the root and the class of the body. */
export function watchTheme(onChange: () => void, signal: AbortSignal): void {
  const observer = new MutationObserver(onChange);
  for (const element of [document.documentElement, document.body]) {
    observer.observe(element, { attributeFilter: ['class', 'style'] });
  }
  signal.addEventListener('abort', () => observer.disconnect());
}

export function faded(colour: string, opacity: number): string {
  return color(colour).alpha(opacity).rgbString() ?? colour;
}

/** The way from one colour (0) to another (1). */
export function blend(from: string, to: string): (share: number) => string {
  const [start, end] = [color(from).rgb, color(to).rgb];
  return (share) => {
    const channels = (['r', 'g', 'b'] as const).map((key) => Math.round(start[key] + share * (end[key] - start[key])));
    return `rgb(${channels.join(', ')})`;
  };
}

/** Black or white, whichever has more contrast with `background` (WCAG 2 relative luminance). */
export function readableOn(background: string): string {
  const { r, g, b } = color(background).rgb;
  const linear = (channel: number): number => (channel / 255) ** 2.2;
  return 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b) > 0.179 ? '#000' : '#fff';
}

/** Past the end of the palette its colours come round again, in other shades. */
export function seriesColour({ series, paper, ink }: Theme, index: number): string {
  const colour = series[index % series.length];
  const round = Math.floor(index / series.length) % 3;
  return round === 0 ? colour : blend(colour, round === 1 ? paper : ink)(0.45);
}
