import { subtract } from '../../autodiff';
import type { Lag } from '../media';
import { linearFilter } from './linear-filter';

/** Each period keeps the same share of the stock before it. */
export const geometric: Lag = {
  parameters: {},
  apply: (input, before, parameter) =>
    linearFilter(input, before, subtract(1, parameter('carryover')), parameter('carryover')),
};
