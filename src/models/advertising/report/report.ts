import { merged } from '../../../report/parts';
import type { Report } from '../../../report/report';
import { budgetsOf } from './budget';
import { checksOf } from './checks';
import { contributionsOf } from './contributions';
import { decompositionOf } from './decomposition';
import { dynamicsOf } from './dynamics';
import { headlineOf } from './headline';
import { parametersOf } from './parameters';
import { regionalPlanOf, regionsOf } from './regions';
import type { Results } from './results';
import { shapesOf } from './shapes';
import { testsOf } from './tests';

export function reportOf(results: Results): Report {
  const { main, parts: decomposition } = decompositionOf(results);
  const { sampler, detail } = parametersOf(results);
  const [headline, advice = {}] = headlineOf(results);
  return merged([
    ...sampler,
    ...checksOf(results),
    headline,
    ...contributionsOf(results),
    ...regionsOf(results),
    ...decomposition,
    ...budgetsOf(results),
    regionalPlanOf(results),
    advice,
    ...shapesOf(results),
    ...dynamicsOf(results),
    ...testsOf(results),
    ...detail,
    { main },
  ]);
}
