import assert from 'node:assert/strict';
import {
  averageIn,
  batchesOf,
  TailQuantiles,
} from '../../../../../src/models/network/estimate/bootstrap/tail-quantiles';
import { BandError } from '../../../../../src/models/network/estimate/bootstrap/settle';
import { Random } from '../../../../../src/numerics/random';
import { mean } from '../../../../../src/numerics/statistics';
import { assertClose } from '../../../../support/close';

describe('bootstrap bands', () => {
  const random = new Random(1);

  it('take their 5% and 95% points from batches', () => {
    assert.deepEqual(batchesOf(101), [33, 34, 34]);
    const [summary, other] = [50, 30].map((resamples) => {
      const tails = new TailQuantiles(resamples);
      for (let i = 0; i < resamples; i++) tails.add(new Float32Array(2000).map(() => 1 + random.normal()));
      return tails.summary();
    });
    averageIn(summary, other, 0.5);
    assertClose([summary.low, summary.mean, summary.high].map(mean), [1 - 1.645, 1, 1 + 1.645], 0.03);
  });

  it('know how far their ends are from where endless resamples would put them', () => {
    const batches = [1, 2, 3, 4].map(() => {
      const tails = new TailQuantiles(50);
      for (let i = 0; i < 50; i++) tails.add(new Float32Array(1000).map(() => random.normal()));
      return tails.summary();
    });
    const [running, error] = [batches[0], new BandError()];
    batches.forEach((batch, i) => {
      assert.equal(error.of(running), Infinity);
      error.add(running, batch);
      averageIn(running, batch, 1 / (i + 1));
    });
    const actual = Math.sqrt(mean(running.high.map((end) => (end - 1.645) ** 2))) / 3.29;
    assertClose(error.of(running) / actual, 1, 0.1);
  });
});
