import { divide, log1p } from '../../autodiff';
import type { Curve } from '../media';

/** ln(1 + exposure / unit), as in Bruce (2008). It is nearly straight below the unit. */
export const logarithmic: Curve = {
  parameters: { unit: { prior: { mean: 0, sd: 1.6 }, bounds: [0], unit: 'exposure' } },
  apply: (exposure, parameter) => log1p(divide(exposure, parameter('unit'))),
};
