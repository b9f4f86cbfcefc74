// A curve or a lag shape is one definition, and nothing else in the model knows of it.
import assert from 'node:assert/strict';
import { add, divide, multiply, recurrence, subtract, type Tensor } from '../../../../src/autodiff';
import { LAGS } from '../../../../src/components/adstock';
import type { Curve, Lag } from '../../../../src/components/media';
import { CURVES } from '../../../../src/components/saturation';
import { advertising } from '../../../../src/models/advertising';
import { Random } from '../../../../src/numerics/random';
import { sum } from '../../../../src/numerics/statistics';
import { assertClose } from '../../../support/close';
import { fit } from '../../../support/specs';
import { csv, specOf } from '../support';

const hyperbolic: Curve = {
  parameters: { half: { prior: { mean: 0, sd: 1 }, bounds: [0], unit: 'exposure' } },
  apply: (exposure, parameter) => divide(exposure, add(exposure, parameter('half'))),
};

/** A part of the effect comes at once, and the rest through a second stock. */
const late: Lag = {
  parameters: { echo: { prior: { mean: 0, sd: 1.5 }, bounds: [0, 0.9] } },
  apply(input, before, parameter) {
    const through = (kept: Tensor, x: Tensor) => recurrence(kept, multiply(x, subtract(1, kept)), before);
    return through(parameter('carryover'), through(parameter('echo'), input));
  },
};

describe('a new curve and lag shape', () => {
  before(() => [Object.assign(CURVES, { hyperbolic }), Object.assign(LAGS, { late })]);
  after(() => [delete CURVES['hyperbolic'], delete LAGS['late']]);

  it('are estimated, reported, planned with and saved', async () => {
    const random = new Random(1);
    const spends = Array.from({ length: 150 }, (_, t) =>
      t > 12 && random.uniform() < 0.4 ? Math.round(100 * Math.exp(random.normal())) : 0,
    );
    function effectsOf(amounts: number[]) {
      let [echo, stock] = [0, 0];
      return amounts.map((spend) => (stock = 0.6 * stock + (echo = 0.6 * echo + (80 * spend) / (spend + 60))));
    }
    const rows = effectsOf(spends).map((effect, t) => ({
      t: t + 1,
      y: 1000 + effect + 8 * random.normal(),
      tv: spends[t],
    }));
    // In the place of two keys in the schema.
    const kind = {
      ...advertising,
      async prepare(settings, context) {
        const { campaign, ...rest }: any = await advertising.prepare(settings, context);
        const form = { ...campaign.structure.form, lag: 'late', order: 'saturation-first' };
        return { ...rest, campaign: { ...campaign, structure: { ...campaign.structure, curve: 'hyperbolic', form } } };
      },
    };
    const rest =
      'plan { periods = 6; maxChange = 1 }\nestimate { chains = 2; draws = 150; holdout = 0; sensitivity = false }';
    const result = await fit(specOf('themes = tv', rest), { 'd.csv': csv(rows) }, [kind]);

    const parameters = result.table('parameters');
    const half = parameters.find(({ name }) => name === 'half[tv]');
    assertClose(half.estimate, 60, 3 * half.sd);
    assert.ok(half.sd < 15);
    assert.ok(parameters.some(({ name }) => name === 'echo[tv]'));
    const contribution = sum(effectsOf(spends));
    assertClose(result.table('contributions')[0].estimate, contribution, 0.1 * contribution);

    const { schedule } = result.state.value as any;
    const coming = [...schedule.spend, ...Array(schedule.tail).fill(0)];
    const gain = sum(effectsOf(coming.map((spend) => 2 * spend))) - sum(effectsOf(coming));
    const [table] = advertising.whatIf!.answer(result.state, { spendChange1: 1 }).tables;
    assertClose(table.columns.find(({ name }) => name === 'estimate')!.values[0] as number, gain, 0.15 * gain);
  });
});
