// The curves of a `lines` figure: one for each layer of each series, each with a look of its own.
import type { FigureOf } from '../../src/report/figures';
import { faded, seriesColour } from '../theme';
import { type Key, type LegendEntry, POINT_SHAPES } from './legend';
import { type Scene, seriesOf } from './scene';

type Lines = FigureOf<'lines'>;
type Layer = Lines['layers'][number];

export interface Curve {
  readonly layer: Layer;
  readonly name: string;
  /** The legend entry that it belongs to. */
  readonly entry: string;
  readonly key: Key;
  readonly rows: readonly number[];
}

const DASHED = [6, 4];
/** For the second and later rounds of the palette. */
const ROUND_DASHES = [[], [2, 3], [10, 3, 2, 3]];

function keyOf({ style }: Layer, colour: string, slot: number, round: number): Key {
  if (style === 'area') return { shape: 'box', colour };
  if (style === 'points') return { shape: POINT_SHAPES[slot % POINT_SHAPES.length], colour };
  return { shape: 'line', colour, dash: style === 'dashed' ? DASHED : ROUND_DASHES[round % ROUND_DASHES.length] };
}

/** Where a series' layers can be told apart by their styles, they share its colour. */
function sharesColour({ series, layers }: Lines): boolean {
  return series !== undefined && new Set(layers.map(({ style = 'line' }) => style)).size === layers.length;
}

export function curvesOf(figure: Lines, scene: Scene): Curve[] {
  const { rows, theme } = scene;
  const { layers } = figure;
  const shared = sharesColour(figure);
  // What was observed is drawn in ink, over the colours of the model.
  const inked = layers.find(({ style }) =>
    figure.stacked ? style !== 'area' : style === 'points' && layers.length > 1,
  );
  const coloured = layers.filter((layer) => figure.series !== undefined || layer !== inked);
  const named = figure.series === undefined && scene.palette.slotsFor(coloured.map(({ y }) => rows.column(y).label));
  return seriesOf(scene, figure.series).flatMap((series) =>
    layers.flatMap((layer): Curve[] => {
      if (series.rows.every((row) => rows.number(layer.y, row) === null && rows.number(layer.lower, row) === null))
        return [];
      const { label } = rows.column(layer.y);
      const name = series.name !== '' && layers.length > 1 ? `${series.name}: ${label}` : series.name || label;
      const place = coloured.indexOf(layer);
      const slot = named ? named[place] : shared ? series.slot : series.slot * coloured.length + place;
      const key = coloured.includes(layer)
        ? keyOf(layer, seriesColour(theme, slot), slot, Math.floor(slot / theme.series.length))
        : keyOf(layer, theme.ink, 0, 0);
      return [{ layer, name, entry: shared ? series.name : name, key, rows: series.rows }];
    }),
  );
}

/** The entries of the legend that explain styles and bands, whatever their colour. */
export function styleKeys(figure: Lines, { rows, theme }: Scene): LegendEntry[] {
  const styles = sharesColour(figure) && figure.layers.length > 1 ? figure.layers : [];
  const intervals = figure.layers.flatMap((layer): [string, LegendEntry][] => {
    const label = rows.intervalLabel(layer);
    if (label === undefined || (figure.stacked && layer.style === 'area')) return [];
    const key: Key =
      layer.style === 'points'
        ? { shape: 'whisker', colour: theme.muted }
        : { shape: 'box', colour: faded(theme.muted, 0.3) };
    return [[label, { label, ...key }]];
  });
  return [
    ...styles.map((layer) => ({ label: rows.column(layer.y).label, ...keyOf(layer, theme.muted, 0, 0) })),
    ...new Map(intervals).values(),
  ];
}
