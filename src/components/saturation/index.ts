import { concave } from './concave';
import { hill } from './hill';
import { linear } from './linear';
import { logarithmic } from './logarithmic';

/** By the names that results save. */
export const CURVES = { hill, concave, logarithmic, linear };

export type CurveName = keyof typeof CURVES;
