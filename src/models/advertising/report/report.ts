import { merged } from '../../../report/parts';
import type { Report } from '../../../report/report';
import { budgetsOf } from './budget';
import { checksOf } from './checks';
import { contributionsOf } from './contributions';
import { decompositionOf } from './decomposition';
import { dynamicsOf } from './dynamics';
import { parametersOf } from './parameters';
import type { Results } from './results';
import { testsOf } from './tests';

export function reportOf(results: Results): Report {
  const { main, parts: decomposition } = decompositionOf(results);
  const { sampler, detail } = parametersOf(results);
  return merged([
    ...sampler,
    ...checksOf(results),
    ...contributionsOf(results),
    ...decomposition,
    ...budgetsOf(results),
    ...dynamicsOf(results),
    ...testsOf(results),
    ...detail,
    { main },
  ]);
}
