// How the shelf's sales respond to its prices and promotions. With u an item's pull (pull.ts) and w its share,
//
//     ln sales[i] = u[i] − k·(S^m − 1)/m + effects of single pairs + dips + calendar,      S = Σ w[j]·exp(u[j])
//
// The second term is the crowding of a logit: what an item takes from the others follows its extra units. A pair departs
// from it in step with the mover's units, as within a nest, or with its log price, as under constant elasticities.
import { addScaled } from '../../../../numerics/matrix';
import { DIPS, type ShelfModel } from './parameters';
import { boxCox, boxCoxSlope, type Offer, type Pull, pullOf, type Term } from './pull';
import { addShifts, type Bins } from './shifts';
import type { Uncertain } from './uncertain';

/** With more items, each has effects of its own only on those that it is clearly linked to. */
export const MOST_PAIRED = 24;

/** Some items' offers, in rows that run through `span` periods of each store in turn. */
export interface Setting {
  readonly rows: number;
  readonly span: number;
  readonly offers: ReadonlyMap<number, Offer>;
  /** What the other items add to S. All else that they do is left out, as it cancels between two settings. */
  readonly others?: Float64Array;
  /** The trend, the shelf's price level, each control and its lag, and the season. */
  readonly calendar?: readonly Float64Array[];
}

interface Mover {
  readonly pull: Pull;
  /** What it adds to S. */
  readonly crowd: Float64Array;
  /** Its extra units, levelling off as they would in a nest of three. */
  readonly units: Float64Array;
  readonly levers: readonly Float64Array[];
  readonly leversBefore: readonly Float64Array[];
}

interface Crowding {
  /** −(S^m − 1)/m, and what it and its past do to a typical item. */
  readonly now: Float64Array;
  readonly effect: Float64Array;
  readonly slopes: readonly Term[];
}

export class Response {
  private readonly movers = new Map<number, Mover>();
  private readonly crowdings = new Map<string, Crowding>();
  private readonly linear = new Map<number, Term[]>();

  constructor(
    private readonly model: ShelfModel,
    readonly setting: Setting,
  ) {
    const { shares, hasPrice } = model.layout.structure;
    for (const [item, offer] of setting.offers) {
      const pull = pullOf(model, item, offer, (lever) => this.isHeld(item, item, lever));
      const nestShare = shares[item] / (shares[item] + 2 / shares.length);
      const extra = pull.values.map(Math.expm1);
      const levers = [...(hasPrice ? [offer.price] : []), ...offer.promotions];
      this.movers.set(item, {
        pull,
        crowd: extra.map((value) => shares[item] * value),
        units: extra.map((value) => Math.log1p(nestShare * value)),
        levers,
        leversBefore: levers.map((lever) => this.lagged(lever, 1)),
      });
    }
  }

  /** What these items add to S. */
  crowdOf(items: Iterable<number>): Float64Array {
    const crowd = new Float64Array(this.setting.rows);
    for (const item of items) {
      const mover = this.movers.get(item);
      if (mover) addScaled(crowd, 1, mover.crowd);
    }
    return crowd;
  }

  dealSizeOf(item: number): Float64Array {
    return this.movers.get(item)?.pull.dealSize ?? new Float64Array(this.setting.rows);
  }

  /** The items that do not crowd this one, as the spec excludes an effect. */
  strangersTo(to: number): number[] {
    const { excluded } = this.model.layout.structure;
    return [...new Set(excluded.filter((rule) => rule.to === to && rule.from !== to).map(({ from }) => from))];
  }

  /** Up to a constant for each store. `logSales` less crowding is a sum over movers and periods. */
  logSales(to: number, { crowded = true } = {}): Float64Array {
    const { layout, estimates, dealVariances } = this.model;
    const own = this.movers.get(to);
    const values = own?.pull.values.slice() ?? new Float64Array(this.setting.rows);
    const surprise = this.setting.offers.get(to)?.surprise;
    for (let row = 0; own && row < values.length; row++)
      if (!surprise || Number.isNaN(surprise[row])) values[row] += (dealVariances[to] / 2) * own.pull.dealSize[row];
    for (const { parameter, column } of this.linearTerms(to)) addScaled(values, estimates[parameter], column);
    if (!crowded) return values;
    const { now, effect } = this.crowdingOf(to);
    addScaled(values, 1, effect);
    addScaled(values, estimates[layout.itemCrowding + to], now);
    return values;
  }

  /** The derivatives of `logSales`. A linear term's column counts as fixed, since its coefficient is fitted to it. */
  terms(to: number): Term[] {
    return [...this.itemTerms(to), ...this.crowdingOf(to).slopes];
  }

  /**
   * Adds to each bin's figure the shifts in a weighted sum of some items' log sales, or in its difference from the same under
   * other offers of the same movers.
   */
  addShifts(
    figures: readonly Uncertain[],
    weights: ReadonlyMap<number, Float64Array>,
    bins: Bins,
    before?: Response,
  ): void {
    const add = (termsIn: (response: Response) => readonly Term[], by: Float64Array): void =>
      addShifts(figures, this.model.shifts, termsIn(this), before && termsIn(before), by, bins);
    // Crowding's slopes are the same for most items, so their weights are added up first.
    const pooled = new Map<Crowding, { to: number; by: Float64Array }>();
    for (const [to, by] of weights) {
      add((response) => response.itemTerms(to), by);
      const pool = pooled.get(this.crowdingOf(to));
      if (pool) addScaled(pool.by, 1, by);
      else pooled.set(this.crowdingOf(to), { to, by: by.slice() });
    }
    for (const { to, by } of pooled.values()) add((response) => response.crowdingOf(to).slopes, by);
  }

  private itemTerms(to: number): Term[] {
    const crowded = { parameter: this.model.layout.itemCrowding + to, column: this.crowdingOf(to).now };
    return [...(this.movers.get(to)?.pull.slopes ?? []), ...this.linearTerms(to), crowded];
  }

  private isHeld(from: number, to: number, lever: number): boolean {
    return this.model.layout.structure.excluded.some(
      (one) => one.from === from && one.to === to && one.lever === lever,
    );
  }

  /** The sum over these lags. There were no deals before the first period. */
  private lagged(values: Float64Array, from: number, to = from): Float64Array {
    const { span, rows } = this.setting;
    const sums = new Float64Array(rows);
    for (let first = 0; first < rows; first += span)
      for (let lag = from; lag <= to; lag++)
        for (let row = first + lag; row < first + span; row++) sums[row] += values[row - lag];
    return sums;
  }

  private crowdingOf(to: number): Crowding {
    const strangers = this.strangersTo(to);
    const known = this.crowdings.get(strangers.join());
    if (known) return known;
    const { layout, estimates } = this.model;
    const [strength, power] = [estimates[layout.crowding], estimates[layout.crowdingCurvature]];
    const crowding = [...this.movers].filter(([item]) => !strangers.includes(item));
    const crowd = this.crowdOf(crowding.map(([item]) => item));
    if (this.setting.others) addScaled(crowd, 1, this.setting.others);
    const logs = crowd.map(Math.log1p);
    const now = logs.map((value) => -boxCox(value, power));
    const byPower = logs.map((value, row) => -strength * boxCoxSlope(value, power, -now[row]));
    const slopes: Term[] = [
      { parameter: layout.crowding, column: now },
      ...DIPS.map(({ from, to }, i) => ({ parameter: layout.dips[i].crowding, column: this.lagged(now, from, to) })),
    ];
    const effect = new Float64Array(now.length);
    for (const { parameter, column } of slopes) addScaled(effect, estimates[parameter], column);
    slopes.push({ parameter: layout.crowdingCurvature, column: byPower });
    // Among very many items, no single one's errors move the crowding much.
    for (const [item, { pull, crowd: own }] of crowding.length <= MOST_PAIRED ? crowding : []) {
      const share = layout.structure.shares[item];
      const byPull = own.map((value, row) => (-strength * (share + value) * (1 - power * now[row])) / (1 + crowd[row]));
      const scaled = new Map<Float64Array, Float64Array>();
      for (const { parameter, column } of pull.slopes) {
        const product = scaled.get(column) ?? column.map((value, row) => value * byPull[row]);
        scaled.set(column, product);
        slopes.push({ parameter, column: product });
      }
    }
    const found = { now, effect, slopes };
    this.crowdings.set(strangers.join(), found);
    return found;
  }

  private linearTerms(to: number): Term[] {
    const known = this.linear.get(to);
    if (known) return known;
    const { layout } = this.model;
    const terms = [...this.movers].flatMap(([from, mover]) =>
      from === to ? this.dipTerms(to, mover) : this.pairTerms(from, to, mover),
    );
    this.setting.calendar?.forEach((column, i) => {
      const { shelf, item } = layout.calendar[i];
      terms.push({ parameter: shelf, column }, { parameter: item + to, column });
    });
    this.linear.set(to, terms);
    return terms;
  }

  private dipTerms(item: number, { pull, leversBefore }: Mover): Term[] {
    const { layout } = this.model;
    // What was stocked up: the extra units, levelling off at about ten times the usual sales.
    const stocked = pull.values.map((value) => 10 * Math.log1p(Math.expm1(value) / 10));
    const first = Number(layout.structure.hasPrice);
    return [
      ...DIPS.flatMap(({ from, to }, i) => {
        const [dip, column] = [layout.dips[i], this.lagged(pull.values, from, to)];
        return [
          { parameter: dip.pull, column },
          { parameter: dip.item + item, column },
          { parameter: dip.units, column: this.lagged(stocked, from, to) },
        ];
      }),
      ...layout.promotions.flatMap(({ dip, itemDip }, i) =>
        this.isHeld(item, item, first + i)
          ? []
          : [dip, itemDip + item].map((parameter) => ({ parameter, column: leversBefore[first + i] })),
      ),
    ];
  }

  private pairTerms(from: number, to: number, { pull, units, levers, leversBefore }: Mover): Term[] {
    const { layout } = this.model;
    const { brands, pairs } = layout.structure;
    const pair = layout.pairsTo[to].get(from);
    const terms: Term[] = [];
    const add = (parameter: number, column: Float64Array): number => terms.push({ parameter, column });
    const free = [...levers.keys()].filter((lever) => !this.isHeld(from, to, lever));
    for (const lever of free) {
      add(layout.levers[lever].cross, levers[lever]);
      if (pair === undefined) continue;
      add(layout.levers[lever].pair + pair, levers[lever]);
      add(layout.levers[lever].pairAfter + pair, leversBefore[lever]);
    }
    if (free.length < levers.length) return terms;
    add(layout.mover + from, units);
    if (brands[from] === brands[to]) add(layout.sibling, units);
    if (pair === undefined) return terms;
    add(layout.pair + pair, units);
    if (pairs[pair].lagged) layout.pairLater.forEach((first, i) => add(first + pair, this.lagged(pull.values, 2 + i)));
    return terms;
  }
}

/** Crowding by itself, for a search that adds up the rest: its level at some S − 1, and an item's coefficient at each lag. */
export function crowdingIn({ layout, estimates }: ShelfModel): {
  level: (crowd: number) => number;
  byLag: (to: number) => number[];
} {
  const later = DIPS.flatMap(({ from, to }, i) =>
    new Array<number>(to - from + 1).fill(estimates[layout.dips[i].crowding]),
  );
  return {
    level: (crowd) => -boxCox(Math.log1p(crowd), estimates[layout.crowdingCurvature]),
    byLag: (to) => [estimates[layout.crowding] + estimates[layout.itemCrowding + to], ...later],
  };
}
