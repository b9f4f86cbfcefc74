// A checked spec and its data, in the user's units. Series run over the data's periods, and then the coming ones.
import type { LagName } from '../../../components/adstock';
import type { CurveName } from '../../../components/saturation';
import type { Range } from '../../../language/value-types';

export interface Structure {
  readonly shared: boolean;
  readonly dynamic: boolean;
  readonly wearout: boolean;
  readonly pooling: 'none' | 'per-theme' | 'pairwise';
  readonly interaction: boolean;
  /** By default, logarithmic and geometric. Only an additive model can have another lag. */
  readonly curve?: CurveName;
  readonly lag?: LagName;
}

export interface Named {
  /** For tables. */
  readonly name: string;
  /** For sentences. */
  readonly label: string;
}

export interface Theme extends Named {
  /** In the coming periods, that of the current plan. */
  readonly spend: Float64Array;
  readonly exposure: Float64Array;
  /** Its mean exposure while on air, and its total spend, in the data. */
  readonly typical: number;
  readonly spent: number;
  /** False for exposure with no known cost. Its spend is 0, it has no return, and no budget moves it. */
  readonly paid: boolean;
  readonly negative: boolean;
  readonly emotional: boolean;
  readonly roi?: Range;
  readonly halfLife?: Range;
}

/** A theme that the data say nothing of. */
export interface LeftOut extends Named {
  /** No budget changes it. */
  readonly spend: Float64Array;
  readonly spent: number;
  readonly reason: 'never airs' | 'never varies';
}

export interface Control extends Named {
  readonly values: Float64Array;
}

/** From `from` up to but not including `to`. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
}

export interface Window extends Stretch {
  readonly name: string;
}

export interface Experiment extends Window {
  readonly theme: number;
  /** The share of the theme's advertising that was tested. */
  readonly tested: number;
  /** Sales are counted up to this period. */
  readonly until: number;
  readonly lift: number;
  readonly se: number;
}

export interface Scenario {
  readonly name: string;
  /** For each theme, as a fraction. */
  readonly changes: readonly number[];
}

export interface Plan {
  /** Less what the themes that are left out spend. */
  readonly budget: Range;
  readonly margin?: number;
  /** For each theme: its total, and its spend in one period. */
  readonly totals: readonly Range[];
  readonly perPeriod: readonly Range[];
  readonly pinned: readonly boolean[];
}

export interface Baseline {
  readonly intercept: boolean;
  readonly trend: boolean;
  /** The periods in a yearly pattern, or 0 for none. */
  readonly season: number;
  readonly harmonics?: number;
  readonly weekdays: boolean;
}

export interface Campaign {
  readonly periods: number;
  readonly horizon: number;
  readonly labels: readonly string[];
  /** "week" */
  readonly unit: string;
  readonly perYear?: number;
  /** How far back the same period last year is. */
  readonly year?: number;
  /** Where the current plan comes from, to complete "the current plan is …". */
  readonly basis: string;
  readonly salesLabel: string;
  /** NaN where it, or a control, is unknown. */
  readonly sales: Float64Array;
  /** 1 for a period that has a row. The others get typical advertising, and count in no total. */
  readonly counted: Float64Array;
  /** Mean sales, which the model counts as 1. */
  readonly scale: number;
  readonly themes: readonly Theme[];
  readonly leftOut: readonly LeftOut[];
  /** The names of both, in the spec's order. */
  readonly order: readonly string[];
  readonly controls: readonly Control[];
  /** The price is then the first control. */
  readonly instruments: readonly Float64Array[];
  readonly rivals?: Float64Array;
  readonly baseline: Baseline;
  readonly structure: Structure;
  /** The exposure that counts as 1, where the spec fixes it. */
  readonly fixedUnit?: number;
  readonly share: Range;
  readonly experiments: readonly Experiment[];
  /** The first is all the data. Then come any last year and the one before, and then those of the spec. */
  readonly windows: readonly Window[];
  /** Whether the second and third windows are like periods to compare. */
  readonly comparable: boolean;
  readonly scenarios: readonly Scenario[];
  readonly plan?: Plan;
}

/** The sum of a series over a stretch of the data, less the periods that have no row. */
export function totalOver(values: ArrayLike<number>, counted: Float64Array, { from, to }: Stretch): number {
  let total = 0;
  for (let t = from; t < to; t++) total += values[t] * counted[t];
  return total;
}

/** How much of the advertising each theme is: its spend or, for one with no cost, that of the average paid theme. */
export function sizesOf({ themes }: Pick<Campaign, 'themes'>): number[] {
  const paid = themes.filter((theme) => theme.paid);
  const average = paid.length > 0 ? paid.reduce((total, { spent }) => total + spent, 0) / paid.length : 1;
  return themes.map((theme) => (theme.paid ? theme.spent : average));
}

/** Series with a higher correlation are too alike for their effects to be told apart. */
export const ALIKE = 0.98;

export const hasQuality = ({ wearout, pooling }: Structure): boolean => wearout || pooling !== 'none';

/** Whether each theme's effect is its own, whatever the others do. */
export const isSeparable = ({ dynamic, pooling, interaction }: Structure): boolean =>
  !dynamic && pooling === 'none' && !interaction;

/** Whether only the baseline is uncertain once the parameters are known, which makes for a scalar filter. */
export const isAdditive = (structure: Structure): boolean => isSeparable(structure) && !structure.wearout;

/**
 * Rounds a ratio of the user's numbers to about eight digits. A change of units moves only its last bits, but the
 * sampler would blow those up into another Monte Carlo error. After rounding, it takes the very same steps.
 */
export const unitFree = (ratio: number): number => (Math.abs(ratio) < 1e-13 ? 0 : Math.fround(ratio));
