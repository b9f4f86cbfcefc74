// Demand by GMM, from the checked data to estimates and standard errors.
import { estimate } from '../../../src/models/demand/estimate/estimate';
import type { PreparedDemand } from '../../../src/models/demand/spec/prepare';
import { contextHere } from '../../support/context';
import { job, readied, repeated } from './job';

void job(async (spec) => {
  const checked = (await readied(spec)).prepared as PreparedDemand;
  // The baseline takes rows as independent.
  const prepared = { ...checked, design: { ...checked.design, groupings: [] } };
  return repeated(41, async () => {
    const { objective, parameters } = await estimate(prepared, contextHere());
    return { objective, estimates: parameters.map((one) => one.estimate), errors: parameters.map(({ sd }) => sd) };
  });
});
