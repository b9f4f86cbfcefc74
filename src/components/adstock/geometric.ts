import { recurrence } from '../../autodiff';
import type { Lag } from '../media';

/** Each period keeps the same share of the stock before it. */
export const geometric: Lag = {
  parameters: {},
  apply: (input, start, parameter) => recurrence(parameter('carryover'), input, start),
};
