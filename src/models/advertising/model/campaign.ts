// A checked spec and its data, in the user's units. Series run over the data's periods, and then the coming ones.
import type { LagName } from '../../../components/adstock';
import type { CurveName } from '../../../components/saturation';
import type { Range } from '../../../language/value-types';

/** Of the default model. What is left out here is learnt. */
export interface Form {
  readonly lag: LagName;
  /** In periods. */
  readonly longestDelay: number;
  readonly order?: 'saturation-first' | 'adstock-first';
  /** Whether effects grow in proportion to the season and the baseline. */
  readonly proportional?: boolean;
  /** The themes whose effectiveness drifts, and those that have a frequency. */
  readonly drifting: readonly number[];
  readonly withFrequency: readonly number[];
}

export interface Structure {
  /** Absent with Bruce's dynamics, which the rest describes. */
  readonly form?: Form;
  readonly shared: boolean;
  readonly dynamic: boolean;
  readonly wearout: boolean;
  readonly pooling: 'none' | 'per-theme' | 'pairwise';
  readonly interaction: boolean;
  /** By default, logarithmic. */
  readonly curve?: CurveName;
}

export type Noun = 'theme' | 'channel';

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
  /** False for a rival's or a sister brand's advertising, which is in no total and no budget. */
  readonly ours: boolean;
  readonly negative: boolean;
  readonly emotional: boolean;
  readonly roi?: Range;
  readonly halfLife?: Range;
  /** 90% ranges, or single values, for parameters of the curve and the lag shape. */
  readonly given: Readonly<Record<string, Range | undefined>>;
  /** By region and period. */
  readonly frequency?: Float64Array;
  readonly byRegion?: {
    /** By region and period: as if the whole market had that region's exposure per head. */
    readonly exposure: Float64Array;
    readonly spend: Float64Array;
    /** It is bought for all regions at once. Its cost is then shared out by their size. */
    readonly national: boolean;
  };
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
  /** By region and period: how far each region is from those values, beyond how far it usually is. */
  readonly departures?: Float64Array;
  /** With regions: whether it is often zero in them, as the nation's values seldom are. */
  readonly oftenZero?: boolean;
  readonly sign?: 1 | -1;
}

export interface Regions {
  readonly names: readonly string[];
  /** Each one's share of the usual sales, and of the population. */
  readonly sizes: Float64Array;
  readonly heads: Float64Array;
  /** By region and period, as are the campaign's own. */
  readonly sales: Float64Array;
  readonly counted: Float64Array;
  /** 1 for a region that is still in the data at their end. */
  readonly open: Float64Array;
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
  /** Or the exposure that the test held back, which the data therefore lack. */
  readonly withheld?: number;
  /** Where it ran, if that was only some of the regions. Without regions in the model, which those were is unknown. */
  readonly regions?: readonly number[] | 'unknown';
  /** Sales are counted up to this period. */
  readonly until: number;
  readonly lift: number;
  readonly se: number;
}

export interface Scenario {
  readonly name: string;
  /** For each theme, as a fraction. */
  readonly changes: readonly number[];
  /** By default, all. */
  readonly regions?: readonly number[];
}

export interface Plan {
  /** Less what the themes that are left out spend. */
  readonly budget: Range;
  readonly margin?: number;
  /** The least that the plan must bring for each 1 spent. */
  readonly targetReturn?: number;
  readonly cautious: boolean;
  readonly maxChange: number;
  /** Where the spec bounds a region's total. */
  readonly regions: readonly (Range | 'pinned' | undefined)[];
  /** For each theme, whether the spec gives its budget. */
  readonly firm: readonly boolean[];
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
  /** The same, where the data are too short for one by default, but the fit may find that it needs one. */
  readonly possibleSeason: number;
  readonly harmonics?: number;
  readonly weekdays: boolean;
  /** The periods in a year, where single ones may stand out every year. Otherwise 0. */
  readonly peaks: number;
  /** Public holidays, once for each way that a period's date may be meant. */
  readonly holidays: readonly (readonly Control[])[];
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
  readonly salesAreMoney: boolean;
  /** Where exposure stands in for spend, one of its units. */
  readonly spentIn?: string;
  readonly noun: Noun;
  /** The file has regions, and the spec adds them up. */
  readonly addedUp: boolean;
  /** Where units were turned into revenue, at what rate on average. */
  readonly revenuePerUnit?: number;
  readonly regions?: Regions;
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
  /** What the spec fixes of the default model's noise. */
  readonly noise: { readonly heavyTails?: boolean; readonly grows?: boolean };
  /** A 90% range for what the themes bring together. `byReturn` says that it follows from what they cost. */
  readonly share: Range & { readonly byReturn?: boolean };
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

export const regionCount = ({ regions }: Pick<Campaign, 'regions'>): number => regions?.names.length ?? 1;

/** By region and period, for any number of regions. */
export const exposureByRegion = ({ byRegion, exposure }: Theme): Float64Array => byRegion?.exposure ?? exposure;

/** Whether a budget may move it. */
export const isMovable = ({ paid, ours }: Theme): boolean => paid && ours;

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
