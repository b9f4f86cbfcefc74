// Samples each household's tastes under a mixture of normals with one covariance (Allenby, Arora and Ginter 1998).
// Given each household's class, that is the hierarchical model with the class as a demographic, so its sampler does the rest.
import { type Chain, chainTask } from '../../../../fitting/posterior/chains';
import type { Random } from '../../../../numerics/random';
import { mean, standardDeviation, sum } from '../../../../numerics/statistics';
import { type ChoiceModel, placesOf } from '../../model/model';
import { range } from '../../model/occasions';
import { type ChoicePosterior, posteriorOf } from '../../model/posterior';
import { type ChoiceChainState, openChain } from '../sampler';
import type { ClassProblem } from './mixture';

/** Classes lie further apart than a demographic moves tastes, so their prior is this many times as wide. */
const CONTRAST = 2;
/** Until the spreads have come down from where they start, households would stray to any class. */
const HELD = 36;

export interface NormalMixture {
  /** Its first demographics are the contrasts between classes, which each chain fills in. */
  readonly model: ChoiceModel;
  /** By class and household: the chances that a chain starts from. */
  readonly memberships: readonly Float64Array[];
  readonly weights: Float64Array;
}

interface MixtureState {
  readonly homes: Int32Array;
  readonly inner: ChoiceChainState;
}

/** Unequal weights are a demographic too, or each class's members would be shrunk towards their unweighted mean. */
export function normalMixtureOf(
  model: ChoiceModel,
  { rows: { weights }, coefficients: ofClasses }: ClassProblem,
  memberships: readonly Float64Array[],
): NormalMixture {
  const [centre, spread] = [mean(weights), standardDeviation(weights)];
  const demographics = [
    ...range(1, memberships.length).map((c) => ({ name: `class ${c}`, values: weights.map(() => 0), spread: 1 })),
    ...(spread > 1e-9 ? [{ name: 'weight', values: weights.map((weight) => (weight - centre) / spread), spread }] : []),
  ];
  const coefficients = model.coefficients.map((one, k) => ({ ...one, shifted: ofClasses[k].varies }));
  return { model: { ...model, coefficients, demographics }, memberships, weights };
}

export function pickClass(memberships: readonly Float64Array[], h: number, random: Random): number {
  let [c, left] = [0, random.uniform()];
  while (c + 1 < memberships.length && (left -= memberships[c][h]) > 0) c++;
  return c;
}

/** Helmert's contrasts, by class. They are orthonormal, so the prior treats all classes alike. */
const contrastsOf = (count: number): Float64Array[] =>
  range(0, count).map((c) =>
    Float64Array.from(range(1, count), (j) => (CONTRAST * (c === j ? -j : Number(c < j))) / Math.sqrt(j * (j + 1))),
  );

class MixtureChain implements Chain<MixtureState> {
  private readonly posterior: ChoicePosterior;
  private readonly contrasts: readonly Float64Array[];
  private readonly homes: Int32Array;
  private inner: ChoiceChainState;

  constructor(
    private readonly mixture: NormalMixture,
    saved: MixtureState | undefined,
    private readonly random: Random,
  ) {
    const { model, memberships, weights } = mixture;
    this.posterior = posteriorOf(model);
    this.contrasts = contrastsOf(memberships.length);
    this.homes = saved?.homes.slice() ?? Int32Array.from(weights, (_, h) => pickClass(memberships, h, random));
    this.homes.forEach((home, h) => this.posterior.setDemographics(h, this.contrasts[home]));
    this.inner = saved?.inner ?? openChain(model, undefined, random).save();
  }

  step(warmUp?: { readonly done: number; readonly total: number }): void {
    // The density changes with the classes, so nothing that the last path knew of it is kept.
    const chain = openChain(this.mixture.model, this.inner, this.random);
    chain.step(warmUp);
    this.inner = chain.save();
    if (!warmUp || warmUp.done >= HELD) this.moveHomes(this.drawSizes());
  }

  /**
   * A draw has each coefficient's mean over households and then its spread, which no swap of the classes' labels can change.
   * Like the summaries, they weigh the households by the Bayesian bootstrap. A detail has every household's coefficients.
   */
  record(draw: Float64Array, detail?: Float64Array): void {
    const { posterior, mixture } = this;
    const { model, weights } = mixture;
    const size = model.coefficients.length;
    posterior.place(this.inner.point);
    const all = posterior.likelihood.drawAt(posterior.betas, detail ?? new Float64Array(size * weights.length));
    const parts = weights.map((weight) => -weight * Math.log(this.random.uniform()));
    const total = sum(parts);
    for (let h = 0; h < parts.length; h++)
      for (let k = 0; k < size; k++) draw[k] += (parts[h] / total) * all[h * size + k];
    placesOf(model, ({ varies }) => varies).forEach((k, i) => {
      let squares = 0;
      for (let h = 0; h < parts.length; h++) squares += parts[h] * (all[h * size + k] - draw[k]) ** 2;
      draw[size + i] = Math.sqrt(squares / total);
    });
  }

  save(): MixtureState {
    return { homes: this.homes, inner: this.inner };
  }

  /** Up to a factor. Each class starts with one household. */
  private drawSizes(): number[] {
    const counts = this.contrasts.map(() => 1);
    this.homes.forEach((home, h) => (counts[home] += this.mixture.weights[h]));
    return counts.map((count) => this.random.gamma(count));
  }

  /** A household keeps its z. So it goes with the centre where spreads are narrow, and keeps its tastes where they are wide. */
  private moveHomes(sizes: readonly number[]): void {
    const { posterior, homes, contrasts, random } = this;
    posterior.place(this.inner.point);
    for (let h = 0; h < homes.length; h++) {
      const home = (homes[h] + 1 + random.integer(sizes.length - 1)) % sizes.length;
      const before = posterior.pairDensity(h);
      posterior.setDemographics(h, contrasts[home]);
      const gain = posterior.pairDensity(h) - before + Math.log(sizes[home] / sizes[homes[h]]);
      if (Math.log(random.uniform()) < gain) homes[h] = home;
      else posterior.setDemographics(h, contrasts[homes[h]]);
    }
  }
}

export const sampleMixture = chainTask<NormalMixture, MixtureState>(
  'choice.sample-mixture',
  (mixture, saved, random) => new MixtureChain(mixture, saved, random),
);
