// Turns curves into Chart.js datasets. A band is two of them, with the space between filled.
import type { ChartDataset, Plugin } from 'chart.js';
import type { Rows } from '../rows';
import { faded } from '../theme';
import type { Curve } from './curves';
import { drawWhisker } from './whiskers';

export interface Datum {
  readonly x: number;
  /** NaN leaves a gap. */
  readonly y: number;
  /** Set where the point has a tooltip. */
  readonly row?: number;
  readonly whisker?: readonly [lower: number, upper: number];
}

export type Dataset = ChartDataset<'line', Datum[]>;

/** A curve's rows with their places on the x axis, from left to right. */
export type Placed = readonly { readonly x: number; readonly row: number }[];

const UNSEEN = { borderWidth: 0, pointRadius: 0, pointHoverRadius: 0, order: 2 };

function band(floor: Datum[], ceiling: Datum[], colour: string): Dataset[] {
  return [
    { ...UNSEEN, data: floor },
    { ...UNSEEN, data: ceiling, fill: '-1', backgroundColor: colour },
  ];
}

export function curveDatasets({ layer, key }: Curve, placed: Placed, rows: Rows, crowded: boolean): Dataset[] {
  const along = (column: string | undefined): Datum[] =>
    placed.map(({ x, row }) => ({ x, y: rows.number(column, row) ?? NaN }));
  const [values, lower, upper] = [layer.y, layer.lower, layer.upper].map(along);
  const isPoints = layer.style === 'points';
  // A value with a gap on both sides makes no line and no band, and would vanish.
  const alone = (data: Datum[], i: number): boolean =>
    isPoints || [data[i - 1], data[i + 1]].every((near) => !Number.isFinite(near?.y));
  const hasInterval = (i: number): boolean => Number.isFinite(lower[i].y + upper[i].y);
  const radius =
    isPoints && values.filter(({ y }) => !Number.isNaN(y)).length <= 3
      ? 4.5
      : isPoints && placed.length > 150
        ? 1.5
        : 2.5;
  const main: Dataset = {
    data: values.map((point, i) => ({
      ...point,
      row: placed[i].row,
      whisker: hasInterval(i) && alone(lower, i) ? [lower[i].y, upper[i].y] : undefined,
    })),
    showLine: !isPoints,
    order: isPoints ? 0 : 1,
    fill: layer.style === 'area' && 'origin',
    backgroundColor: faded(key.colour, 0.25),
    borderColor: key.colour,
    borderWidth: crowded ? 1.1 : 2,
    borderDash: [...(key.dash ?? [])],
    borderJoinStyle: 'round',
    pointStyle: isPoints ? key.shape : 'circle',
    pointRadius: isPoints ? radius : values.map((_, i) => (alone(values, i) ? radius : 0)),
    pointHoverRadius: radius + 2,
    pointBorderWidth: 0,
    pointBackgroundColor: key.colour,
  };
  if (!placed.some((_, i) => hasInterval(i))) return [main];
  // Under points the band is clear: it is there so that the axis makes room for their whiskers.
  return [main, ...band(lower, upper, faded(key.colour, isPoints ? 0 : 0.2))];
}

/** Piles gains up from zero and losses down from it, so that no area hides another. */
export class Pile {
  private readonly gains: Float64Array;
  private readonly losses: Float64Array;

  constructor(private readonly xs: readonly number[]) {
    this.gains = new Float64Array(xs.length);
    this.losses = new Float64Array(xs.length);
  }

  add({ layer, key }: Curve, placed: Placed, rows: Rows): Dataset[] {
    const rowAt = new Map(placed.map(({ x, row }) => [x, row]));
    const indices = this.xs.map((x) => rowAt.get(x));
    const values = indices.map((row) => (row === undefined ? 0 : (rows.number(layer.y, row) ?? 0)));
    const grow = (side: Float64Array, part: (a: number, b: number) => number): Dataset[] => {
      const floor = this.xs.map((x, i) => ({ x, y: side[i] }));
      const ceiling = this.xs.map((x, i) => ({ x, y: (side[i] += part(values[i], 0)), row: indices[i] }));
      return band(floor, ceiling, faded(key.colour, 0.85));
    };
    return [...grow(this.gains, Math.max), ...(values.some((value) => value < 0) ? grow(this.losses, Math.min) : [])];
  }
}

export function whiskersOf(datasets: readonly Dataset[]): Plugin<'line'> {
  return {
    id: 'whiskers',
    beforeDatasetDraw({ ctx, scales }, { index }) {
      const { data, borderColor } = datasets[index];
      for (const { x, whisker } of data) {
        if (!whisker) continue;
        const [from, to] = whisker.map((y) => ({ x: scales.x.getPixelForValue(x), y: scales.y.getPixelForValue(y) }));
        drawWhisker(ctx, from, to, borderColor as string, 1);
      }
    },
  };
}
