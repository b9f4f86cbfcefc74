import assert from 'node:assert/strict';
import { changesOf } from '../../../src/common/arrays';
import { logsOf, modelSeries } from '../../../src/models/network/spec/series';
import { criticalValue, dickeyFuller, testUnitRoots } from '../../../src/models/network/spec/unit-roots';
import { Random } from '../../../src/numerics/random';
import { mean } from '../../../src/numerics/statistics';
import { assertAllClose } from '../../numerics/matrices';

const sales = { name: 'sales', role: 'sales', logged: true };
const price = { ...sales, name: 'price', role: 'price' };

describe('a store’s series', () => {
  const random = new Random(1);
  const moving = (known = () => true) =>
    Float64Array.from({ length: 60 }, (_, t) => (known(t) ? 1 + random.uniform() : NaN));

  it('are not differenced across a missing or zero value', () => {
    const changes = changesOf(logsOf(Float64Array.of(1, 2, NaN, 4, 12, 0, 3)));
    assert.deepEqual(Array.from(changes, Number.isNaN), [true, false, true, true, false, true, true]);
    assertAllClose([changes[1], changes[4]], [Math.log(2), Math.log(3)], 1e-15);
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

describe('the unit-root test', () => {
  const random = new Random(2);
  const trend = Float64Array.from({ length: 100 }, (_, t) => t);
  const series = (root, slope = 0) => {
    let level = 0;
    return trend.map((t) => slope * t + (level = root * level + random.normal()));
  };
  const rejected = (draw, runs) =>
    mean(
      Array.from({ length: runs }, () => dickeyFuller(draw(), trend)).map((test) =>
        Number(test.statistic < criticalValue('usual', test.periods)),
      ),
    );

  it('rejects a random walk one time in twenty, and a stable series around a trend nearly always', () => {
    assert.ok(Math.abs(rejected(() => series(1), 1000) - 0.05) < 0.025);
    assert.ok(rejected(() => series(0.5, 0.2), 100) > 0.9);
  });

  it('gives each category one verdict for all stores', () => {
    const stores = Array.from({ length: 15 }, () => [series(0.3), series(1), series(0), trend.map(() => 1)]);
    assert.deepEqual(
      testUnitRoots(stores, trend).map(({ differenced }) => differenced),
      [false, true, false, false],
    );
  });
});
