import assert from 'node:assert/strict';
import { normalQuantile } from '../../src/numerics/distributions';
import { sum, variance } from '../../src/numerics/statistics';
import { iterateAt, maximiseBhhh, refineByHessian } from '../../src/optimisation/bhhh';
import { assertClose } from '../support/close';

const density = (error, spread) => Math.exp((-error * error) / (2 * spread)) / Math.sqrt(2 * Math.PI * spread);

describe('the search for a maximum', () => {
  const bounds = { low: Float64Array.of(-5, -5), high: Float64Array.of(5, 5) };
  const search = async (termsAt, start) => {
    const evaluate = async (points) => points.map((point) => Float64Array.from(termsAt(point)));
    const [terms] = await evaluate([start]);
    const top = await refineByHessian(
      await maximiseBhhh(iterateAt(start, terms), bounds, evaluate, 50),
      bounds,
      evaluate,
    );
    return top;
  };

  const sample = Array.from({ length: 2000 }, (_, i) => 2 + 0.5 * normalQuantile((i + 0.5) / 2000));
  const termsAt = ([centre, logSd]) => sample.map((one) => Math.log(density(one - centre, Math.exp(2 * logSd))));

  it('finds the mean and spread of a normal sample, and their curvature', async () => {
    const top = await search(termsAt, Float64Array.of(0, 0));
    const spread = (variance(sample) * 1999) / 2000;
    assertClose(top.point[0], sum(sample) / 2000, 0.004);
    assertClose(top.point[1], Math.log(spread) / 2, 0.004);
    assertClose(top.information[0], 2000 / spread, 0.03 * top.information[0]);
    assertClose(top.information[3], 4000, 0.03 * 4000);
  });

  it('does not take a spike at the top for precision', async () => {
    const spiked = (point) => [...termsAt(point), 3 * Math.exp(-1e6 * (point[0] - 2) ** 2)];
    const { information } = await search(spiked, Float64Array.of(2, Math.log(0.5)));
    assert.ok(information[0] > 8000, String(information[0]));
    assert.ok(information[0] < 2.05 * 8000, String(information[0]));
  });
});
