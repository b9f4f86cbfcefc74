// What our products would win if some more were added to the market, quickly, for very many candidates.
import { type Goal, type Product, type ProductMarket, unitValues } from '../../model/survey/products';
import { designRows, type Profile } from '../../model/survey/profiles';
import { memberCount, type Tastes, utilitiesIn } from '../../model/survey/tastes';
import { rowsOf } from './simulate';

/** Attractions that are kept for use again. */
const MOST_KEPT = 1.6e7;
/** Beyond this lead a product wins everyone, and its attraction still fits in single precision. */
const MOST_LEAD = 80;

export interface Candidate {
  readonly profile: Profile;
  readonly key: string;
  readonly row: Float64Array;
  /** What a sale adds to the goal. */
  readonly value: number;
}

export const asProduct = (profile: Profile, name = ''): Product => ({ name, profile, ours: true, isNew: true });

export function candidatesOf(market: ProductMarket, { measure }: Goal, profiles: readonly Profile[]): Candidate[] {
  const rows = designRows(market.space, profiles);
  const values = unitValues(
    market,
    profiles.map((profile) => asProduct(profile)),
    measure,
  );
  return profiles.map((profile, i) => ({ profile, key: profile.join(), row: rows[i], value: values[i] }));
}

/** A point is one member in one of the given draws. */
export class LineValues {
  readonly points: number;
  private readonly members: number;
  /** By point: the highest utility in the market, the sum of attractions relative to it, and that sum times our unit values. */
  private readonly tops: Float64Array;
  private readonly totals: Float64Array;
  private readonly earned: Float64Array;
  private readonly kept = new Map<string, Float32Array>();

  constructor(
    market: ProductMarket,
    { measure }: Goal,
    private readonly tastes: Tastes,
    private readonly draws: readonly number[],
  ) {
    this.members = memberCount(tastes);
    this.points = this.members * draws.length;
    const rows = rowsOf(market);
    const values = unitValues(market, market.products, measure);
    const [tops, totals, earned] = [-Infinity, 0, 0].map((start) => new Float64Array(this.points).fill(start));
    for (const row of rows) this.utilitiesOf(row).forEach((utility, s) => (tops[s] = Math.max(tops[s], utility)));
    rows.forEach((row, j) => {
      const value = market.products.at(j)?.ours ? values[j] : 0;
      this.utilitiesOf(row).forEach((utility, s) => {
        totals[s] += Math.exp(utility - tops[s]);
        earned[s] += value * Math.exp(utility - tops[s]);
      });
    });
    [this.tops, this.totals, this.earned] = [tops, totals, earned];
  }

  /** In each of the draws. */
  of(line: readonly Candidate[]): Float64Array {
    const { members, totals, earned, draws } = this;
    const attractions = line.map((candidate) => this.attractionsOf(candidate));
    const values = Float64Array.from(line, ({ value }) => value);
    const found = new Float64Array(draws.length);
    for (let d = 0, s = 0; d < draws.length; d++) {
      const weights = this.tastes.weights[draws[d]];
      let sum = 0;
      for (let m = 0; m < members; m++, s++) {
        let total = totals[s];
        let ours = earned[s];
        for (let j = 0; j < values.length; j++) {
          total += attractions[j][s];
          ours += values[j] * attractions[j][s];
        }
        sum += (weights[m] * ours) / total;
      }
      found[d] = sum;
    }
    return found;
  }

  private utilitiesOf(row: Float64Array): Float64Array {
    const { members, tastes } = this;
    const utilities = new Float64Array(this.points);
    this.draws.forEach((draw, d) =>
      utilitiesIn(tastes.draws[draw], row, utilities.subarray(d * members, (d + 1) * members)),
    );
    return utilities;
  }

  private attractionsOf({ key, row }: Candidate): Float32Array {
    const { kept, tops, points } = this;
    const known = kept.get(key);
    if (known) return known;
    const [utilities, attractions] = [this.utilitiesOf(row), new Float32Array(points)];
    for (let s = 0; s < points; s++) attractions[s] = Math.exp(Math.min(MOST_LEAD, utilities[s] - tops[s]));
    if (kept.size * points > MOST_KEPT) kept.clear();
    kept.set(key, attractions);
    return attractions;
  }
}
