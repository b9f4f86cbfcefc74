import type { ActiveDataPoint, Plugin } from 'chart.js';
import { clamp } from '../../src/common/numbers';
import type { FigureOf } from '../../src/report/figures';
import { labelOf } from '../../src/report/naming';
import type { Cell } from '../../src/report/table';
import { faded } from '../theme';
import { type Axis, axisTitle, labelAxis, markLines, numberAxis } from './axes';
import { type ChartKey, type Stop, showChart } from './chart';
import { type Dataset, type Datum, Pile, curveDatasets, whiskersOf } from './curve-datasets';
import { type Curve, curvesOf, styleKeys } from './curves';
import type { Scene } from './scene';
import { Ruler } from './text';
import { strokeBetween } from './whiskers';

type Lines = FigureOf<'lines'>;

/** With more curves than this, a tooltip tells of the nearest alone. */
const MOST_IN_A_TIP = 16;

interface Across {
  readonly axis: Axis;
  /** Every place that has a row, from left to right. */
  readonly xs: readonly number[];
  readonly placeOf: (cell: Cell) => number | undefined;
}

function across(figure: Lines, { rows, theme, width }: Scene): Across {
  const { label, format } = rows.column(figure.x);
  const cells = rows.distinct(figure.x).filter((cell) => cell !== null);
  if (cells.every((cell) => typeof cell === 'number')) {
    const whole = cells.every(Number.isInteger);
    return {
      axis: numberAxis(theme, {
        label,
        format: whole && format === 'number' ? 'integer' : format,
        length: width - 60,
        tight: true,
      }),
      xs: cells.sort((a, b) => a - b),
      placeOf: (cell) => (typeof cell === 'number' ? cell : undefined),
    };
  }
  const ruler = new Ruler(theme.font);
  const places = new Map<Cell, number>(cells.map((cell, place) => [cell, place]));
  const names = cells.map((cell) => ruler.shorten(rows.format(figure.x, cell), 110));
  const axis = labelAxis(theme, names, axisTitle(theme, label, width - 60));
  return {
    axis: {
      ...axis,
      grid: { drawOnChartArea: false, tickLength: 4, tickColor: theme.muted },
      ticks: { ...axis.ticks, color: theme.muted, padding: 3, autoSkip: true, autoSkipPadding: 24 },
    },
    xs: [...places.values()],
    placeOf: (cell) => places.get(cell),
  };
}

/** `owners` has the curve of each dataset. */
function stopsOf(figure: Lines, { rows }: Scene, datasets: Dataset[], owners: Curve[], together: boolean): Stop[] {
  const groups = new Map<number | Datum, { x: number; points: ActiveDataPoint[]; rowOf: Map<Curve, number> }>();
  datasets.forEach(({ data }, datasetIndex) =>
    data.forEach((datum, index) => {
      if (datum.row === undefined || Number.isNaN(datum.y)) return;
      const key = together ? datum.x : datum;
      const group = groups.get(key) ?? { x: datum.x, points: [], rowOf: new Map<Curve, number>() };
      groups.set(key, group);
      group.points.push({ datasetIndex, index });
      group.rowOf.set(owners[datasetIndex], datum.row);
    }),
  );
  return [...groups.values()]
    .sort((a, b) => (together ? a.x - b.x : 0))
    .map(({ points, rowOf }) => ({
      points,
      tip: () => ({
        title: `${rows.column(figure.x).label}: ${rows.text(figure.x, [...rowOf.values()][0])}`,
        lines: [...rowOf].map(([{ name, key, layer }, row]) => ({
          label: name,
          colour: key.colour,
          value: rows.estimate(layer.y, layer, row),
        })),
      }),
    }));
}

function keysOf(figure: Lines, scene: Scene, curves: Curve[], owners: Curve[]): ChartKey[] {
  const entries = [...new Set(curves.map(({ entry }) => entry))];
  const named = entries.map((label): ChartKey => {
    const own = curves.filter(({ entry }) => entry === label);
    const { key } = own.find((curve) => curve.key.shape === 'line') ?? own[0];
    const datasets = owners.flatMap(({ entry }, index) => (entry === label ? index : []));
    // Hiding one part of a pile would leave a hole in it.
    return { label, ...key, datasets: entries.length > 1 && !figure.stacked ? datasets : undefined };
  });
  const styles = styleKeys(figure, scene);
  return figure.series === undefined && figure.layers.length === 1 && styles.length === 0 ? [] : [...named, ...styles];
}

function crosshair(colour: string): Plugin<'line'> {
  return {
    id: 'crosshair',
    afterDatasetsDraw(chart) {
      const x = chart.getActiveElements().at(0)?.element.x;
      if (x !== undefined)
        strokeBetween(chart.ctx, { x, y: chart.chartArea.top }, { x, y: chart.chartArea.bottom }, colour, 1);
    },
  };
}

export function drawLines(figure: Lines, scene: Scene): void {
  const { rows, theme, width } = scene;
  const { axis, xs, placeOf } = across(figure, scene);
  const curves = curvesOf(figure, scene);
  const pile = new Pile(xs);
  const drawn = curves.map((curve) => {
    const placed = curve.rows
      .flatMap((row) => {
        const x = placeOf(rows.cell(figure.x, row));
        return x === undefined ? [] : { x, row };
      })
      .sort((a, b) => a.x - b.x);
    if (figure.stacked && curve.layer.style === 'area') return pile.add(curve, placed, rows);
    return curveDatasets(curve, placed, rows, placed.length > width / 2 || curves.length > MOST_IN_A_TIP);
  });
  const datasets = drawn.flat();
  const owners = drawn.flatMap((own, i) => own.map(() => curves[i]));
  const together = curves.length <= MOST_IN_A_TIP;
  const height = clamp(0.45 * width, 260, 380);
  const format = figure.layers.length > 0 ? rows.column(figure.layers[0].y).format : 'number';
  const marks = markLines(theme, figure.marks, (mark) => (mark.axis === 'x' ? placeOf(mark.at) : Number(mark.at)));

  showChart<'line', Datum>(scene, {
    title: figure.title,
    height,
    interval: figure.layers.map((layer) => rows.intervalLabel(layer)).find(Boolean),
    keys: keysOf(figure, scene, curves, owners),
    stops: stopsOf(figure, scene, datasets, owners, together),
    config: {
      type: 'line',
      data: { datasets },
      plugins: [whiskersOf(datasets), crosshair(faded(theme.muted, 0.5))],
      options: {
        parsing: false,
        layout: { padding: { top: 4, right: 8 } },
        interaction: { mode: 'nearest', axis: together ? 'x' : 'xy', intersect: false },
        plugins: { annotation: { annotations: marks }, filler: { propagate: false, drawTime: 'beforeDatasetsDraw' } },
        scales: {
          x: axis,
          y: {
            ...numberAxis(theme, {
              label: labelOf(scene.naming, figure.axis),
              format,
              length: height - 50,
              upright: true,
            }),
            beginAtZero: figure.layers.some(({ style }) => style === 'area'),
          },
        },
      },
    },
  });
}
