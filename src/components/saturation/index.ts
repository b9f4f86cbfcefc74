import { logarithmic } from './logarithmic';

/** By the names that results save. */
export const CURVES = { logarithmic };

export type CurveName = keyof typeof CURVES;
