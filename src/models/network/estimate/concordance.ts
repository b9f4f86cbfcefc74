import { chiSquareTail } from '../../../numerics/distributions';
import { sum } from '../../../numerics/statistics';

/**
 * Kendall's W, from 0 to 1, for how alike the judges rank the same things, with the correction for ties. NaN where no judge
 * tells any two apart.
 */
export function concordance(scores: readonly (readonly number[])[]): { w: number; pValue: number } {
  const [judges, things] = [scores.length, scores[0].length];
  // Mid-ranks, as distances from the mean rank.
  const ranks = scores.map((row) => row.map((score) => sum(row.map((other) => Math.sign(score - other))) / 2));
  const totals = scores[0].map((_, thing) => sum(ranks.map((row) => row[thing])));
  const w = sum(totals.map((total) => total ** 2)) / (judges * sum(ranks.flat().map((rank) => rank ** 2)));
  return { w, pValue: Number.isNaN(w) ? NaN : chiSquareTail(judges * (things - 1) * w, things - 1) };
}
