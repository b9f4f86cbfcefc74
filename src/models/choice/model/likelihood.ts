// The log likelihood and each household's score, by way of the kernel.
import { WorkspaceCache } from '../../../numerics/kernels/scope';
import { type Model, placesOf, populationSize, type Shift, shiftsOf, widthOf } from './model';
import { pack, type Packed } from './kernels/pack';
import { type Scaling, toDataUnits } from './scaling';
import { seatingOf } from './kernels/lane-layout';
import { lambdaOf, logAllocations } from './utility';

/** How far the kernel's sweep goes. */
export const DEPTH = { leanings: 0, value: 1, slopes: 2 } as const;

/** One of a sweep's totals, over the seats. */
export function totalOf({ seats, numbers: { totals } }: Packed, index: number): number {
  const at = seats * index;
  return totals[at] + totals[at + 1] + (seats === 4 ? totals[at + 2] + totals[at + 3] : 0);
}

/** Gives the kernel the population parameters, which `point` starts with, and the λs and allocations that follow. */
export function setPopulation({ numbers, links }: Packed, model: Model, point: ArrayLike<number>, size: number): void {
  const { population, lambdas, logShares, linkFactors } = numbers;
  for (let i = 0; i < size; i++) population[i] = point[i];
  if (links.length === 0) return;
  const { utility } = model;
  const first = model.coefficients.length;
  utility.lambdas.forEach(
    (parameter, nest) => (lambdas[nest] = parameter < 0 ? 1 : lambdaOf(point[first + parameter])),
  );
  if (links[links.length - 1].membership >= 0) {
    const nesting = model.nesting.map((_, i) => point[first + i]);
    logShares.set(utility.memberships.flatMap((places) => logAllocations(places, nesting)));
  }
  links.forEach(({ parameter, score, membership }, i) => {
    linkFactors[i] =
      membership < 0
        ? Math.exp(point[first + parameter])
        : Number(score === utility.lambdas.length + membership) - Math.exp(logShares[membership]);
  });
}

/**
 * Works on "leanings": each household's standardised coefficients (their logs, where held to a sign) and the nesting
 * parameters, laid out as [pair][parameter][seat in the pair]. An empty seat is a household that has no data.
 */
export class Likelihood {
  readonly scaling: Scaling;
  readonly space: Packed<Float64Array>;
  readonly pairs: number;
  readonly width: number;
  /** Where each household's first leaning is. The next is 2 further on. */
  readonly offsets: Int32Array;
  /** Those last worked on, and the slope in each. */
  readonly leanings: Float64Array;
  readonly scores: Float64Array;
  readonly shifts: readonly Shift[];
  private readonly size: number;
  private readonly signed: readonly number[];

  constructor(readonly model: Model) {
    const seating = seatingOf(model, 2);
    this.space = pack(model, seating);
    this.scaling = this.space.scaling;
    this.pairs = seating.groups;
    this.width = widthOf(model);
    this.size = populationSize(model);
    this.offsets = seating.seatOf.map((seat) => 2 * (seat >> 1) * this.width + (seat & 1));
    this.leanings = this.space.numbers.leanings;
    this.scores = this.space.numbers.scores;
    this.shifts = shiftsOf(model);
    this.signed = placesOf(model, ({ sign }) => sign !== 0);
  }

  /** Sets the leanings to those that the population parameters lead one to expect. */
  expect(population: Float64Array): Float64Array {
    setPopulation(this.space, this.model, population, this.size);
    this.space.run.sweep(0, this.pairs, DEPTH.leanings, 0);
    return this.leanings;
  }

  /** At the expected leanings, with the slopes in the population parameters. */
  pooled(population: Float64Array, gradient: Float64Array): number {
    setPopulation(this.space, this.model, population, this.size);
    const value = this.space.run.sweep(0, this.pairs, DEPTH.slopes, 0);
    for (let i = 0; i < this.size; i++) gradient[i] = totalOf(this.space, i);
    return value;
  }

  /** After `pooled`: the sums of squares and products of the households' scores, about their mean. */
  scoreSpread(): Float64Array {
    const { offsets, scores, width, shifts, size, space } = this;
    const [spread, score] = [new Float64Array(size * size), new Float64Array(size)];
    const means = score.map((_, i) => totalOf(space, i) / offsets.length);
    for (let h = 0; h < offsets.length; h++) {
      for (let k = 0; k < width; k++) score[k] = scores[offsets[h] + 2 * k];
      for (const { coefficient, demographic, parameter } of shifts)
        score[parameter] = score[coefficient] * demographic.values[h];
      for (let i = 0; i < size; i++) {
        score[i] -= means[i];
        for (let j = 0; j <= i; j++) spread[j * size + i] = spread[i * size + j] += score[i] * score[j];
      }
    }
    return spread;
  }

  nestingIn(leanings: Float64Array): number[] {
    return this.model.nesting.map((_, i) => leanings[2 * (this.model.coefficients.length + i)]);
  }

  evaluate(leanings: Float64Array): number {
    this.leanings.set(leanings);
    const first = Array.from({ length: this.width }, (_, k) => leanings[2 * k]);
    setPopulation(this.space, this.model, first, this.width);
    return this.space.run.evaluate(this.pairs);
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
}

const opened = new WorkspaceCache<Model, Likelihood>();

/** One for each model and thread. */
export function likelihoodOf(model: Model): Likelihood {
  return opened.get(model, () => new Likelihood(model));
}
