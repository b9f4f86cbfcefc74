// The cannibalization model's filter and simulation smoother, for each series in turn.
import { dynamicsOf } from '../../../src/models/cannibalization/model/dynamics';
import { EquationFilter } from '../../../src/models/cannibalization/model/likelihood';
import type { MarketProblem } from '../../../src/models/cannibalization/model/market';
import { modelOf } from '../../../src/models/cannibalization/model/build-model';
import { startingState } from '../../../src/models/cannibalization/estimate/gibbs/state';
import { Random } from '../../../src/numerics/random';
import { job, readied, repeated } from './job';

const BATCH = 50;

void job(async (spec) => {
  const model = modelOf(((await readied(spec)).prepared as MarketProblem).market);
  const random = new Random(1);
  const state = startingState(model, random);
  const filters = model.equations.map((equation) => new EquationFilter(equation));
  const { seconds } = await repeated(21, () => {
    for (let i = 0; i < BATCH; i++) {
      model.equations.forEach((equation, j) => {
        const dynamics = dynamicsOf(state.equations[j].quantiles, equation, model);
        filters[j].run(dynamics, equation.prior.noise ** 2);
        filters[j].draw(dynamics, equation.prior.noise ** 2, random);
      });
    }
  });
  return { seconds: seconds / BATCH };
});
