// The vector autoregression (VAR): y[t] = Σ B[l]·y[t−l] + e[t], where e[t] is normal with covariance Σ = Ω⁻¹.
// penalised-likelihood.ts has what its sparse estimator maximises.
import { dot, rowOf } from '../../../numerics/matrix';
import { Random } from '../../../numerics/random';
import { median } from '../../../numerics/statistics';
import type { VarSeries } from './design';

export interface Penalties {
  /** λ1, on the lagged effects. */
  readonly effects: number;
  /** λ2, on the partial correlations of the errors. */
  readonly errors: number;
}

export interface VarFit {
  /** The number of series. */
  readonly size: number;
  readonly lags: number;
  /** The periods that the fit explains. */
  readonly rows: number;
  /** The effect of series `from` on series `to` is at `(to·size + from)·lags + lag − 1`. */
  readonly coefficients: Float64Array;
  /** How many coefficients each equation has in effect. */
  readonly degrees: Float64Array;
  /** Of the errors. */
  readonly covariance: Float64Array;
  /** Each series' standard deviation. */
  readonly scales: Float64Array;
  /** The share of each series' variance that the lags explain. */
  readonly explained: Float64Array;
  /** What the sparse estimator chose. `precision` is Ω, for the standardised series. */
  readonly tuning?: { readonly penalties: Penalties; readonly precision: Float64Array };
  readonly converged: boolean;
}

export const typicalLags = (fits: readonly VarFit[]): number => Math.round(median(fits.map(({ lags }) => lags)));

/** Periods that a simulation runs before it is recorded, so that it forgets its start. */
export const WARM_UP = 30;
/** A process whose largest root is above this depends on its start for too long. */
const LARGEST_ROOT = 0.99;

export class VarProcess {
  /** Each non-zero coefficient's equation, series and lag. */
  readonly terms: Int32Array;
  readonly values: Float64Array;

  constructor(readonly fit: Pick<VarFit, 'size' | 'lags' | 'coefficients'>) {
    const { size, lags, coefficients } = fit;
    const terms: number[] = [];
    const values: number[] = [];
    for (let i = 0; i < coefficients.length; i++) {
      if (coefficients[i] === 0) continue;
      const pair = Math.floor(i / lags);
      terms.push(Math.floor(pair / size), pair % size, 1 + (i % lags));
      values.push(coefficients[i]);
    }
    this.terms = new Int32Array(terms);
    this.values = new Float64Array(values);
  }

  /** What each series is expected to be in `period`, given those before it. */
  expect(series: VarSeries, period: number): Float64Array {
    const { terms, values } = this;
    const expected = new Float64Array(this.fit.size);
    for (let i = 0; i < values.length; i++)
      expected[terms[3 * i]] += values[i] * series[terms[3 * i + 1]][period - terms[3 * i + 2]];
    return expected;
  }

  /** Turns errors, a row for each period, into the series that they drive from rest. */
  drive(path: Float64Array): Float64Array {
    const { terms, values } = this;
    const { size, lags } = this.fit;
    for (let now = lags * size; now < path.length; now += size) {
      for (let i = 0; i < values.length; i++)
        path[now + terms[3 * i]] += values[i] * path[now + terms[3 * i + 1] - size * terms[3 * i + 2]];
    }
    return path;
  }

  /** The modulus of the companion matrix's largest root, from how fast a disturbance grows or dies away. */
  largestRoot(): number {
    const { size, lags } = this.fit;
    const steps = 40 + 10 * lags;
    const path = new Float64Array(3 * steps * size);
    const random = new Random(0, 'root');
    for (let i = 0; i < lags * size; i++) path[i] = random.normal();
    this.drive(path);
    const [earlier, later] = [1, 2]
      .map((part) => rowOf(path, part, steps * size))
      .map((stretch) => dot(stretch, stretch));
    const growth = earlier === 0 ? 0 : (later / earlier) ** (1 / (2 * steps));
    return Number.isFinite(growth) ? growth : 2;
  }

  /** This process, or else the same with every root scaled down so far that it can be simulated. */
  stable(): VarProcess {
    const root = this.largestRoot();
    if (root <= LARGEST_ROOT) return this;
    const { lags, coefficients } = this.fit;
    const damped = coefficients.map((value, i) => value * ((0.999 * LARGEST_ROOT) / root) ** (1 + (i % lags)));
    return new VarProcess({ ...this.fit, coefficients: damped }).stable();
  }
}
