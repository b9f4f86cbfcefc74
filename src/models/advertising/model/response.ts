// One draw of how sales respond to advertising, as a flat array that the kernels and saved results share. Sales are in
// units of their mean, and each theme's exposure in units of its typical level.
import { hasQuality, type Structure } from '../campaign';

/** Rows with a number for each theme, padded to an even width. The kernels fix their order. */
const ROWS = [
  /** 1 / unit. In a gradient, this row holds the derivative by ln(unit). */
  'perUnit',
  /** Makes pressure, ln(1 + exposure / unit), 1 at the typical level; and its log's derivative by ln(unit). */
  'scale',
  'scaleSlope',
  'carryover',
  'copy',
  'repetition',
  'interaction',
  /** The goodwill that a pressure of 1 adds at the starting quality, which counts as 1. */
  'amplitude',
  /** The stock left from before the data. */
  'opening',
] as const;

/** Places among the scalars. The first stock is goodwill if that is shared, and otherwise the baseline's drift. */
export const PERSISTENCE = 0;
export const NOISE = 1;
export const DRIFT = 2;
export const OPENING_VARIANCE = 3;
export const QUALITY_NOISE = 4;
/** ρ0 to ρ4 and m of equation (2), and the centre and spread of log goodwill there. */
export const RHO = 5;
export const SHAPE = 10;
export const CENTRE = 11;
export const SPREAD = 12;
const SCALARS = 14;
/** Log goodwill is asinh(goodwill / KNEE): a logarithm above this share of sales, and straight through zero. */
export const KNEE = 0.2;

export type Response = Readonly<Record<(typeof ROWS)[number] | 'values' | 'scalars' | 'pooling', Float64Array>>;

export interface Shape extends Structure {
  readonly themes: number;
  /** The state is so many stocks, and then any qualities. */
  readonly stocks: number;
  readonly size: number;
}

export const even = (count: number): number => count + (count % 2);

export const responseLength = (themes: number): number => ROWS.length * even(themes) + SCALARS + themes * themes;

export function shapeOf(structure: Structure, themes: number): Shape {
  const { shared, dynamic, wearout, pooling, interaction } = structure;
  const stocks = shared ? 1 : 1 + themes;
  return {
    shared,
    dynamic,
    wearout,
    pooling,
    interaction,
    themes,
    stocks,
    size: stocks + (hasQuality(structure) ? themes : 0),
  };
}

/** Views of the array. `pooling[i·themes + j]` is the effect of j on i. */
export function responseOf(values: Float64Array, themes: number): Response {
  const width = even(themes);
  const row = (name: (typeof ROWS)[number]): Float64Array =>
    values.subarray(ROWS.indexOf(name) * width).subarray(0, themes);
  const rest = values.subarray(ROWS.length * width);
  return {
    values,
    perUnit: row('perUnit'),
    scale: row('scale'),
    scaleSlope: row('scaleSlope'),
    carryover: row('carryover'),
    copy: row('copy'),
    repetition: row('repetition'),
    interaction: row('interaction'),
    amplitude: row('amplitude'),
    opening: row('opening'),
    scalars: rest.subarray(0, SCALARS),
    pooling: rest.subarray(SCALARS),
  };
}
