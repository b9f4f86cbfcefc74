// The coordinate in which a standard deviation is sampled. Its log would have a long tail wherever the data allow a spread
// of 0, and chains would linger there. So sd = knee·sinh(softplus(x) / 4): exponential near 0 and past the knee, and
// linear between.
import type { LogitLikelihood } from './likelihood';
import { spreadScale } from './prior';
import { localQuadratics } from './quadratics';

/** Each knee is about twice the least standard deviation that the households' choices could tell from none. */
export function kneesOf(likelihood: LogitLikelihood, varying: readonly number[]): number[] {
  const { pairs, width, scores, model } = likelihood;
  const { curvatures } = localQuadratics(likelihood, varying, new Float64Array(scores.length));
  return varying.map((k, i) => {
    let squares = 0;
    for (let lane = 0; lane < 2 * pairs; lane++)
      squares += curvatures[2 * (((lane >> 1) * varying.length + i) * width + k) + (lane & 1)] ** 2;
    return 2 * Math.min(3 * squares ** -0.25, spreadScale(model, k));
  });
}

export interface SdTransform {
  readonly logSd: number;
  /** The derivative of the log sd in the coordinate. */
  readonly slope: number;
  /** The derivative of the log of `slope`. */
  readonly bend: number;
}

export function sdTransformAt(x: number, knee: number): SdTransform {
  const angle = (Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)))) / 4;
  const rise = 1 / (1 + Math.exp(-x));
  return {
    logSd: Math.log(knee * Math.sinh(angle)),
    slope: rise / (4 * Math.tanh(angle)),
    bend: 1 - rise - rise / (2 * Math.sinh(2 * angle)),
  };
}

export const coordinateOf = (sd: number, knee: number): number => Math.log(Math.expm1(4 * Math.asinh(sd / knee)));
