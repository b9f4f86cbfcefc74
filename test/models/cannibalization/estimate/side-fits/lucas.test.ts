import assert from 'node:assert/strict';
import { policyBreaks } from '../../../../../src/models/cannibalization/estimate/side-fits/lucas';
import { Random } from '../../../../../src/numerics/random';

describe('the search for policy breaks', () => {
  it('finds where an instrument’s policy changed, and nothing in one that stands still', () => {
    const random = new Random(1);
    const price = new Float64Array(100).map((_, t) => (t < 60 ? 5 : 4) + 0.1 * random.normal());
    assert.ok(policyBreaks(price, 10, 52)!.some((period) => Math.abs(period - 60) <= 1));
    assert.deepEqual(
      policyBreaks(
        price.map(() => 4.99),
        10,
        52,
      ),
      [],
    );
    assert.equal(policyBreaks(price, 92, 52), undefined);
  });
});
