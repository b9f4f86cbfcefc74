// An attribute's importance to one person is the range of its part-worths, over the sum of all attributes' ranges.
import { type Interval, intervalOf } from '../../../../inference/mcmc/diagnostics';
import { normalQuantile } from '../../../../numerics/distributions';
import { mean, standardDeviation, sum } from '../../../../numerics/statistics';
import { memberCount, type Tastes, utilitiesIn, weightedSum } from '../../model/survey/tastes';

/** A spread of tastes that is truly 0 is never this many of its own errors above 0. */
const CLEAR_SPREAD = 3.5;

export interface Importance extends Interval {
  /** Whether it is shown to matter to anybody. Noise alone gives any attribute a range. */
  readonly clear: boolean;
  /** The strongest evidence of that, in standard errors. */
  readonly evidence: number;
  readonly draws: Float64Array;
}

const errorsFromZero = (draws: Float64Array): number => Math.abs(mean(draws)) / standardDeviation(draws) || 0;

/** Noise widens a range, and the draws about an estimate show by how much: the basic bootstrap takes that off. */
function lessNoise(draws: Float64Array): Interval {
  const [own, { estimate, lower, upper }] = [draws[0], intervalOf(draws.subarray(1))];
  return {
    estimate: Math.max(0, 2 * own - estimate),
    lower: Math.max(0, 2 * own - upper),
    upper: Math.min(1, 2 * own - lower),
  };
}

/**
 * The mean of the members' own importances. `levels` has a row of the design for each attribute and level.
 * Segments always differ a little by chance, so tastes that were drawn about them leave it to `normal` to say what is clear.
 */
export function importancesOf(
  tastes: Tastes,
  levels: readonly (readonly Float64Array[])[],
  normal?: Tastes,
): Importance[] {
  const judged = normal && importancesOf(normal, levels);
  const members = memberCount(tastes);
  const byDraw = (): Float64Array => new Float64Array(tastes.draws.length);
  const classes = tastes.point && members === tastes.segments.length ? members : 0;
  const attributes = levels.map(([first, ...others]) => ({
    ranges: new Float64Array(members),
    shares: byDraw(),
    steps: others.map((row) => ({
      row: row.map((value, k) => value - first[k]),
      means: byDraw(),
      spreads: byDraw(),
      ofClasses: Array.from({ length: classes }, byDraw),
    })),
  }));
  const [worths, lows, totals] = [0, 0, 0].map(() => new Float64Array(members));
  tastes.weights.forEach((weights, draw) => {
    totals.fill(0);
    for (const { ranges, steps } of attributes) {
      ranges.fill(0);
      lows.fill(0);
      for (const { row, means, spreads, ofClasses } of steps) {
        const centre = (means[draw] = weightedSum(weights, utilitiesIn(tastes.draws[draw], row, worths)));
        let squares = 0;
        for (let m = 0; m < members; m++) {
          squares += weights[m] * (worths[m] - centre) ** 2;
          if (worths[m] > ranges[m]) ranges[m] = worths[m];
          if (worths[m] < lows[m]) lows[m] = worths[m];
        }
        spreads[draw] = Math.sqrt(squares);
        ofClasses.forEach((own, c) => (own[draw] = worths[c]));
      }
      for (let m = 0; m < members; m++) totals[m] += ranges[m] -= lows[m];
    }
    for (const { ranges, shares } of attributes)
      for (let m = 0; m < members; m++) shares[draw] += (weights[m] * ranges[m]) / (totals[m] || 1);
  });
  const found = attributes.map(({ shares, steps }, a) => {
    const tests = steps
      .flatMap(({ means, ofClasses }) => [means, ...(classes > 1 ? ofClasses : [])])
      .map(errorsFromZero);
    // Where all share one value, the spread is rounding alone.
    const differing = tastes.point
      ? []
      : steps.filter(({ means, spreads }) => mean(spreads) > 1e-4 * Math.abs(mean(means)));
    const spread = Math.max(0, ...differing.map(({ spreads }) => errorsFromZero(spreads)));
    const { clear, evidence } = judged?.[a] ?? {
      clear: Math.max(...tests) > normalQuantile(1 - 0.025 / tests.length) || spread > CLEAR_SPREAD,
      evidence: Math.max(...tests, spread - 1),
    };
    const interval = tastes.point ? lessNoise(shares) : intervalOf(shares);
    return {
      ...interval,
      lower: clear ? interval.lower : 0,
      clear,
      evidence,
      draws: shares,
    };
  });
  const total = sum(found.map(({ estimate }) => estimate));
  // What noise gave to attributes that may not matter was taken from the others.
  const idle = tastes.point ? 0 : Math.min(0.5, sum(found.map(({ clear, estimate }) => (clear ? 0 : estimate))));
  return found.map(({ estimate, lower, upper, ...rest }) => ({
    ...rest,
    estimate: estimate / total,
    lower: Math.min(lower, estimate / total),
    upper: Math.min(1, Math.max(upper / (1 - idle), estimate / total)),
  }));
}
