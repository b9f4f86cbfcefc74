// The objective of an allocation: sales averaged over posterior draws, with its derivatives by each amount that is chosen.
import { mean } from '../../../numerics/statistics';
import type { Valuation } from '../../../optimisation/allocation';
import type { Structure } from '../model/campaign';
import type { Derivatives } from '../model/response';
import { byTheme, type Schedule } from '../model/schedule';
import { type Draw, Simulator } from '../model/simulator';

/** For a choice of each region's total on each theme, with the timing fixed. */
export interface RegionalChoice {
  /** By period and theme. */
  readonly timing: Float64Array;
  /** By region and theme: which amount pays for it, and what that amount is under `timing`. */
  readonly owners: Int32Array;
  readonly amounts: Float64Array;
}

export interface Objective {
  readonly structure: Structure;
  readonly schedule: Schedule;
  readonly draws: readonly Draw[];
  /** Without it, the amounts are the spend by period and theme. */
  readonly regional?: RegionalChoice;
  readonly caution?: Caution;
}

/**
 * Of the gain over the schedule's own spend: so many standard deviations are taken off its mean; or only the worst fifth of the
 * draws count, whose mean is near the tenth percentile.
 */
export type Caution = number | 'worst';

/** Of mean sales in a period. It rounds off the point that the gain's deviation has where nothing changes. */
const LEAST_DEVIATION = 0.002;

export const factorsOf = ({ owners, amounts }: RegionalChoice, spend: Float64Array): Float64Array =>
  amounts.map((amount, row) => (amount > 0 ? spend[owners[row]] / amount : 1));

export class ExpectedSales {
  /** In each draw, under the schedule's own spend. */
  readonly current: Float64Array;
  private readonly simulator: Simulator;
  /** For each cell of the exposure: the amount that buys it, and how much of it a unit buys. */
  private readonly owners: Int32Array;
  private readonly rates: Float64Array;

  constructor(private readonly objective: Objective) {
    const { structure, schedule, draws, regional } = objective;
    const { periods, weights, spend } = schedule;
    this.simulator = new Simulator(structure, schedule, draws[0]);
    this.current = this.under(spend);
    const rowOf = (cell: number): number => Math.floor(cell / periods);
    const bought = byTheme(
      schedule,
      regional ? schedule.rate.map((rate, cell) => rate * regional.timing[cell % spend.length]) : schedule.rate,
    );
    this.rates = regional
      ? bought.map((exposure, cell) => exposure && exposure / (regional.amounts[rowOf(cell)] || Infinity))
      : bought;
    this.owners = Int32Array.from(
      bought,
      (_, cell) => regional?.owners[rowOf(cell)] ?? (cell % periods) * weights.length + (rowOf(cell) % weights.length),
    );
  }

  /** In each draw: sales under spend by period and theme, times any factors by region and theme. */
  under(spend: Float64Array, factors?: Float64Array): Float64Array {
    this.simulator.buy(spend, factors);
    return Float64Array.from(this.objective.draws, (draw) => {
      this.simulator.enter(draw);
      return this.simulator.run();
    });
  }

  /** In each draw, the gain from some amounts. */
  gains(spend: Float64Array): Float64Array {
    const { regional } = this.objective;
    const sales = regional ? this.under(regional.timing, factorsOf(regional, spend)) : this.under(spend);
    return sales.map((one, k) => one - this.current[k]);
  }

  value(spend: Float64Array): Valuation {
    const { simulator, current } = this;
    const { regional, caution: asked = 0 } = this.objective;
    const caution = asked === 'worst' ? 0 : asked;
    const draws = asked === 'worst' ? this.worstFor(spend) : [...current.keys()];
    const cells = (length: number): Derivatives => ({
      slopes: new Float64Array(length),
      curvatures: new Float64Array(length),
      onValues: new Float64Array(length),
    });
    const [byExposure, plain, weighted] = [cells(this.rates.length), cells(spend.length), cells(spend.length)];
    if (regional) simulator.buy(regional.timing, factorsOf(regional, spend));
    else simulator.buy(spend);
    let [gain, square] = [0, 0];
    draws.forEach((k) => {
      simulator.enter(this.objective.draws[k]);
      const own = simulator.run() - current[k];
      gain += own / draws.length;
      square += own ** 2 / draws.length;
      simulator.differentiate();
      simulator.response.derive(byExposure);
      this.gather(byExposure, 1 / draws.length, plain);
      if (caution > 0) this.gather(byExposure, own / draws.length, weighted);
    });
    const deviation = Math.sqrt(Math.max(0, square - gain ** 2) + LEAST_DEVIATION ** 2);
    const cautious = (key: keyof Derivatives): Float64Array =>
      plain[key].map((one, cell) => one - (caution * (weighted[key][cell] - gain * one)) / deviation);
    return {
      spend,
      value: mean(current) + gain - caution * deviation,
      slopes: cautious('slopes'),
      curvatures: plain.curvatures,
      onValues: cautious('onValues'),
    };
  }

  private worstFor(spend: Float64Array): number[] {
    const gains = this.gains(spend);
    return [...gains.keys()].sort((a, b) => gains[a] - gains[b]).slice(0, Math.ceil(gains.length / 5));
  }

  private gather(from: Derivatives, weight: number, { slopes, curvatures, onValues }: Derivatives): void {
    const { owners, rates } = this;
    for (let cell = 0; cell < rates.length; cell++) {
      const owner = owners[cell];
      slopes[owner] += weight * rates[cell] * from.slopes[cell];
      curvatures[owner] += weight * rates[cell] ** 2 * from.curvatures[cell];
      onValues[owner] += weight * from.onValues[cell];
    }
  }
}
