import { type Table, tableOf } from '../../../report/table';
import type { Accuracy } from '../estimate/forecast';
import type { NetworkResults } from '../estimate/results';
import { capitalised } from './words';

export function forecastTables(
  { model: { panel, method }, forecasts }: NetworkResults,
  accuracies: readonly Accuracy[],
): Table[] {
  const totals = new Map<number, { category: number; period: number; actual: number; forecast: number }>();
  for (const { category, period, actual, forecasts: byMethod } of forecasts) {
    const forecast = byMethod[method.estimator];
    if (forecast === undefined) continue;
    const key = category * panel.timeline.length + period;
    const total = totals.get(key) ?? { category, period, actual: 0, forecast: 0 };
    totals.set(key, { ...total, actual: total.actual + actual, forecast: total.forecast + forecast });
  }
  return [
    tableOf(
      {
        name: 'forecastErrors',
        title: 'How well each method forecasts',
        caption: `The mean absolute error of one category’s sales in one store, a ${panel.unit} ahead. p is a Diebold-Mariano test against the method of this fit. The least-squares methods are left out where the ${panel.unit}s are too few for them.`,
      },
      { method: 'Method', error: ['Mean absolute error', 'number'], pValue: ['p', 'number'] },
      accuracies,
    ),
    tableOf(
      {
        name: 'forecasts',
        title: 'Forecasts and actual sales',
        caption: 'Summed over the stores that could be forecast.',
      },
      {
        category: 'Category',
        period: capitalised(panel.unit),
        actual: ['Actual', 'number'],
        forecast: ['Forecast', 'number'],
      },
      [...totals]
        .sort(([a], [b]) => a - b)
        .map(([, row]) => ({ ...row, category: panel.categories[row.category], period: panel.timeline[row.period] })),
    ),
  ];
}
