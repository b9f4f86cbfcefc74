// Each store is simulated from its own noisy fit, so simulated stores move together less than real ones, and their mean
// errs too little. This measures the shortfall, and gives the design effect that makes up for it.
import { mean } from '../../../../numerics/statistics';
import type { VarSeries } from '../../model/design';
import { placeOf, SALES, type SeriesId } from '../../model/panel';
import { pairedCorrelation } from '../../model/sample';

/** How each variable's series correlate between one store and the next. */
export class StoreCorrelation {
  private readonly previous = new Map<number, { ids: readonly SeriesId[]; series: VarSeries }>();
  private readonly found = new Map<number, number[]>();

  /** Stores come in turn, and each is set against the last one of the same `draw`. */
  add(ids: readonly SeriesId[], series: VarSeries, draw = 0): void {
    const last = this.previous.get(draw);
    this.previous.set(draw, { ids, series: series.map((values) => values.slice()) });
    last?.ids.forEach(({ variable, category }, k) => {
      const place = placeOf(ids, variable, category);
      const correlation = place < 0 ? NaN : pairedCorrelation(last.series[k], series[place]);
      if (!this.found.has(variable)) this.found.set(variable, []);
      if (Number.isFinite(correlation)) this.found.get(variable)?.push(correlation);
    });
  }

  of(variable: number): number {
    return Math.max(0, mean(this.found.get(variable) ?? []) || 0);
  }
}

/** By how much the error of a variable's mean effect over so many stores exceeds the simulated one (Moulton 1986). */
export function widening(
  real: StoreCorrelation,
  simulated: StoreCorrelation,
): (variable: number, stores: number) => number {
  const ratios = new Map<string, number>();
  return (variable, stores) => {
    const designEffect = (regressors: StoreCorrelation): number =>
      1 + Math.max(0, stores - 1) * real.of(SALES) * regressors.of(variable);
    const key = `${variable} ${stores}`;
    const ratio = ratios.get(key) ?? Math.sqrt(Math.max(1, designEffect(real) / designEffect(simulated)));
    ratios.set(key, ratio);
    return ratio;
  };
}
