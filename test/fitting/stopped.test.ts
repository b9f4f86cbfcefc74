import assert from 'node:assert/strict';
import { KINDS } from '../../src/models';
import { fitModel, runTask } from '../../src/fitting/fit-model';
import { encodeResult, wasStopped } from '../../src/report/archive';
import { check } from '../support/specs';

describe('a run that is stopped', () => {
  async function fitted(kind: string, settings: string, stopping: boolean) {
    const { spec, files } = KINDS.find(({ name }) => name === kind)!.simulate(1);
    const { ready, problems } = await check(
      `${spec.replace(/^estimate \{[^}]*\}/m, '')}\nestimate { ${settings} }`,
      files,
    );
    assert.ok(ready, JSON.stringify(problems));
    const runner = async ({ task, shared, inputs }, key) =>
      inputs.map((input, k) => runTask(task, shared, input, key, k));
    const fit = await fitModel(ready, [], runner, { preview() {}, stopping: () => stopping });
    const about = { formatVersion: 1, productVersion: '0', model: kind, title: '', seed: 1, spec, data: [] };
    assert.equal(wasStopped(encodeResult({ about, ...fit })), stopping);
    return fit.report.warnings.flatMap(({ code, message }) => (code === 'stopped-early' ? [message] : [])).join('|');
  }

  for (const [kind, settings, skipped] of [
    ['advertising', 'chains = 1; draws = 50', 'the holdout test and the test of another baseline'],
    ['choice', 'method = "ml"; holdout = 0.2; compare = true', 'the holdout test and the comparison of models'],
  ]) {
    it(`names the checks that it skipped: ${kind}`, async () => {
      assert.match(
        await fitted(kind, settings, true),
        new RegExp(`^The run was stopped early[^|]* It skipped ${skipped}\\.[^|]*$`),
      );
      assert.equal(await fitted(kind, settings, false), '');
    });
  }

  it('names them also where its chains were cut short', async () => {
    const said = await fitted('choice', 'chains = 1; draws = 5000; marginalLikelihood = true', true);
    assert.match(said, /stopped early, after \d+ iterations.* It skipped the marginal likelihood\./);
  });
});
