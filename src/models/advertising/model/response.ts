// What a model's response to advertising gives. Its one definition serves the likelihood, contributions, experiments, budgets and
// what-ifs. Sales are in units of their mean, and each theme's exposure in units of its typical level.
import type { Tensor } from '../../../autodiff';
import type { Curve } from '../../../components/media';
import type { Lookup } from '../../../components/parameters';
import { CURVES } from '../../../components/saturation';
import type { Structure } from './campaign';
import type { Schedule } from './schedule';

export const curveOf = ({ curve = 'logarithmic' }: Structure): Curve => CURVES[curve];

export interface Setting {
  readonly structure: Structure;
  readonly schedule: Schedule;
  readonly parameter: Lookup;
  /** Of the level and of the qualities. Without them, the response is the mean path. */
  readonly shocks?: { readonly level: Tensor; readonly quality: Tensor };
}

/** For the search for a budget, by region, theme and period. */
export interface Derivatives {
  readonly slopes: Float64Array;
  /** Roughly the size of the second derivative. */
  readonly curvatures: Float64Array;
  /** To first order, what being on air adds. */
  readonly onValues: Float64Array;
}

export interface Response {
  /** In each period: the sales that the state brings; and the level, which is goodwill if shared and otherwise the drift. */
  readonly goodwill: Tensor;
  readonly level: Tensor;
  /** Their total over the periods that count, and the tail. */
  readonly sales: Tensor;
  /** Where each theme's effect is its own: its stock in each period, and its part of that total. */
  readonly byTheme?: { readonly stocks: Tensor; readonly sales: Tensor };
  /** The same stocks in each region. */
  readonly byRegion?: Tensor;
  /** Before each period. */
  readonly quality: Tensor;
  /** δ, where it changes. */
  readonly forgetting?: Tensor;
  /** For each theme, the sales that came in the period of the advertising. */
  readonly immediate: Tensor;
  /** The state after the last period, under the names that it starts from. */
  readonly end: Readonly<Record<string, Tensor>>;
  /** What `derive` needs computed beside the sales. */
  readonly forSearch: readonly Tensor[];
  /** After a backward pass from the sales, sets the derivatives by exposure. */
  derive(into: Derivatives): void;
}
