import assert from 'node:assert/strict';
import { assertClose } from '../../support/close';
import { describeWithShared, sharedPath } from '../../support/shared';
import { fit, fitFile } from '../../support/specs';
import { textsIn } from './parts';

function fitShared(file, roles, settings = '', blocks = '') {
  const spec = `model network "Real"
    data "${file}" { period = week; category = category; sales = sales; price = price; ${roles} }
    estimate { bootstrap = 0; holdout = 0; ${settings} }
    ${blocks}`;
  return fit(spec, sharedPath('data/network/real.mspec'));
}

describeWithShared('networks of real stores', () => {
  it('finds that orange juice brands are elastic, and mostly substitutes', async () => {
    const { summary, table, findings, main } = await fitShared(
      'orange-juice.csv',
      'store = store; promotion = [promotion, feature]',
      '',
      'scenario "Rise" { category = "Minute Maid 64 oz"; priceChange = 0.1 }',
    );
    assert.deepEqual([summary.stores, summary.categories, summary.converged], [15, 11, true]);
    const [own, cross] = [true, false].map((same) =>
      table('elasticities').filter(({ from, to }) => (from === to) === same),
    );
    assert.equal(own.length, 11);
    assert.ok(own.every(({ estimate, upper }) => estimate < -1 && estimate > -5 && upper < 0));
    assert.ok(cross.filter(({ estimate }) => estimate > 0).length > 0.6 * cross.length);
    assert.match(findings[1], /behave as substitutes/);
    // The others gain about what it loses, and not several times that.
    const [lost, gained] = ['during', 'others'].map((name) =>
      table('scenarios').find(({ measure }) => measure === name),
    );
    assert.ok(gained.lower > 0);
    assert.ok(gained.lower < -lost.estimate);
    assert.equal(main.table, 'samePeriodLinks');
    assert.deepEqual(
      [...new Set(table('categories').map(({ variable }) => variable))],
      ['price', 'promotion', 'feature', 'sales'],
    );
    // Of 121 weeks, store 54 lacks none and store 32 one.
    const [gappy, complete] = ['32', '54'].map((name) => table('stores').find(({ store }) => store === name));
    const differenced = Number(table('unitRoots').some((row) => row.differenced));
    assert.equal(complete.periods, 121 - differenced - complete.lags);
    assert.equal(gappy.periods, 120 - 2 * (differenced + gappy.lags));
  });

  it('gets the prices of a shelf of substitutes the right way round', async () => {
    const { table, findings } = await fitFile(sharedPath('cases/shelf/model.mspec'));
    const rows = table('scenarios').filter(({ measure }) => ['total', 'profit'].includes(measure));
    [-186, -110, 314, 49].forEach((truth, i) => assertClose(rows[i].estimate, truth, rows[i].upper - rows[i].estimate));
    assert.match(findings[0], /clearly loses money/);
  });

  it('finds that changes in drink sales reverse, and that the stores are no independent trials', async () => {
    const result = await fitShared(
      'dominicks-drinks-differenced.csv',
      'store = store; promotion = promotion',
      'transform = "none"',
    );
    const { checks, table } = result;
    const own = table('coefficients').filter(
      (row) => row.from === row.to && row.lag === 1 && row.fromVariable === 'sales' && row.toVariable === 'sales',
    );
    assert.ok(own.length > 75 / 2);
    assert.ok(own.every(({ estimate }) => estimate < 0));
    assert.ok(checks.some(({ text }) => text.includes('move together')));
    assert.match(
      textsIn(result, 'Same week')[0],
      /and probably through \d+ more\..* But Beer sales rise with that price too/,
    );
  });

  it('finds nothing in a thin sample of receipts, and gives no advice from its average prices', async () => {
    const { summary, findings } = await fitShared('complete-journey.csv', 'promotion = promotion');
    assert.equal(summary.edges, 0);
    assert.match(findings[0], /cannot say what a price cut does/);
    assert.equal(findings.length, 2);
  });
});
