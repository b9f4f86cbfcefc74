import assert from 'node:assert/strict';
import { readSaved } from '../../../src/models/advertising/decide/saved';
import { answerScenario } from '../../../src/models/advertising/decide/scenario';
import { counterfactualTask } from '../../../src/models/advertising/estimate/counterfactuals';
import { bruceLikelihood } from '../../../src/models/advertising/model/bruce/likelihood';
import { modelOf } from '../../../src/models/advertising/model/model';
import { Random } from '../../../src/numerics/random';
import { assertClose, rounding } from '../../support/close';
import { caseOf, CHANGES, pointOf } from './released';
import table from './released.json';
import { inBrucesForm, prepared } from './support';

/** JSON has no typed arrays. */
function version1({ stage, draws, ...rest }) {
  const entries = Object.entries(stage).map(([key, one]) => [
    key,
    Array.isArray(one) && key !== 'before' ? Float64Array.from(one) : one,
  ]);
  return { version: 1, value: { ...rest, stage: Object.fromEntries(entries), draws: Float64Array.from(draws) } };
}

describe('advertising, against version 0.1.0', () => {
  for (const then of table) {
    const name = then.dynamics || 'default';
    it(`has the same log density, gradient and counterfactuals: ${name}`, async () => {
      const { campaign } = await prepared(...caseOf(then.dynamics));
      // That version gave a tested theme no terms for the demand that its spend follows.
      const model = {
        ...modelOf({ ...campaign, experiments: [] }, { structure: inBrucesForm(campaign.structure) }),
        campaign,
      };
      const { logDensity, parameters } = bruceLikelihood(model);
      const [point, gradient] = [pointOf(parameters.size), new Float64Array(parameters.size)];
      assertClose(logDensity(point, gradient), then.logDensity, rounding(1e-9));
      assertClose(gradient, then.gradient, rounding(1e-9), 'gradient');

      const [counterfactual] = counterfactualTask.run(
        model,
        [{ point: point.map((x) => x / 2), seed: 1 }],
        new Random(1),
      ).counterfactuals;
      assertClose(counterfactual.parts[0], then.parts, rounding(1e-9), 'part');
      assertClose(counterfactual.immediate, then.immediate, rounding(1e-9), 'immediate');
      assertClose(counterfactual.curves[2], then.curve, rounding(1e-9), 'curve');
      assertClose(counterfactual.lifts, then.lifts, rounding(1e-9), 'lift');
      // It took a difference over a step of 0.01%, where this is the derivative.
      assertClose(counterfactual.marginals[0], then.marginals, rounding(1e-4), 'marginal');
    });

    it(`answers the same what-if from a state that it saved: ${name}`, () => {
      const { estimate } = answerScenario(readSaved(version1(then.state)), { name, changes: CHANGES });
      assertClose(estimate, then.gain, rounding(1e-9));
    });
  }

  it('refuses such a state if it is damaged', () => {
    const { state } = table[0];
    for (const draws of [[], state.draws.slice(1), state.draws.with(0, 0)])
      assert.throws(() => readSaved(version1({ ...state, draws })), /cannot be read/);
  });
});
