// A call or a few of each kernel, at the sizes that fits use. peers/kernels has a C function of each name.
import { CHOICE } from './choice';
import { DEMAND } from './demand';
import { DENSE } from './dense';
import { GOODWILL } from './goodwill';
import { LASSOS } from './lassos';
import { REGRESSION } from './regression';
import { STOCKS } from './stocks';
import { VALUE_GRID } from './value-grid';

export const CASES = [DENSE, LASSOS, CHOICE, DEMAND, STOCKS, GOODWILL, REGRESSION, VALUE_GRID].flat();
