// Expresses a quality as the average sales of an established product with steady advertising.
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { Z_90 } from '../../../numerics/distributions';
import { Random } from '../../../numerics/random';
import { mean, sum } from '../../../numerics/statistics';
import { bisect } from '../../../optimisation/bisection';
import { addedGoodwill, type LaunchInputs, lift, meanCarryover } from './inputs';
import { averaged, shareAt, shockVariance, shockWhere } from './market';
import { stratum } from './programme/axis';

/** Either the ends of a 90% range of shares, or a quality, of which parts may be left to estimate. */
export interface StatedBelief {
  readonly shares?: readonly [number, number];
  readonly mean?: number;
  readonly sd?: number;
}

const PERIODS = 8192;
const BINS = 12;
let scores: Float64Array | undefined;

/** Evenly spread normal scores in one fixed order, so that the scale is a smooth function of the inputs. */
function fixedScores(): Float64Array {
  const random = new Random(1, 'launch.steady');
  const keys = new Float64Array(PERIODS).map(() => random.uniform());
  const order = Array.from(keys.keys()).sort((a, b) => keys[a] - keys[b]);
  return Float64Array.from(order, (place) => stratum(place, PERIODS));
}

/** A long run of added goodwill. It is not that of the average fading: saturation caps high draws, but not low ones. */
function steadyGoodwill(inputs: LaunchInputs, advertising: number): Float64Array {
  const { carryover, goodwillNoise, effectiveness, elasticity } = inputs;
  const [kept, bought] = [meanCarryover(inputs), effectiveness * advertising];
  let added = bisect((one) => one - addedGoodwill(inputs, kept * one + bought), 0, bought / (1 - kept), 80);
  if (goodwillNoise * added * elasticity === 0) return Float64Array.of(added);
  scores ??= fixedScores();
  return scores.map(
    (score) => (added = addedGoodwill(inputs, carryover * Math.exp(goodwillNoise * score) * added + bought)),
  );
}

export class SalesScale {
  /** The mean added goodwill. */
  readonly added: number;
  /** What goodwill adds to the shock, in groups that each keep their mean sales. */
  private readonly lifts: readonly { readonly lift: number; readonly chance: number }[];

  constructor(
    private readonly inputs: LaunchInputs,
    advertising: number,
  ) {
    const run = steadyGoodwill(inputs, advertising);
    const lifts = run.map((added) => lift(inputs, added));
    const [low, high] = [Math.min(...lifts), Math.max(...lifts)];
    const [counts, sums] = [new Float64Array(BINS), new Float64Array(BINS)];
    for (const one of lifts) {
      const bin = Math.min((BINS * (one - low)) / (high - low), BINS - 1) | 0;
      counts[bin]++;
      sums[bin] += Math.exp(one - high);
    }
    this.added = mean(run);
    this.lifts = Array.from(counts, (count, bin) => ({
      lift: high + Math.log(sums[bin] / count),
      chance: count / run.length,
    })).filter(({ chance }) => chance > 0);
  }

  shareOf(quality: number): number {
    const { inputs } = this;
    const share = (shock: number): number => shareAt(inputs, shock);
    return sum(this.lifts.map((one) => one.chance * averaged(share, quality + one.lift, shockVariance(inputs))));
  }

  salesOf(quality: number): number {
    return this.inputs.size * this.shareOf(quality);
  }

  /** The sales at a normal belief's mean, and at the ends of its 90% range. */
  rangeOf({ mean, sd }: { mean: number; sd: number }): Interval {
    const [lower, estimate, upper] = [-Z_90, 0, Z_90].map((z) => this.salesOf(mean + z * sd));
    return { estimate, lower, upper };
  }

  qualityOf(share: number): number {
    const least = this.lifts[0].lift;
    return shockWhere(this.inputs, (shock) => this.shareOf(shock - least) - share) - least;
  }
}
