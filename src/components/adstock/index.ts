import { geometric } from './geometric';

/** By the names that results save. */
export const LAGS = { geometric };

export type LagName = keyof typeof LAGS;
