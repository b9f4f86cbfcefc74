import assert from 'node:assert/strict';
import { changesOf } from '../../../../src/common/arrays';
import { logsOf, modelSeries } from '../../../../src/models/network/spec/series';
import { Random } from '../../../../src/numerics/random';
import { assertClose } from '../../../support/close';

const sales = { name: 'sales', role: 'sales', logged: true };
const price = { ...sales, name: 'price', role: 'price' };

describe('a store’s series', () => {
  const random = new Random(1);
  const moving = (known = () => true) =>
    Float64Array.from({ length: 60 }, (_, t) => (known(t) ? 1 + random.uniform() : NaN));

  it('are not differenced across a missing or zero value', () => {
    const changes = changesOf(logsOf(Float64Array.of(1, 2, NaN, 4, 12, 0, 3)));
    assert.deepEqual(Array.from(changes, Number.isNaN), [true, false, true, true, false, true, true]);
    assertClose([changes[1], changes[4]], [Math.log(2), Math.log(3)], 1e-15);
  });

  it('leave out a price that moves only by rounding', () => {
    const fixed = moving().map((units) => (units * 0.7) / units);
    assert.ok(new Set(fixed).size > 1);
    const { series, leftOut } = modelSeries(
      [
        [moving(), moving()],
        [moving(), fixed],
      ],
      [sales, price],
      [
        [true, true],
        [true, true],
      ],
      2,
    );
    assert.deepEqual([series.length, leftOut], [3, [{ variable: 1, category: 1, reason: 'constant' }]]);
  });

  it('lose a few periods to a short gap, but a category to a long one', () => {
    const levels = [[moving(), moving((t) => t !== 20), moving((t) => t >= 40)]];
    const { leftOut, periods } = modelSeries(levels, [sales], [[true, true, true]], 2);
    assert.deepEqual([periods, leftOut], [60 - 3 - 4, [{ variable: 0, category: 2, reason: 'absent' }]]);
  });
});
