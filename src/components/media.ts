// What a saturation curve and a lag shape are. Each is one function, with the default priors of its parameters.
import type { Operand, Tensor } from '../autodiff';
import type { Constraint } from './constraints';
import type { LatentNormal, Lookup } from './parameters';

/** A parameter with one value for each theme. */
export interface MediaParameter {
  readonly prior: LatentNormal;
  readonly constraint: Constraint;
  /** Whether it is an amount of exposure, to be reported in the user's units. */
  readonly isExposure?: boolean;
}

export interface Curve {
  readonly parameters: Readonly<Record<string, MediaParameter>>;
  /** Exposure is 1 at a theme's typical level. The result must be 0 at 0 and rise; its scale does not matter. */
  apply(exposure: Tensor, parameter: Lookup): Tensor;
}

export interface Lag {
  /** Beside `carryover`, which every shape has: how much is kept from one period to the next, in the long run. */
  readonly parameters: Readonly<Record<string, MediaParameter>>;
  /** The stock in each period, which must be linear in `input`. `start` is the stock before the first, and fades too. */
  apply(input: Tensor, start: Operand, parameter: Lookup): Tensor;
}
