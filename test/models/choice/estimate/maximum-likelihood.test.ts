import assert from 'node:assert/strict';
import { assertClose } from '../../../support/close';
import { fit } from '../../../support/specs';
import { brandNest, BRANDS, byName, CROSSED, files, market, spec, TRUTH } from '../markets';

const FLEXIBLE = { rest: BRANDS, utility: 'spillover = deal' };

function sameEstimates(a: any[], b: any[], columns = ['estimate', 'lower', 'upper']) {
  assert.equal(a.length, b.length);
  a.forEach((row, i) =>
    columns.forEach((column) => assertClose(row[column], b[i][column], 1e-5, `${row.name ?? row.term} ${column}`)),
  );
}

describe('choice: maximum likelihood', function () {
  this.timeout(120_000);
  const rows = market({ nests: brandNest(0.6), spillover: 0.3, trips: 25 });

  it('recovers a flexible substitution logit', async () => {
    const truth = { ...TRUTH, 'spillover[deal]': 0.3, 'lambda[brands]': 0.6 };
    const found = byName((await fit(spec(FLEXIBLE), files(rows))).table('parameters'));
    for (const [name, value] of Object.entries(truth))
      assertClose(found[name].estimate, value, 3.5 * found[name].sd, name);
  });

  it('recovers overlapping nests and a demographic shift', async () => {
    const nests = [
      { lambda: 0.4, shares: [1, 0.3, 0.6, 0] },
      { lambda: 0.6, shares: [0, 0.7, 0.4, 1] },
    ];
    const text = spec({ rest: CROSSED, data: 'counts = true; demographics = income', utility: 'shifted = price' });
    const found = byName(
      (await fit(text, files(market({ nests, income: 0.02, choices: 100, trips: 8 })))).table('parameters'),
    );
    const truth = {
      deal: 0.8,
      'price * income': 0.02,
      'lambda[brands]': 0.4,
      'lambda[plain]': 0.6,
      'allocation[B, brands]': 0.3,
      'allocation[C, plain]': 0.4,
    };
    for (const [name, value] of Object.entries(truth)) {
      assertClose(found[name].estimate, value, 3.5 * found[name].sd, name);
      assert.ok(found[name].sd < value / 3, name);
    }
  });

  it('clusters its errors just where households differ, and warns if told not to', async () => {
    const data = files(market({ spread: 2, households: 80, trips: 20 }));
    // So that the intercept is that at the usual price, and does not share the price's error.
    const terms = 'price - 2, deal';
    const [unasked, ordinary, clustered] = [
      await fit(spec({ terms }), data),
      await fit(spec({ terms, estimate: 'method = "ml"; errors = "ordinary"' }), data),
      await fit(spec({ terms, estimate: 'method = "ml"; errors = "clustered"' }), data),
    ];
    const [plain, robust] = [ordinary, clustered].map(({ table }) => byName(table('parameters'))['intercept[A]']);
    assert.ok(plain.clusteredSd > 1.4 * plain.sd);
    assert.ok(ordinary.warnings.some(({ code }) => code === 'narrow-intervals'));
    assertClose(robust.sd, plain.clusteredSd, 1e-9);
    assert.deepEqual(unasked.table('parameters'), clustered.table('parameters'));
    assert.ok(!unasked.warnings.some(({ code }) => code === 'narrow-intervals'));
    for (const row of (await fit(spec(), files(market({ households: 300, trips: 5 })))).table('parameters')) {
      assertClose(row.clusteredSd / row.sd, 1, 0.15, row.name);
      assertClose(row.sd, row.ordinarySd, 1e-9, row.name);
    }
  });

  it('treats counts and weights as repeated occasions', async () => {
    const counts = market({ choices: 3, households: 10 });
    const single = counts.flatMap((one, i) =>
      counts
        .filter(({ household, trip }) => one.chosen > 0 && household === one.household && trip === one.trip)
        .map((row) => ({ ...row, trip: i, chosen: Number(row === one), times: one.chosen })),
    );
    const repeated = single.flatMap((row) =>
      Array.from({ length: row.times }, (_, copy) => ({ ...row, trip: 10 * row.trip + copy })),
    );
    const expected = await fit(spec(FLEXIBLE), files(repeated));
    for (const found of [
      await fit(spec(FLEXIBLE), files(counts)),
      await fit(spec({ ...FLEXIBLE, data: 'weight = times' }), files(single)),
    ]) {
      sameEstimates(found.table('parameters'), expected.table('parameters'));
      // Where a gain is barely clear, one end of a source's interval is in the hundreds. Its angle is well conditioned.
      const angled = (row: any) => ({ ...row, lower: Math.atan(row.lower), upper: Math.atan(row.upper) });
      sameEstimates(found.table('sources').map(angled), expected.table('sources').map(angled));
    }
  });

  it('does not depend on units, the order of rows, or whether the outside option has rows', async () => {
    const expected = await fit(spec(FLEXIBLE), files(rows));
    const other = rows
      .filter(({ brand }) => brand !== 'none')
      .map((row) => ({ ...row, price: 1e6 * row.price, trip: `t${100 * row.household + row.trip}` }));
    const found = await fit(spec({ ...FLEXIBLE, outside: 'true' }), files(other.reverse()));
    sameEstimates(found.table('sources'), expected.table('sources'));
    assertClose(
      1e6 * byName(found.table('parameters')).price.estimate,
      byName(expected.table('parameters')).price.estimate,
      1e-6,
    );
  });

  it('gives the same estimates and errors whether or not households are named', async () => {
    const data = files(rows.map((row) => ({ ...row, trip: 100 * row.household + row.trip })));
    const named = await fit(spec(FLEXIBLE), data);
    const anonymous = await fit(spec(FLEXIBLE).replace('household = household; ', ''), data);
    for (const name of ['parameters', 'sources']) sameEstimates(anonymous.table(name), named.table(name));
  });

  it('makes dummies of text, which then do the intercepts’ work', async () => {
    const dummies = await fit(spec({ terms: 'price, deal, brand', utility: 'intercepts = false' }), files(rows));
    const plain = await fit(spec(), files(rows));
    sameEstimates(dummies.table('parameters'), plain.table('parameters'));
    assert.equal(dummies.table('parameters')[2].name, 'brand[A]');
    const [price, deal] = plain.table('parameters');
    assertClose(byName(plain.table('willingnessToPay')).deal.estimate, -deal.estimate / price.estimate, 1e-9);
  });

  it('holds a coefficient to its sign', async () => {
    const free = await fit(spec(), files(rows));
    sameEstimates(
      (await fit(spec({ utility: 'negative = price' }), files(rows))).table('parameters'),
      free.table('parameters'),
    );
    const held = await fit(spec({ utility: 'negative = deal' }), files(rows));
    const { deal, price } = byName(held.table('parameters'));
    assertClose(deal.estimate, 0, 1e-6);
    assertClose(
      price.estimate,
      (await fit(spec({ terms: 'price' }), files(rows))).table('parameters')[0].estimate,
      1e-5,
    );
    assert.equal(deal.sd, null);
    assert.ok(held.warnings.some(({ code }) => code === 'at-bound'));
  });

  it('gives no estimate where two terms together predict perfectly', async () => {
    const leaking = rows.map((row, i) => ({
      ...row,
      noise: 5 * Math.sin(i),
      leak: 5 * Math.sin(i) + (row.brand === 'A' && row.trip < 5 ? row.chosen : 0),
    }));
    const { table, warnings } = await fit(spec({ terms: 'price, noise, leak' }), files(leaking));
    const found = byName(table('parameters'));
    assert.equal(found.leak.estimate, null);
    assert.ok(found.price.sd < 1);
    assert.ok(warnings.some(({ code }) => code === 'not-identified'));
  });

  it('compares the three models, and prefers the true one on a holdout too', async () => {
    const data = files(market({ nests: brandNest(0.6), spillover: 0.8, trips: 50 }));
    const { table, findings } = await fit(spec({ estimate: 'method = "ml"; compare = true; holdout = 0.3' }), data);
    const models = table('models');
    assert.deepEqual(
      models.map(({ model }) => model),
      ['logit', 'generalized nested logit', 'flexible substitution logit'],
    );
    assert.equal(models[2].behind, 0);
    assert.ok(models[2].holdout > Math.max(models[0].holdout, models[1].holdout));
    assert.ok(findings.some((text) => text.startsWith('The flexible substitution logit predicts best')));
    const dealsExpandMore = models.map(({ model }) => {
      const [price, deal] = table('comparison').filter(
        (row) => row.model === model && row.alternative === 'A' && row.source === 'outside',
      );
      return deal.lower > price.upper;
    });
    assert.deepEqual(dealsExpandMore, [false, false, true]);
  });
});
