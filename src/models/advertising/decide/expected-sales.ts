// The objective of an allocation: sales averaged over posterior draws, with its derivatives by each period's spend.
import { Replay, type World } from '../model/replay';
import { RHO, type Shape } from '../model/response';
import type { Stage } from '../model/stage';

export interface Valuation {
  readonly spend: Float64Array;
  readonly sales: number;
  /** For each period and theme: the derivative by spend, and the curvature that saturation alone gives. */
  readonly slopes: Float64Array;
  readonly bends: Float64Array;
  /** To first order, what being on air at this spend adds; for one that is off, what being on air at all would. */
  readonly worths: Float64Array;
}

export class ExpectedSales {
  private readonly replay: Replay;

  constructor(
    shape: Shape,
    stage: Stage,
    private readonly worlds: readonly World[],
  ) {
    this.replay = new Replay(shape, stage);
  }

  /** In each draw. */
  each(spend: Float64Array): Float64Array {
    this.replay.buy(spend);
    return Float64Array.from(this.worlds, (world) => {
      this.replay.enter(world);
      return this.replay.run();
    });
  }

  value(spend: Float64Array): Valuation {
    const [slopes, bends, worths] = [0, 1, 2].map(() => new Float64Array(spend.length));
    const found = { spend, sales: 0, slopes, bends, worths };
    this.replay.buy(spend);
    for (const world of this.worlds) {
      this.replay.enter(world);
      found.sales += this.replay.run() / this.worlds.length;
      this.addSlopes(found, 1 / this.worlds.length);
    }
    return found;
  }

  /** The reverse of `Dynamics.advance`, from the last period to the first. */
  private addSlopes({ slopes, bends, worths }: Valuation, weight: number): void {
    const { shape, stage, dynamics, states, exposure, soFar, tails } = this.replay;
    const { themes, stocks, size, shared } = shape;
    const { amplitude, interaction, carryover, copy, repetition, pooling, perUnit, scale, scalars } = dynamics.response;
    const pools = shape.pooling !== 'none';
    let [after, before] = [new Float64Array(size), new Float64Array(size)];
    for (let k = 0; k < stocks; k++) after[k] = weight * tails[k];
    let [byEmotional, byAll] = [0, 0];
    for (let t = stage.periods - 1; t >= 0; t--) {
      const row = t * themes;
      const qualities = t * size + stocks;
      for (let k = 0; k < stocks; k++) after[k] += weight * stage.counted[t];
      const rate = dynamics.forget(t, states[t * size]);
      const total = dynamics.totalPressure(t);
      let byRate = -after[0] * states[t * size];
      let byTotal = 0;
      for (let i = 0; (shape.interaction || shape.dynamic) && i < themes; i++) {
        const quality = size > stocks ? states[qualities + i] : 1;
        byTotal += after[shared ? 0 : 1 + i] * amplitude[i] * quality * dynamics.pressure[row + i] * interaction[i];
        if (size > stocks && dynamics.pressure[row + i] === 0) byRate += after[stocks + i] * (1 - quality);
      }
      before[0] = (1 - rate) * after[0] + byRate * dynamics.steepness * dynamics.tilt;
      if (shape.dynamic) {
        const byShare = (byRate * dynamics.steepness * scalars[RHO + 4]) / soFar[t];
        byEmotional += byShare;
        byAll -= byShare * dynamics.drivers[2 * t + 1];
      }
      for (let i = 0, cell = row; i < themes; i++, cell++) {
        const g = dynamics.pressure[cell];
        const quality = size > stocks ? states[qualities + i] : 1;
        const byInput = after[shared ? 0 : 1 + i] * amplitude[i];
        const boost = 1 + interaction[i] * (total - g);
        let byPressure = byInput * quality * (boost - g * interaction[i]) + byTotal;
        if (!shared) before[1 + i] = carryover[i] * after[1 + i];
        if (size > stocks) {
          const recovery = shared ? rate : 1 - carryover[i];
          let pooled = 0;
          for (let j = 0; pools && j < themes; j++) pooled += after[stocks + j] * pooling[j * themes + i];
          const kept = 1 - copy[i] - repetition[i] * g - (g > 0 ? 0 : recovery);
          before[stocks + i] = byInput * g * boost + after[stocks + i] * kept + (g > 0 ? pooled : 0);
          byPressure -= after[stocks + i] * quality * repetition[i];
          worths[cell] += quality * pooled - after[stocks + i] * recovery * (1 - quality);
        }
        const fading = (perUnit[i] * stage.rate[cell]) / (1 + perUnit[i] * exposure[cell]);
        const slope = byPressure * scale[i] * fading;
        slopes[cell] += slope + stage.rate[cell] * (byEmotional * stage.emotions[i] + byAll * stage.weights[i]);
        bends[cell] += Math.abs(slope) * fading;
        worths[cell] += byPressure * g;
      }
      const spare = after;
      after = before;
      before = spare;
    }
  }
}
