import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sum } from '../../../src/numerics/statistics';
import { root } from '../../support/cli';
import { assertClose } from '../../support/close';
import { check, fit } from '../../support/specs';
import { regionalExample } from './markets';
import { assertRecovers, fitOnly, QUICK } from './support';

describe('the guide to a media review', () => {
  it('goes from the regional example through a test to next year’s budget', async () => {
    const guide = readFileSync(join(root, 'docs/guides/media-review.md'), 'utf8');
    const [review, design, test, budget] = [...guide.matchAll(/```hcl\n([^]*?)```/g)].map(([, text]) => text);
    const { text, returns } = regionalExample();
    const files = { 'regions.csv': text };
    assert.deepEqual((await check(review, files)).codes, []);

    const [chosen] = (await fit(design, files)).table('designs');
    const measured = await fit(design + test, files);
    const [{ regions, verdict }] = measured.table('tests');
    assert.deepEqual([regions, verdict], [chosen.regions, 'drop']);

    const result = await fitOnly(review + budget + QUICK, { ...files, 'search-test.mfit': measured.archive });
    result
      .table('contributions')
      .forEach(({ roi, roiLower, roiUpper }, i) =>
        assertRecovers({ estimate: roi, lower: roiLower, upper: roiUpper }, returns[i]),
      );
    const plan = result.table('plan');
    assertClose(sum(plan.map(({ best }) => best)) / sum(plan.map(({ current }) => current)), 1, 1e-6);
    assert.equal(result.table('forecast').length, 52);
    assert.ok(Number(result.summary.planGain) > 0);
  });
});
