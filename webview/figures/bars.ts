// Bars, intervals and waterfalls: what each row becomes. All three lie on their side, so long names stay level.
import type { FigureOf } from '../../src/report/figures';
import type { Rows } from '../rows';
import { seriesColour } from '../theme';
import { POINT_SHAPES } from './legend';
import { type Bar, type BarGroup, type Labelled, showRowChart } from './row-chart';
import { type Scene, seriesOf } from './scene';

/** A bar and its interval, both measured from `start`. */
function barOf(figure: Labelled, rows: Rows, row: number, place: number, colour: string, start = 0): Bar {
  const [end, lower, upper] = [figure.value, figure.lower, figure.upper].map((column) => {
    const value = rows.number(column, row);
    return value === null ? null : start + value;
  });
  return { row, place, colour, start, end, lower, upper };
}

function bySeries(figure: FigureOf<'bars' | 'intervals'>, scene: Scene): { labels: string[]; groups: BarGroup[] } {
  const { rows, theme } = scene;
  const cells = rows.distinct(figure.label);
  const places = new Map(cells.map((cell, place) => [cell, place]));
  const groups = seriesOf(scene, figure.series).map(({ name, slot, rows: indices }): BarGroup => {
    const colour = seriesColour(theme, slot);
    return {
      name,
      colour,
      shape: figure.type === 'bars' ? 'box' : POINT_SHAPES[slot % POINT_SHAPES.length],
      bars: indices.map((row) => barOf(figure, rows, row, places.get(rows.cell(figure.label, row)) ?? 0, colour)),
    };
  });
  return { labels: cells.map((cell) => rows.format(figure.label, cell)), groups };
}

export function drawIntervals(figure: FigureOf<'intervals'>, scene: Scene): void {
  showRowChart(figure, scene, { ...bySeries(figure, scene), reference: figure.reference });
}

/** Gains pile up to the right of zero and losses to the left. The interval of a part is left to its tooltip. */
function piled(groups: readonly BarGroup[]): BarGroup[] {
  const [gains, losses] = [new Map<number, number>(), new Map<number, number>()];
  const pile = (bar: Bar): Bar => {
    const side = (bar.end ?? 0) < 0 ? losses : gains;
    const start = side.get(bar.place) ?? 0;
    side.set(bar.place, start + (bar.end ?? 0));
    return { ...bar, start, end: bar.end === null ? null : start + bar.end, lower: null, upper: null };
  };
  return groups.map((group) => ({ ...group, bars: group.bars.map(pile) }));
}

/** With more parts than colours, the largest keep a colour each and the rest follow in grey. */
function largestFirst(groups: readonly BarGroup[], palette: readonly string[]): BarGroup[] {
  const size = ({ bars }: BarGroup): number => bars.reduce((sum, { end }) => sum + Math.abs(end ?? 0), 0);
  const grey = palette.length - 1;
  return groups
    .toSorted((a, b) => size(b) - size(a))
    .map((group, rank) => {
      const colour = palette[Math.min(rank, grey)];
      return { ...group, colour, unlisted: rank >= grey, bars: group.bars.map((bar) => ({ ...bar, colour })) };
    });
}

export function drawBars(figure: FigureOf<'bars'>, scene: Scene): void {
  const { labels, groups } = bySeries(figure, scene);
  if (figure.stacked !== true || figure.series === undefined) return showRowChart(figure, scene, { labels, groups });
  const parts = groups.length > scene.theme.series.length ? largestFirst(groups, scene.theme.series) : groups;
  const rest = parts.filter(({ unlisted }) => unlisted);
  const keys = rest
    .slice(0, 1)
    .map(({ colour }) => ({ label: `${rest.length} others`, colour, shape: 'box' as const }));
  showRowChart(figure, scene, { labels, groups: piled(parts), stacked: true, keys });
}

export function drawWaterfall(figure: FigureOf<'waterfall'>, scene: Scene): void {
  const { rows, theme } = scene;
  const colours = { Total: theme.series[7], Increase: theme.positive, Decrease: theme.negative };
  let running = 0;
  const bars = rows.indices.map((row, place) => {
    const isTotal = Boolean(rows.cell(figure.total, row));
    const step = (rows.number(figure.value, row) ?? 0) < 0 ? colours.Decrease : colours.Increase;
    const bar = barOf(figure, rows, row, place, isTotal ? colours.Total : step, isTotal ? 0 : running);
    running = bar.end ?? running;
    return bar;
  });
  showRowChart(figure, scene, {
    labels: rows.indices.map((row) => rows.text(figure.label, row)),
    groups: [{ name: '', colour: colours.Total, shape: 'box', bars }],
    joined: true,
    keys: Object.entries(colours)
      .filter(([, colour]) => bars.some((bar) => bar.colour === colour))
      .map(([label, colour]) => ({ label, colour, shape: 'box' })),
  });
}
