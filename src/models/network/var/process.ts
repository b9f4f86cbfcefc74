// Running a fitted VAR forwards.
import { Random } from '../../../numerics/random';
import type { Series } from './design';
import type { VarFit } from './estimate';

/** Periods that a simulation runs before it is recorded, so that it forgets its start. */
export const WARM_UP = 30;
/** A process whose largest root is above this would not forget. */
const LARGEST_ROOT = 0.99;

export class Process {
  /** Each non-zero coefficient's equation, series and lag. */
  private readonly terms: Int32Array;
  private readonly values: Float64Array;

  constructor(readonly fit: Pick<VarFit, 'size' | 'lags' | 'coefficients'>) {
    const { size, lags, coefficients } = fit;
    const terms: number[] = [];
    coefficients.forEach((value, i) => {
      const pair = Math.floor(i / lags);
      if (value !== 0) terms.push(Math.floor(pair / size), pair % size, 1 + (i % lags));
    });
    this.terms = Int32Array.from(terms);
    this.values = coefficients.filter((value) => value !== 0);
  }

  /** What each series is expected to be in `period`, given those before it. */
  expect(series: Series, period: number): Float64Array {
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
    const steps = 100 * lags;
    const path = new Float64Array(3 * steps * size);
    const random = new Random(0, 'root');
    for (let i = 0; i < lags * size; i++) path[i] = random.normal();
    this.drive(path);
    const peak = (from: number): number =>
      path.subarray(from * size, (from + steps) * size).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const growth = peak(steps) === 0 ? 0 : (peak(2 * steps) / peak(steps)) ** (1 / steps);
    return Number.isFinite(growth) ? growth : 2;
  }

  /** This process, or else the same with every root scaled down so far that it can be simulated. */
  stable(): Process {
    const root = this.largestRoot();
    if (root <= LARGEST_ROOT) return this;
    const { lags, coefficients } = this.fit;
    const damped = coefficients.map((value, i) => value * ((0.999 * LARGEST_ROOT) / root) ** (1 + (i % lags)));
    return new Process({ ...this.fit, coefficients: damped }).stable();
  }
}
