import { POSITIVE_PART, type Link, SOFTPLUS, IDENTITY } from '../../src/components/links';
import { assertClose } from '../support/close';

function linked(link: Link, x: number) {
  const out = { value: NaN, slope: NaN, logSlopeSlope: NaN };
  link.apply(x, out);
  return out;
}

describe('a link', () => {
  for (const [name, link] of Object.entries({ IDENTITY, SOFTPLUS, POSITIVE_PART })) {
    it(`${name} finds the coordinate of a value of any size`, () => {
      for (const value of [1e-40, 1e-9, 0.01, 1, 3.19, 7.99, 8, 8.01, 29, 31, 1e4, 1e12])
        assertClose(linked(link, link.coordinateOf(value)).value / value, 1, 1e-10);
    });

    it(`${name} has the derivatives that differences show`, () => {
      const step = 1e-5;
      for (const x of [-60, -20, -1, 0, 2, 25, 90]) {
        const [below, here, above] = [x - step, x, x + step].map((one) => linked(link, one));
        assertClose((above.value - below.value) / (2 * step) / here.slope, 1, 1e-7);
        assertClose(Math.log(above.slope / below.slope) / (2 * step), here.logSlopeSlope, 1e-7);
      }
    });
  }
});
