import { iterateAt } from '../../src/optimisation/bhhh';
import { profileLikelihood, widenAlongProfile } from '../../src/optimisation/profile-likelihood';
import { assertClose } from '../support/close';

describe('the profile likelihood', () => {
  const bounds = { low: Float64Array.of(-5, -5), high: Float64Array.of(5, 5) };

  it('widens the errors where a sharp top stands on a long ridge', async () => {
    const termsAt = ([x, y]) => [0.5 * Math.exp(-200 * x * x) - 2 * x * x, -200 * (y - 2 * x) ** 2];
    const evaluate = async (points) => points.map((point) => Float64Array.from(termsAt(point)));
    const origin = new Float64Array(2);
    const top = {
      ...iterateAt(origin, Float64Array.from(termsAt(origin))),
      information: Float64Array.of(1804, -800, -800, 400),
    };
    const local = Float64Array.of(400, 800, 800, 1804).map((entry) => entry / (1804 * 400 - 800 ** 2));
    const covariance = widenAlongProfile(local, top, await profileLikelihood(top, 0, bounds, evaluate));
    assertClose(covariance[0], 1 / 5, 0.03);
    assertClose(covariance[1] / covariance[0], 2, 0.05);
  });
});
