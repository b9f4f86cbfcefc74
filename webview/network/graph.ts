// A network figure's rows as nodes and links.
import type { FigureOf } from '../../src/report/figures';
import { labelOf } from '../../src/report/naming';
import { type Scene, extent } from '../figures/scene';
import type { Key, LegendEntry } from '../figures/legend';
import { formatRound } from '../figures/axes';
import type { Rows } from '../rows';
import { MOST_IN_A_RING } from './layout';
import { dashOf } from './shapes';

export type Network = FigureOf<'network'>;

export interface Link {
  readonly row: number;
  readonly from: string;
  readonly to: string;
  readonly title: string;
  readonly value: number;
  readonly sign: 'positive' | 'negative' | 'unsigned';
}

export function linksOf(figure: Network, rows: Rows): Link[] {
  return rows.indices.map((row) => {
    const [from, to] = [figure.from, figure.to].map((column) => String(rows.cell(column, row)));
    const value = rows.number(figure.value, row) ?? 0;
    const sign = value === 0 ? 'unsigned' : value > 0 ? 'positive' : 'negative';
    return { row, from, to, title: `${labelOf(rows.naming, from)} → ${labelOf(rows.naming, to)}`, value, sign };
  });
}

/** The size of the strongest link, which the threshold does not change. */
export function strongest(figure: Network, { picked }: Scene): number {
  return extent([0, ...picked.indices.map((row) => Math.abs(picked.number(figure.value, row) ?? 0))])[1];
}

export function widthOf({ nodes }: Network, value: number, largest: number): number {
  const range = nodes.length > MOST_IN_A_RING ? 2.5 : 4.5;
  return 1 + (largest > 0 ? (range * Math.abs(value)) / largest : 0);
}

export function signKey(sign: Link['sign'], { theme }: Scene): Key {
  return {
    shape: 'line',
    colour: sign === 'unsigned' ? theme.muted : theme[sign],
    dash: sign === 'negative' ? dashOf(1) : [],
  };
}

/** One legend for the signs and one for the widths. */
export function legendsOf(figure: Network, scene: Scene): LegendEntry[][] {
  const { label, format } = scene.rows.column(figure.value);
  const largest = strongest(figure, scene);
  const samples = largest > 0 ? [largest / 5, largest].map((size) => Number(size.toPrecision(1))) : [];
  return [
    [
      { label: figure.positive, ...signKey('positive', scene) },
      { label: figure.negative, ...signKey('negative', scene) },
    ],
    samples.map((size, i) => ({
      label: `${i === 0 ? `${label} ` : ''}±${formatRound(size, format)}`,
      ...signKey('unsigned', scene),
      width: widthOf(figure, size, largest),
    })),
  ];
}
