import assert from 'node:assert/strict';
import { countSelections } from '../../../../src/models/network/estimate/bootstrap/stability';
import { concordance } from '../../../../src/models/network/estimate/concordance';
import { fdrThreshold, qValues } from '../../../../src/models/network/estimate/granger-test';
import { detectableEffect } from '../../../../src/models/network/report/findings';
import { Random } from '../../../../src/numerics/random';
import { assertClose } from '../../../support/close';
import { drawStores, edgeRates, laggedOf, LAGS, modelOf, paperDesign, unlinked } from '../processes';

describe('a network’s edges', () => {
  const designs = {
    'one store': {},
    'one store with spiky sales': { spiky: true },
    'five stores that move together': { stores: 5, shared: 0.8, runs: 10 },
  };
  for (const [name, design] of Object.entries(designs)) {
    it(`are hardly ever invented among 17 unlinked categories in ${name}`, async () => {
      assert.ok((await edgeRates({ truth: unlinked(17), runs: 30, ...design })).invented <= 0.1);
    });
  }

  it('would be invented without the test, and are still found with it', async () => {
    assert.ok((await edgeRates({ truth: unlinked(17), runs: 10, falseLinks: 1 })).invented > 1);
    assert.ok((await edgeRates({ truth: paperDesign(15), runs: 5, stores: 5, shared: 0.5 })).found > 0.9);
  });

  it('pass by Benjamini and Hochberg’s steps', () => {
    assertClose(
      [fdrThreshold([0.5, 0.012, 0.014, 0.001], 10, 0.05), fdrThreshold([0.02], 10, 0.05)],
      [0.015, 0.005],
      1e-15,
    );
    assertClose(qValues([0.5, 0.012, 0.015, 0.001]), [0.5, 0.02, 0.02, 0.004], 1e-15);
  });

  it('show in a pooled fit where single stores are too short, with one pattern and sizes of their own', async () => {
    const design = { truth: paperDesign(10), runs: 3, stores: 15, periods: 22 };
    const [apart, pooled] = [await edgeRates(design), await edgeRates({ ...design, pool: true })];
    assert.ok(pooled.found > 0.9, JSON.stringify([apart, pooled]));
    assert.ok(pooled.found > apart.found + 0.3, JSON.stringify([apart, pooled]));
    const strong = paperDesign(5).map((value, i) => (i === 5 * LAGS ? 0.8 : value));
    const stores = [paperDesign(5), strong].flatMap((truth, i) => drawStores(truth, 1, 400, new Random(2, i)));
    const [first, second] = (await laggedOf(modelOf(stores, { pool: true }))).storeFits.map(
      ({ coefficients }) => coefficients,
    );
    assert.deepEqual(Array.from(first, Boolean), Array.from(second, Boolean));
    assertClose([first[5 * LAGS], second[5 * LAGS]], [0.4, 0.8], 0.15);
  });

  it('are mostly found at the size that an empty network says it could have shown', async () => {
    const model = modelOf(drawStores(unlinked(10), 3, 100, new Random(3), 0.3));
    const size = detectableEffect({ model, ...(await laggedOf(model)) } as any, 0);
    const foundAt = async (effect) =>
      (
        await edgeRates({
          truth: unlinked(10).map((value, i) => ([20, 21].includes(i) ? (i === 20 ? effect : 1e-9) : value)),
          runs: 15,
          stores: 3,
          periods: 100,
          shared: 0.3,
        })
      ).found;
    assert.ok((await foundAt(size)) > 0.6);
    assert.ok((await foundAt(size / 2)) < 0.4);
  });

  it('are as stable in copies of a store as in the store, as all take the same periods', async () => {
    const [store] = drawStores(paperDesign(5), 1, 50, new Random(4));
    const [alone, copied] = await Promise.all(
      [[store], [store, store, store]].map(async (stores) => {
        const model = modelOf(stores);
        return countSelections({ model, ...(await laggedOf(model)) }, 50, new Random(5)).inMost;
      }),
    );
    assert.deepEqual(copied, alone);
    assert.ok(alone.some((count) => count > 0 && count < 45));
  });

  it('are ranked alike by Kendall’s W, with ties', () => {
    // Rank sums 4, 7.5, 6.5 and 12 give S = 33.5, and one pair of ties takes 3·6 from 9·60.
    const { w, pValue } = concordance([
      [0, 1, 2, 5],
      [0, 3, 3, 4],
      [1, 2, 0, 9],
    ]);
    assertClose(w, (12 * (3.5 ** 2 + 0 ** 2 + 1 ** 2 + 4.5 ** 2)) / (9 * 60 - 3 * 6), 1e-12);
    assert.ok(pValue > 0.07);
    assert.ok(pValue < 0.08);
    assert.ok(
      Number.isNaN(
        concordance([
          [0, 0],
          [0, 0],
        ]).w,
      ),
    );
  });
});
