import assert from 'node:assert/strict';
import { example, fixed, seen, withSetting } from '../support/messy';

const [media, demand] = ['advertising', 'demand'].map(example);

describe('the fix that a message spells out', () => {
  it('is added to the block that takes it, or to a new one', async () => {
    const shops = example('network');
    const rows = shops.rows.map((row) => ({ ...row, units: row.units - 1000 }));
    for (const spec of [shops.spec, shops.spec.replace(/estimate \{[^}]*\}/, '')])
      assert.match(fixed(spec, await seen(spec, rows), 'transform = "none"'), /estimate \{[^}]*transform = "none"\s\}/);
  });

  it('replaces a value that is there', async () => {
    const spec = `${media.spec}\ndynamics { stock = "per-theme"; forgetting = "dynamic" }`;
    assert.match(
      fixed(spec, await seen(spec, media.rows), '"shared"'),
      /dynamics \{ stock = "shared"; forgetting = "dynamic" \}/,
    );
  });

  it('removes a setting with its line', async () => {
    const spec = `${media.spec}\ndynamics { stock = "shared" }\ntheme "tv" {\n  halfLife = 1..4 # weeks\n}`;
    assert.match(fixed(spec, await seen(spec, media.rows), 'Remove halfLife'), /theme "tv" \{\n\}$/);
  });

  it('joins a where that is there', async () => {
    const spec = withSetting(demand.spec, 'where = quarter > 1 or price > 0');
    const rows = demand.rows.with(9, { ...demand.rows[9], units: 0 });
    assert.match(
      fixed(spec, await seen(spec, rows), 'units > 0'),
      /where = \(quarter > 1 or price > 0\) and units > 0\n/,
    );
  });
});

describe('a misspelt column', () => {
  it('is found without its unit, or by one of its words', async () => {
    const rows = media.rows.map(({ revenue, price, ...row }) => ({
      ...row,
      'Revenue (£)': revenue,
      'Avg. shelf price': price,
    }));
    const { problems } = await seen(media.spec.replace('= revenue', '= Revenu'), rows);
    assert.deepEqual(
      problems.map(({ fixes }) => fixes?.[0].title),
      ['Change to `Revenue (£)`', 'Change to `Avg. shelf price`'],
    );
  });
});
