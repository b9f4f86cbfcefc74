// Files on which the media model was once sure and wrong, and real data.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { assertBetween, assertClose } from '../../support/close';
import { describeWithShared, sharedPath } from '../../support/shared';
import { fit } from '../../support/specs';
import { assertRecovers, fitOnly, QUICK } from './support';

const SHORT = 'estimate { chains = 1; draws = 200; holdout = 0; sensitivity = false }';
const textOf = (path: string) => readFileSync(sharedPath(path), 'utf8');
const fitCase = (path: string) => fitOnly(`${textOf(path)}\n${SHORT}`, sharedPath(path));
const returnOf = ({ roi, roiLower, roiUpper }) => ({ estimate: roi, lower: roiLower, upper: roiUpper });

describeWithShared('the media model on shared data', () => {
  it('finds the returns under late peaks', async () => {
    const rows = (await fitCase('cases/late-peak/model.mspec')).table('contributions');
    [2, 3, 2.5, 1].forEach((truth, i) => assertRecovers(returnOf(rows[i]), truth));
    assertClose(rows[0].roi, 2, 0.2);
  });

  it('holds a price to its sign', async () => {
    const path = 'cases/control-sign/model.mspec';
    const price = (await fitOnly(textOf(path), sharedPath(path)))
      .table('parameters')
      .find(({ name }) => name === 'price');
    assert.ok(price.upper < 0);
  });

  it('lets an experiment outweigh regions that were added up', async () => {
    const result = await fitCase('cases/regional-brand/calibrated.mspec');
    const [{ lift, se, estimate }] = result.table('experiments');
    assertClose(estimate, lift, se);
    assert.ok(result.table('plan')[1].change < 0);
  });

  it('measures a regional test, takes it into a model of the regions, and moves money from search to social', async () => {
    const brand = textOf('cases/regional-brand/brand.csv');
    const test = await fit(
      `model experiment "Search off"
      data "d.csv" { period = week; region = region; sales = revenue; spend = search_spend; group = test_region }
      test { group = 1; periods = "2024-04-22".."2024-06-10" }`,
      { 'd.csv': brand },
    );
    const result = await fitOnly(
      `model advertising "Regions"
      data "d.csv" {
        period = week; region = region; sales = revenue; controls = [promo, holiday]; organic = email_sends
        channels = [tv_grp, search_clicks, social_impressions]; spend = [tv_spend, search_spend, social_spend]
      }
      experiment "Search off" { result = "test.mfit"; theme = "search_clicks" }
      plan { periods = 13 }
      ${QUICK}`,
      { 'd.csv': brand, 'test.mfit': test.archive },
    );
    const rows = result.table('contributions');
    [2.21, 1.57, 3.38].forEach((truth, i) => assertRecovers(returnOf(rows[i]), truth));
    assertClose([rows[1].roi / 1.57, rows[2].roi / 3.38], [1, 1], 1 / 3);
    assertRecovers(rows[3], 9.5e6);
    assertRecovers(result.table('experiments')[0], 237_306);
    assert.equal(result.table('experiments')[0].lift, -test.table('tests')[0].lift);
    assert.deepEqual(
      result
        .table('plan')
        .slice(1)
        .map(({ change }) => Math.sign(change)),
      [-1, 1],
    );
  });

  it('gives no return for the retailer, whose data say little', async () => {
    const { findings, summary, warnings } = await fitCase('specs/retailer-media.mspec');
    assert.match(findings[0], /^The data say little/);
    assertBetween(Number(summary.roi), 1, 6);
    for (const wanted of ['only-prior', 'spend-follows-demand'])
      assert.ok(
        warnings.some(({ code }) => code === wanted),
        wanted,
      );
  });
});
