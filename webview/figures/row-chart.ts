// A chart with one line of the page for each label: names on the left, the picture, and the numbers on the right.
import type { ChartDataset, Plugin } from 'chart.js';
import { drawPoint } from 'chart.js/helpers';
import type { FigureOf } from '../../src/report/figures';
import { formatInteger } from '../../src/report/format';
import { note } from '../dom';
import { labelAxis, markLines, numberAxis } from './axes';
import { type ChartKey, type Stop, TALLEST, showChart } from './chart';
import type { PointShape } from './legend';
import { type Scene, extent } from './scene';
import { Ruler } from './text';
import { tipLine } from './tooltip';
import { drawWhisker, strokeBetween } from './whiskers';

export type Labelled = FigureOf<'bars' | 'intervals' | 'waterfall'>;

export interface Bar {
  readonly row: number;
  /** Which label it belongs to. */
  readonly place: number;
  readonly colour: string;
  readonly start: number;
  readonly end: number | null;
  readonly lower: number | null;
  readonly upper: number | null;
}

export interface BarGroup {
  readonly name: string;
  readonly colour: string;
  /** Any shape but a box is drawn as a point where the bar would end. */
  readonly shape: 'box' | PointShape;
  readonly bars: readonly Bar[];
  /** Shares a key with others, and is named only in its tooltip. */
  readonly unlisted?: boolean;
}

interface RowChart {
  readonly labels: readonly string[];
  readonly groups: readonly BarGroup[];
  readonly stacked?: boolean;
  /** Ties the end of each bar to the next. */
  readonly joined?: boolean;
  readonly reference?: number;
  readonly keys?: readonly ChartKey[];
}

interface Datum {
  readonly x: [number, number];
  readonly y: string;
}

const AXIS_HEIGHT = 52;

/** Draws what Chart.js has no element for: intervals, points, ties and the column of numbers. */
function details({ groups, joined }: RowChart, { theme }: Scene, reading?: (bar: Bar) => string): Plugin<'bar'> {
  return {
    id: 'details',
    afterDatasetDraw(chart, { index, meta }) {
      const { ctx, scales } = chart;
      const { shape, bars } = groups[index];
      const half = scales.y.height / scales.y.ticks.length / 2;
      ctx.save();
      Object.assign(ctx, { font: new Ruler(theme.font).font, textAlign: 'right', textBaseline: 'middle' });
      bars.forEach((bar, i) => {
        const { y, active } = meta.data[i];
        const at = (value: number, dy = 0): { x: number; y: number } => ({
          x: scales.x.getPixelForValue(value),
          y: y + dy,
        });
        if (joined && bar.end !== null && i < bars.length - 1) {
          strokeBetween(ctx, at(bar.end, 0.6 * half), at(bar.end, 1.4 * half), theme.muted, 1);
        }
        if (bar.lower !== null && bar.upper !== null) {
          if (shape === 'box') drawWhisker(ctx, at(bar.lower), at(bar.upper), theme.ink);
          else drawWhisker(ctx, at(bar.lower), at(bar.upper), bar.colour, 1.75);
        }
        if (shape !== 'box' && bar.end !== null) {
          ctx.fillStyle = bar.colour;
          const radius = (shape === 'circle' ? 4.5 : 5.5) + (active ? 2 : 0);
          drawPoint(ctx, { pointStyle: shape, radius, borderWidth: 0 }, at(bar.end).x, y);
        }
        ctx.fillStyle = active ? theme.ink : theme.muted;
        if (reading) ctx.fillText(reading(bar), chart.width - 2, y);
      });
      ctx.restore();
    },
  };
}

function datasetOf({ shape, bars }: BarGroup, { theme }: Scene, stacked: boolean): ChartDataset<'bar', Datum[]> {
  const isBox = shape === 'box';
  const colours = bars.map((bar) => (isBox && bar.end !== null ? bar.colour : 'transparent'));
  return {
    data: bars.map(({ start, end, lower, place }) => {
      const tip = end ?? (isBox ? start : (lower ?? NaN));
      return { x: [isBox ? start : tip, tip], y: String(place) };
    }),
    backgroundColor: colours,
    hoverBackgroundColor: colours,
    borderColor: theme.paper,
    hoverBorderColor: theme.ink,
    borderWidth: stacked ? 0.5 : 0,
    hoverBorderWidth: isBox ? 1.5 : 0,
    borderSkipped: false,
    borderRadius: stacked ? 0 : 2,
    categoryPercentage: 0.76,
    barPercentage: 0.88,
  };
}

function keysOf(figure: Labelled, { rows, theme }: Scene, { groups, stacked, keys = [] }: RowChart): ChartKey[] {
  const interval = stacked ? undefined : rows.intervalLabel(figure);
  const canHide = !stacked && groups.length > 1;
  return [
    ...groups.flatMap(({ name, colour, shape, unlisted }, i) =>
      name === '' || unlisted ? [] : { label: name, colour, shape, datasets: canHide ? [i] : undefined },
    ),
    ...keys,
    ...(interval === undefined ? [] : [{ label: interval, colour: theme.ink, shape: 'whisker' as const }]),
  ];
}

export function showRowChart(figure: Labelled, scene: Scene, whole: RowChart): void {
  const { rows, theme, width } = scene;
  const { stacked = false, reference } = whole;
  const ruler = new Ruler(theme.font);
  const sideBySide = !stacked && rows.indices.length > whole.labels.length;
  const names = ruler.wrapAll(whole.labels, Math.min(360, width * (width < 560 ? 0.42 : 0.33)));
  const nameHeight = names.some((lines) => lines.length > 1) || names.length <= 4 ? 32 : 24;
  const rowHeight = Math.max(nameHeight, sideBySide ? 18 * whole.groups.length + 4 : 0);
  const count = Math.min(names.length, Math.ceil(TALLEST / rowHeight));
  const groups = whole.groups.map((group) => ({ ...group, bars: group.bars.filter(({ place }) => place < count) }));
  const chart = { ...whole, groups };
  const bars = groups.flatMap((group) => group.bars);

  const namesWidth = ruler.widest(names.flat()) + 14;
  // The numbers are written as fully as leaves the picture most of the room.
  const forms = [{}, { compact: true }, { compact: true, brief: true }].map(
    (form) =>
      ({ row }: Bar): string =>
        rows.estimate(figure.value, figure, row, form),
  );
  const room = width < 560 ? 0 : 0.36 * (width - namesWidth);
  const reading = forms.find((form) => ruler.widest(bars.map(form)) <= room) ?? forms[2];
  const readingsWidth = ruler.widest(bars.map(reading)) + 16;
  const withReadings = !stacked && width - namesWidth - readingsWidth >= 160;
  const gutter = withReadings ? readingsWidth : 8;
  const [least, greatest] = extent([
    reference ?? null,
    ...bars.flatMap(({ end, lower, upper }) => [end, lower, upper]),
  ]);
  const { label, format } = rows.column(figure.value);
  const stops = groups.flatMap(({ name, bars }, datasetIndex) =>
    bars.map(({ row, place }, index): Stop & { place: number } => ({
      place,
      points: [{ datasetIndex, index }],
      tip: () => ({
        title: [whole.labels[place], name].filter(Boolean).join(' · '),
        lines: [tipLine(rows, figure.value, row, figure)],
      }),
    })),
  );

  showChart<'bar', Datum>(scene, {
    title: figure.title,
    height: count * rowHeight + AXIS_HEIGHT,
    interval: rows.intervalLabel(figure),
    keys: keysOf(figure, scene, chart),
    stops: stops.sort((a, b) => a.place - b.place),
    config: {
      type: 'bar',
      data: { datasets: groups.map((group) => ({ ...datasetOf(group, scene, stacked), grouped: sideBySide })) },
      plugins: [details(chart, scene, withReadings ? reading : undefined)],
      options: {
        indexAxis: 'y',
        layout: { padding: { right: gutter } },
        interaction: stacked ? { mode: 'nearest', intersect: true } : { mode: 'nearest', axis: 'y', intersect: false },
        plugins: {
          annotation: {
            annotations: markLines(theme, reference === undefined ? [] : [{ axis: 'x', at: reference, label: '' }]),
          },
        },
        scales: {
          x: {
            ...numberAxis(theme, { label, format, length: width - namesWidth - gutter }),
            // At the foot of a tall chart, the axis would be out of sight.
            position: count * rowHeight > 640 ? 'top' : 'bottom',
            beginAtZero: figure.type !== 'intervals',
            ...(least <= greatest && { suggestedMin: least, suggestedMax: greatest }),
          },
          y: { ...labelAxis(theme, names.slice(0, count)), afterFit: (scale) => (scale.width = namesWidth) },
        },
      },
    },
  });
  if (count < names.length) {
    scene.host.prepend(note(`The first ${count} of ${formatInteger(names.length)} are drawn. The table has them all.`));
  }
}
