// How far each random effect is shrunk, by empirical Bayes with MacKay's (1992) updates.
import type { Layout } from '../../model/shelf/parameters';

/** The degrees of freedom of the effects' t distribution, which lets a strong link keep its size among many absent ones. */
const TAILS = 4;
/** Spreads start this many times their prior, since a strong link could not grow out of a narrow one. */
const START = 5;

export class Shrinkage {
  readonly means: Float64Array;
  readonly precisions: Float64Array;
  private readonly spreads: number[];

  constructor(private readonly layout: Layout) {
    [this.means, this.precisions] = [new Float64Array(layout.size), new Float64Array(layout.size)];
    this.spreads = layout.blocks.map(({ first, size, prior: { mean = 0, sd, weight } }) => {
      const variance = (weight ? START * sd : sd) ** 2;
      this.means.fill(mean, first, first + size);
      this.precisions.fill(1 / variance, first, first + size);
      return variance;
    });
  }

  /** From the posterior at the present precisions. Gives the effective number of parameters. */
  update(estimates: Float64Array, variances: Float64Array): number {
    const { precisions, spreads } = this;
    const learnt = variances.map((variance, i) => Math.max(0, 1 - variance * precisions[i]));
    this.layout.blocks.forEach(({ first, size, prior: { sd, weight } }, block) => {
      if (!weight) return;
      let [squares, count] = [weight * sd ** 2, weight];
      for (let i = first; i < first + size; i++) {
        squares += estimates[i] ** 2 * precisions[i] * spreads[block];
        count += learnt[i];
      }
      spreads[block] = squares / count;
      for (let i = first; i < first + size; i++)
        precisions[i] = (TAILS + learnt[i]) / (TAILS * spreads[block] + estimates[i] ** 2);
    });
    return learnt.reduce((total, value) => total + value);
  }
}
