import { tensorOf } from '../../autodiff';
import type { Curve } from '../media';
import { hill, hillOf } from './hill';

/** exposure / (exposure + half-saturation), which is Hill's curve at a slope of 1. */
export const concave: Curve = {
  parameters: { halfSaturation: { ...hill.parameters.halfSaturation, over: undefined } },
  apply: (exposure, parameter) => hillOf(exposure, parameter('halfSaturation'), tensorOf(1)),
};
