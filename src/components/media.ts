// What a saturation curve and a lag shape are. Each is one function, with the default priors of its parameters.
import type { Operand, Tensor } from '../autodiff';
import type { Lookup } from './parameters';

/** A parameter with one value for each theme. Its prior is log-normal, or logit-normal where it has an upper bound. */
export interface MediaParameter {
  readonly prior: { readonly mean: number; readonly sd: number };
  /** In its place, where the data can say nothing of the shape. A guess that returns do not diminish would then move money. */
  readonly unseen?: MediaParameter['prior'];
  /** An earlier parameter, by which a draw from the prior is divided. */
  readonly over?: string;
  readonly bounds: readonly [lower: number, upper?: number];
  /** What it is an amount of, so that it can be given and reported in the user's units. */
  readonly unit?: 'exposure' | 'longest delay';
}

export interface Curve {
  readonly parameters: Readonly<Record<string, MediaParameter>>;
  /** Exposure is 1 at a theme's typical level. The result must be 0 at 0 and rise; its scale does not matter. */
  apply(exposure: Tensor, parameter: Lookup): Tensor;
}

export interface Lag {
  /** Beside `carryover`, which every shape has: how much is kept from one period to the next, in the long run. */
  readonly parameters: Readonly<Record<string, MediaParameter>>;
  /**
   * A weighted mean of the input so far, which was `before` in all earlier periods. An effect may take up to `longestDelay`
   * periods to peak.
   */
  apply(input: Tensor, before: Operand, parameter: Lookup, longestDelay: number): Tensor;
}
