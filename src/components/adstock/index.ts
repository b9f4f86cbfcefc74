import { delayed } from './delayed';
import { geometric } from './geometric';

/** By the names that results save. */
export const LAGS = { delayed, geometric };

export type LagName = keyof typeof LAGS;
