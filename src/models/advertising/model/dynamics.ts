// Equations (1) to (5) of Bruce (2008), a period at a time: for the particle filter, counterfactuals and plans.
import { CENTRE, KNEE, PERSISTENCE, type Response, RHO, type Shape, SHAPE, SPREAD } from './response';

export class Dynamics {
  /** g(A) by period and theme. A theme is on air where it is above zero. */
  readonly pressure: Float64Array;
  /** For each period: rivals' advertising, and the emotional themes' share so far; both centred. */
  readonly drivers: Float64Array;
  /** From the last call of `forget`: δ's derivative by F, and F's by goodwill. */
  steepness = 0;
  tilt = 0;

  constructor(
    readonly shape: Shape,
    readonly periods: number,
    public response: Response,
  ) {
    this.pressure = new Float64Array(periods * shape.themes);
    this.drivers = new Float64Array(2 * periods);
  }

  /** δ, the share of the first stock that a period loses (2). */
  forget(period: number, goodwill: number): number {
    const { scalars } = this.response;
    if (!this.shape.dynamic) return 1 - scalars[PERSISTENCE];
    const root = Math.sqrt(goodwill * goodwill + KNEE * KNEE);
    const z = (Math.log((goodwill + root) / KNEE) - scalars[CENTRE]) / scalars[SPREAD];
    const outside = scalars[RHO + 3] * this.drivers[2 * period] + scalars[RHO + 4] * this.drivers[2 * period + 1];
    const index = scalars[RHO] + z * (scalars[RHO + 1] + z * scalars[RHO + 2]) + outside;
    const logistic = 1 / (1 + Math.exp(-Math.max(index, -300)));
    const rate = Math.exp(scalars[SHAPE] * Math.log(logistic));
    this.steepness = rate * scalars[SHAPE] * (1 - logistic);
    this.tilt = (scalars[RHO + 1] + 2 * z * scalars[RHO + 2]) / (root * scalars[SPREAD]);
    return rate;
  }

  /** The sum of all themes' pressure, where interaction needs it. */
  totalPressure(period: number): number {
    const { themes, interaction } = this.shape;
    let total = 0;
    for (let i = 0; interaction && i < themes; i++) total += this.pressure[period * themes + i];
    return total;
  }

  /** The mean of the state after a period. With `only`, other themes are skipped, which suits a separable model. */
  advance(period: number, states: Float64Array, from: number, out: Float64Array, to: number, only = -1): void {
    const { shape, pressure } = this;
    const { themes, stocks, size, shared } = shape;
    const { amplitude, interaction, carryover, copy, repetition, pooling } = this.response;
    const rate = this.forget(period, states[from]);
    const total = this.totalPressure(period);
    const row = period * themes;
    const pools = shape.pooling !== 'none';
    out[to] = (1 - rate) * states[from];
    for (let i = Math.max(only, 0), end = only < 0 ? themes : only + 1; i < end; i++) {
      const g = pressure[row + i];
      const quality = size > stocks ? states[from + stocks + i] : 1;
      const input = amplitude[i] * quality * g * (1 + interaction[i] * (total - g));
      if (shared) out[to] += input;
      else out[to + 1 + i] = carryover[i] * states[from + 1 + i] + input;
      if (size === stocks) continue;
      let next = quality * (1 - copy[i] - repetition[i] * g);
      if (g === 0) next += (shared ? rate : 1 - carryover[i]) * (1 - quality);
      for (let j = 0; pools && j < themes; j++)
        if (pressure[row + j] > 0) next += pooling[i * themes + j] * states[from + stocks + j];
      out[to + stocks + i] = next;
    }
  }

  /** Of `advance`, into zeros. */
  jacobian(period: number, states: Float64Array, from: number, out: Float64Array): void {
    const { themes, stocks, size, shared } = this.shape;
    const { amplitude, interaction, carryover, copy, repetition, pooling } = this.response;
    const rate = this.forget(period, states[from]);
    const rateSlope = this.steepness * this.tilt;
    const total = this.totalPressure(period);
    const row = period * themes;
    out[0] = 1 - rate - rateSlope * states[from];
    for (let i = 0; i < themes; i++) {
      const g = this.pressure[row + i];
      const stock = shared ? 0 : 1 + i;
      const q = stocks + i;
      if (!shared) out[stock * size + stock] = carryover[i];
      if (size === stocks) continue;
      out[stock * size + q] = amplitude[i] * g * (1 + interaction[i] * (total - g));
      for (let j = 0; j < themes; j++)
        if (this.pressure[row + j] > 0) out[q * size + stocks + j] = pooling[i * themes + j];
      out[q * size + q] = 1 - copy[i] - repetition[i] * g - (g > 0 ? 0 : shared ? rate : 1 - carryover[i]);
      if (g === 0) out[q * size] = rateSlope * (1 - states[from + q]);
    }
  }
}
