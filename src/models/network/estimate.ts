// One store's fit, from its transformed series to coefficients on their scale.
import { mean, standardDeviation } from '../../numerics/statistics';
import { Design, knownValues, type Series, usablePeriods } from './design';
import { prune } from './prune';
import { chooseEffectPenalty, chooseErrorPenalty } from './selection';
import { type Penalties, type Precision, SparseVar } from './sparse-var';

/** The paper's rule for stopping (Appendix A), on the standardised series. */
const PRECISION: Precision = { tolerance: 1e-3, mostRounds: 50 };

export interface Estimation {
  /** The numbers of lags to choose among. */
  readonly lags: readonly number[];
  /** `weights[to·size + from]` multiplies that effect's penalty. */
  readonly weights: Float64Array;
  readonly prune: boolean;
}

export interface VarFit {
  /** The number of series. */
  readonly size: number;
  readonly lags: number;
  /** The periods that the fit explains. */
  readonly rows: number;
  /** The effect of series `from` on series `to` is at `(to·size + from)·lags + lag − 1`. */
  readonly coefficients: Float64Array;
  /** The inverse covariance of the errors. */
  readonly precision: Float64Array;
  /** The share of each series' variance that the lags explain. */
  readonly explained: Float64Array;
  readonly penalties: Penalties;
  readonly converged: boolean;
}

/** Weights of 1, but for each series' own lags. Shrinking those as hard as the rest leaks them into false links. */
export function penaltyWeights(size: number, ownLags: number): Float64Array {
  return Float64Array.from({ length: size * size }, (_, i) => (i % (size + 1) === 0 ? ownLags : 1));
}

/** No series may be constant. */
export function estimateVar(series: Series, estimation: Estimation): VarFit {
  const { weights } = estimation;
  const size = series.length;
  const known = series.map(knownValues);
  const centres = known.map(mean);
  const scales = known.map(standardDeviation);
  const standardised = series.map((values, k) => values.map((value) => (value - centres[k]) / scales[k]));

  const lags = chooseLags(standardised, estimation);
  const design = new Design(standardised, lags, usablePeriods(standardised, lags));
  const model = new SparseVar(design, weights);
  const penalties = { effects: chooseEffectPenalty(model).penalty, errors: chooseErrorPenalty(model) };
  let converged = model.alternate(penalties, PRECISION);
  if (estimation.prune) {
    prune(model);
    converged = model.alternate(penalties, PRECISION);
  }

  const coefficients = design.onLags(model.lasso.coefficients).map((value, i) => {
    const pair = Math.floor(i / lags);
    return (value * scales[Math.floor(pair / size)]) / scales[pair % size];
  });
  const precision = model.lasso.precision.map((value, i) => value / (scales[Math.floor(i / size)] * scales[i % size]));
  const explained = Float64Array.from(
    series,
    (_, k) => 1 - model.residualVariance(k) / design.moments.squares[k * (size + 1)],
  );
  return { size, lags, rows: design.rows, coefficients, precision, explained, penalties, converged };
}

/** BICs compare only on the same rows, so all candidates use those of the longest. */
function chooseLags(series: Series, { lags: candidates, weights }: Estimation): number {
  if (candidates.length === 1) return candidates[0];
  const periods = usablePeriods(series, Math.max(...candidates));
  const scores = candidates.map(
    (lags) => chooseEffectPenalty(new SparseVar(new Design(series, lags, periods), weights)).bic,
  );
  return candidates[scores.indexOf(Math.min(...scores))];
}
