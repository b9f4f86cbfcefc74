// The tastes of all who might buy, in one form whether they come from respondents, from classes or from one logit.
import { type Interval, intervalOf } from '../../../../inference/mcmc/diagnostics';

export interface Segment {
  readonly name: string;
  /** How far each member belongs to it. */
  readonly membership: Float32Array;
}

export interface Tastes {
  /** The coefficients of one member: a respondent or a class. */
  readonly size: number;
  /** Each has every member's coefficients, in the data's units. */
  readonly draws: readonly Float32Array[];
  /** Each member's part of the population in each draw. It varies, as another sample would have had other respondents. */
  readonly weights: readonly Float32Array[];
  /** Whether the first draw is the maximum of the likelihood, and the others scatter about it. */
  readonly point: boolean;
  readonly segments: readonly Segment[];
}

export const memberCount = ({ weights }: Tastes): number => weights[0].length;

/** Of a quantity that is given for each draw. */
export function summaryOf({ point }: Pick<Tastes, 'point'>, values: Float64Array): Interval {
  if (!point) return intervalOf(values);
  const { lower, upper } = intervalOf(values.subarray(1));
  return { estimate: values[0], lower: Math.min(lower, values[0]), upper: Math.max(upper, values[0]) };
}

/** Each member's utility of a row of the design. */
export function utilitiesIn(draw: Float32Array, row: Float64Array, out: Float64Array): Float64Array {
  const size = row.length;
  out.fill(0);
  for (let k = 0; k < size; k++) {
    const value = row[k];
    if (value !== 0) for (let m = 0; m < out.length; m++) out[m] += value * draw[m * size + k];
  }
  return out;
}

export function weightedSum(weights: Float32Array, values: Float64Array): number {
  let total = 0;
  for (let m = 0; m < values.length; m++) total += weights[m] * values[m];
  return total;
}

/** The same members, weighted as those of one segment. */
export function withinSegment(tastes: Tastes, { membership }: Segment): Tastes {
  const parts = new Float64Array(membership);
  const weights = tastes.weights.map((all) => {
    const total = weightedSum(all, parts);
    return all.map((weight, m) => (weight * membership[m]) / total);
  });
  return { ...tastes, weights, segments: [] };
}

/** Each member's logit probability of each row, a draw at a time. */
export class Chances {
  readonly byRow: readonly Float64Array[];

  constructor(
    private readonly tastes: Tastes,
    private readonly rows: readonly Float64Array[],
  ) {
    this.byRow = rows.map(() => new Float64Array(memberCount(tastes)));
  }

  at(draw: number): readonly Float64Array[] {
    const { byRow, tastes } = this;
    this.rows.forEach((row, j) => utilitiesIn(tastes.draws[draw], row, byRow[j]));
    for (let m = 0; m < byRow[0].length; m++) {
      let top = -Infinity;
      let total = 0;
      for (let j = 0; j < byRow.length; j++) if (byRow[j][m] > top) top = byRow[j][m];
      for (let j = 0; j < byRow.length; j++) total += byRow[j][m] = Math.exp(byRow[j][m] - top);
      for (let j = 0; j < byRow.length; j++) byRow[j][m] /= total;
    }
    return byRow;
  }
}
