// Generalised least squares for one item: makes its errors about independent over periods, and takes out each store's level.
import { dot, rowOf } from '../../../../numerics/matrix';
import { mean, sum } from '../../../../numerics/statistics';
import { knownValues } from '../../../../common/arrays';
import { type ChainResiduals, type Noise, NoiseFilter } from './noise';

/** Data without noise still have the model's own errors. */
const LEAST_VARIANCE = 1e-6;

/** Over the stores, each less its own mean. The rows run through `span` periods of each store. */
export function chainResiduals(residuals: Float64Array, dealSizes: Float64Array, span: number): ChainResiduals {
  const [totals, sizes, counts] = [0, 1, 2].map(() => new Float64Array(span));
  for (let store = 0; store * span < residuals.length; store++) {
    const own = rowOf(residuals, store, span);
    const centre = mean(knownValues(own));
    for (let t = 0; t < span; t++) {
      if (Number.isNaN(own[t])) continue;
      totals[t] += own[t] - centre;
      sizes[t] += Math.sqrt(dealSizes[store * span + t]);
      counts[t]++;
    }
  }
  return {
    residuals: totals.map((total, t) => total / counts[t]),
    dealSizes: sizes.map((total, t) => (total / counts[t]) ** 2 || 0),
  };
}

/**
 * Every row is scaled by the variance of the stores' mean, which allows for the errors that they share. Differences between
 * stores in one period get no extra weight for being free of those: in real data they are largely noise in average prices.
 */
export class Whitening {
  private readonly filters: NoiseFilter[] = [];
  /** Each store's level as the filter sees it, at unit length. */
  private readonly levels: Float64Array;
  private readonly scale: number = 1;

  /**
   * Every period counts as having a deal of the mean size: to weigh deep deals less would leave their effect to be
   * extrapolated from shallow ones. `fitted` is the share of the periods that the fit has used up.
   */
  constructor(
    residuals: Float64Array,
    private readonly span: number,
    noise: Noise,
    dealSize: number,
    fitted: number,
  ) {
    this.levels = new Float64Array(residuals.length).fill(1);
    const [counts, totals] = [new Float64Array(span), new Float64Array(span)];
    for (let store = 0; store * span < residuals.length; store++) {
      const own = rowOf(residuals, store, span);
      const filter = new NoiseFilter(noise, new Float64Array(span).fill(dealSize), (t) => !Number.isNaN(own[t]));
      const level = rowOf(this.levels, store, span);
      filter.whiten(level);
      const length = Math.sqrt(dot(level, level)) || 1;
      for (let t = 0; t < span; t++) {
        level[t] /= length;
        counts[t] += Number(filter.inverseSds[t] > 0);
      }
      this.filters.push(filter);
    }
    const errors = residuals.slice();
    this.apply(errors);
    errors.forEach((error, row) => (totals[row % span] += error));
    const ofMeans = mean(knownValues(totals.map((total, t) => total ** 2 / counts[t]))) / (1 - fitted);
    const ofRows = dot(errors, errors) / sum(counts);
    this.scale = 1 / Math.sqrt(Math.max(LEAST_VARIANCE, ofMeans, ofRows));
  }

  /** Overwrites a column. Rows without sales become zero. */
  apply(column: Float64Array): void {
    const { span, levels, filters, scale } = this;
    for (let store = 0; store < filters.length; store++) {
      const first = store * span;
      filters[store].whiten(column, first);
      let along = 0;
      for (let row = first; row < first + span; row++) along += levels[row] * column[row];
      for (let row = first; row < first + span; row++) column[row] = scale * (column[row] - along * levels[row]);
    }
  }
}
