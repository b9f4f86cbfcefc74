import {
  POSITIVE_PART,
  type ShareScale,
  SOFTPLUS,
  STRAIGHT,
} from '../../../../src/models/advertising/model/share-scales';
import { assertNear } from '../support';

function placed(scale: ShareScale, x: number) {
  const out = { share: NaN, slope: NaN, bend: NaN };
  scale.place(x, out);
  return out;
}

describe('the scales of a theme’s share', () => {
  for (const [name, scale] of Object.entries({ STRAIGHT, SOFTPLUS, POSITIVE_PART })) {
    it(`${name} finds the coordinate of a share of any size`, () => {
      for (const share of [1e-40, 1e-9, 0.01, 1, 3.19, 7.99, 8, 8.01, 29, 31, 1e4, 1e12])
        assertNear(placed(scale, scale.coordinateOf(share)).share / share, 1, 1e-10);
    });

    it(`${name} has the derivatives that differences show`, () => {
      const step = 1e-5;
      for (const x of [-60, -20, -1, 0, 2, 25, 90]) {
        const [below, here, above] = [x - step, x, x + step].map((one) => placed(scale, one));
        assertNear((above.share - below.share) / (2 * step) / here.slope, 1, 1e-7);
        assertNear(Math.log(above.slope / below.slope) / (2 * step), here.bend, 1e-7);
      }
    });
  }
});
