// Expresses a quality as the average sales of an established product with steady advertising.
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { Z_90 } from '../../../numerics/distributions';
import { Random } from '../../../numerics/random';
import { mean, sum } from '../../../numerics/statistics';
import { bisect } from '../../../optimisation/bisection';
import { addedGoodwill, type LaunchInputs, lift, meanCarryover } from './inputs';
import { averaging, shareAt, shockGiving, shockVariance } from './market';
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
  const run = new Float64Array(PERIODS);
  for (let t = 0; t < PERIODS; t++)
    run[t] = added = addedGoodwill(inputs, carryover * Math.exp(goodwillNoise * scores[t]) * added + bought);
  return run;
}

interface SteadyState {
  /** The mean added goodwill. */
  readonly added: number;
  /** What goodwill adds to the shock, in groups that each keep their mean sales. */
  readonly lifts: readonly { readonly lift: number; readonly chance: number }[];
}

function steadyStateOf(inputs: LaunchInputs, advertising: number): SteadyState {
  const run = steadyGoodwill(inputs, advertising);
  const added = mean(run);
  let [low, high] = [Infinity, -Infinity];
  for (let t = 0; t < run.length; t++) {
    run[t] = lift(inputs, run[t]);
    if (run[t] < low) low = run[t];
    if (run[t] > high) high = run[t];
  }
  const [counts, sums] = [new Float64Array(BINS), new Float64Array(BINS)];
  for (let t = 0; t < run.length; t++) {
    const bin = Math.min((BINS * (run[t] - low)) / (high - low), BINS - 1) | 0;
    counts[bin]++;
    sums[bin] += Math.exp(run[t] - high);
  }
  const lifts = Array.from(counts, (count, bin) => ({
    lift: high + Math.log(sums[bin] / count),
    chance: count / run.length,
  }));
  return { added, lifts: lifts.filter(({ chance }) => chance > 0) };
}

/** Most changes to the inputs leave goodwill as it is, so the last few states are kept. */
const recent = new Map<string, SteadyState>();

function steadyState(inputs: LaunchInputs, advertising: number): SteadyState {
  const { carryover, goodwillNoise, effectiveness, elasticity, saturation } = inputs;
  const key = [carryover, goodwillNoise, effectiveness, elasticity, saturation, advertising].join();
  const state = recent.get(key) ?? steadyStateOf(inputs, advertising);
  recent.delete(key);
  recent.set(key, state);
  for (const oldest of recent.keys()) if (recent.size > 4) recent.delete(oldest);
  return state;
}

export class SalesScale {
  readonly added: number;
  private readonly lifts: SteadyState['lifts'];
  private readonly shareAt: (shock: number) => number;

  constructor(
    private readonly inputs: LaunchInputs,
    advertising: number,
  ) {
    ({ added: this.added, lifts: this.lifts } = steadyState(inputs, advertising));
    this.shareAt = averaging((shock) => shareAt(inputs, shock), shockVariance(inputs));
  }

  shareOf(quality: number): number {
    return sum(this.lifts.map((one) => one.chance * this.shareAt(quality + one.lift)));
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
    return shockGiving(this.inputs, (shock) => this.shareOf(shock - least), share) - least;
  }
}
