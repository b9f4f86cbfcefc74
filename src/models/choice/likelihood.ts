// The log likelihood and each household's score, by way of the kernel.
import { type Model, placesOf, type Shift, shiftsOf, widthOf } from './model';
import { pack, type Packed } from './pack';
import { pairUp } from './pairs';
import { type Scaling, standardise, toDataUnits } from './scaling';
import { lambdasOf, logAllocations } from './utility';

/**
 * Works on "leanings": each household's standardised coefficients (their logs, where held to a sign) and the nesting
 * parameters, laid out as [pair][parameter][seat in the pair]. An odd household out is paired with one that has no data.
 */
export class Likelihood {
  readonly scaling: Scaling;
  readonly pairs: number;
  readonly width: number;
  /** Where each household's first leaning is. The next is 2 further on. */
  readonly offsets: Int32Array;
  /** The slope in each leaning, after `evaluate`. */
  readonly scores: Float64Array;
  readonly shifts: readonly Shift[];
  private readonly space: Packed;
  private readonly signed: readonly number[];
  private readonly shares: number;

  constructor(readonly model: Model) {
    const { design, ...scaling } = standardise(model);
    const pairs = pairUp(model.occasions);
    const { memberships } = model.utility;
    this.shares = memberships.some(({ length }) => length > 1) ? memberships.flat().length : 0;
    this.space = pack(model, design, pairs, this.shares);
    this.scaling = scaling;
    this.pairs = pairs.count;
    this.width = widthOf(model);
    this.offsets = pairs.seats.map((seat) => 2 * (seat >> 1) * this.width + (seat & 1));
    this.scores = this.space.floats.scores;
    this.shifts = shiftsOf(model);
    this.signed = placesOf(model, ({ sign }) => sign !== 0);
  }

  /** Writes the leanings that the population parameters lead one to expect. */
  expect(population: Float64Array, leanings: Float64Array): Float64Array {
    const { width, offsets } = this;
    for (let i = 0; i < 2 * width; i++) leanings[i] = population[i >> 1];
    for (let filled = 2 * width; filled < leanings.length; filled *= 2) leanings.copyWithin(filled, 0, filled);
    for (const { coefficient, demographic, parameter } of this.shifts)
      for (let h = 0; h < offsets.length; h++)
        leanings[offsets[h] + 2 * coefficient] += population[parameter] * demographic.values[h];
    return leanings;
  }

  /** Turns slopes in the expected leanings into slopes in the population parameters. */
  collect(scores: Float64Array, gradient: Float64Array): void {
    const { width, offsets } = this;
    for (let k = 0; k < width; k++) {
      let sum = 0;
      for (let at = 2 * k; at < scores.length; at += 2 * width) sum += scores[at] + scores[at + 1];
      gradient[k] = sum;
    }
    for (const { coefficient, demographic, parameter } of this.shifts) {
      let sum = 0;
      for (let h = 0; h < offsets.length; h++) sum += scores[offsets[h] + 2 * coefficient] * demographic.values[h];
      gradient[parameter] = sum;
    }
  }

  nestingIn(leanings: Float64Array): number[] {
    return this.model.nesting.map((_, i) => leanings[2 * (this.model.coefficients.length + i)]);
  }

  evaluate(leanings: Float64Array): number {
    const { model, scores, width } = this;
    const { tastes, lambdas, logShares, nestScores } = this.space.floats;
    tastes.set(leanings);
    for (const k of this.signed) {
      const { sign } = model.coefficients[k];
      for (let at = 2 * k; at < tastes.length; at += 2 * width)
        for (let i = at; i < at + 2; i++) tastes[i] = sign * Math.exp(tastes[i]);
    }
    const nesting = this.nestingIn(leanings);
    if (nesting.length > 0) lambdas.set(lambdasOf(model.utility, nesting));
    if (this.shares > 0) logShares.set(model.utility.memberships.flatMap((places) => logAllocations(places, nesting)));
    const { run, ints } = this.space;
    const value = run.evaluate(
      this.pairs,
      tastes.byteOffset,
      scores.byteOffset,
      ints.memberStarts.byteOffset,
      nestScores.byteOffset,
    );
    for (const k of this.signed)
      for (let at = 2 * k; at < tastes.length; at += 2 * width)
        for (let i = at; i < at + 2; i++) scores[i] *= tastes[i];
    if (nesting.length > 0) this.scoreNesting(nesting);
    return value;
  }

  /** Writes a row of `Draws`. */
  drawAt(leanings: Float64Array, draw: Float64Array): Float64Array {
    const { coefficients, nesting } = this.model;
    draw.set(this.nestingIn(leanings));
    const tastes = draw.subarray(nesting.length);
    const own = new Float64Array(coefficients.length);
    for (let h = 0; h * own.length < tastes.length; h++) {
      for (let k = 0; k < own.length; k++) own[k] = leanings[this.offsets[h] + 2 * k];
      for (const k of this.signed) own[k] = coefficients[k].sign * Math.exp(own[k]);
      tastes.set(toDataUnits(this.scaling, own), h * own.length);
    }
    return draw;
  }

  /** From the slopes in each λ and each log allocation. */
  private scoreNesting(nesting: readonly number[]): void {
    const { scores, width, pairs, shares, model } = this;
    const { lambdas, memberships } = model.utility;
    const { nestScores, logShares } = this.space.floats;
    const add = (parameter: number, source: number, factor: number): void => {
      for (let seat = 0; seat < 2 * pairs; seat++) {
        const from = 2 * ((seat >> 1) * (lambdas.length + shares) + source) + (seat & 1);
        scores[2 * ((seat >> 1) * width + model.coefficients.length + parameter) + (seat & 1)] +=
          factor * nestScores[from];
      }
    };
    lambdas.forEach((parameter, nest) => parameter >= 0 && add(parameter, nest, Math.exp(nesting[parameter])));
    if (shares === 0) return;
    let first = 0;
    for (const places of memberships) {
      for (let own = 1; own < places.length; own++) {
        const allocation = Math.exp(logShares[first + own]);
        for (let other = 0; other < places.length; other++)
          add(places[own].parameter, lambdas.length + first + other, Number(own === other) - allocation);
      }
      first += places.length;
    }
  }
}

const opened = new WeakMap<Model, Likelihood>();

/** One for each model and thread. */
export function likelihoodOf(model: Model): Likelihood {
  const likelihood = opened.get(model) ?? new Likelihood(model);
  opened.set(model, likelihood);
  return likelihood;
}
