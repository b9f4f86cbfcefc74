// The product, or line of products, that adds most to our share, revenue or profit. Half of the draws choose it, and the others score it.
import { refuse } from '../../../../common/problem';
import { type Interval, intervalOf } from '../../../../inference/mcmc/diagnostics';
import type { Random } from '../../../../numerics/random';
import { mean, thinned } from '../../../../numerics/statistics';
import type { Task } from '../../../../fitting/kind';
import { range } from '../../model/occasions';
import { allowedAmong, profileCount, someProfiles } from '../../model/survey/candidates';
import type { Goal, Product, ProductMarket } from '../../model/survey/products';
import type { Profile } from '../../model/survey/profiles';
import { memberCount, type Tastes } from '../../model/survey/tastes';
import { asProduct, type Candidate, candidatesOf, LineValues } from './line-values';

/** Members times draws on which every candidate is first tried. */
const SCREENING_POINTS = 8000;
/** Candidates times points, and lines times points, up to which all are tried. */
const [MOST_ATTRACTIONS, MOST_LINE_POINTS] = [4e7, 4e8];
const MOST_LISTED = 40_000;
const STARTS = 10;
const SHORTLIST = 60;
const RUNNERS_UP = 10;

type Line = readonly Candidate[];

interface ScoredLine {
  readonly profiles: readonly Profile[];
  /** Over the market as it is, on the draws that did not choose it, and less the optimism. */
  readonly gain: Interval;
  /** How often it is the best of the shortlist in those draws. */
  readonly chanceBest: number;
}

export interface BestLine {
  /** The best first. */
  readonly lines: readonly ScoredLine[];
  /** The market with the best line in it, whose products come last. */
  readonly market: ProductMarket;
  /** By how much the best of many is expected to flatter itself. */
  readonly optimism: number;
  readonly tried: number;
  readonly exhaustive: boolean;
}

interface Request {
  readonly market: ProductMarket;
  readonly goal: Goal;
  readonly tastes: Tastes;
}

class LineSearch {
  readonly found = new Map<string, { line: Line; value: number }>();
  private readonly taken: ReadonlySet<string>;

  constructor(
    private readonly market: ProductMarket,
    private readonly goal: Goal,
    private readonly values: LineValues,
  ) {
    this.taken = new Set(market.products.filter(({ ours }) => ours).map(({ profile }) => this.designOf(profile)));
  }

  /** A logit rewards a mere copy of a product, so ours must differ in more than price. */
  candidates(profiles: readonly Profile[]): Candidate[] {
    const fresh = allowedAmong(this.market, this.goal, profiles).filter(
      (profile) => !this.taken.has(this.designOf(profile)),
    );
    return candidatesOf(this.market, this.goal, fresh);
  }

  valueOf(line: Line): number {
    if (new Set(line.map(({ profile }) => this.designOf(profile))).size < line.length) return -Infinity;
    const key = line
      .map((one) => one.key)
      .sort()
      .join(' ');
    const value = this.found.get(key)?.value ?? mean(this.values.of(line));
    if (line.length === this.goal.size && Number.isFinite(value)) this.found.set(key, { line, value });
    return value;
  }

  tryAll(pool: readonly Candidate[], line: Line = [], from = 0): void {
    if (line.length === this.goal.size) this.valueOf(line);
    else for (let i = from; i < pool.length; i++) this.tryAll(pool, [...line, pool[i]], i + 1);
  }

  /** Changes one product at a time, to the best of its rivals for the place, until none gains. */
  improve(start: Line, rivalsOf: (candidate: Candidate) => readonly Candidate[]): void {
    let [line, value] = [start, this.valueOf(start)];
    for (let place = 0, idle = 0; idle < line.length; place = (place + 1) % line.length, idle++) {
      for (const other of rivalsOf(line[place])) {
        const next = line.with(place, other);
        const own = this.valueOf(next);
        if (own > value) [line, value, idle] = [next, own, -1];
      }
    }
  }

  /** Another level of one attribute, at any price. */
  neighboursOf({ profile }: Candidate): Candidate[] {
    const { options } = this.goal;
    const { price } = this.market.space;
    const changed = options.flatMap((values, a) =>
      a === price ? [profile] : values.map((value) => profile.with(a, value)),
    );
    return this.candidates(
      price < 0 ? changed : changed.flatMap((one) => options[price].map((amount) => one.with(price, amount))),
    );
  }

  private designOf(profile: Profile): string {
    return profile.length > 1 ? profile.filter((_, a) => a !== this.market.space.price).join() : profile.join();
  }
}

function shortlistOf(
  rest: ProductMarket,
  goal: Goal,
  values: LineValues,
  random: Random,
): { lines: Line[]; tried: number; exhaustive: boolean } {
  const search = new LineSearch(rest, goal, values);
  const pool = search.candidates(someProfiles(goal.options, MOST_LISTED));
  const lines = range(0, goal.size).reduce((count, i) => (count * (pool.length - i)) / (i + 1), 1);
  const work = pool.length * values.points;
  const listed = profileCount(goal.options) <= MOST_LISTED && work <= MOST_ATTRACTIONS / (goal.size > 1 ? 3 : 1);
  const exhaustive = listed && lines * Math.max(2000, values.points) <= MOST_LINE_POINTS;
  if (exhaustive) search.tryAll(pool);
  else if (pool.length > 0)
    for (let start = 0; start < STARTS; start++) {
      const line = range(0, goal.size).map(() => pool[random.integer(pool.length)]);
      search.improve(line, (candidate) => (listed ? pool : search.neighboursOf(candidate)));
    }
  const ranked = [...search.found.values()].sort((a, b) => b.value - a.value);
  return { lines: ranked.slice(0, SHORTLIST).map(({ line }) => line), tried: ranked.length, exhaustive };
}

const indexOfMost = (values: readonly number[]): number => values.indexOf(Math.max(...values));

function named(market: ProductMarket, profiles: readonly Profile[]): Product[] {
  const taken = [...market.products.map(({ name }) => name), ...market.without];
  return profiles.map((profile, i) => {
    let name = profiles.length > 1 ? `Best product ${i + 1}` : 'Best product';
    while (taken.includes(name)) name = `New ${name.replace('Best', 'best')}`;
    return asProduct(profile, name);
  });
}

export const findBestLine: Task<null, Request, BestLine> = {
  name: 'choice.best-line',
  run(_, { market, goal, tastes }, random) {
    // What is replaced was ours, whether or not the spec says so.
    const products = market.products.map((one) => (goal.replaced.includes(one.name) ? { ...one, ours: true } : one));
    const rest = { ...market, products: products.filter(({ name }) => !goal.replaced.includes(name)) };
    const all = range(Number(tastes.point), tastes.draws.length);
    const half = 2 * Math.floor(all.length / 4);
    const [choosing, scoring] = [all.slice(0, half), all.slice(half)];
    const few = thinned(choosing, Math.max(4, Math.floor(SCREENING_POINTS / memberCount(tastes))));
    const { lines, ...effort } = shortlistOf(rest, goal, new LineValues(rest, goal, tastes, few), random);
    if (lines.length === 0)
      refuse(
        'no-products',
        'require and forbid leave too few products that differ from ours in more than price. Loosen them, or list ours under replace.',
      );

    const [chosen, scored] = [choosing, scoring].map((draws) => {
      const values = new LineValues(rest, goal, tastes, draws);
      return lines.map((line) => values.of(line));
    });
    const means = chosen.map(mean);
    const winnerIn = (values: readonly Float64Array[], d: number): number => indexOfMost(values.map((own) => own[d]));
    // Each draw stands for another survey: its own best line looks better there than it is on average (Efron 1983).
    const common = chosen[0].map((__, d) => mean(chosen.map((own, i) => own[d] - means[i])));
    const flattery = common.map((shift, d) => chosen[winnerIn(chosen, d)][d] - means[winnerIn(chosen, d)] - shift);
    const optimism = Math.max(0, mean(flattery));
    const present = new LineValues({ ...market, products }, goal, tastes, scoring).of([]);
    const winners = scoring.map((__, d) => winnerIn(scored, d));
    const ranked = range(0, lines.length)
      .sort((a, b) => means[b] - means[a])
      .slice(0, RUNNERS_UP);
    const found = ranked.map((i) => ({
      profiles: lines[i]
        .map(({ profile }) => profile)
        .sort((a, b) => a[market.space.price] - b[market.space.price] || 0),
      gain: intervalOf(scored[i].map((value, d) => value - present[d] - optimism)),
      chanceBest: winners.filter((winner) => winner === i).length / winners.length,
    }));
    return {
      lines: found,
      market: { ...rest, products: [...rest.products, ...named(market, found[0].profiles)] },
      optimism,
      ...effort,
    };
  },
};
