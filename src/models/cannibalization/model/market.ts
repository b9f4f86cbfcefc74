// The market around a launch, in the user's units: what `prepare` finds and the fit starts from.
import { knownValues } from '../../../common/arrays';
import { counted } from '../../../common/words';
import { mean } from '../../../numerics/statistics';

/** The sources among existing products, in the order of the tables. */
export const EXISTING_SOURCES = [
  'own-brand-same-category',
  'rivals-same-category',
  'own-brand-other-category',
  'rivals-other-category',
] as const;

export type ProductRole = (typeof EXISTING_SOURCES)[number] | 'launch';

export const isOwn = (role: ProductRole): boolean => role.startsWith('own');
export const isRival = (role: ProductRole): boolean => role.startsWith('rivals');

/** When a product was on sale. */
export interface Presence {
  /** NaN where unknown, or where it was not on sale. */
  readonly sales: Float64Array;
  readonly onSale: Uint8Array;
  /** Its first period on sale, and the one after its last. */
  readonly start: number;
  readonly end: number;
  /** Whether the data show it arriving, or going, as against only being blank before or after. */
  readonly entered: boolean;
  readonly left: boolean;
}

export interface MarketProduct extends Presence {
  readonly name: string;
  readonly brand: string;
  readonly category: string;
  readonly role: ProductRole;
  /** It was withdrawn for the launch, which is charged with all that it would have sold. */
  readonly replaced: boolean;
  /** Whether the spec says if it was. */
  readonly explained: boolean;
  /** By term, then by period. NaN where unknown. */
  readonly instruments: readonly Float64Array[];
  readonly controls: readonly Float64Array[];
  readonly margin: number;
}

export interface MarketEvent {
  readonly name: string;
  readonly lasting: boolean;
  /** 1 while it acts. */
  readonly active: Float64Array;
  /** The products that it struck directly. A lasting event may also move the others. */
  readonly products: readonly string[];
  /** For an entry or an exit: the sales that arrived or went, which bound what the others can lose or gain. */
  readonly size?: number;
}

export interface LaunchMarket {
  readonly periods: readonly string[];
  readonly unit: string;
  /** Periods in a year. */
  readonly year: number;
  /** The launch's period, and how many periods from it on are reported, but for the first few that are `skipped`. */
  readonly launch: number;
  readonly window: number;
  readonly skipped: number;
  readonly products: readonly MarketProduct[];
  /** An instrument that is `logged` has elasticities for its coefficients. */
  readonly instruments: readonly { readonly name: string; readonly logged: boolean }[];
  readonly controls: readonly string[];
  readonly events: readonly MarketEvent[];
  readonly baseline: { readonly season: boolean; readonly trend: boolean; readonly proportional: boolean };
  readonly prior: Readonly<Record<'effect' | 'drift' | 'trend' | 'crossEffects', number>>;
}

export interface MarketProblem {
  readonly market: LaunchMarket;
  readonly count: 'all' | 'clear';
  readonly leavingAnyway: number | undefined;
  readonly hasMargins: boolean;
  readonly estimate: {
    readonly chains: number;
    readonly draws: number | undefined;
    readonly placebos: number;
    readonly benchmarks: boolean;
  };
}

/** The window's first period, and the one after its last. */
export const windowOf = ({
  launch,
  window,
  skipped,
}: Pick<LaunchMarket, 'launch' | 'window' | 'skipped'>): [from: number, to: number] => [
  launch + skipped,
  launch + window,
];

/** The periods in the default window: a year, or as many as there are `after` the launch. */
export const usualWindow = (year: number, after: number): number => Math.min(after, Math.max(1, Math.round(year)));

/** "its first 52 weeks", or "its weeks 30 to 90" */
export function windowName({ unit, window, skipped = 0 }: { unit: string; window: number; skipped?: number }): string {
  if (skipped === 0) return `its first ${window === 1 ? unit : counted(window, unit)}`;
  return window === skipped + 1 ? `its ${unit} ${window}` : `its ${unit}s ${skipped + 1} to ${window}`;
}

export const known = (values: Float64Array, from = 0, to = values.length): Float64Array =>
  knownValues(values.subarray(Math.max(0, from), Math.max(0, to)));

/** NaN where none is known. */
export const meanKnown = (values: Float64Array, from?: number, to?: number): number => mean(known(values, from, to));

/** Periods of data that a launch needs before it, and that a product needs to have its loss measured. */
export const FEWEST_BEFORE_LAUNCH = 8;
const FEWEST_BEFORE = 4;

/** Whether a product has enough sales on both sides of a launch for a change in them to mean anything. */
export function isMeasured({ role, sales, replaced }: MarketProduct, launch: number, end = sales.length): boolean {
  if (role === 'launch' || known(sales, 0, launch).length < FEWEST_BEFORE) return false;
  return known(sales, launch, end).length > 0 || (replaced && end === sales.length);
}

/** The periods in which priors are stated: a year from the launch, or what there is of it. */
export const horizonOf = ({ year, periods, launch }: LaunchMarket): number =>
  Math.min(Math.max(4, Math.round(year)), periods.length - launch);

/** The closing stretch of the data, over which the settled sources are averaged. */
export function lateStart({ year, periods, launch }: LaunchMarket): number {
  const after = periods.length - launch;
  return periods.length - Math.max(1, Math.round(after >= 2 * year ? year : after / 4));
}

/** A period in a sentence: "2024-03-04", or "week 71". */
export const periodName = ({ periods, unit }: LaunchMarket, period: number): string =>
  Number.isNaN(Number(periods[period])) ? periods[period] : `${unit} ${periods[period]}`;
