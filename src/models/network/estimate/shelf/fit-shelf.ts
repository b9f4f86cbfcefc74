// Fits the shelf's equations to all items and stores at once, by Gauss-Newton steps of penalised least squares.
import { rowProducts } from '../../../../numerics/dense';
import { addScaled, rowOf } from '../../../../numerics/matrix';
import type { Random } from '../../../../numerics/random';
import { mean } from '../../../../numerics/statistics';
import { BLOCKS } from '../../model/deal-model';
import type { History, ItemHistory } from '../../model/shelf/history';
import { Layout, type ShelfModel, type Structure } from '../../model/shelf/parameters';
import { mapOffer } from '../../model/shelf/pull';
import { Response, type Setting } from '../../model/shelf/response';
import { independentError } from '../../model/shelf/uncertain';
import { BlockSystem, type Factored } from './block-system';
import { findNests } from './find-nests';
import { type ChainResiduals, fitNoise, type Noise, NoiseFilter, WHITE_NOISE } from './noise';
import { residualsOf } from './residuals';
import { Shrinkage } from './shrinkage';
import { chainResiduals, Whitening } from './whitening';

const [FEWEST_STEPS, MOST_STEPS] = [5, 15];
/** Nests are looked for after this many steps. */
const FLAT_STEPS = 3;
/** The fit has settled when a step moves no parameter by more than this many of its standard errors. */
const SETTLED = 0.5;
const UPDATES_IN_A_STEP = 3;
/** The noise is refitted only in the first steps, as a choice from a grid could go back and forth. */
const NOISE_STEPS = 4;
const LARGEST_CURVATURE_STEP = 0.5;
const FEWEST_ROWS = 4;
const ROUGH_STEPS = 2;
const MOST_LEVERAGE = 0.8;
/** A dip of another form than those that are fitted is missed by about this share. */
const DIP_DOUBT = 0.1;
/** The stock is fitted as if any extra unit were put by alike, and none were kept for long. */
const STOCK_DOUBT = 0.25;

export interface ItemNoise extends Noise, ChainResiduals {
  /** In a period without a deal. */
  readonly variance: number;
}

export interface ShelfFit {
  readonly model: ShelfModel;
  readonly noises: readonly ItemNoise[];
  readonly converged: boolean;
}

/** One item's whitened regression: a row of `columns` for each parameter. */
interface Regression {
  readonly parameters: readonly number[];
  readonly columns: Float64Array;
  readonly residuals: Float64Array;
}

class ShelfFitter {
  private readonly setting: Setting;
  private readonly items: readonly Pick<ItemHistory, 'sales' | 'isSlow'>[];
  /** The items with enough sales to have an equation. */
  private readonly fitted: readonly number[];
  readonly shrinkage: Shrinkage;
  readonly estimates: Float64Array;
  private noises: readonly Noise[];
  /** The share of an item's periods that its parameters use up. */
  private used = 0;
  private space = new Float64Array();

  constructor(
    { items, span, past, stores, calendar }: History,
    private readonly layout: Layout,
  ) {
    const pastOf = (values: Float64Array): Float64Array => values.filter((_, row) => row % span < past);
    const surprise = new Float64Array(stores * past);
    const offers = new Map(items.map(({ offer }, item) => [item, { ...mapOffer(offer, pastOf), surprise }]));
    this.setting = { rows: stores * past, span: past, offers, calendar: calendar.map(pastOf) };
    this.items = items.map(({ sales, isSlow }) => ({ sales: pastOf(sales), isSlow }));
    this.fitted = [...items.keys()].filter(
      (item) => this.items[item].sales.filter(Number.isFinite).length >= FEWEST_ROWS,
    );
    this.shrinkage = new Shrinkage(layout);
    this.estimates = this.shrinkage.means.slice();
    this.noises = items.map(() => WHITE_NOISE);
  }

  /** Carries on from a fit of the same shelf with other nests. */
  startFrom(other: ShelfFitter): void {
    const known = new Map(other.layout.blocks.map((block) => [block.name, block]));
    for (const { name, first, size } of this.layout.blocks) {
      const from = known.get(name)?.first;
      if (from !== undefined) this.estimates.set(other.estimates.subarray(from, from + size), first);
    }
    [this.noises, this.used] = [other.noises, other.used];
  }

  nests(): number[][] {
    const { response, chains } = this.residuals();
    return findNests(response, this.layout.structure.shares, chains, this.noises);
  }

  private residuals(rough = false): { response: Response; residuals: Float64Array[]; chains: ChainResiduals[] } {
    const { layout, setting } = this;
    const dealVariances = this.items.map(() => 0);
    const response = new Response(
      { layout, estimates: this.estimates.slice(), shifts: new Float32Array(), dealVariances },
      setting,
    );
    const residuals = this.items.map(({ sales, isSlow }, item) =>
      residualsOf(sales, response.logSales(item), setting.span, isSlow, rough),
    );
    const chains = residuals.map((values, item) => chainResiduals(values, response.dealSizeOf(item), setting.span));
    return { response, residuals, chains };
  }

  /** The regressions at the present estimates. Each lasts until the next is asked for. */
  linearise(step = Infinity): {
    parameters: number[][];
    regressions: () => Generator<Regression>;
    chains: ChainResiduals[];
  } {
    const { setting, fitted } = this;
    const { response, residuals, chains } = this.residuals(step < ROUGH_STEPS);
    if (step > 0 && step <= NOISE_STEPS) this.noises = fitNoise(chains);
    const whitenings = fitted.map(
      (item) =>
        new Whitening(residuals[item], setting.span, this.noises[item], mean(chains[item].dealSizes), this.used),
    );
    const parameters = fitted.map((item) => [...new Set(response.terms(item).map(({ parameter }) => parameter))]);
    const longest = Math.max(0, ...parameters.map(({ length }) => length)) * setting.rows;
    const space = (this.space = this.space.length < longest ? new Float64Array(longest) : this.space);
    function* regressions(): Generator<Regression> {
      for (const [i, item] of fitted.entries()) {
        const columns = space.subarray(0, parameters[i].length * setting.rows).fill(0);
        const own = residuals[item].slice();
        whitenings[i].apply(own);
        const whitened = new Map<Float64Array, Float64Array>();
        const terms = new Map(parameters[i].map((parameter): [number, Float64Array[]] => [parameter, []]));
        for (const { parameter, column } of response.terms(item)) terms.get(parameter)?.push(column);
        [...terms.values()].forEach((parts, k) => {
          // Many parameters have the same column, which is whitened only once.
          const [column, known] = [rowOf(columns, k, setting.rows), parts.length === 1 && whitened.get(parts[0])];
          if (known) return column.set(known);
          for (const part of parts) addScaled(column, 1, part);
          whitenings[i].apply(column);
          if (parts.length === 1) whitened.set(parts[0], column);
        });
        yield { parameters: parameters[i], columns, residuals: own };
      }
    }
    return { parameters, regressions, chains };
  }

  /** One step, with the shrinkage brought up to date. `moved` is its largest part, in standard errors. */
  step(count: number): { moved: number; factored: Factored } {
    const { layout, estimates, shrinkage, setting } = this;
    const { parameters, regressions } = this.linearise(count);
    const system = new BlockSystem(layout.size, parameters, layout.crowding);
    const score = new Float64Array(layout.size);
    for (const { parameters, columns, residuals } of regressions()) {
      system.add(parameters, rowProducts(columns, columns, setting.rows));
      rowProducts(columns, residuals, setting.rows).forEach((value, k) => (score[parameters[k]] += value));
    }
    for (let update = count === 0 ? 0 : UPDATES_IN_A_STEP; ; update--) {
      const { precisions, means } = shrinkage;
      const factored = system.factor(precisions.slice());
      const change = factored.solve(score.map((value, i) => value - precisions[i] * (estimates[i] - means[i])));
      const variances = factored.variances();
      if (update > 0) {
        const effective = shrinkage.update(
          change.map((value, i) => estimates[i] + value),
          variances,
        );
        this.used = Math.min(0.5, effective / this.fitted.length / setting.span);
        continue;
      }
      const powers = [
        layout.crowdingCurvature,
        layout.curvature,
        ...this.fitted.map((item) => layout.itemCurvature + item),
      ];
      const nestings = layout.structure.nests.map((_, i) => change[layout.nesting] + change[layout.nestNesting + i]);
      const bend = Math.max(...[...powers.map((parameter) => change[parameter]), ...nestings].map(Math.abs));
      // Later steps are shorter, so that one that overshoots cannot go back and forth for ever.
      addScaled(estimates, Math.min(count < 2 * FEWEST_STEPS ? 1 : 0.5, LARGEST_CURVATURE_STEP / bend), change);
      return {
        factored,
        moved: change.reduce((most, value, i) => Math.max(most, Math.abs(value) / Math.sqrt(variances[i])), 0),
      };
    }
  }

  /**
   * How far each block of periods moved the estimates, enlarged for its leverage, so that errors may be correlated in any
   * way within a block. To each is added a draw of the error that shrinkage may have made.
   */
  finish(factored: Factored, random: Random): Pick<ShelfFit, 'model' | 'noises'> {
    const { layout, estimates, setting } = this;
    const { rows, span } = setting;
    const { regressions, chains } = this.linearise();
    const blockOf = Int32Array.from({ length: rows }, (_, row) => Math.floor(((row % span) * BLOCKS) / span));
    const scores = Array.from({ length: BLOCKS }, () => new Float64Array(layout.size));
    const sums = new Float64Array(BLOCKS);
    for (const { parameters, columns, residuals } of regressions()) {
      parameters.forEach((parameter, k) => {
        sums.fill(0);
        for (let row = 0; row < rows; row++) sums[blockOf[row]] += columns[k * rows + row] * residuals[row];
        for (let block = 0; block < sums.length; block++) scores[block][parameter] += sums[block];
      });
    }
    const influences = scores.map((score) => factored.solve(score));
    const [projected, own] = [new Float64Array(BLOCKS), new Float64Array(BLOCKS)];
    for (const { parameters, columns, residuals } of regressions()) {
      const moved = new Float64Array(rows);
      parameters.forEach((parameter, k) => {
        for (let block = 0; block < sums.length; block++) sums[block] = influences[block][parameter];
        for (let row = 0; row < rows; row++) moved[row] += columns[k * rows + row] * sums[blockOf[row]];
      });
      moved.forEach((value, row) => {
        projected[blockOf[row]] += value ** 2;
        own[blockOf[row]] += value * residuals[row];
      });
    }
    const shifts = new Float32Array(layout.size * BLOCKS);
    influences.forEach((influence, block) => {
      const leverage = Math.min(MOST_LEVERAGE, own[block] > 0 ? projected[block] / own[block] : 0);
      const shrunk = factored.solve(
        this.shrinkage.precisions.map((value) => (random.uniform() < 0.5 ? -1 : 1) * Math.sqrt(value / sums.length)),
      );
      influence.forEach((value, i) => (shifts[i * sums.length + block] = value / Math.sqrt(1 - leverage) + shrunk[i]));
    });
    for (const [parameters, share] of [
      [layout.dipParameters(), DIP_DOUBT],
      [layout.stocks, STOCK_DOUBT],
    ] as const) {
      const doubt = independentError(random).subarray(1);
      for (const parameter of parameters)
        doubt.forEach((sign, block) => (shifts[parameter * BLOCKS + block] += share * estimates[parameter] * sign));
    }

    const noises = chains.map((chain, item): ItemNoise => {
      const isKnown = (t: number): boolean => !Number.isNaN(chain.residuals[t]);
      const { errors } = new NoiseFilter(this.noises[item], chain.dealSizes, isKnown).centre(chain.residuals);
      const degrees = Math.max(1, chain.residuals.filter(Number.isFinite).length - 1) * (1 - this.used);
      return {
        ...this.noises[item],
        ...chain,
        variance: errors.reduce((total, error) => total + error ** 2, 0) / degrees,
      };
    });
    const dealVariances = noises.map(({ variance, dealRatio }) => variance * dealRatio);
    return { model: { layout, estimates, shifts, dealVariances }, noises };
  }
}

export function fitShelf(history: History, structure: Structure, random: Random): ShelfFit {
  const flat = new ShelfFitter(history, new Layout(structure));
  for (let count = 0; count < FLAT_STEPS; count++) flat.step(count);
  const nests = flat.nests();
  const fitter = nests.length > 0 ? new ShelfFitter(history, new Layout({ ...structure, nests })) : flat;
  if (fitter !== flat) fitter.startFrom(flat);
  for (let count = FLAT_STEPS; ; count++) {
    const { moved, factored } = fitter.step(count);
    const converged = count + 1 >= FEWEST_STEPS && moved < SETTLED;
    if (converged || count + 1 === MOST_STEPS) return { ...fitter.finish(factored, random), converged };
  }
}
