// How the shelf's sales respond to its prices and promotions:
//
//     ln sales[i] = pull (pull.ts) + crowding (crowding.ts) + stock (stock.ts) + effects of single pairs + dips + calendar
//
// By crowding, what an item takes from the others follows its extra units. A pair departs from that in step with the mover's
// units, or with its log price, as under constant elasticities.
import { addScaled } from '../../../../numerics/matrix';
import { addCrowds, type Crowding, type Crowds, Nests } from './crowding';
import { DIPS, type ShelfModel, strangersTo } from './parameters';
import { type Offer, type Pull, pullOf, type Term } from './pull';
import { addShifts, type Bins } from './shifts';
import { pantryFrom, type Stocks } from './stock';
import type { Uncertain } from './uncertain';

/** With more items, each has effects of its own only on those that it is clearly linked to. */
export const MOST_PAIRED = 24;

/** Some items' offers, in rows that run through `span` periods of each store in turn. */
export interface Setting {
  readonly rows: number;
  readonly span: number;
  readonly offers: ReadonlyMap<number, Offer>;
  /** The other items' crowds. All else that they do is left out, as it cancels between two settings. */
  readonly others?: Crowds;
  /** As `Timing.earlier`. */
  readonly earlier?: Stocks;
  /** The same of each mover's own pantry. */
  readonly pantries?: ReadonlyMap<number, Float64Array>;
  /** The trend, the shelf's price level, each control and its lag, and the season. */
  readonly calendar?: readonly Float64Array[];
}

interface Mover {
  readonly offer: Offer;
  readonly pull: Pull;
  /** What it adds to its group's crowd. */
  readonly crowd: Float64Array;
  /** Its extra units, levelling off as they would in a nest of three. */
  readonly units: Float64Array;
  /** What was stocked up: its extra units, levelling off at about ten times the usual sales. And the saving on all units. */
  readonly stocked: Float64Array;
  readonly saved: Float64Array;
  /** What the stock takes back of its regular price's effect on the shelf. */
  readonly takenBack: Float64Array;
  readonly levers: readonly Float64Array[];
  readonly leversBefore: readonly Float64Array[];
}

/** Terms that had one column still have. */
function scaled(terms: readonly Term[], by: Float64Array): Term[] {
  const products = new Map<Float64Array, Float64Array>();
  return terms.map(({ parameter, column }) => {
    const product = products.get(column) ?? column.map((value, row) => value * by[row]);
    products.set(column, product);
    return { parameter, column: product };
  });
}

export class Response {
  private readonly movers = new Map<number, Mover>();
  private readonly crowdings = new Map<string, readonly Crowding[]>();
  private readonly crowdingSlopes = new Map<Crowding, Term[]>();
  private readonly linear = new Map<number, Term[]>();

  constructor(
    private readonly model: ShelfModel,
    readonly setting: Setting,
  ) {
    const { layout, estimates } = model;
    const { shares, hasPrice } = layout.structure;
    for (const [item, offer] of setting.offers) {
      const pull = pullOf(model, item, offer, (lever) => this.isHeld(item, item, lever));
      const nestShare = shares[item] / (shares[item] + 2 / shares.length);
      const extra = pull.values.map(Math.expm1);
      const levers = [...(hasPrice ? [offer.price] : []), ...offer.promotions];
      const stocked = extra.map((value) => 10 * Math.log1p(value / 10));
      const elasticity = estimates[layout.elasticity] + estimates[layout.itemElasticity + item];
      const takenBack = this.isHeld(item, item, 0) ? 0 : estimates[layout.stocks[0]] * shares[item] * elasticity;
      this.movers.set(item, {
        offer,
        pull,
        crowd: extra.map((value) => shares[item] * value),
        units: extra.map((value) => Math.log1p(nestShare * value)),
        stocked,
        // Those who stock up do so for the saving, which a promotion without a cut does not give.
        saved: stocked.map((units, row) =>
          pull.dealSize[row] > 0 ? (1 + units) * (offer.regular[row] - offer.price[row]) : 0,
        ),
        takenBack: offer.regular.map((value) => takenBack * value),
        levers,
        leversBefore: levers.map((lever) => this.lagged(lever, 1)),
      });
    }
  }

  crowdsOf(items: Iterable<number>): Crowds {
    const { groups, structure } = this.model.layout;
    const crowds = Array.from({ length: 1 + structure.nests.length }, () => new Float64Array(this.setting.rows));
    for (const item of items) {
      const mover = this.movers.get(item);
      if (mover) addScaled(crowds[groups[item]], 1, mover.crowd);
    }
    return crowds;
  }

  extraUnitsOf(item: number): Float64Array {
    return this.movers.get(item)?.units ?? new Float64Array(this.setting.rows);
  }

  /** What one item does to another's log sales beyond what it does to all, if the pair has an effect of its own. */
  pairEffect(from: number, to: number): Float64Array | undefined {
    const { layout, estimates } = this.model;
    const mover = this.movers.get(from);
    const common = [layout.mover + from, layout.regularStock, ...layout.levers.map(({ cross }) => cross)];
    const terms = mover ? this.pairTerms(from, to, mover).filter(({ parameter }) => !common.includes(parameter)) : [];
    if (terms.length === 0) return undefined;
    const effect = new Float64Array(this.setting.rows);
    for (const { parameter, column } of terms) addScaled(effect, estimates[parameter], column);
    return effect;
  }

  /** The share of a small rise in an item's pull that its own crowding lets through to its sales. */
  passThrough(item: number): Float64Array {
    return this.byPull(this.crowdingOf(item), item).map((slope) => 1 + slope);
  }

  /** What is taken from the item's own pantry in each row, up to a coefficient. */
  pantryOf(item: number): Float64Array {
    const { rows, span, pantries } = this.setting;
    const [pantry, earlier] = [
      pantryFrom(this.movers.get(item)?.saved ?? new Float64Array(rows), span),
      pantries?.get(item),
    ];
    if (earlier) addScaled(pantry, 1, earlier);
    return pantry;
  }

  /** The share of the pantry's effect on log sales that is left when the item sells more. */
  thinningOf(item: number): Float64Array {
    return (this.movers.get(item)?.pull.values ?? new Float64Array(this.setting.rows)).map((value) => Math.exp(-value));
  }

  dealSizeOf(item: number): Float64Array {
    return this.movers.get(item)?.pull.dealSize ?? new Float64Array(this.setting.rows);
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
    const { shelf, effect } = this.crowdingOf(to);
    addScaled(values, 1, effect);
    addScaled(values, estimates[layout.itemCrowding + to], shelf);
    return values;
  }

  /** The derivatives of `logSales`. A linear term's column counts as fixed, since its coefficient is fitted to it. */
  terms(to: number): Term[] {
    return [...this.itemTerms(to), ...this.crowdingTerms(to)];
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
    for (const { to, by } of pooled.values()) add((response) => response.crowdingTerms(to), by);
  }

  private itemTerms(to: number): Term[] {
    const crowding = this.crowdingOf(to);
    const crowded = { parameter: this.model.layout.itemCrowding + to, column: crowding.shelf };
    const own = this.movers.get(to)?.pull.slopes ?? [];
    const pulled = this.movers.size > MOST_PAIRED ? scaled(own, this.passThrough(to)) : own;
    return [...pulled, ...this.linearTerms(to), crowded];
  }

  /** Among very many items, no single one's errors move the others' crowding much. */
  private crowdingTerms(to: number): Term[] {
    const crowding = this.crowdingOf(to);
    const known = this.crowdingSlopes.get(crowding);
    if (known) return known;
    const strangers = strangersTo(this.model.layout.structure, to);
    const movers = this.movers.size > MOST_PAIRED ? [] : [...this.movers].filter(([item]) => !strangers.includes(item));
    const terms = [
      ...crowding.slopes,
      ...movers.flatMap(([item, { pull }]) => scaled(pull.slopes, this.byPull(crowding, item))),
    ];
    this.crowdingSlopes.set(crowding, terms);
    return terms;
  }

  private byPull({ byCrowds }: Crowding, item: number): Float64Array {
    const { groups, structure } = this.model.layout;
    const own = this.movers.get(item)?.crowd;
    return byCrowds[groups[item]].map((slope, row) => slope * (structure.shares[item] + (own?.[row] ?? 0)));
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
    const strangers = strangersTo(this.model.layout.structure, to);
    let byGroup = this.crowdings.get(strangers.join());
    if (!byGroup) {
      const crowds = this.crowdsOf([...this.movers.keys()].filter((item) => !strangers.includes(item)));
      if (this.setting.others) addCrowds(crowds, 1, this.setting.others);
      const { span, earlier } = this.setting;
      byGroup = new Nests(this.model).crowdings(crowds, {
        span,
        earlier,
        lagged: (values, from, last) => this.lagged(values, from, last),
      });
      this.crowdings.set(strangers.join(), byGroup);
    }
    return byGroup[this.model.layout.groups[to]];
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

  private dipTerms(
    item: number,
    { offer: { price, regular }, pull, stocked, saved, takenBack, leversBefore }: Mover,
  ): Term[] {
    const { layout, estimates } = this.model;
    const stock = estimates[layout.stocks[0]];
    const cuts = price.map((x, row) =>
      x - regular[row] <= layout.structure.dealBelow ? stock * (regular[row] - x) : 0,
    );
    const thinning = this.thinningOf(item);
    const first = Number(layout.structure.hasPrice);
    return [
      ...(this.isHeld(item, item, 0) ? [] : [{ parameter: layout.hoarding, column: cuts }]),
      { parameter: layout.pantry, column: this.pantryOf(item).map((used, row) => used * thinning[row]) },
      { parameter: layout.regularStock, column: takenBack },
      ...DIPS.flatMap(({ from, to }, i) => {
        const [dip, column] = [layout.dips[i], this.lagged(pull.values, from, to)];
        return [
          { parameter: dip.pull, column },
          { parameter: dip.item + item, column },
          { parameter: dip.units, column: this.lagged(stocked, from, to) },
          { parameter: dip.saving, column: this.lagged(saved, from, to) },
        ];
      }),
      ...layout.promotions.flatMap(({ dip, itemDip }, i) =>
        this.isHeld(item, item, first + i)
          ? []
          : [dip, itemDip + item].map((parameter) => ({ parameter, column: leversBefore[first + i] })),
      ),
    ];
  }

  private pairTerms(from: number, to: number, { pull, units, takenBack, levers, leversBefore }: Mover): Term[] {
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
    add(layout.regularStock, takenBack);
    if (brands[from] === brands[to]) add(layout.sibling, units);
    if (pair === undefined) return terms;
    add(layout.pair + pair, units);
    if (pairs[pair].lagged) layout.pairLater.forEach((first, i) => add(first + pair, this.lagged(pull.values, 2 + i)));
    return terms;
  }
}
