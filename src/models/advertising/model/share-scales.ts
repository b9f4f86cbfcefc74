// How a coordinate of the sampler gives a theme's share of sales. This changes how well chains mix, and not the model.
import { logistic } from '../../../common/numbers';
import { normalCdf } from '../../../numerics/distributions';

export interface Placed {
  share: number;
  slope: number;
  /** The derivative of the slope's logarithm. */
  bend: number;
}

/** Shares are in units of the theme's knee, about which a scale for positive shares bends. */
export interface ShareScale {
  place(x: number, out: Placed): void;
  coordinateOf(share: number): number;
}

export const STRAIGHT: ShareScale = {
  place(x, out) {
    out.share = x;
    out.slope = 1;
    out.bend = 0;
  },
  coordinateOf: (share) => share,
};

/** Like a logarithm near zero, and straight where the data can see the share. */
export const SOFTPLUS: ShareScale = {
  place(x, out) {
    out.share = x > 30 ? x : Math.log1p(Math.exp(x));
    out.slope = logistic(x);
    out.bend = 1 - out.slope;
  },
  coordinateOf: (share) => (share > 30 ? share : Math.log(Math.expm1(share))),
};

/** In knees. Narrower bends mixed worse on simulated and public data, and wider ones no better. */
const WIDTH = 8;
const PEAK = 1 / Math.sqrt(2 * Math.PI);

/**
 * The mean positive part of a normal about x. Where a share may well be zero, this gives its coordinate a normal tail.
 * Softplus gives an exponential one, which chains enter and leave slowly.
 */
export const POSITIVE_PART: ShareScale = {
  place(x, out) {
    const z = x / WIDTH;
    const height = PEAK * Math.exp((-z * z) / 2);
    out.slope = normalCdf(z);
    out.share = WIDTH * (z * out.slope + height);
    out.bend = height / out.slope / WIDTH;
  },
  coordinateOf(share) {
    // The share's logarithm is concave, so Newton's steps rise to the answer from any start below it.
    let x = share > WIDTH ? share - WIDTH * PEAK : -WIDTH * Math.sqrt(2 * Math.log(WIDTH / share));
    const placed = { share: 0, slope: 0, bend: 0 };
    for (let step = Infinity; step > 1e-9 * (1 + Math.abs(x)); x += step) {
      this.place(x, placed);
      step = (Math.log(share / placed.share) * placed.share) / placed.slope;
    }
    return x;
  },
};
