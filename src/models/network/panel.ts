// What a network is fitted to.

export interface Variable {
  /** Its name in tables: its role, or the column's name where there are several promotions. */
  readonly name: string;
  readonly role: 'sales' | 'price' | 'promotion';
  readonly logged: boolean;
  readonly differenced: boolean;
}

/** One variable of one category, as positions in the panel's lists. */
export interface SeriesId {
  readonly variable: number;
  readonly category: number;
}

export interface StoreSeries extends SeriesId {
  /** Transformed, on a timeline that all stores share. NaN marks a missing value. */
  readonly values: Float64Array;
}

export interface Store {
  readonly name: string;
  /** Those that can be modelled, so stores may differ in them. */
  readonly series: readonly StoreSeries[];
}

export interface Panel {
  readonly categories: readonly string[];
  readonly variables: readonly Variable[];
  readonly stores: readonly Store[];
  /** What a period is called, such as "week". */
  readonly unit: string;
}

/** Sales are the first variable of every panel. */
export const SALES = 0;
