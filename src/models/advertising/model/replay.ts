// Runs a stage again under other advertising, with the same shocks, so that carry-over and wear-out count.
import { isAdditive, isSeparable, type Stretch } from '../campaign';
import { Dynamics } from './dynamics';
import { PERSISTENCE, responseLength, responseOf, type Shape } from './response';
import { fillDrivers, type Stage } from './stage';

/** One posterior draw. `shocks` is the state before the stage, and then each period's shocks, if it has any. */
export interface World {
  readonly values: Float64Array;
  readonly shocks: Float64Array;
}

export class Replay {
  readonly dynamics: Dynamics;
  readonly exposure: Float64Array;
  /** After `run`: the state before each period and after the last, and the sum of the stocks in each period. */
  readonly states: Float64Array;
  readonly goodwill: Float64Array;
  /** All advertising up to each period. */
  readonly soFar: Float64Array;
  /** What a unit of each stock at the end goes on to sell. */
  readonly tails: Float64Array;
  /** What `runScaled` puts back. */
  private readonly kept: Float64Array;
  private shocks: Float64Array = new Float64Array();

  constructor(
    readonly shape: Shape,
    readonly stage: Stage,
  ) {
    const { periods } = stage;
    this.dynamics = new Dynamics(
      shape,
      periods,
      responseOf(new Float64Array(responseLength(shape.themes)), shape.themes),
    );
    this.exposure = stage.exposure.slice();
    this.states = new Float64Array((periods + 1) * shape.size);
    [this.goodwill, this.soFar] = [new Float64Array(periods), new Float64Array(periods)];
    this.kept = new Float64Array(2 * periods);
    this.tails = new Float64Array(shape.stocks);
  }

  /** Takes effect at the next `enter`. */
  buy(spend: Float64Array): void {
    const { unpaid, rate } = this.stage;
    for (let cell = 0; cell < spend.length; cell++) this.exposure[cell] = unpaid[cell] + rate[cell] * spend[cell];
  }

  enter({ values, shocks }: World): void {
    const { exposure, dynamics, shape } = this;
    const { perUnit, scale, carryover, scalars } = dynamics.response;
    dynamics.response.values.set(values);
    this.shocks = shocks;
    for (let i = 0; i < shape.themes; i++) {
      for (let cell = i; cell < exposure.length; cell += shape.themes)
        dynamics.pressure[cell] = exposure[cell] > 0 ? scale[i] * Math.log(1 + perUnit[i] * exposure[cell]) : 0;
    }
    for (let k = 0; k < shape.stocks; k++) {
      const kept = Math.min(k === 0 ? scalars[PERSISTENCE] : carryover[k - 1], 1 - 1e-9);
      this.tails[k] = (kept * (1 - kept ** this.stage.tail)) / (1 - kept);
    }
    if (shape.dynamic) fillDrivers(this.stage, exposure, dynamics.drivers, this.soFar);
  }

  /** The sales that goodwill brings. With `only`, it is right up to a part that this theme cannot change. */
  run(only = -1): number {
    if (only >= 0 && isAdditive(this.shape)) return this.runAlone(only);
    const { states, goodwill, dynamics, shocks, stage, tails } = this;
    const { size, stocks, shared } = this.shape;
    const alone = isSeparable(this.shape) ? only : -1;
    const [first, end] = alone < 0 || shared ? [0, stocks] : [1 + alone, 2 + alone];
    for (let k = 0; k < size; k++) states[k] = shocks[k];
    let total = 0;
    for (let t = 0, to = size; t < stage.periods; t++, to += size) {
      dynamics.advance(t, states, to - size, states, to, alone);
      if (shocks.length > size) {
        states[to] += shocks[to];
        for (let k = stocks; k < size; k++) states[to + k] += shocks[to + k];
      }
      let sum = 0;
      for (let k = first; k < end; k++) sum += states[to + k];
      goodwill[t] = sum;
      total += sum * stage.counted[t];
    }
    for (let k = first; k < end; k++) total += tails[k] * states[stage.periods * size + k];
    return total;
  }

  /** One theme's own stock in an additive model. Most of a default fit's counterfactuals come here, so it is kept lean. */
  private runAlone(theme: number): number {
    const { goodwill, shape } = this;
    const { pressure, response } = this.dynamics;
    const { counted } = this.stage;
    const [carryover, amplitude] = [response.carryover[theme], response.amplitude[theme]];
    let [stock, total] = [0, 0];
    for (let t = 0, cell = theme; t < goodwill.length; t++, cell += shape.themes) {
      goodwill[t] = stock = carryover * stock + amplitude * pressure[cell];
      total += stock * counted[t];
    }
    return total + stock * this.tails[shape.shared ? 0 : 1 + theme];
  }

  /** As `run`, with one theme's advertising multiplied in some periods. It is then put back. */
  runScaled(theme: number, factor: number, { from, to }: Stretch): number {
    const { exposure, dynamics, shape, stage, kept } = this;
    const { pressure, response } = dynamics;
    const [perUnit, scale] = [response.perUnit[theme], response.scale[theme]];
    const end = 2 * (to - from);
    for (let cell = from * shape.themes + theme, k = 0; k < end; cell += shape.themes, k += 2) {
      kept[k] = exposure[cell];
      kept[k + 1] = pressure[cell];
      exposure[cell] *= factor;
      pressure[cell] = exposure[cell] > 0 ? scale * Math.log(1 + perUnit * exposure[cell]) : 0;
    }
    if (shape.dynamic) fillDrivers(stage, exposure, dynamics.drivers);
    const total = this.run(theme);
    for (let cell = from * shape.themes + theme, k = 0; k < end; cell += shape.themes, k += 2) {
      exposure[cell] = kept[k];
      pressure[cell] = kept[k + 1];
    }
    if (shape.dynamic) fillDrivers(stage, exposure, dynamics.drivers);
    return total;
  }
}
