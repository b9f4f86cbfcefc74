// One product's equation on the model's scale (van Heerde et al. 2010, equations 2 to 4, with a trend added):
//   sales[t] = level[t] + gap[t] + "sales" inputs
//   gap[t]   = carry·gap[t−1] + (1 − carry)·(base[t−1] + "target" inputs) + "gap" inputs + error[t]      carry = 1 + Π
//   base[t]  = persistence·base[t−1] + impact·"base" inputs + drift[t]                                  persistence = λ
//   level[t] = level[t−1] + slope[t−1];   slope[t] = damping·slope[t−1] + noise
// likelihood.ts integrates the states out, and build-model.ts makes the equations of a market.
import type { Scale } from './scale';

/** Where an input enters. */
export type Route = 'sales' | 'gap' | 'target' | 'base';

/** The columns whose prior standard deviations share a factor that is itself estimated. */
export const SHRUNK = ['season', 'cross', 'bend'] as const;

export interface EquationColumn {
  readonly route: Route;
  readonly values: Float64Array;
  /** Of its coefficient's normal prior, which is centred on zero. */
  readonly sd: number;
  readonly shrunk?: (typeof SHRUNK)[number];
  /** Without the launch it would be zero. */
  readonly ofLaunch?: boolean;
  /** Its name among the parameters, if it is reported by itself. */
  readonly name?: string;
  /** It is there only for the Lucas test. */
  readonly isBreak?: boolean;
  /** Which of the model's `sharedWaves` it is the product's own addition to. */
  readonly wave?: number;
}

/** Every equation starts with two columns for its `onset`: a step in the base, then a rise in sales or a pulse in the gap. */
export const GRADUAL = 0;
export const IMMEDIATE = 1;

/** An instrument's effect on this product. The long-run effect is the sum of the two columns' coefficients. */
export interface InstrumentResponse {
  readonly instrument: number;
  readonly from: number;
  readonly shortRun: EquationColumn;
  readonly later: EquationColumn;
  /** The instrument's mean and standard deviation, by which the columns were standardised. */
  readonly mean: number;
  readonly sd: number;
}

export interface ProductEquation {
  /** Its place among the market's products. */
  readonly product: number;
  readonly scale: Scale;
  /** NaN where there is nothing to fit. */
  readonly values: Float64Array;
  readonly start: number;
  readonly end: number;
  /** Whether it has a launch effect. If so its onset is the launch; if not, its own arrival. */
  readonly measured: boolean;
  readonly onset: number;
  /** Those that are shrunk come last, in the order of `SHRUNK`. */
  readonly columns: readonly EquationColumn[];
  readonly responses: readonly InstrumentResponse[];
  /** The x² of effects that vary around their mean because a series is partly missing (equations 5c and 5d). */
  readonly exposure: Float64Array | undefined;
  /** The scales of the priors. One that is zero switches its part off. */
  readonly prior: Readonly<
    Record<'noise' | 'level' | 'slope' | 'drift' | 'trend' | 'effectDrift' | 'season' | 'cross' | 'bend', number>
  >;
}

export interface MarketModel {
  readonly equations: readonly ProductEquation[];
  readonly length: number;
  readonly year: number;
  /** A "base" input has its full effect this many periods after it starts. */
  readonly horizon: number;
  /** The prior scale of the drift that all products share; zero for none. */
  readonly marketDrift: number;
  /** The slowest waves of the season, which all products share. Otherwise the market's drift would pose as them. */
  readonly sharedWaves: readonly Pick<EquationColumn, 'values' | 'sd'>[];
  /** False in one benchmark each. */
  readonly correlated: boolean;
  readonly gradual: boolean;
}
