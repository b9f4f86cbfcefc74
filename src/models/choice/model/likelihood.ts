// The log likelihood and each household's score, by way of the kernel.
import { WorkspaceCache } from '../../../numerics/kernels/scope';
import { laneLayoutOf } from './kernels/lane-layout';
import { pack, type Packed } from './kernels/pack';
import type { LogitScale } from './logit-scale';
import { type ChoiceModel, placesOf, populationSize, type Shift, shiftsOf, widthOf } from './model';
import { type Scaling, toDataUnits } from './scaling';
import { lambdaOf, logAllocations } from './utility';

/** What a sweep of the kernel computes: the household coefficients, also the log density, or also its gradient. */
export const DEPTH = { betas: 0, value: 1, slopes: 2 } as const;

/** One of a sweep's totals, over the lanes. */
export function totalOf({ lanes, numbers }: Packed, index: number, totals = numbers.totals): number {
  const at = lanes * index;
  return totals[at] + totals[at + 1] + (lanes === 4 ? totals[at + 2] + totals[at + 3] : 0);
}

/** After a sweep at `point`: writes the gradient in the population parameters, which are `size` in number. */
export function collectSlopes(
  space: Packed,
  model: ChoiceModel,
  point: Float64Array,
  size: number,
  gradient: Float64Array,
): void {
  const { logitScale, numbers } = space;
  for (let i = 0; i < size; i++) gradient[i] = totalOf(space, i);
  if (!logitScale) return;
  const slopes = new Float64Array(logitScale.entries.length);
  for (let i = 0; i < slopes.length; i++) slopes[i] = totalOf(space, i, numbers.entrySlopes);
  const first = model.coefficients.length;
  logitScale.addSlopes(point.subarray(first, widthOf(model)), slopes, gradient.subarray(first));
}

/** Gives the kernel the population parameters, which `point` starts with, and the λs and allocations that follow. */
export function setPopulation(
  { numbers, links, logitScale }: Packed,
  model: ChoiceModel,
  point: ArrayLike<number>,
  size: number,
): void {
  const { population, lambdas, logShares, linkFactors } = numbers;
  for (let i = 0; i < size; i++) population[i] = point[i];
  if (links.length === 0) return;
  const { utility } = model;
  const first = model.coefficients.length;
  utility.lambdas.forEach(
    (parameter, nest) => (lambdas[nest] = parameter < 0 ? 1 : lambdaOf(point[first + parameter])),
  );
  const nesting = model.nesting.map((_, i) => point[first + i]);
  if (links[links.length - 1].membership >= 0)
    logShares.set(utility.memberships.flatMap((places) => logAllocations(places, nesting)));
  if (logitScale) numbers.entryValues.set(logitScale.at(nesting));
  links.forEach(({ parameter, score, membership }, i) => {
    linkFactors[i] =
      membership < 0
        ? Math.exp(point[first + parameter])
        : Number(score === utility.lambdas.length + membership) - Math.exp(logShares[membership]);
  });
}

/**
 * Works on `betas`: each household's standardised coefficients (their logs, where held to a sign) and the nesting
 * parameters, laid out as [pair][parameter][lane in the pair]. An empty lane is a household that has no data.
 * With a `logitScale`, they are the coefficients of the closest logit.
 */
export class LogitLikelihood {
  readonly scaling: Scaling;
  readonly space: Packed<Float64Array>;
  readonly pairs: number;
  readonly width: number;
  /** Where each household's first coefficient is in `betas`. The next is 2 further on. */
  readonly offsets: Int32Array;
  /** The household coefficients last evaluated, and the log likelihood's gradient in them. */
  readonly betas: Float64Array;
  readonly scores: Float64Array;
  readonly shifts: readonly Shift[];
  private readonly size: number;
  private readonly signed: readonly number[];

  constructor(
    readonly model: ChoiceModel,
    readonly logitScale?: LogitScale,
  ) {
    const layout = laneLayoutOf(model, 2);
    this.space = pack(model, layout, logitScale);
    this.scaling = this.space.scaling;
    this.pairs = layout.groups;
    this.width = widthOf(model);
    this.size = populationSize(model);
    this.offsets = layout.laneOf.map((lane) => 2 * (lane >> 1) * this.width + (lane & 1));
    this.betas = this.space.numbers.betas;
    this.scores = this.space.numbers.scores;
    this.shifts = shiftsOf(model);
    this.signed = placesOf(model, ({ sign }) => sign !== 0);
  }

  /** Sets each household's coefficients to their mean, given the population parameters and its demographics. */
  expect(population: Float64Array): Float64Array {
    setPopulation(this.space, this.model, population, this.size);
    this.space.run.sweep(0, this.pairs, DEPTH.betas, false);
    return this.betas;
  }

  /** The log likelihood without random effects. Writes its gradient in the population parameters. */
  pooled(population: Float64Array, gradient: Float64Array): number {
    setPopulation(this.space, this.model, population, this.size);
    const value = this.space.run.sweep(0, this.pairs, DEPTH.slopes, false);
    collectSlopes(this.space, this.model, population, this.size, gradient);
    return value;
  }

  /** After `pooled`: the sums of squares and products of the households' scores, about their mean. */
  scoreProducts(): Float64Array {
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

  evaluate(betas: Float64Array): number {
    this.betas.set(betas);
    const first = Array.from({ length: this.width }, (_, k) => betas[2 * k]);
    setPopulation(this.space, this.model, first, this.width);
    return this.space.run.evaluate(this.pairs);
  }

  /** Writes a row of `Draws`. */
  drawAt(betas: Float64Array, draw: Float64Array): Float64Array {
    const { coefficients, nesting } = this.model;
    draw.set(nesting.map((_, i) => betas[2 * (coefficients.length + i)]));
    const tastes = draw.subarray(nesting.length);
    const own = new Float64Array(coefficients.length);
    const toNested = this.logitScale?.mapAt(draw);
    for (let h = 0; h * own.length < tastes.length; h++) {
      for (let k = 0; k < own.length; k++) own[k] = betas[this.offsets[h] + 2 * k];
      for (const k of this.signed) own[k] = coefficients[k].sign * Math.exp(own[k]);
      toNested?.(own, true);
      tastes.set(toDataUnits(this.scaling, own), h * own.length);
    }
    return draw;
  }
}

const opened = new WorkspaceCache<ChoiceModel, LogitLikelihood>();

/** One for each model and thread. */
export function likelihoodOf(model: ChoiceModel): LogitLikelihood {
  return opened.get(model, () => new LogitLikelihood(model));
}
