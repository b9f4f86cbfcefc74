import type { CartesianScaleOptions, ChartOptions, Tick } from 'chart.js';
import type { AnnotationOptions } from 'chartjs-plugin-annotation';
import { clamp } from '../../src/common/numbers';
import type { Mark } from '../../src/report/figures';
import type { ColumnFormat } from '../../src/report/table';
import { type Theme, faded } from '../theme';
import { FONT_SIZE, Ruler } from './text';

export type Axis = NonNullable<NonNullable<ChartOptions<'line'>['scales']>[string]>;
type Title = Partial<Omit<CartesianScaleOptions['title'], 'font'>>;

const inFull = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 10 });
const compactly = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 10, notation: 'compact' });

/** A round number, on an axis or a slider: 0.5 rather than 0.500. */
export function formatRound(value: number, format: ColumnFormat, compact = false): string {
  if (format === 'percent') return `${formatRound(100 * value, 'number')}%`;
  if (value === 0) return '0';
  const tiny = Math.abs(value) < 1e-5;
  const text = tiny ? Number(value.toPrecision(6)).toExponential() : (compact ? compactly : inFull).format(value);
  return text.replace(/^-/, '−');
}

export function axisTitle(theme: Theme, text: string, room: number): Title {
  return { display: text !== '', text: new Ruler(theme.font).wrap(text, room), color: theme.muted };
}

/** The multiples of 1, 2 or 5 times a power of ten that lie in a range, about `room` of them at most. */
function roundValues(min: number, max: number, room: number, whole: boolean): number[] {
  const rough = Math.max((max - min) / room, whole ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const [first, last] = [Math.ceil(min / step - 1e-9), Math.floor(max / step + 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
}

interface NumberAxis {
  readonly label: string;
  readonly format: ColumnFormat;
  /** About the axis's length in pixels. */
  readonly length: number;
  readonly upright?: boolean;
  /** Leaves no margin beyond the data. */
  readonly tight?: boolean;
}

/** It spans the data and no more: rounding its ends outward can waste half of a narrow chart. */
export function numberAxis(
  theme: Theme,
  { label, format, length, upright, tight }: NumberAxis,
): Axis & { type: 'linear' } {
  const isLarge = (ticks: Tick[]): boolean => ticks.some(({ value }) => Math.abs(value) >= 1e5);
  return {
    type: 'linear',
    bounds: 'data',
    afterDataLimits(scale) {
      const margin = tight ? 0 : 0.05 * (scale.max - scale.min);
      if (scale.min !== 0) scale.min -= margin;
      if (scale.max !== 0) scale.max += margin;
    },
    afterBuildTicks(scale) {
      const room = clamp(length / (upright ? 28 : 55), 4, 12);
      scale.ticks = roundValues(scale.min, scale.max, room, format === 'integer').map((value) => ({ value }));
    },
    title: axisTitle(theme, label, length),
    border: { display: false },
    grid: { color: ({ tick }) => (tick?.value === 0 ? faded(theme.muted, 0.7) : theme.grid), drawTicks: false },
    ticks: {
      color: theme.muted,
      padding: 6,
      maxRotation: 0,
      autoSkipPadding: 6,
      callback: (value, _, ticks) => formatRound(Number(value), format, isLarge(ticks)),
    },
  };
}

/** An axis whose values are places in `labels`, so that two labels that read alike stay two. */
export function labelAxis(
  theme: Theme,
  labels: readonly (string | string[])[],
  title?: Title,
): Axis & { type: 'category' } {
  return {
    type: 'category',
    labels: labels.map((_, place) => String(place)),
    title,
    border: { display: false },
    grid: { display: false, drawTicks: false },
    ticks: {
      color: theme.ink,
      padding: 6,
      maxRotation: 0,
      autoSkip: false,
      callback: (place) => labels[Number(place)],
    },
  };
}

/** `placeOf` gives a mark's value on its axis, or nothing where the axis has no such place. */
export function markLines(
  theme: Theme,
  marks: readonly Mark[] = [],
  placeOf: (mark: Mark) => number | undefined = ({ at }) => Number(at),
): AnnotationOptions[] {
  return marks.flatMap((mark, i): AnnotationOptions[] => {
    const value = placeOf(mark);
    if (value === undefined || Number.isNaN(value)) return [];
    // Labels of upright marks step down, so that neighbours do not cover each other.
    const step = marks.slice(0, i).filter(({ axis }) => axis === 'x').length % 4;
    const label = {
      display: mark.label !== '',
      content: mark.label,
      position: mark.axis === 'x' ? ('start' as const) : ('end' as const),
      yAdjust: mark.axis === 'x' ? 20 * step : 0,
      color: theme.ink,
      backgroundColor: faded(theme.paper, 0.85),
      font: { size: FONT_SIZE - 1, weight: 'normal' as const },
      padding: 3,
    };
    return [
      { type: 'line', scaleID: mark.axis, value, borderColor: theme.muted, borderWidth: 1, borderDash: [4, 3], label },
    ];
  });
}
