import assert from 'node:assert/strict';
import { criticalValue, dickeyFuller, testUnitRoots } from '../../../../src/models/network/spec/unit-roots';
import { Random } from '../../../../src/numerics/random';
import { mean } from '../../../../src/numerics/statistics';
import { assertClose } from '../../../support/close';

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
    assertClose(
      rejected(() => series(1), 1000),
      0.05,
      0.025,
    );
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
