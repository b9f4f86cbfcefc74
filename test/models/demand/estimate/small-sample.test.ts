import assert from 'node:assert/strict';
import { assertBetween } from '../../../support/close';
import { fit } from '../../../support/specs';
import { estimated, PANEL, panelOf, specOf } from '../markets';

describe('demand’s intervals, where the sandwich alone is too narrow', () => {
  for (const [name, instruments, settings] of [
    ['few clusters for the instruments', 12, { rest: 'estimate { cluster = city }' }],
    ['a fixed effect for every two rows', 3, { absorb: 'product * city', rest: 'estimate { cluster = false }' }],
  ] as const) {
    it(`are well over 1.645 standard errors wide, with ${name}`, async () => {
      const files = panelOf({ cities: 24, quarters: 2, instruments }, 1);
      const [price] = (await estimated(specOf({ data: PANEL, utility: 'nest = false', ...settings }), files))
        .parameters;
      // 11 degrees of freedom for 24 clusters, or half of the rows used up, each give a factor of √2 or more.
      assertBetween((price.upper - price.estimate) / price.sd / 1.645, 1.4, 2.5);
    });
  }

  it('allow for national shocks by default, and warn where cluster leaves them out', async () => {
    const files = panelOf({ cities: 30, quarters: 10, national: 0.5 }, 1);
    const [usual, independent] = [
      await fit(specOf({ data: PANEL }), files),
      await fit(specOf({ data: PANEL, rest: 'estimate { cluster = false }' }), files),
    ];
    const width = ({ summary }) => summary.meanElasticityUpper - summary.meanElasticityLower;
    // Half of the variance of both costs and shocks is common to 30 cities: √(1 + 29 / 4) is 2.9.
    assertBetween(width(usual) / width(independent), 2, 5);
    assert.deepEqual(
      [usual, independent].map(({ warnings }) => warnings.some(({ code }) => code === 'correlated-shocks')),
      [false, true],
    );
  });
});
