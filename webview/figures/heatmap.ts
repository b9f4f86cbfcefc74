import type { Plugin } from 'chart.js';
import { clamp } from '../../src/common/numbers';
import type { FigureOf } from '../../src/report/figures';
import type { Cell } from '../../src/report/table';
import { note } from '../dom';
import type { Rows } from '../rows';
import { type Theme, blend, readableOn } from '../theme';
import { axisTitle, formatRound, labelAxis } from './axes';
import { showChart } from './chart';
import { colourScale } from './colour-scale';
import type { Scene } from './scene';
import { LINE_HEIGHT, Ruler } from './text';
import { tipLine } from './tooltip';

type Heatmap = FigureOf<'heatmap'>;

interface Datum {
  readonly x: string;
  readonly y: string;
  readonly row: number;
  readonly colour: string;
}

interface Side {
  readonly places: ReadonlyMap<Cell, number>;
  readonly names: readonly string[];
  readonly numeric: boolean;
  /** Names can't be guessed from their neighbours as numbers can, so each gets room, up to a point. */
  readonly allNamed: boolean;
}

const MOST_NAMED = 100;
const SMALLEST_NAMED_CELL = LINE_HEIGHT + 1;
const MOST_WRAPPED = 30;
const TITLE_ROOM = 36;

function sideOf(rows: Rows, column: string, cells: Cell[]): Side {
  const { format } = rows.column(column);
  const numeric = format !== 'text';
  const ordered = numeric ? cells.toSorted((a, b) => Number(a) - Number(b)) : cells;
  return {
    places: new Map(ordered.map((cell, place) => [cell, place])),
    names: ordered.map((cell) =>
      numeric && typeof cell === 'number'
        ? formatRound(Number.isInteger(cell) ? cell : Number(cell.toPrecision(4)), format)
        : rows.format(column, cell),
    ),
    numeric,
    allNamed: !numeric && cells.length <= MOST_NAMED,
  };
}

/** Names that occur on both sides come in one order, so that a product meets itself on the diagonal. */
function sidesOf(figure: Heatmap, rows: Rows): [Side, Side] {
  const [across, down] = [rows.distinct(figure.x), rows.distinct(figure.y)];
  const shared = down.filter((cell) => across.includes(cell));
  // The others keep their places: in half a matrix, the first column is no row.
  let next = 0;
  const aligned = across.map((cell) => (shared.includes(cell) ? shared[next++] : cell));
  return [sideOf(rows, figure.x, aligned), sideOf(rows, figure.y, down)];
}

/** Writes the numbers in the cells, if all of them fit. */
function cellValues(data: readonly Datum[], texts: () => string[], theme: Theme): Plugin<'matrix'> {
  const ruler = new Ruler(theme.font, 11);
  return {
    id: 'cell-values',
    afterDatasetsDraw(chart) {
      const { ctx, scales } = chart;
      const [width, height] = [scales.x.width / (scales.x.max + 1), scales.y.height / (scales.y.max + 1)];
      if (height < LINE_HEIGHT || width < 24) return;
      const values = texts();
      if (ruler.widest(values) + 4 > width) return;
      ctx.save();
      Object.assign(ctx, { font: ruler.font, textAlign: 'center', textBaseline: 'middle' });
      data.forEach(({ x, y, colour }, i) => {
        ctx.fillStyle = colour === 'transparent' ? theme.muted : readableOn(colour);
        ctx.fillText(values[i], scales.x.getPixelForValue(Number(x)), scales.y.getPixelForValue(Number(y)));
      });
      ctx.restore();
    },
  };
}

export function drawHeatmap(figure: Heatmap, scene: Scene): void {
  const { rows, picked, theme } = scene;
  const ruler = new Ruler(theme.font);
  const [across, down] = sidesOf(figure, picked);
  const [columns, lines] = [across.names.length, down.names.length];
  const scale = colourScale(figure.value, scene, (row) => rows.cell(figure.x, row) === rows.cell(figure.y, row));
  // Otherwise noise has full colour wherever nothing larger sets the scale.
  const mayBeZero = (row: number): boolean => {
    const [lower, upper] = [rows.number(figure.lower, row) ?? 0, rows.number(figure.upper, row) ?? 0];
    return lower < 0 && upper > 0 && rows.number(figure.value, row) !== null;
  };
  const colourOf = (row: number): string => {
    const colour = scale.colourOf(rows.cell(figure.value, row));
    return mayBeZero(row) ? blend(theme.paper, colour)(0.25) : colour;
  };
  const data = rows.indices.map((row): Datum => ({
    x: String(across.places.get(rows.cell(figure.x, row))),
    y: String(down.places.get(rows.cell(figure.y, row))),
    row,
    colour: colourOf(row),
  }));

  const nameRoom = clamp(0.33 * scene.width, 150, 280);
  const rowNames = ruler.wrapAll(down.names, nameRoom, down.allNamed ? (lines <= MOST_WRAPPED ? 3 : 2) : 1);
  const nameHeight = LINE_HEIGHT * Math.max(...rowNames.map((parts) => parts.length)) + 1;
  const cellHeight = down.allNamed
    ? Math.max(nameHeight, Math.min(36, 380 / lines))
    : Math.min(36, (down.numeric ? 300 : 700) / lines);
  const left = ruler.widest(rowNames.flat()) + TITLE_ROOM;
  const cellWidth = clamp((scene.width - left) / columns, across.allNamed ? SMALLEST_NAMED_CELL : 0, 120);
  const level = across.names.map((name) => ruler.wrap(name, cellWidth - 6, 3));
  const upright = !across.numeric && level.some((parts) => parts.some((part) => part.includes('…')));
  const turned = ruler.wrapAll(
    across.names,
    cellWidth >= 2 * SMALLEST_NAMED_CELL ? 170 : 280,
    cellWidth >= 2 * SMALLEST_NAMED_CELL ? 2 : 1,
  );
  const columnNames = across.numeric ? across.names.map((name) => [name]) : upright ? turned : level;
  const foot = upright
    ? ruler.widest(turned.flat())
    : LINE_HEIGHT * Math.max(...columnNames.map((parts) => parts.length));
  const [width, height] = [left + cellWidth * columns, Math.max(foot, cellHeight * lines) + foot + TITLE_ROOM + 4];

  const x = labelAxis(theme, columnNames, axisTitle(theme, rows.column(figure.x).label, width - left));
  const y = labelAxis(
    theme,
    rowNames,
    axisTitle(theme, rows.column(figure.y).label, Math.max(120, cellHeight * lines)),
  );
  const gap = Math.min(cellWidth, cellHeight) >= 12 && !(across.numeric && down.numeric) ? 1 : -1;
  const rotation = upright ? 90 : 0;
  const colours = data.map(({ colour }) => colour);
  const texts = (): string[] => data.map(({ row }) => rows.text(figure.value, row));

  const scrolls = width > scene.width + 1;

  scene.host.append(scale.legend);
  if (rows.indices.some(mayBeZero)) scene.host.append(note('A cell is faded where its interval includes zero.'));
  if (scrolls) scene.host.append(note(`Scroll sideways for all ${columns} columns.`));
  showChart<'matrix', Datum>(scene, {
    title: figure.title,
    width,
    height,
    interval: rows.intervalLabel(figure),
    stops: data.map(({ row }, index) => ({
      points: [{ datasetIndex: 0, index }],
      tip: () => ({
        title: '',
        lines: [tipLine(rows, figure.y, row), tipLine(rows, figure.x, row), tipLine(rows, figure.value, row, figure)],
      }),
    })),
    config: {
      type: 'matrix',
      data: {
        datasets: [
          {
            data,
            backgroundColor: colours,
            hoverBackgroundColor: colours,
            borderWidth: 0,
            hoverBorderWidth: 2,
            hoverBorderColor: theme.ink,
            width: ({ chart }) => (chart.chartArea?.width ?? 0) / columns - gap,
            height: ({ chart }) => (chart.chartArea?.height ?? 0) / lines - gap,
          },
        ],
      },
      plugins: across.numeric && down.numeric && data.length > 100 ? [] : [cellValues(data, texts, theme)],
      options: {
        interaction: { mode: 'nearest', intersect: true },
        scales: {
          x: {
            ...x,
            offset: true,
            title: { ...x.title, align: scrolls ? 'start' : 'center' },
            position: across.numeric ? 'bottom' : 'top',
            ticks: {
              ...x.ticks,
              minRotation: rotation,
              maxRotation: rotation,
              // Chart.js sets a turned label one line to the left of its column.
              labelOffset: upright && turned.every((parts) => parts.length === 1) ? LINE_HEIGHT : 0,
              autoSkip: !across.allNamed,
              autoSkipPadding: 12,
            },
          },
          // Numbers rise up the page; names are read down it.
          y: {
            ...y,
            offset: true,
            reverse: down.numeric,
            ticks: { ...y.ticks, autoSkip: !down.allNamed, autoSkipPadding: 10 },
          },
        },
      },
    },
  });
}
