// How a coordinate of the sampler gives a value that may be near zero. This changes how well chains mix, and not the model.
import { logistic } from '../common/numbers';
import { normalCdf } from '../numerics/distributions';

export interface Linked {
  value: number;
  slope: number;
  /** The derivative of the slope's logarithm. */
  logSlopeSlope: number;
}

/** Values are in units of a knee, about which a link to positive values bends. */
export interface Link {
  apply(x: number, out: Linked): void;
  coordinateOf(value: number): number;
}

export const IDENTITY: Link = {
  apply(x, out) {
    out.value = x;
    out.slope = 1;
    out.logSlopeSlope = 0;
  },
  coordinateOf: (value) => value,
};

/** Like a logarithm near zero, and straight where the data can see the value. */
export const SOFTPLUS: Link = {
  apply(x, out) {
    out.value = x > 30 ? x : Math.log1p(Math.exp(x));
    out.slope = logistic(x);
    out.logSlopeSlope = 1 - out.slope;
  },
  coordinateOf: (value) => (value > 30 ? value : Math.log(Math.expm1(value))),
};

/** In knees. Narrower bends mixed worse on simulated and public data, and wider ones no better. */
const WIDTH = 8;
const PEAK = 1 / Math.sqrt(2 * Math.PI);

/**
 * The mean positive part of a normal about x. Where a value may well be zero, this gives its coordinate a normal tail.
 * Softplus gives an exponential one, which chains enter and leave slowly.
 */
export const POSITIVE_PART: Link = {
  apply(x, out) {
    const z = x / WIDTH;
    const height = PEAK * Math.exp((-z * z) / 2);
    out.slope = normalCdf(z);
    out.value = WIDTH * (z * out.slope + height);
    out.logSlopeSlope = height / out.slope / WIDTH;
  },
  coordinateOf(value) {
    // The value's logarithm is concave, so Newton's steps rise to the answer from any start below it.
    let x = value > WIDTH ? value - WIDTH * PEAK : -WIDTH * Math.sqrt(2 * Math.log(WIDTH / value));
    const linked = { value: 0, slope: 0, logSlopeSlope: 0 };
    for (let step = Infinity; step > 1e-9 * (1 + Math.abs(x)); x += step) {
      this.apply(x, linked);
      step = (Math.log(value / linked.value) * linked.value) / linked.slope;
    }
    return x;
  },
};
