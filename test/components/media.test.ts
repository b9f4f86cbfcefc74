// What every curve and lag shape must do.
import assert from 'node:assert/strict';
import { add, multiply, series, zeros } from '../../src/autodiff';
import { LAGS } from '../../src/components/adstock';
import { UNIT_INTERVAL } from '../../src/components/constraints';
import type { Curve, Lag } from '../../src/components/media';
import { CURVES } from '../../src/components/saturation';
import { Random } from '../../src/numerics/random';
import { assertGradient, computed, randomTensor } from '../autodiff/gradient';
import { assertClose, rounding } from '../support/close';

/** From the prior, for two themes. */
function drawn(declared: Curve['parameters'], random: Random) {
  const free = Object.keys(declared).map(() => randomTensor(random, { columns: 2 }, -1.5, 1.5));
  const entries = Object.entries(declared).map(([name, { prior, constraint }], k) => [
    name,
    constraint(add(multiply(free[k], Number(prior.sd)), Number(prior.mean))),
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
      assertGradient(result, free, random);
    });
  }
});

describe('a lag shape', () => {
  for (const [name, lag] of Object.entries<Lag>(LAGS)) {
    it(`is linear, reaches only forwards, and keeps regions apart: ${name}`, () => {
      const random = new Random(1);
      const carryover = { prior: { mean: 0, sd: 1 }, constraint: UNIT_INTERVAL };
      const { free, parameter } = drawn({ ...lag.parameters, carryover }, random);
      const [input, start] = [
        randomTensor(random, { regions: 2, columns: 2, periods: 9 }),
        randomTensor(random, { columns: 2 }),
      ];
      const result = lag.apply(input, start, parameter);
      const stocks = computed(result);
      const impulse = computed(lag.apply(series([1, 0, 0, 0, 0, 0, 0, 0, 0]), 0, parameter));
      const left = computed(lag.apply(zeros({ periods: 9 }), start, parameter));
      stocks.forEach((stock, cell) => {
        const [t, theme] = [cell % 9, (cell % 18) - (cell % 9)];
        let expected = left[theme + t];
        for (let back = 0; back <= t; back++) expected += impulse[theme + back] * input.value[cell - back];
        assertClose(stock, expected, rounding(1e-13));
      });
      assertGradient(result, [...free, input, start], random);
    });
  }
});
