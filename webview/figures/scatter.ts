import type { Chart, Plugin } from 'chart.js';
import annotations from 'chartjs-plugin-annotation';
import { clamp } from '../../src/common/numbers';
import { listed } from '../../src/common/words';
import type { FigureOf } from '../../src/report/figures';
import { note } from '../dom';
import { type Theme, faded, seriesColour } from '../theme';
import { markLines, numberAxis } from './axes';
import { showChart } from './chart';
import { POINT_SHAPES } from './legend';
import { type Scene, seriesOf } from './scene';
import { LINE_HEIGHT, Ruler } from './text';
import { tipLine } from './tooltip';
import type { Point } from './whiskers';

interface Datum extends Point {
  readonly row: number;
  readonly name: string;
  /** Of every point in the same place, where there are several. */
  readonly names?: readonly string[];
}

interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

/** A cloud of more points than this is drawn small, and names them in tooltips only. */
const CLOUD = 200;

function overlap(a: Box, b: Box): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

function markLabelBoxes(chart: Chart): Box[] {
  return annotations.getAnnotations(chart).flatMap(({ label }) => (label ? [label as unknown as Box] : []));
}

/** Writes each name beside its point, if there is a side where it covers nothing. */
function pointNames(data: readonly Datum[][], theme: Theme): Plugin<'scatter'> {
  const ruler = new Ruler(theme.font, 11);
  return {
    id: 'point-names',
    afterDatasetsDraw(chart) {
      const { ctx, chartArea: area } = chart;
      const points = chart
        .getSortedVisibleDatasetMetas()
        .flatMap((meta) => meta.data.map(({ x, y }, i) => ({ ...data[meta.index][i], x, y })));
      const room = clamp(area.width / 4, 100, 190);
      const short = ruler.wrapAll(
        points.map(({ name }) => name),
        room,
        1,
      );
      const taken: Box[] = points.map(({ x, y }) => ({ x: x - 5, y: y - 5, width: 10, height: 10 }));
      taken.push(...markLabelBoxes(chart));
      const isFree = (box: Box): boolean =>
        box.x >= area.left &&
        box.x + box.width <= chart.width &&
        box.y >= 0 &&
        box.y + box.height <= area.bottom &&
        !taken.some((other) => overlap(box, other));
      ctx.save();
      Object.assign(ctx, { font: ruler.font, fillStyle: theme.ink, textAlign: 'left', textBaseline: 'middle' });
      for (const [i, { x, y, name, names }] of points.entries()) {
        if (points.findIndex((other) => other.x === x && other.y === y && other.name === name) < i) continue;
        const text = names && ruler.width(name) > room ? `${names.length} here (see below)` : short[i][0];
        const [width, height] = [ruler.width(text), LINE_HEIGHT];
        const sides = [
          { x: x + 8, y: y - height / 2 },
          { x: x - 8 - width, y: y - height / 2 },
          { x: x - width / 2, y: y - 6 - height },
          { x: x - width / 2, y: y + 6 },
          ...[y - 6 - height, y + 6].flatMap((top) => [x, x - width].map((left) => ({ x: left, y: top }))),
        ];
        const box = sides.map((corner) => ({ ...corner, width, height })).find(isFree);
        if (!box) continue;
        taken.push(box);
        ctx.fillText(text, box.x, box.y + height / 2);
      }
      ctx.restore();
    },
  };
}

/** Points in one place hide each other, as counts often do, so each takes the names of all. */
function withSharedNames(data: readonly Datum[]): Datum[] {
  return data.map((point) => {
    const names = data.filter(({ x, y }) => x === point.x && y === point.y).map(({ name }) => name);
    const distinct = [...new Set(names)];
    return distinct.length > 1 ? { ...point, name: distinct.join(', '), names: distinct } : point;
  });
}

export function drawScatter(figure: FigureOf<'scatter'>, scene: Scene): void {
  const { rows, theme, width } = scene;
  const series = seriesOf(scene, figure.series).map(({ name, slot, rows: indices }) => ({
    label: name,
    colour: seriesColour(theme, slot),
    shape: POINT_SHAPES[slot % POINT_SHAPES.length],
    data: indices.flatMap((row): Datum[] => {
      const [x, y] = [rows.number(figure.x, row), rows.number(figure.y, row)];
      return x === null || y === null
        ? []
        : [{ x, y, row, name: figure.label === undefined ? '' : rows.text(figure.label, row) }];
    }),
  }));
  const count = series.reduce((sum, { data }) => sum + data.length, 0);
  if (figure.label !== undefined && count <= CLOUD) series.forEach((one) => (one.data = withSharedNames(one.data)));
  const height = clamp(0.55 * width, 320, 480);
  const [x, y] = [rows.column(figure.x), rows.column(figure.y)];

  showChart<'scatter', Datum>(scene, {
    title: figure.title,
    height,
    keys: figure.series === undefined ? [] : series.map((entry, i) => ({ ...entry, datasets: [i] })),
    stops: series.flatMap(({ label, data }, datasetIndex) =>
      data.map(({ row, name }, index) => ({
        points: [{ datasetIndex, index }],
        tip: () => ({
          title: [name, label].filter(Boolean).join(' · '),
          lines: [tipLine(rows, figure.x, row), tipLine(rows, figure.y, row)],
        }),
      })),
    ),
    config: {
      type: 'scatter',
      data: {
        datasets: series.map(({ data, colour, shape }) => ({
          data,
          pointStyle: shape,
          pointRadius: (count > CLOUD ? 2 : 4.5) * (shape === 'circle' ? 1 : 1.2),
          pointHoverRadius: 7,
          pointBorderWidth: 0,
          backgroundColor: faded(colour, count > CLOUD ? 0.55 : 0.9),
        })),
      },
      plugins:
        figure.label === undefined || count > CLOUD
          ? []
          : [
              pointNames(
                series.map(({ data }) => data),
                theme,
              ),
            ],
      options: {
        layout: { padding: { top: 4, right: 8 } },
        interaction: { mode: 'nearest', intersect: false },
        plugins: { annotation: { annotations: markLines(theme, figure.marks) } },
        scales: {
          x: numberAxis(theme, { ...x, length: width - 60 }),
          y: numberAxis(theme, { ...y, length: height - 50, upright: true }),
        },
      },
    },
  });
  const shared = series.flatMap(({ data }) => data.filter(({ names }) => names));
  for (const { row, names = [] } of new Map(shared.map((point) => [point.name, point])).values())
    scene.host.append(
      note(`At ${rows.text(figure.x, row)} across and ${rows.text(figure.y, row)} up: ${listed(names, { most: 40 })}.`),
    );
  const missing = rows.indices.length - count;
  if (missing > 0) scene.host.append(note(`Not drawn, for want of a value: ${missing} of ${rows.indices.length}.`));
}
