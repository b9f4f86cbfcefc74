// The objective of an allocation: sales averaged over posterior draws, with its derivatives by each period's spend.
import { add, divide, multiply, square, subtract, Tape, type Tensor } from '../../../autodiff';
import { transpose } from '../../../numerics/matrix';
import type { Valuation } from '../../../optimisation/allocation';
import type { Structure } from '../model/campaign';
import { saturate } from '../model/response';
import type { Schedule } from '../model/schedule';
import { type Draw, Simulator } from '../model/simulator';

/** The curve's second derivative, by differences. It only sets the length of a step, so it may be rough. */
function curvatureOf({ setting, exposure, media }: Simulator): Tensor {
  const step = multiply(add(exposure, 0.01), 1e-3);
  const next = add(exposure, step);
  const [near, far] = [next, add(next, step)].map((one) => saturate(setting, one));
  return divide(subtract(subtract(far, near), subtract(near, media.saturated)), square(step));
}

export class ExpectedSales {
  private readonly simulator: Simulator;
  private readonly curvature: Tensor;
  private readonly curvatureTape: Tape;

  constructor(
    structure: Structure,
    schedule: Schedule,
    private readonly draws: readonly Draw[],
  ) {
    this.simulator = new Simulator(structure, schedule, draws[0]);
    this.curvature = curvatureOf(this.simulator);
    this.curvatureTape = new Tape([this.curvature]);
  }

  /** In each draw. */
  each(spend: Float64Array): Float64Array {
    this.simulator.buy(spend);
    return Float64Array.from(this.draws, (draw) => {
      this.simulator.enter(draw);
      return this.simulator.run();
    });
  }

  value(spend: Float64Array): Valuation {
    const { simulator, draws } = this;
    const { periods, weights, rate } = simulator.schedule;
    const sums = [0, 1, 2].map(() => new Float64Array(spend.length));
    let sales = 0;
    simulator.buy(spend);
    for (const draw of draws) {
      simulator.enter(draw);
      this.curvatureTape.forward();
      sales += simulator.run() / draws.length;
      simulator.differentiate();
      this.addDerivatives(sums[0], sums[1], sums[2]);
    }
    const [slopes, curvatures, onValues] = sums.map((cells) =>
      transpose(cells, weights.length, periods).map((one) => one / draws.length),
    );
    return {
      spend,
      value: sales,
      slopes: slopes.map((slope, cell) => slope * rate[cell]),
      curvatures: curvatures.map((curvature, cell) => curvature * rate[cell] ** 2),
      onValues,
    };
  }

  /** By exposure, in the order of a tensor. */
  private addDerivatives(slopes: Float64Array, curvatures: Float64Array, onValues: Float64Array): void {
    const { exposure, saturated, onAir } = this.simulator.media;
    const { value, adjoint } = saturated;
    const [byExposure, byOnAir, curvature] = [exposure.adjoint, onAir.adjoint, this.curvature.value];
    for (let cell = 0; cell < slopes.length; cell++) {
      slopes[cell] += byExposure[cell];
      curvatures[cell] += Math.abs(adjoint[cell] * curvature[cell]);
      onValues[cell] += adjoint[cell] * value[cell] + byOnAir[cell];
    }
  }
}
