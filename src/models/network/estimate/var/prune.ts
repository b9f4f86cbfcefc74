// The lasso shrinks a true effect, and then lets a related series stand in for the rest of it: a category's sales for its
// price, say. That happens alike in every store, so a majority does not remove it. Without shrinkage it adds nothing.
import { cholesky, inverseFromCholesky, solveLower } from '../../../../numerics/cholesky';
import { dot } from '../../../../numerics/matrix';
import type { LagDesign } from '../../model/design';
import type { SparseVar } from '../../model/penalised-likelihood';

/** Lets duplicate series be compared: each then adds nothing to the other, and one goes. */
const RIDGE = 1e-8;
/** What is kept no longer needs a penalty large enough to keep chance effects out. */
const RELAXATION = 0.5;

/**
 * Forbids the penalised effects that are zero, or that the criterion drops from an unshrunken fit; non-zero own lags
 * stay. The clearer one of the rest is, the lighter its penalty becomes. The model must then be fitted again.
 */
export function prune(model: SparseVar): void {
  const { lasso, design } = model;
  const { coefficients, weights } = lasso;
  const { equations, gram } = design.moments;
  const { width, ranks } = design;
  const groups = ranks.length;
  const columns = groups * width;
  const slopeOf = lasso.slopes();
  // Mean products of the kept regressors with the response, given the other equations' errors.
  const cross = design.memory.floats(columns);
  // The ratio is 1 where a group's gain in fit equals what the criterion charges for its lags.
  const ratios = design.memory.floats(groups);
  for (let k = 0; k < equations; k++) {
    const own = k * columns;
    const first = k * groups;
    const kept: number[] = [];
    for (let c = 0; c < columns; c++)
      if (coefficients[own + c] !== 0 && kept.at(-1) !== Math.floor(c / width)) kept.push(Math.floor(c / width));
    for (const group of kept) {
      for (let c = group * width; c < (group + 1) * width; c++) {
        cross[c] = slopeOf(k, c);
        for (const other of kept)
          for (let i = other * width; i < (other + 1) * width; i++)
            cross[c] += coefficients[own + i] * gram[c * columns + i];
      }
    }
    const cost = model.coefficientCost / lasso.precision[k * equations + k] / design.rows;
    for (;;) {
      setGains(ratios, kept, design, cross);
      let weakest = -1;
      for (let i = 0; i < kept.length; i++) {
        ratios[i] /= cost * ranks[kept[i]];
        const stays = design.seriesOf(kept[i]) === k || weights[first + kept[i]] === 0;
        if (!stays && ratios[i] < (weakest < 0 ? 1 : ratios[weakest])) weakest = i;
      }
      if (weakest < 0) break;
      kept.splice(weakest, 1);
    }
    for (let group = 0, i = 0; group < groups; group++) {
      const weight = weights[first + group];
      if (i < kept.length && kept[i] === group)
        weights[first + group] = (RELAXATION * weight) / Math.max(1, ratios[i++]);
      else if (weight !== 0) weights[first + group] = Infinity;
    }
  }
}

/** Kept from call to call, as `setGains` runs for every equation of every resample. */
let [factor, inverse, block, scores] = [0, 1, 2, 3].map(() => new Float64Array());

/** How much each group lowers the mean squared residual of a least-squares fit on the others. */
function setGains(
  gains: Float64Array,
  groups: readonly number[],
  { width, moments: { gram } }: LagDesign,
  cross: Float64Array,
): void {
  const size = groups.length * width;
  if (factor.length < size * size) [factor, inverse, block] = [0, 1, 2].map(() => new Float64Array(size * size));
  if (scores.length !== width) scores = new Float64Array(width);
  const columnOf = (i: number): number => groups[Math.floor(i / width)] * width + (i % width);
  for (let i = 0; i < size; i++) {
    const row = columnOf(i) * cross.length;
    for (let j = 0; j <= i; j++) factor[i * size + j] = gram[row + columnOf(j)];
    factor[i * size + i] += RIDGE;
  }
  if (!cholesky(factor, size, factor)) throw new Error('The mean products of the lags are not positive definite.');
  inverseFromCholesky(factor, size, inverse);
  for (let group = 0, first = 0; group < groups.length; group++, first += width) {
    for (let i = 0; i < width; i++) {
      const row = (first + i) * size;
      scores[i] = 0;
      for (let j = 0; j < size; j++) scores[i] += inverse[row + j] * cross[columnOf(j)];
      for (let j = 0; j < width; j++) block[i * width + j] = inverse[row + first + j];
    }
    gains[group] = cholesky(block, width, block) ? dot(solveLower(block, scores), scores) : 0;
  }
}
