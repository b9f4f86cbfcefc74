import type { Curve } from '../media';

/** Every unit brings the same. */
export const linear: Curve = { parameters: {}, apply: (exposure) => exposure };
