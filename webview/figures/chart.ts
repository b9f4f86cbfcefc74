// Puts a Chart.js chart on the page, with a legend, and tooltips that the pointer or the arrow keys bring up.
import {
  type ActiveDataPoint,
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  type ChartConfiguration,
  type ChartType,
  Filler,
  LineController,
  LineElement,
  LinearScale,
  type Plugin,
  PointElement,
  ScatterController,
} from 'chart.js';
import { MatrixController, MatrixElement } from 'chartjs-chart-matrix';
import { Flow, SankeyController } from 'chartjs-chart-sankey';
import annotations from 'chartjs-plugin-annotation';
import { html, stepByKey } from '../dom';
import { type LegendEntry, legend } from './legend';
import type { Scene } from './scene';
import { FONT_SIZE, LINE_HEIGHT } from './text';
import { type Tip, Tooltip } from './tooltip';

Chart.register(BarController, LineController, ScatterController, MatrixController, SankeyController);
Chart.register(
  BarElement,
  LineElement,
  PointElement,
  MatrixElement,
  Flow,
  CategoryScale,
  LinearScale,
  Filler,
  annotations,
);
Object.assign(Chart.defaults, { animation: false, responsive: false, maintainAspectRatio: false });
Object.assign(Chart.defaults.font, { size: FONT_SIZE, lineHeight: LINE_HEIGHT / FONT_SIZE });

/** Browsers may refuse a canvas of more than 16,000 device pixels. */
export const TALLEST = 7000;

/** Points of a chart that share one tooltip. */
export interface Stop {
  readonly points: readonly ActiveDataPoint[];
  readonly tip: () => Tip;
}

export interface ChartKey extends LegendEntry {
  /** The datasets that a click on the entry hides. */
  readonly datasets?: readonly number[];
}

export interface Plot<Type extends ChartType, Datum> {
  readonly title: string;
  readonly height: number;
  /** More than the scene's makes the chart scroll sideways. */
  readonly width?: number;
  readonly config: ChartConfiguration<Type, Datum[]>;
  readonly stops: readonly Stop[];
  /** What the brackets in its tooltips hold. */
  readonly interval?: string;
  readonly keys?: readonly ChartKey[];
}

function pointerTips(stops: readonly Stop[], tooltip: Tooltip): Plugin {
  const key = ({ datasetIndex, index }: ActiveDataPoint): string => `${datasetIndex} ${index}`;
  let stopAt: Map<string, Stop> | undefined;
  return {
    id: 'pointer-tips',
    afterEvent(chart, { event, inChartArea, replay }) {
      if (replay) return;
      stopAt ??= new Map(stops.flatMap((stop) => stop.points.map((point) => [key(point), stop])));
      const stop = chart
        .getActiveElements()
        .map((point) => stopAt?.get(key(point)))
        .find(Boolean);
      const { native } = event;
      if (stop && inChartArea && event.type !== 'mouseout' && native instanceof MouseEvent) {
        tooltip.show(stop.tip(), native.clientX, native.clientY);
      } else tooltip.hide();
    },
  };
}

function keyboardTips(chart: Chart, stops: readonly Stop[], tooltip: Tooltip): void {
  const { canvas } = chart;
  const isShown = ({ datasetIndex }: ActiveDataPoint): boolean => chart.isDatasetVisible(datasetIndex);
  let current = -1;
  const highlight = (points: ActiveDataPoint[]): void => {
    chart.setActiveElements(points);
    chart.draw();
    if (points.length === 0) tooltip.hide();
  };
  canvas.addEventListener('keydown', (event) => {
    if (event.key === 'Escape') return highlight([]);
    const shown = stops.filter(({ points }) => points.some(isShown));
    const target = stepByKey(event, Math.min(current, shown.length - 1), shown.length);
    if (target === undefined) return;
    current = target;
    highlight(shown[current].points.filter(isShown));
    const { x, y } = chart.getActiveElements()[0].element.tooltipPosition(true);
    const { left, top } = canvas.getBoundingClientRect();
    tooltip.show(shown[current].tip(), left + (x ?? 0), top + (y ?? 0));
  });
  // A chart that has been destroyed has no context.
  canvas.addEventListener('blur', () => chart.ctx && highlight([]));
}

export function showChart<Type extends ChartType, Datum>(scene: Scene, plot: Plot<Type, Datum>): void {
  const { host, theme, signal } = scene;
  const canvas = html('canvas', {
    width: Math.floor(plot.width ?? scene.width),
    height: Math.ceil(plot.height),
    tabindex: 0,
    role: 'img',
    'aria-label': `${plot.title}. The arrow keys read its values, and the Table button lists them.`,
  });
  const entries = (plot.keys ?? []).map(({ datasets, ...entry }): LegendEntry => {
    const onToggle = (shown: boolean): void => {
      for (const index of datasets ?? []) chart.setDatasetVisibility(index, shown);
      chart.update();
    };
    return datasets ? { ...entry, onToggle } : entry;
  });
  if (entries.length > 0) host.append(legend(entries));
  host.append(html('div', { class: 'sideways' }, canvas));
  const tooltip = new Tooltip(host, plot.interval);

  Chart.defaults.font.family = theme.font;
  const config = plot.config as unknown as ChartConfiguration;
  const chart = new Chart(canvas, {
    ...config,
    plugins: [...(config.plugins ?? []), pointerTips(plot.stops, tooltip)],
  });
  keyboardTips(chart, plot.stops, tooltip);
  signal.addEventListener('abort', () => chart.destroy());
}
