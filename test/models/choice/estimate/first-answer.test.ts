import assert from 'node:assert/strict';
import { fitModel, runTask } from '../../../../src/fitting/fit-model';
import { assertClose } from '../../../support/close';
import { check } from '../../../support/specs';
import { aisle, AISLES } from '../aisles';
import { continuous, csv, everyone, longRows, survey, trueImportances } from '../survey/simulated';

/** What a run has shown by the time that it starts its chains. */
async function shownFirst(text: string, files: Record<string, string>) {
  const { ready } = await check(text, files);
  const seen: any[] = [];
  const run = fitModel(
    ready!,
    [],
    async ({ task, shared, inputs }, key) => {
      assert.notEqual(task.name, 'choice.chain', 'The chains start');
      return inputs.map((input, k) => runTask(task, shared, input, key, k));
    },
    { preview: (make) => seen.push(typeof make === 'function' ? make() : make), stopping: () => false },
  );
  await assert.rejects(run, /The chains start/);
  return seen;
}

describe('choice: before the chains of a large file', function () {
  this.timeout(60_000);

  it('shows where a panel’s gain comes from, with no interval', async () => {
    const { spec, files, sources } = aisle(1, { ...AISLES['no nests'], outside: true });
    const nested = `${spec}nest "all" { alternatives = ["A", "B", "C", "D", "E"] }\nestimate { focus = "A" }`;
    const [{ headline, findings }] = await shownFirst(nested, files);
    assert.match(findings[0], /^A first, rough answer/);
    assert.equal(headline[0].label, 'New to the category: price');
    assertClose(headline[0].estimate, sources.outside, 0.08);
    assert.ok(headline.every(({ lower }) => lower === undefined));
  });

  it('shows what matters most in a survey', async () => {
    const population = continuous(0.1);
    const text = `model choice
      data "d.csv" { household = id; occasion = task; alternative = concept; chosen = chosen }
      utility { terms = [brand, fit, battery, cancelling, colour, price]; intercepts = false; outside = "4" }`;
    const [{ headline }] = await shownFirst(text, { 'd.csv': csv(longRows(survey({ population }))) });
    assert.equal(headline[0].label, 'Importance of price');
    assertClose(headline[0].estimate, trueImportances(everyone(population))[5], 0.06);
  });
});
