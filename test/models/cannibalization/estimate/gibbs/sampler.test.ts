import assert from 'node:assert/strict';
import { diagnose } from '../../../../../src/inference/mcmc/diagnostics';
import { errorCovariance } from '../../../../../src/models/cannibalization/estimate/gibbs/market-step';
import { GibbsSampler } from '../../../../../src/models/cannibalization/estimate/gibbs/sampler';
import { startingState } from '../../../../../src/models/cannibalization/estimate/gibbs/state';
import { modelOf } from '../../../../../src/models/cannibalization/model/build-model';
import { Random } from '../../../../../src/numerics/random';
import { mean } from '../../../../../src/numerics/statistics';
import { assertClose } from '../../../../support/close';
import { preparedOf, sampleOnly } from '../../coverage';
import { paperMarket, specOf } from '../../markets';

describe('the cannibalization sampler', function () {
  this.timeout(300_000);

  it('has the same posterior with the market step and without, where nothing is shared but errors', async () => {
    const { csv } = paperMarket(new Random(5), true, { count: 3, weeks: 60, launch: 35 });
    const sampler = new GibbsSampler(
      modelOf((await preparedOf(specOf('[]', 'baseline { form = "plain" }'), csv)).market),
    );
    const [whole, without] = [true, false].map((marketStep) => {
      const random = new Random(6);
      const state = startingState(sampler.model, random);
      const rows = Array.from({ length: 3100 }, () => {
        if (marketStep) sampler.sweep(state, random);
        else sampler.updateEquations(state, random);
        const [, first, second] = state.equations;
        const effect = first.coefficients[0] + second.coefficients[0];
        return [effect, effect ** 2, errorCovariance(state)[5], first.quantiles.drift, mean(first.errors) ** 2];
      }).slice(100);
      return rows[0].map((_, k) =>
        diagnose(
          Float64Array.from(rows, (row) => row[k]),
          1,
        ),
      );
    });
    whole.forEach((one, k) =>
      assertClose(one.estimate, without[k].estimate, 4 * Math.hypot(one.mcse, without[k].mcse), `${k}`),
    );
  });

  it('draws from the prior when no sales are known, which a wrong Jacobian or conditional would spoil', async () => {
    const { csv } = paperMarket(new Random(5), true, { count: 3, weeks: 24, launch: 14 });
    const model = modelOf((await preparedOf(specOf('[price]', 'baseline { season = true }'), csv)).market);
    for (const { values } of model.equations) values.fill(NaN);
    const [sampler, random] = [new GibbsSampler(model), new Random(8)];
    const state = startingState(model, random);
    const { prior, columns } = model.equations[1];
    // V is inverse Wishart with 10 degrees for 3 rows, so a diagonal entry has 10/6 of the prior's scale for its mean.
    const rows = Array.from({ length: 5000 }, () => {
      sampler.sweep(state, random);
      const { quantiles, shrinkage, coefficients, errors } = state.equations[1];
      const covariance = errorCovariance(state);
      const uniform = [
        quantiles.carry,
        quantiles.persistence,
        quantiles.drift,
        quantiles.trend,
        state.market.size,
        state.market.season,
      ];
      return [
        ...uniform.flatMap((rank) => [2 * rank, 12 * (rank - 0.5) ** 2]),
        (shrinkage.season / 1.2) ** 2,
        (coefficients[0] / columns[0].sd) ** 2,
        (0.6 * covariance[4]) / prior.noise ** 2,
        (9 * covariance[5] ** 2) / (covariance[4] * covariance[8]),
        errors[20] ** 2 / covariance[4],
      ];
    }).slice(100);
    rows[0].forEach((_, k) => {
      const { estimate, mcse } = diagnose(
        Float64Array.from(rows, (row) => row[k]),
        1,
      );
      assert.ok(mcse < 0.06, `${k} is vague`);
      assertClose(estimate, 1, 4 * mcse, `${k}`);
    });
  });

  it('soon forgets a start at which the effects vary far too much', async () => {
    const { csv } = paperMarket(new Random(5), true, { count: 3, weeks: 160, launch: 110 });
    const sampler = new GibbsSampler(modelOf((await preparedOf(specOf(), csv)).market));
    const random = new Random(6);
    const state = startingState(sampler.model, random);
    state.equations[1].quantiles.varying = 0.999;
    for (let i = 0; i < 10; i++) sampler.sweep(state, random);
    assert.ok(sampler.steps[1].dynamics(state).varying < sampler.model.equations[1].prior.noise ** 2);
  });

  it("recovers the paper's parameters in its plain form", async () => {
    const { csv, products } = paperMarket(new Random(7), true, { count: 4, weeks: 260, launch: 120 });
    const more = 'baseline { form = "plain"; season = false }\nestimate { chains = 1; draws = 400 }';
    const fit = await sampleOnly(specOf('[price, advertising]', more), csv);
    const errors = products.flatMap(({ name, carry, noise, persistence, shortRun, longRun }, j) =>
      Object.entries({
        [`adjustment[${name}]`]: carry - 1,
        [`errorSd[${name}]`]: noise,
        [`shortRun[price, ${name}]`]: shortRun[0] / 0.5,
        [`longRun[advertising, ${name}]`]: longRun[1] / 20,
        ...(j === 0 ? { 'persistence[New]': persistence } : {}),
      }).map(([parameter, real]) => {
        const { estimate, sd } = diagnose(fit.draws(parameter), 1);
        assertClose(estimate, real, 4 * sd, parameter);
        assert.ok(sd < 0.35 * Math.abs(real), `${parameter} is vague`);
        return (estimate - real) / sd;
      }),
    );
    assertClose(Math.sqrt(mean(errors.map((error) => error ** 2))), 1, 0.6);
  });
});
