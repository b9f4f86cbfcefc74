import assert from 'node:assert/strict';
import { assertBetween } from '../../../support/close';
import { fit } from '../../../support/specs';
import { estimated, PANEL, panelOf, specOf } from '../markets';

describe('demand’s intervals, where the sandwich alone is too narrow', () => {
  for (const [name, instruments, settings] of [
    ['few clusters for the instruments', 12, { rest: 'estimate { cluster = city }' }],
    ['a fixed effect for every two rows', 3, { absorb: 'product * city' }],
  ] as const) {
    it(`are well over 1.645 standard errors wide, with ${name}`, async () => {
      const files = panelOf({ cities: 24, quarters: 2, instruments }, 1);
      const [price] = (await estimated(specOf({ data: PANEL, ...settings }), files)).parameters;
      // 11 degrees of freedom for 24 clusters, or half of the rows used up, each give a factor of √2 or more.
      assertBetween((price.upper - price.estimate) / price.sd / 1.645, 1.4, 2.5);
    });
  }

  it('name the cluster that national shocks need, and are content with it', async () => {
    const files = panelOf({ cities: 30, quarters: 10, national: 0.5 }, 1);
    const shared = async (rest) =>
      (await fit(specOf({ data: PANEL, rest }), files)).warnings.find(({ code }) => code === 'correlated-shocks');
    const [, advice] = /Set (cluster = product.*) in estimate/.exec((await shared('')).message);
    assert.ok(await shared('estimate { cluster = city }'));
    assert.equal(await shared(`estimate { ${advice} }`), undefined);
  });
});
