// The marginal likelihood of each hypothesis, and its forecasts. The coefficients and the noise's scale are integrated out.
import { cholesky, solveCholesky, solveLower } from '../../../numerics/cholesky';
import { rowProducts } from '../../../numerics/dense';
import { addScaled } from '../../../numerics/matrix';
import { LEAST_VARIANCE } from './comparison';
import { shapeOf, type Drift, type Equation, type Grid } from './equation';

/** A weighted mean of the target, to be forecast from the periods before `origin`. */
export interface Window {
  readonly origin: number;
  /** Of the periods from the origin on. */
  readonly weights: Float64Array;
}

/** Each has a value for every hypothesis. */
export interface Forecasts {
  readonly logLikelihoods: Float64Array;
  readonly means: Float64Array;
  readonly variances: Float64Array;
}

/** A Kalman filter of noise plus drift, run on every column and the target at once, which whitens the regression. */
class Filter {
  /** The columns, and then the target. */
  readonly width: number;
  /** The products of the whitened series. */
  readonly gram: Float64Array;
  /** What each series' noise and drift are expected to be in the next period. */
  readonly noise: Float64Array;
  readonly slow: Float64Array;
  count = 0;
  logDeterminant = 0;
  private period = 0;
  private noiseVariance: number;
  private slowVariance: number;
  private covariance = 0;

  constructor(
    /** By period, and then by series. */
    private readonly rows: Float64Array,
    /** Room for as many numbers, which filters may share. */
    private readonly scratch: Float64Array,
    columns: number,
    private readonly memory: number,
    private readonly drift: Drift,
  ) {
    const width = (this.width = columns + 1);
    this.gram = new Float64Array(width * width);
    this.noise = new Float64Array(width);
    this.slow = new Float64Array(width);
    this.noiseVariance = 1 / (1 - memory ** 2);
    this.slowVariance = drift.persistence < 1 ? drift.variance / (1 - drift.persistence ** 2) : 0;
  }

  advanceTo(origin: number): void {
    const { rows, width, noise, slow, memory, period } = this;
    const length = origin - period;
    if (length === 0) return;
    const whitened = this.scratch.subarray(0, width * length);
    const { persistence, variance } = this.drift;
    let { noiseVariance, slowVariance, covariance } = this;
    let product = 1;
    for (let t = period; t < origin; t++) {
      const known = !Number.isNaN(rows[t * width + width - 1]);
      const total = noiseVariance + 2 * covariance + slowVariance;
      const gain = (noiseVariance + covariance) / total;
      const scale = 1 / Math.sqrt(total);
      for (let i = 0; i < width; i++) {
        const surprise = known ? rows[t * width + i] - noise[i] - slow[i] : 0;
        noise[i] = memory * (noise[i] + gain * surprise);
        slow[i] = persistence * (slow[i] + (1 - gain) * surprise);
        whitened[i * length + t - period] = scale * surprise;
      }
      if (known) {
        // The two add up to what was seen, so what is not known of one is not known of the other.
        noiseVariance = slowVariance = noiseVariance - gain * gain * total;
        covariance = -noiseVariance;
        this.count++;
        product *= total;
        if (product > 1e200) [this.logDeterminant, product] = [this.logDeterminant + Math.log(product), 1];
      }
      noiseVariance = memory * memory * noiseVariance + 1;
      slowVariance = persistence * persistence * slowVariance + variance;
      covariance *= memory * persistence;
    }
    addScaled(this.gram, 1, rowProducts(whitened, whitened, length));
    this.logDeterminant += Math.log(product);
    this.period = origin;
    this.noiseVariance = noiseVariance;
    this.slowVariance = slowVariance;
    this.covariance = covariance;
  }

  /** Fills in the part of each series' weighted sum that the states foretell, and returns the variance of the rest. */
  foretell(weights: Float64Array, foretold: Float64Array): number {
    const { memory, drift } = this;
    let fast = 0;
    let slow = 0;
    let variance = 0;
    for (let j = weights.length - 1; j >= 0; j--) {
      variance += fast * fast + drift.variance * slow * slow;
      fast = weights[j] + memory * fast;
      slow = weights[j] + drift.persistence * slow;
    }
    for (let i = 0; i < this.width; i++) foretold[i] = fast * this.noise[i] + slow * this.slow[i];
    return (
      variance + fast * fast * this.noiseVariance + 2 * fast * slow * this.covariance + slow * slow * this.slowVariance
    );
  }
}

function rowsOf({ columns, target }: Equation): Float64Array {
  const width = columns.length + 1;
  const rows = new Float64Array(target.length * width);
  [...columns, target].forEach((column, i) => {
    for (let t = 0; t < column.length; t++) rows[t * width + i] = column[t];
  });
  return rows;
}

function precisionsOf({ variances, ends }: Equation, spread: number): Float64Array {
  return variances.map((variance, i) => 1 / (i < ends[0] ? variance * spread : variance));
}

/** The Cholesky factor of the first columns' posterior precision. Its leading blocks are those of the smaller forms. */
function factorInto(factor: Float64Array, { gram, width }: Filter, precisions: Float64Array): void {
  const size = precisions.length;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) factor[i * size + j] = gram[i * width + j];
    factor[i * size + i] = gram[i * width + i] * (1 + 1e-10) + precisions[i] + LEAST_VARIANCE;
  }
  if (!cholesky(factor, size, factor)) throw new Error('A posterior precision is not positive definite.');
}

export function forecastsOf(equation: Equation, grid: Grid, windows: readonly Window[]): Forecasts[] {
  const { columns, ends } = equation;
  const size = columns.length;
  const rows = rowsOf(equation);
  const scratch = new Float64Array(rows.length);
  const hypotheses = shapeOf(grid).reduce((product, length) => product * length);
  const origins = [...new Set(windows.map(({ origin }) => origin))].sort((a, b) => a - b);
  const likelihoods = origins.map(() => new Float64Array(hypotheses));
  const asked = windows.map(({ origin, weights }) => ({
    origin,
    weights,
    sums: columns.map((column) => weights.reduce((total, weight, j) => total + weight * column[origin + j], 0)),
    foretold: new Float64Array(size + 1),
    rest: 0,
    logLikelihoods: likelihoods[origins.indexOf(origin)],
    means: new Float64Array(hypotheses),
    variances: new Float64Array(hypotheses),
  }));
  const askedAt = origins.map((origin) => asked.filter((one) => one.origin === origin));
  const priors = grid.spreads.map((spread) => precisionsOf(equation, spread));
  const factor = new Float64Array(size * size);
  const [fitted, unforetold, scales] = [size, size, ends.length].map((length) => new Float64Array(length));

  function record(filter: Filter, place: number, precisions: Float64Array, first: number): void {
    const { gram, width, count, logDeterminant } = filter;
    factorInto(factor, filter, precisions);
    for (let i = 0; i < size; i++) fitted[i] = gram[size * width + i];
    solveLower(factor, fitted);
    let squares = gram[size * width + size];
    let shrinkage = 1;
    for (let i = 0, form = 0; i < size; i++) {
      squares -= fitted[i] * fitted[i];
      shrinkage *= factor[i * size + i] / Math.sqrt(precisions[i] || 1);
      if (i + 1 < ends[form]) continue;
      const left = Math.max(squares, LEAST_VARIANCE);
      likelihoods[place][first + form] = -Math.log(shrinkage) - (logDeterminant + (count - 1) * Math.log(left)) / 2;
      scales[form++] = left / Math.max(1, count - 3);
    }
    for (const { sums, foretold, rest, means, variances } of askedAt[place]) {
      for (let i = 0; i < size; i++) unforetold[i] = sums[i] - foretold[i];
      solveLower(factor, unforetold);
      let mean = foretold[size];
      let variance = rest;
      for (let i = 0, form = 0; i < size; i++) {
        mean += unforetold[i] * fitted[i];
        variance += unforetold[i] * unforetold[i];
        if (i + 1 < ends[form]) continue;
        means[first + form] = mean;
        variances[first + form] = variance * scales[form];
        form++;
      }
    }
  }

  let first = 0;
  for (const memory of grid.memories) {
    for (const drift of grid.drifts) {
      const filter = new Filter(rows, scratch, size, memory, drift);
      for (let place = 0; place < origins.length; place++) {
        filter.advanceTo(origins[place]);
        for (const one of askedAt[place]) one.rest = filter.foretell(one.weights, one.foretold);
        for (let k = 0; k < priors.length; k++) record(filter, place, priors[k], first + k * ends.length);
      }
      first += priors.length * ends.length;
    }
  }
  return asked;
}

export interface Fit {
  readonly coefficients: Float64Array;
  /** The regression's part of the target, in each period before the origin. */
  readonly explained: Float64Array;
  /** The drift as it was foreseen from the period before. */
  readonly drift: Float64Array;
}

/** One hypothesis in full. */
export function fitOf(equation: Equation, grid: Grid, hypothesis: number, origin: number): Fit {
  const { columns, ends } = equation;
  const { memories, drifts, spreads, forms } = grid;
  const shape = Math.floor(hypothesis / (forms * spreads.length));
  const rows = rowsOf(equation);
  const open = (): Filter =>
    new Filter(
      rows,
      rows.slice(),
      columns.length,
      memories[Math.floor(shape / drifts.length)],
      drifts[shape % drifts.length],
    );
  const size = ends[hypothesis % forms];
  const spread = spreads[Math.floor(hypothesis / forms) % spreads.length];
  const [whole, factor] = [open(), new Float64Array(size * size)];
  whole.advanceTo(origin);
  factorInto(factor, whole, precisionsOf(equation, spread).subarray(0, size));
  const last = columns.length * whole.width;
  const coefficients = solveCholesky(factor, whole.gram.slice(last, last + size));
  const weighted = (valueOf: (i: number) => number): number =>
    coefficients.reduce((total, coefficient, i) => total + coefficient * valueOf(i), 0);
  const again = open();
  const drift = Float64Array.from({ length: origin }, (_, t) => {
    again.advanceTo(t);
    return again.slow[columns.length] - weighted((i) => again.slow[i]);
  });
  return { coefficients, explained: drift.map((_, t) => weighted((i) => columns[i][t])), drift };
}
