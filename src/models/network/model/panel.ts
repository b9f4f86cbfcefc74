// What a network is fitted to.
import { usablePeriods } from './design';

export interface Variable {
  /** Its name in tables: its role, or the column's name for an extra series and where there are several promotions. */
  readonly name: string;
  readonly role: 'sales' | 'price' | 'promotion' | 'extra';
  readonly logged: boolean;
  /** One series for the whole store, such as footfall, and not one for each category. */
  readonly storeWide: boolean;
  /** A round change that the data have seen, in which to speak of its effects: 1 for a flag, 0.1 for a share. */
  readonly rise: number;
}

/** One variable of one category, as positions in the panel's lists. */
export interface SeriesId {
  readonly variable: number;
  readonly category: number;
}

/** Its arrays run along the panel's timeline. NaN marks a missing value. */
export interface StoreSeries extends SeriesId {
  /** In logs, if the variable is. */
  readonly levels: Float64Array;
  /** The same for this variable and category in every store. */
  readonly differenced: boolean;
  /** What the VAR explains: the levels, or their changes. */
  readonly values: Float64Array;
}

export interface Store {
  readonly name: string;
  /** Those that can be modelled, so stores may differ in them. */
  readonly series: readonly StoreSeries[];
  /** What is taken out of every series: a trend, unless the data are used as they are, and the spec's controls. */
  readonly controls: readonly Float64Array[];
}

export interface StorePanel {
  readonly categories: readonly string[];
  readonly variables: readonly Variable[];
  readonly stores: readonly Store[];
  /** The periods' names. A run of periods that no store has takes one empty place, and so does the end. */
  readonly timeline: readonly string[];
  /** Waves along the timeline, which are taken out as the controls are. */
  readonly season: readonly Float64Array[];
  /** What a period is called, such as "week". */
  readonly unit: string;
}

/** Sales are the first variable of every panel. */
export const SALES = 0;
/** The category of a store-wide series. */
export const WHOLE_STORE = -1;

export function placeOf(ids: readonly SeriesId[], variable: number, category: number): number {
  return ids.findIndex((id) => id.variable === variable && id.category === category);
}

export function seriesOf({ series }: Store, variable: number, category: number): StoreSeries | undefined {
  return series.find((one) => one.variable === variable && one.category === category);
}

/** Whether any store has this series. */
export function isModelled({ stores }: StorePanel, variable: number, category: number): boolean {
  return stores.some((store) => seriesOf(store, variable, category));
}

/** The periods in which all these series are known, and known for `lags` periods before. */
export function completePeriods(series: readonly StoreSeries[], lags: number): number[] {
  return usablePeriods(
    series.map(({ values }) => values),
    lags,
  );
}

/** Whether the stores that have this series model its changes. */
export function isDifferenced({ stores }: StorePanel, variable: number, category: number): boolean {
  return stores.some((store) => seriesOf(store, variable, category)?.differenced);
}

/** What a retailer sets: price and promotions. */
export function leversOf({ variables }: StorePanel): number[] {
  return [...variables.keys()].filter((variable) => ['price', 'promotion'].includes(variables[variable].role));
}

/** The variables that have a network, in the order that a reader meets them: sales come last. */
export function readingOrder({ variables }: StorePanel): number[] {
  return [...[...variables.keys()].filter((variable) => variable !== SALES && !variables[variable].storeWide), SALES];
}

/** With fewer periods to explain, BIC keeps a tenth of all possible links in pure noise. */
export const FEWEST_PERIODS = 15;

/** The periods that it takes to learn one wave. */
export const PERIODS_FOR_A_WAVE = 8;
