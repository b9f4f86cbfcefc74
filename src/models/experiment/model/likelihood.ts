// The marginal likelihood of each hypothesis, and its forecasts. The coefficients and the noise's scale are integrated out.
import { solveRidge } from '../../../numerics/dense';
import { addCombination, dot } from '../../../numerics/matrix';
import { LEAST_VARIANCE } from './comparison';
import { shapeOf, type Equation, type Grid } from './equation';
import { Filter } from './filter';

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

function precisionsOf({ variances, ends }: Equation, spread: number): Float64Array {
  return variances.map((variance, i) => 1 / (i < ends[0] ? variance * spread : variance));
}

export function forecastsOf(equation: Equation, grid: Grid, windows: readonly Window[]): Forecasts[] {
  const { columns, ends } = equation;
  const hypotheses = shapeOf(grid).reduce((product, length) => product * length);
  const origins = [...new Set(windows.map(({ origin }) => origin))].sort((a, b) => a - b);
  const likelihoods = origins.map(() => new Float64Array(hypotheses));
  const asked = windows.map(({ origin, weights }) => ({
    origin,
    weights,
    sums: columns.map((column) => dot(weights, column.subarray(origin))),
    logLikelihoods: likelihoods[origins.indexOf(origin)],
    means: new Float64Array(hypotheses),
    variances: new Float64Array(hypotheses),
  }));
  const askedAt = origins.map((origin) => asked.filter((one) => one.origin === origin));
  const priors = grid.spreads.map((spread) => precisionsOf(equation, spread));
  const filter = new Filter(equation, windows.length);

  function record(place: number, answers: Float64Array, first: number): void {
    const own = askedAt[place];
    for (let h = first, at = 0; h < first + ends.length; h++, at += 2 * (own.length + 1)) {
      likelihoods[place][h] = answers[at];
      for (let w = 0; w < own.length; w++) {
        own[w].means[h] = answers[at + 1 + w];
        own[w].variances[h] = answers[at + own.length + 2 + w];
      }
    }
  }

  let first = 0;
  for (const memory of grid.memories) {
    for (const drift of grid.drifts) {
      filter.restart(memory, drift);
      for (let place = 0; place < origins.length; place++) {
        filter.advanceTo(origins[place]);
        filter.ask(askedAt[place]);
        for (let k = 0; k < priors.length; k++) record(place, filter.answers(priors[k]), first + k * ends.length);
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
  const [memory, wander] = [memories[Math.floor(shape / drifts.length)], drifts[shape % drifts.length]];
  const size = ends[hypothesis % forms];
  const precisions = precisionsOf(equation, spreads[Math.floor(hypothesis / forms) % spreads.length]);
  const filter = new Filter(equation);
  const { gram, slow, width } = filter;
  filter.restart(memory, wander);
  const drifting = Array.from({ length: origin }, (_, t) => {
    filter.advanceTo(t);
    return slow.slice();
  });
  filter.advanceTo(origin);
  const precision = new Float64Array(size * size).map((_, cell) => {
    const [i, j] = [Math.floor(cell / size), cell % size];
    return i === j ? gram[i * width + i] * (1 + 1e-10) + precisions[i] : gram[i * width + j];
  });
  const last = columns.length * width;
  const coefficients = solveRidge(precision, LEAST_VARIANCE, gram.slice(last, last + size));
  const explained = new Float64Array(origin);
  addCombination(explained, coefficients, columns.slice(0, size));
  return {
    coefficients,
    explained,
    drift: Float64Array.from(drifting, (own) => own[columns.length] - dot(coefficients, own)),
  };
}
