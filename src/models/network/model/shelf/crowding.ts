// How items crowd each other, as in a nested logit. With u an item's pull, w its share and W a nest's,
//
//     D[nest] = Σ w[j]·exp(u[j]) / W         S = Σ W·D^(1 − σ)         crowding = −σ·ln D[own nest] − k·(S^m − 1)/m
//
// So a deal takes most from its own nest, and gains less there when another item of that nest is on deal too.
import { addScaled } from '../../../../numerics/matrix';
import { DIPS, type ShelfModel } from './parameters';
import { boxCox, boxCoxSlope, type Term } from './pull';
import { STOCK_WEIGHTS, type Stocks, stocksFrom } from './stock';

/** What some items add to Σ w·exp(u) in each row: first those that are in no nest, and then those of each nest. */
export type Crowds = readonly Float64Array[];

export function addCrowds(crowds: Crowds, factor: number, more: Crowds): void {
  crowds.forEach((crowd, group) => addScaled(crowd, factor, more[group]));
}

/** The crowding of the items of one group. */
export interface Crowding {
  /** −(S^m − 1)/m. */
  readonly shelf: Float64Array;
  /** On a typical item's log sales. */
  readonly effect: Float64Array;
  readonly slopes: readonly Term[];
  /** The derivatives of `effect` by each group's crowd. */
  readonly byCrowds: Crowds;
}

/** How rows follow each other. */
export interface Timing {
  readonly span: number;
  /** What is left of the stocks from before each store's first row. */
  readonly earlier?: Stocks;
  /** The sum over some lags. */
  readonly lagged: (values: Float64Array, from: number, to: number) => Float64Array;
}

export class Nests {
  /** By group: W and σ. */
  private readonly sizes: readonly number[];
  private readonly strengths: readonly number[];
  private readonly power: number;

  constructor(private readonly model: Pick<ShelfModel, 'layout' | 'estimates'>) {
    const { layout, estimates } = model;
    const { nests, shares } = layout.structure;
    this.sizes = [1, ...nests.map((nest) => nest.reduce((total, item) => total + shares[item], 0))];
    this.strengths = [0, ...nests.map((_, nest) => estimates[layout.nesting] + estimates[layout.nestNesting + nest])];
    this.power = estimates[layout.crowdingCurvature];
  }

  /** −σ·ln D. */
  within(group: number, crowd: number): number {
    return group === 0 ? 0 : -this.strengths[group] * Math.log1p(crowd / this.sizes[group]);
  }

  /** From each group's crowd in one row: −(S^m − 1)/m, and the shelf's units over their usual number. */
  across(crowds: Float64Array): { shelf: number; volume: number } {
    let total = crowds[0];
    for (let group = 1; group < crowds.length; group++) total += this.added(group, crowds[group]);
    const shelf = -boxCox(Math.log1p(total), this.power);
    return { shelf, volume: this.volume(total, shelf) };
  }

  /** The share of the shelf's extra units that is used up at each lag, from the first. */
  usedByLag(): number[] {
    const { layout, estimates } = this.model;
    return STOCK_WEIGHTS[0].map((_, lag) =>
      layout.stocks.reduce((total, parameter, i) => total + estimates[parameter] * STOCK_WEIGHTS[i][lag], 0),
    );
  }

  /** Those that these rows' own crowds leave. */
  stocksOf(crowds: Crowds, span: number): Float64Array[] {
    return stocksFrom(this.shelfOf(crowds).volumes, span);
  }

  /** The coefficient of `shelf` for an item, at each lag. */
  byLag(item: number): number[] {
    const { layout, estimates } = this.model;
    const later = DIPS.flatMap(({ from, to }, i) =>
      new Array<number>(to - from + 1).fill(estimates[layout.dips[i].crowding]),
    );
    return [estimates[layout.crowding] + estimates[layout.itemCrowding + item], ...later];
  }

  /** For each group. The stock's effect is a part of it. */
  crowdings(crowds: Crowds, { span, earlier, lagged }: Timing): Crowding[] {
    const { sizes, strengths, power } = this;
    const { layout, estimates } = this.model;
    const strength = estimates[layout.crowding];
    const { added, total, logs, shelf, volumes } = this.shelfOf(crowds);
    const stocks = stocksFrom(volumes, span);
    if (earlier) addCrowds(stocks, 1, earlier);
    const slopes: Term[] = layout.stocks.map((parameter, i) => ({
      parameter,
      column: stocks[i].map((stock, row) => -stock / volumes[row]),
    }));
    const stocked = new Float64Array(shelf.length);
    for (const { parameter, column } of slopes) addScaled(stocked, estimates[parameter], column);
    const later = DIPS.map(({ from, to }, i) => ({
      parameter: layout.dips[i].crowding,
      column: lagged(shelf, from, to),
    }));
    const effect = stocked.map((value, row) => value + strength * shelf[row]);
    for (const { parameter, column } of later) addScaled(effect, estimates[parameter], column);
    // Whatever raises V also spreads the stock's effect more thinly.
    const byPower = logs.map((value, row) => -strength * boxCoxSlope(value, power, -shelf[row]) * (1 - stocked[row]));
    slopes.push(
      ...later,
      { parameter: layout.crowding, column: shelf.map((value, row) => value * (1 - stocked[row])) },
      { parameter: layout.crowdingCurvature, column: byPower },
    );

    const byTotal = shelf.map(
      (value, row) => (-strength * (1 - power * value) * (1 - stocked[row]) - stocked[row]) / (1 + total[row]),
    );
    const byCrowds = [byTotal];
    const logsIn = [logs];
    for (let group = 1; group < crowds.length; group++) {
      const [size, sigma] = [sizes[group], strengths[group]];
      const own = (logsIn[group] = crowds[group].map((value) => Math.log1p(value / size)));
      byCrowds[group] = byTotal.map(
        (slope, row) => (slope * (1 - sigma) * (size + added[group][row])) / (size + crowds[group][row]),
      );
      const bySigma = byTotal.map((slope, row) => -slope * own[row] * (size + added[group][row]));
      slopes.push(...this.nestTerms(group, bySigma));
    }
    return crowds.map((crowd, group) => {
      if (group === 0) return { shelf, effect, slopes, byCrowds };
      const [size, sigma, bySigma] = [sizes[group], strengths[group], logsIn[group].map((value) => -value)];
      return {
        shelf,
        effect: effect.map((value, row) => value + sigma * bySigma[row]),
        slopes: [...slopes, ...this.nestTerms(group, bySigma)],
        byCrowds: byCrowds.with(
          group,
          byCrowds[group].map((slope, row) => slope - sigma / (size + crowd[row])),
        ),
      };
    });
  }

  /** For each row: what each group adds to S, S − 1, ln S, −(S^m − 1)/m, and V. */
  private shelfOf(crowds: Crowds): { added: Crowds } & Record<'total' | 'logs' | 'shelf' | 'volumes', Float64Array> {
    const added = crowds.map((crowd, group) => (group === 0 ? crowd : crowd.map((value) => this.added(group, value))));
    const total = new Float64Array(crowds[0].length);
    for (const part of added) addScaled(total, 1, part);
    const logs = total.map(Math.log1p);
    const shelf = logs.map((value) => -boxCox(value, this.power));
    return { added, total, logs, shelf, volumes: total.map((value, row) => this.volume(value, shelf[row])) };
  }

  private volume(total: number, shelf: number): number {
    return (1 + total) * Math.exp(this.model.estimates[this.model.layout.crowding] * shelf);
  }

  /** What a nest adds to S. */
  private added(group: number, crowd: number): number {
    const size = this.sizes[group];
    return crowd === 0 ? 0 : size * Math.expm1((1 - this.strengths[group]) * Math.log1p(crowd / size));
  }

  private nestTerms(group: number, column: Float64Array): Term[] {
    const { nesting, nestNesting } = this.model.layout;
    return [nesting, nestNesting + group - 1].map((parameter) => ({ parameter, column }));
  }
}
