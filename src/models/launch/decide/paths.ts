// Follows a programme's policy forward, through random demand and random fading of goodwill.
import { ageEffectAt, ageEffectRange, type LaunchInputs, learningRate, lift } from '../model/inputs';
import { profitAt, shareAt, tabulated } from '../model/market';
import { between, lookUp, placeOn, stratum, type Table1D } from '../model/programme/axis';
import { placeAmong } from '../model/programme/goodwill-grid';
import { policyAt, type Programme } from '../model/programme/solve';

const LEVELS = 8192;
let normals: Float64Array | undefined;
let kept: (Pick<LaunchInputs, 'carryover' | 'goodwillNoise'> & { readonly parts: Float64Array }) | undefined;

const normalScores = (): Float64Array => (normals ??= new Float64Array(LEVELS).map((_, i) => stratum(i, LEVELS)));

function carryoversOf({ carryover, goodwillNoise }: LaunchInputs): Float64Array {
  if (kept?.carryover !== carryover || kept.goodwillNoise !== goodwillNoise)
    kept = {
      carryover,
      goodwillNoise,
      parts: normalScores().map((score) => carryover * Math.exp(goodwillNoise * score)),
    };
  return kept.parts;
}

function hash(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** A product that has been launched. Paths with the same `key` have common random numbers, so rules compare closely. */
interface Path {
  readonly key: number;
  readonly quality: number;
  readonly mean: number;
  readonly goodwill: number;
  /** In the first period. By default, as the policy says. */
  readonly advertising?: number;
  /** What a sale truly adds to profit, as a multiple of what the firm expects. */
  readonly marginFactor?: number;
}

/** Called for each period on the market. */
export type PathObserver = (age: number, advertising: number, sales: number, mean: number) => void;

export class PolicySimulator {
  /** After `follow`: the first age off the market, or Infinity. */
  scrapped = Infinity;
  /** The discounted profit of each age, added up over all the paths that were followed. */
  readonly earned: Float64Array;
  private readonly length: number;
  private readonly ageEffects: Float64Array;
  private readonly profit: Table1D;
  private readonly sales: Table1D;
  private readonly rates: Float64Array;
  /** The part of goodwill that is kept, at each normal score. */
  private readonly carryovers: Float64Array;

  constructor(
    private readonly programme: Programme,
    shown: number,
  ) {
    const { inputs, beliefs, grid } = programme;
    this.length = inputs.life ?? Math.ceil(Math.max(shown + 1, Math.min(3 / (1 - inputs.discount), 500)));
    const { low, high } = ageEffectRange(inputs);
    const margin = 4 * inputs.noise + Math.max(-low, high);
    const width = beliefs.step * beliefs.count + lift(inputs, grid.added[grid.count - 1]) + 2 * margin;
    const shocks = { from: beliefs.from - margin, step: 0.025, count: Math.ceil(width / 0.025) + 1 };
    const variance = inputs.localNoise ** 2;
    this.profit = tabulated((shock) => profitAt(inputs, shock), variance, shocks);
    this.sales = tabulated((shock) => inputs.size * shareAt(inputs, shock), variance, shocks);
    this.rates = new Float64Array(this.length).map((_, age) => learningRate(inputs, age));
    this.ageEffects = this.rates.map((_, age) => ageEffectAt(inputs, age));
    this.carryovers = carryoversOf(inputs);
    this.earned = new Float64Array(this.length);
  }

  /** The discounted profit, before the entry cost. What is left after `periods` counts at its stationary value. */
  follow(path: Path, observe?: PathObserver, periods = this.length): number {
    const { programme, rates, ageEffects, earned, carryovers } = this;
    const { inputs, beliefs, grid } = programme;
    const { effectiveness, noise, saturation, elasticity, fixed, discount } = inputs;
    const scores = normalScores();
    const key = hash(path.key);
    const localNoise = inputs.localNoise / Math.sqrt(inputs.count);
    let { mean, goodwill } = path;
    const { marginFactor = 1 } = path;
    let total = 0;
    let weight = 1;
    for (let age = 0; age < periods && age < this.length; age++) {
      const policy = policyAt(programme, age);
      // Goodwill only lowers the thresholds, so most paths clear them whatever theirs is.
      const safe = mean >= policy.scrapBelow[0] && mean > policy.advertiseAbove[0];
      const place = safe ? 0 : placeAmong(grid.funded, goodwill);
      if (!safe && age > 0 && mean < between(policy.scrapBelow, place)) {
        this.scrapped = age;
        return total;
      }
      const advertises = safe || mean > between(policy.advertiseAbove, place);
      const target = advertises ? between(policy.target, placeOn(beliefs, mean)) : 0;
      const advertising = (age === 0 ? path.advertising : undefined) ?? Math.max(target - goodwill, 0) / effectiveness;
      const funded = goodwill + effectiveness * advertising;
      const added = funded <= saturation ? funded : saturation + Math.log(1 + funded - saturation);
      const bits = hash(key + Math.imul(age, 0x9e3779b9));
      const common = noise * scores[bits & (LEVELS - 1)];
      const shock = path.quality + elasticity * Math.log(1 + added) + ageEffects[age] + common;
      const profit = weight * (marginFactor * lookUp(this.profit, shock) - advertising - fixed);
      total += profit;
      earned[age] += profit;
      observe?.(age, advertising, lookUp(this.sales, shock), mean);
      mean += rates[age] * (path.quality + common + localNoise * scores[bits >>> 19] - mean);
      goodwill = added * carryovers[hash(bits) >>> 19];
      weight *= discount;
    }
    this.scrapped = Infinity;
    return inputs.life === undefined ? total + weight * this.stationaryValue(path.quality, goodwill) : total;
  }

  /** V where the quality is known and novelty has worn off. */
  stationaryValue(quality: number, goodwill: number): number {
    const { beliefs, grid, stationaryValue } = this.programme;
    const place = placeOn(beliefs, quality);
    const row = Math.min(place | 0, beliefs.count - 2);
    const node = placeAmong(grid.funded, goodwill);
    const [low, high] = [row, row + 1].map((i) =>
      between(stationaryValue.subarray(i * grid.count, (i + 1) * grid.count), node),
    );
    return low + (place - row) * (high - low);
  }
}
