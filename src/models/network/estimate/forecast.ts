// One-step forecasts of sales from a rolling window, by each method (section 6.4 of the paper).
import { tTail } from '../../../numerics/distributions';
import { mean, standardDeviation } from '../../../numerics/statistics';
import { usablePeriods } from '../model/design';
import { type Estimator, ESTIMATORS, isEstimable } from '../model/method';
import { FEWEST_PERIODS, SALES, seriesOf, type StorePanel } from '../model/panel';
import { type NetworkModel, VarSample } from '../model/sample';
import { type VarFit, VarProcess } from '../model/var';
import { designOf, estimateVar, type Refit, refitter } from './var/fit-var';

/** Beside the estimators: last period's sales, and their usual level or change. */
type Forecaster = Estimator | 'no-change' | 'average';

export interface Forecast {
  readonly store: number;
  readonly category: number;
  /** Its place on the timeline. */
  readonly period: number;
  readonly actual: number;
  /** In the units of the data, by each method that could be fitted. */
  readonly forecasts: Partial<Record<Forecaster, number>>;
}

/** Each method chooses its lags and penalties in the first window, so nothing is learnt from a period that is forecast. */
export function forecastSales(
  { model, holdout }: { model: NetworkModel; holdout: number },
  stores: readonly number[],
): Forecast[] {
  const { panel, method } = model;
  const end = panel.timeline.length - 1;
  const longest = Math.max(...method.lags);
  const inUnits = panel.variables[SALES].logged ? Math.exp : Number;
  const tuned = new Map<Estimator, { fit: VarFit; refit: Refit }>();
  const results: Forecast[] = [];
  for (let step = 0; step < holdout; step++) {
    const period = end - holdout + step;
    const { series, ids, stride, estimation } = new VarSample(model, stores, [step, period]);
    const window = series.map((values) =>
      values.map((value, i) => (i % stride >= step && i % stride < period ? value : NaN)),
    );
    const rows = usablePeriods(window, longest).length;
    if (rows < FEWEST_PERIODS) continue;
    const processes = ESTIMATORS.flatMap((estimator): [Estimator, VarProcess][] => {
      const settings = { ...estimation, estimator, salesOnly: true };
      if (!isEstimable(estimator, ids.length * (tuned.get(estimator)?.fit.lags ?? method.lags[0]), rows)) return [];
      const before = tuned.get(estimator);
      if (!before) {
        const fit = estimateVar(window, settings);
        tuned.set(estimator, { fit, refit: refitter(fit, settings) });
        return [[estimator, new VarProcess(fit)]];
      }
      const design = designOf(window, before.fit, settings);
      return [
        [estimator, new VarProcess({ ...before.fit, coefficients: design.onLags(before.refit(design).coefficients) })],
      ];
    });

    const usable = new Set(usablePeriods(series, longest));
    stores.forEach((store, i) => {
      const place = i * stride + period;
      if (!usable.has(place)) return;
      const expected = processes.map(([estimator, process]) => ({ estimator, values: process.expect(series, place) }));
      ids.forEach(({ variable, category }, k) => {
        const levels = variable === SALES && seriesOf(panel.stores[store], SALES, category)?.levels;
        if (!levels) return;
        // What the VAR does not model: the mean, the controls and, for changes, the last level.
        const base = levels[period] - series[k][place];
        const forecasts: Forecast['forecasts'] = { 'no-change': inUnits(levels[period - 1]), average: inUnits(base) };
        for (const { estimator, values } of expected) forecasts[estimator] = inUnits(base + values[k]);
        results.push({ store, category, period, actual: inUnits(levels[period]), forecasts });
      });
    });
  }
  return results;
}

export interface Accuracy {
  readonly method: Forecaster;
  /** The mean absolute forecast error (MAFE). */
  readonly error: number;
  /** Against the method of the fit. NaN for that method itself. */
  readonly pValue: number;
}

/**
 * The methods that gave every forecast, best first. Stores and categories err together, so the Diebold-Mariano test takes
 * one observation from each period.
 */
export function compareForecasts(
  forecasts: readonly Forecast[],
  chosen: Estimator,
  { timeline }: StorePanel,
): Accuracy[] {
  const byPeriod = timeline.map((): Forecast[] => []);
  for (const forecast of forecasts) byPeriod[forecast.period].push(forecast);
  const periods = byPeriod.filter(({ length }) => length > 0);
  const errorOf = (some: readonly Forecast[], method: Forecaster): number =>
    mean(some.map((one) => Math.abs((one.forecasts[method] ?? NaN) - one.actual)));
  return [...ESTIMATORS, 'no-change' as const, 'average' as const]
    .map((method) => {
      const gaps = periods.map((some) => errorOf(some, method) - errorOf(some, chosen));
      const t = mean(gaps) / (standardDeviation(gaps) / Math.sqrt(gaps.length));
      const pValue = method === chosen || gaps.length < 2 ? NaN : 2 * tTail(Math.abs(t) || 0, gaps.length - 1);
      return { method, error: errorOf(forecasts, method), pValue };
    })
    .filter(({ error }) => Number.isFinite(error))
    .sort((a, b) => a.error - b.error);
}
