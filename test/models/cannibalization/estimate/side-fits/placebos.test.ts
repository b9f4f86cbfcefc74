import assert from 'node:assert/strict';
import { excessOf, lossesOf } from '../../../../../src/models/cannibalization/estimate/side-fits/placebos';
import { assertClose } from '../../../../support/close';

describe('a placebo launch', () => {
  it('gives a share lost that has the sign of the units lost', () => {
    // Sales of 100 would have been 50 or 170: a loss of 10 on average, though the two ratios average a gain.
    const market = { products: [{ role: 'own-brand-same-category' }] } as any;
    const { units, share } = lossesOf(market, [[50, -70]], [[50, 170]])['own-brand'];
    assert.equal(units.estimate, 10);
    assertClose(share.estimate, 10 / 110, 1e-12);
  });

  it('counts only what its own error does not explain', () => {
    const found = (...estimates: number[]) =>
      estimates.map((estimate) => ({ rivals: { share: { estimate }, sd: 0.03 } })) as any;
    assert.equal(excessOf(found(0.02, -0.03), 'rivals'), 0);
    assertClose(excessOf(found(0.05, -0.05), 'rivals'), 0.04, 1e-12);
  });
});
