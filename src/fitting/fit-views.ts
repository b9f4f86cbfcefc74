// A model's predictions against what happened, and its residuals, over time.
import type { Interval } from '../inference/mcmc/diagnostics';
import type { Figure, Mark } from '../report/figures';
import { BOUNDS, intervalHeadings } from '../report/intervals';
import { type Table, tableOf } from '../report/table';

/** The interval is predictive: it should hold 90% of the actual values. NaN stands for an unknown value. */
export interface FittedPoint extends Interval {
  readonly series: string;
  readonly period: string;
  readonly actual: number;
}

/** `series` says what a series is, such as "Product", and `axis` what is measured. `covered` is the share in the band. */
export function fitViews(
  points: readonly FittedPoint[],
  about: { series: string; axis: string; caption?: string; marks?: Mark[] },
): { table: Table; figures: Figure[]; covered: number } {
  const table = tableOf(
    { name: 'fit', title: 'Fit against actuals', bulky: true },
    {
      series: about.series,
      period: 'Period',
      actual: ['Actual', 'number'],
      ...intervalHeadings('Predicted'),
      residual: ['Residual', 'number'],
    },
    points.map((point) => ({ ...point, residual: point.actual - point.estimate })),
  );
  const several = points.some(({ series }) => series !== points[0].series);
  const pickers = several ? [{ column: 'series', label: about.series }] : [];
  const shared = { type: 'lines', table: table.name, pickers, x: 'period' } as const;
  const { marks = [] } = about;
  const known = points.filter(({ actual, estimate }) => Number.isFinite(actual - estimate));
  return {
    table,
    covered: known.filter(({ actual, lower, upper }) => actual >= lower && actual <= upper).length / known.length,
    figures: [
      {
        ...shared,
        title: 'What the model predicts, against what happened',
        caption: about.caption ?? 'About nine in ten of the points should lie in the band.',
        axis: about.axis,
        layers: [
          { y: 'estimate', ...BOUNDS, style: 'line' },
          { y: 'actual', style: 'points' },
        ],
        marks,
      },
      {
        ...shared,
        title: 'What the model misses',
        caption: 'Actual less predicted. A long run on one side of zero, or a yearly pattern, is something left out.',
        axis: about.axis,
        layers: [{ y: 'residual', style: 'points' }],
        marks: [...marks, { axis: 'y', at: 0, label: '' }],
      },
    ],
  };
}
