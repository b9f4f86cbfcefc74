// A choice model by maximum likelihood, from the checked data to estimates and standard errors.
import { buildModel } from '../../../src/models/choice/spec/build-model';
import { maximise } from '../../../src/models/choice/estimate/maximum-likelihood';
import { populationNames } from '../../../src/models/choice/model/population';
import type { PreparedChoice } from '../../../src/models/choice/spec/prepare';
import { contextHere } from '../../support/context';
import { job, readied, repeated } from './job';

void job(async (spec) => {
  const { ingredients, form } = (await readied(spec)).prepared as PreparedChoice;
  return repeated(41, async () => {
    const model = buildModel(ingredients, form);
    const { logLikelihood, described } = await maximise(contextHere(), model, false, { subject: '', until: 1 });
    return {
      logLikelihood,
      estimates: Object.fromEntries(populationNames(model).map(({ name }, k) => [name, described[0][k]])),
    };
  });
});
