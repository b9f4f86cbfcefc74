import assert from 'node:assert/strict';
import { fitNoise, NoiseFilter } from '../../../../../src/models/network/estimate/shelf/noise';
import { Random } from '../../../../../src/numerics/random';
import { sum } from '../../../../../src/numerics/statistics';

function likelihoodByFilter(noise, { residuals, dealSizes }) {
  const filter = new NoiseFilter(noise, dealSizes, (t) => !Number.isNaN(residuals[t]));
  const { errors, weight } = filter.centre(residuals);
  const known = filter.inverseSds.filter((one) => one > 0);
  const squares = sum(errors.map((error) => error ** 2));
  return sum(known.map(Math.log)) - (Math.log(weight) + (known.length - 1) * Math.log(squares)) / 2;
}

describe('the noise of an item', () => {
  it('is the likeliest by the filter that then weights the regression', () => {
    const random = new Random(1);
    const items = Array.from({ length: 60 }, () => {
      const [persistence, shock, dealSd] = [random.uniform(), random.uniform(), 4 * random.uniform()];
      const dealSizes = Float64Array.from({ length: 150 }, () => (random.uniform() < 0.2 ? random.uniform() : 0));
      let level = 0;
      const residuals = dealSizes.map((size) => {
        level = persistence * level + shock * random.normal();
        return random.uniform() < 0.1 ? NaN : 3 + level + Math.sqrt(0.3 + dealSd * size) * random.normal();
      });
      return { residuals, dealSizes };
    });
    const fitted = items.map((item) => fitNoise([item])[0]);
    assert.ok(new Set(fitted).size > 20);
    items.forEach((item, i) => {
      const best = Math.max(...fitted.map((noise) => likelihoodByFilter(noise, item)));
      assert.ok(likelihoodByFilter(fitted[i], item) > best - 1e-9, `item ${i}`);
    });
  });
});
