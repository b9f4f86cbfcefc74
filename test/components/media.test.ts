// What every curve and lag shape must do.
import assert from 'node:assert/strict';
import { add, multiply, series, tensorOf } from '../../src/autodiff';
import { LAGS } from '../../src/components/adstock';
import { within } from '../../src/components/constraints';
import type { Curve, Lag } from '../../src/components/media';
import { CURVES } from '../../src/components/saturation';
import { hillOf } from '../../src/components/saturation/hill';
import { Random } from '../../src/numerics/random';
import { sum } from '../../src/numerics/statistics';
import { assertGradient, computed, randomTensor } from '../autodiff/gradient';
import { assertClose } from '../support/close';

/** From the prior, for two themes. */
function drawn(declared: Curve['parameters'], random: Random) {
  const free = Object.keys(declared).map(() => randomTensor(random, { columns: 2 }, -1.5, 1.5));
  const entries = Object.entries(declared).map(([name, { prior, bounds }], k) => [
    name,
    within(bounds)(add(multiply(free[k], Number(prior.sd)), Number(prior.mean))),
  ]);
  const values = Object.fromEntries(entries);
  return { free, parameter: (name: string) => values[name] };
}

describe('a saturation curve', () => {
  for (const [name, curve] of Object.entries<Curve>(CURVES)) {
    it(`rises from zero, and has a gradient there too: ${name}`, () => {
      const random = new Random(1);
      const { free, parameter } = drawn(curve.parameters, random);
      const result = curve.apply(series([0, 0.01, 0.5, 1, 6]), parameter);
      computed(result).forEach((value, k, all) =>
        k % 5 === 0 ? assert.equal(value, 0) : assert.ok(value > all[k - 1]),
      );
      const exposure = randomTensor(random, { regions: 2, columns: 2, periods: 5 }, 0.1, 3);
      assertGradient(result, free, random);
      assertGradient(curve.apply(exposure, parameter), [...free, exposure], random);
    });
  }

  it('is within 0.02 of Hill’s at any slope from 0.8 to 3', () => {
    const levels = Array.from({ length: 40 }, (_, k) => 0.2 * k);
    for (const slope of [0.8, 1, 1.5, 2, 3]) {
      const exact = levels.map((level) => level ** slope / (level ** slope + 2 ** slope));
      assertClose(computed(hillOf(series(levels), tensorOf(2), tensorOf(slope))), exact, 0.02);
    }
  });
});

describe('a lag shape', () => {
  for (const [name, lag] of Object.entries<Lag>(LAGS)) {
    it(`is a weighted mean of what came before, and keeps regions apart: ${name}`, () => {
      const random = new Random(1);
      const carryover = { prior: { mean: 0, sd: 1 }, bounds: [0, 1] } as const;
      const { free, parameter } = drawn({ ...lag.parameters, carryover }, random);
      const [input, before] = [
        randomTensor(random, { regions: 2, columns: 2, periods: 9 }),
        randomTensor(random, { columns: 2 }),
      ];
      const result = lag.apply(input, before, parameter, 4);
      const impulse = computed(lag.apply(series(new Float64Array(400).fill(1, 0, 1)), 0, parameter, 4));
      computed(result).forEach((stock, cell) => {
        const [t, theme] = [cell % 9, Math.floor(cell / 9) % 2];
        const inputAt = (back: number) => (back <= t ? input.value[cell - back] : before.value[theme]);
        const weights = impulse.subarray(400 * theme, 400 * theme + 400);
        assertClose(sum(weights), 1, 1e-9);
        assertClose(stock, sum(weights.map((weight, back) => weight * inputAt(back))), 1e-9);
      });
      assertGradient(result, [...free, input, before], random);
    });
  }
});
