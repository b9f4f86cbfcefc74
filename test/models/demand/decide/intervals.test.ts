import assert from 'node:assert/strict';
import { fit } from '../../../support/specs';
import { near, PANEL, panelOf, priceCoverage, specOf } from '../markets';

describe('demand’s intervals, where the sandwich alone is too narrow', () => {
  const RUNS = 100;
  /** Three standard errors of a share of 0.9, or 0.1. */
  const CHANCE = 3 * Math.sqrt(0.09 / RUNS);

  for (const [name, instruments, settings] of [
    ['few clusters for the instruments', 12, { rest: 'estimate { cluster = city }' }],
    ['a fixed effect for every two rows', 3, { absorb: 'product * city' }],
  ] as const) {
    it(`cover, and J keeps its size, with ${name}`, async () => {
      const filesOf = (seed) => panelOf({ cities: 24, quarters: 2, instruments }, seed);
      const found = await priceCoverage(specOf({ data: PANEL, ...settings }), filesOf, RUNS);
      near(found.covered, 0.9, CHANCE);
      near(found.rejected, 0.1, CHANCE);
      assert.ok(found.bySandwich < found.covered - 0.05 && found.warned < 0.05, JSON.stringify(found));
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
