import assert from 'node:assert/strict';
import { compareForecasts, forecastSales } from '../../../../src/models/network/estimate/forecast';
import { Random } from '../../../../src/numerics/random';
import { mean } from '../../../../src/numerics/statistics';
import { assertClose } from '../../../support/close';
import { drawSeries, modelOf, paperDesign } from '../processes';

describe('rolling forecasts', () => {
  const series = drawSeries(paperDesign(10), 80, new Random(2));
  const forecastsOf = (data, holdout = 20) => forecastSales({ model: modelOf([data]), holdout }, [0]);

  it('know nothing of the period that they forecast, or of later ones', () => {
    const changed = series.map((values) => values.map((value, t) => (t >= 77 ? value + 5 : value)));
    const [plain, other] = [series, changed].map((data) => forecastsOf(data, 5).filter(({ period }) => period <= 77));
    assert.equal(plain.length, 30);
    plain.forEach(({ forecasts }, i) =>
      assertClose(Object.values(forecasts), Object.values(other[i].forecasts), 1e-12),
    );
  });

  it('put the sparse VAR ahead of least squares and of no change', () => {
    const accuracies = compareForecasts(forecastsOf(series), 'sparse', modelOf([series]).panel);
    const of = (method) => accuracies.find((one) => one.method === method);
    assert.equal(accuracies.length, 8);
    assert.ok(of('sparse').error < of('least-squares').error);
    assert.ok(of('sparse').error < of('no-change').error);
    assertClose(
      of('no-change').error,
      mean(series.flatMap((values) => [...values.slice(60)].map((value, i) => Math.abs(value - values[59 + i])))),
      1e-12,
    );
  });

  it('are compared by a t test with one observation a period', () => {
    const forecasts = [1, 2, 3].flatMap((gap, period) =>
      Array(50).fill({ period, actual: 0, forecasts: { sparse: 1, average: 1 + gap } }),
    );
    const [, average] = compareForecasts(forecasts, 'sparse', { timeline: ['1', '2', '3'] } as any);
    // With two degrees of freedom, p = 1 − t/√(2 + t²), and here t² = 12.
    assertClose(average.pValue, 1 - Math.sqrt(12 / 14), 1e-12);
  });
});
