import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as ad from '../../src/autodiff';
import { withWorkspaces } from '../../src/numerics/kernels/scope';
import { Random } from '../../src/numerics/random';
import { assertClose, rounding } from '../support/close';
import { assertGradient, computed, randomTensor } from './gradient';

const AXES = ['regions', 'columns', 'periods'] as const;
const range = (length: number) => [...Array(length).keys()];

/** An element, with broadcasting. */
const at = ({ shape: { regions, columns, periods }, value }: ad.Tensor, [r, c, t]: number[]) =>
  value[((r % regions) * columns + (c % columns)) * periods + (t % periods)];
const placesIn = ({ regions, columns, periods }: ad.Shape) =>
  range(regions).flatMap((r) => range(columns).flatMap((c) => range(periods).map((t) => [r, c, t])));
const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);

interface Given {
  /** A new variable, broadcast along some axes at random. */
  input(fixed?: Partial<ad.Shape>): ad.Tensor;
  shape: ad.Shape;
  random: Random;
}
/** The result, and a plain way to each of its elements. */
type Case = (given: Given) => [ad.Tensor, (place: number[]) => number];

const elementwise =
  (operation, plain: (...values: number[]) => number): Case =>
  ({ input }) => {
    const inputs = range(plain.length).map(() => input());
    return [operation(...inputs), (place) => plain(...inputs.map((one) => at(one, place)))];
  };

const summed =
  (count: 1 | 2): Case =>
  ({ input, random }) => {
    const inputs = range(count).map(() => input());
    const axes = AXES.filter(() => random.uniform() < 0.4);
    const span = ad.add(...inputs).shape;
    const within = (place: number[]) => (other: number[]) =>
      AXES.every((axis, k) => axes.length === 0 || axes.includes(axis) || other[k] === place[k]);
    return [
      count === 1 ? ad.sum(inputs[0], ...axes) : ad.dot(inputs[0], inputs[1], ...axes),
      (place) =>
        total(
          placesIn(span)
            .filter(within(place))
            .map((other) => inputs.reduce((all, one) => all * at(one, other), 1)),
        ),
    ];
  };

const CASES: Record<string, Case> = {
  add: elementwise(ad.add, (a, b, c) => a + b + c),
  subtract: elementwise(ad.subtract, (a, b) => a - b),
  multiply: elementwise(ad.multiply, (a, b) => a * b),
  divide: elementwise(ad.divide, (a, b) => a / b),
  square: elementwise(ad.square, (x) => x * x),
  reciprocal: elementwise(ad.reciprocal, (x) => 1 / x),
  exp: elementwise(ad.exp, Math.exp),
  log: elementwise(ad.log, Math.log),
  log1p: elementwise(ad.log1p, Math.log1p),
  sqrt: elementwise(ad.sqrt, Math.sqrt),
  logistic: elementwise(ad.logistic, (x) => 1 / (1 + Math.exp(-x))),
  isPositive: elementwise(
    (x) => ad.isPositive(ad.subtract(x, 0.7)),
    (x) => Number(x > 0.7),
  ),
  sum: summed(1),
  dot: summed(2),
  expand({ input, shape }) {
    const x = input();
    return [ad.expand(x, shape), (place) => at(x, place)];
  },
  slice({ input, random }) {
    const [x, k] = [input(), random.integer(3)];
    const length = x.shape[AXES[k]];
    const first = random.integer(length + 3) - 2;
    const plain = (place: number[]) =>
      place[k] + first < 0 || place[k] + first >= length ? 0 : at(x, place.with(k, place[k] + first));
    return [ad.slice(x, AXES[k], first, random.integer(length + 3)), plain];
  },
  selectColumns({ input, random }) {
    const x = input();
    const places = range(4).map(() => random.integer(x.shape.columns + 1) - 1);
    return [ad.selectColumns(x, places), ([r, c, t]) => (places[c] < 0 ? 0 : at(x, [r, places[c], t]))];
  },
  transpose({ input }) {
    const x = input();
    return [ad.transpose(x), ([r, c, t]) => at(x, [r, t, c])];
  },
  linearPredictor({ input, shape: { columns, periods }, random }) {
    const [coefficients, density] = [input({ columns, periods: 1 }), random.uniform() < 0.5 ? 0.1 : 0.9];
    const design = range(columns).map(() =>
      new Float64Array(periods + 2).map(() => (random.uniform() < density ? random.normal() : 0)),
    );
    return [
      ad.linearPredictor(design, periods, coefficients),
      ([r, , t]) => total(design.map((one, c) => one[t] * at(coefficients, [r, c, 0]))),
    ];
  },
  recurrence({ input }) {
    const [factor, x, start] = [input(), input(), input({ periods: 1 })];
    const plain = ([r, c, t]: number[]) =>
      t < 0 ? at(start, [r, c, 0]) : at(factor, [r, c, t]) * plain([r, c, t - 1]) + at(x, [r, c, t]);
    return [ad.recurrence(factor, x, start), plain];
  },
};

describe('the array operations', () => {
  it('all have a case here', () => {
    const others = ['Tape', 'commonShape', 'constant', 'operation', 'series', 'tensorOf', 'variable', 'zeros'];
    assert.deepEqual(Object.keys(ad).sort(), [...Object.keys(CASES), ...others].sort());
  });

  it('match plain loops, and have the gradient of finite differences, at any shapes', () => {
    const lengths = {
      regions: fc.integer({ min: 1, max: 3 }),
      columns: fc.integer({ min: 1, max: 6 }),
      periods: fc.integer({ min: 1, max: 19 }),
    };
    const property = fc.property(fc.record(lengths), fc.nat(), (shape, seed) => {
      for (const [name, make] of Object.entries(CASES)) {
        withWorkspaces(() => {
          const random = new Random(seed, name);
          const inputs: ad.Tensor[] = [];
          const input = (fixed = {}) => {
            const own = Object.fromEntries(AXES.map((axis) => [axis, random.uniform() < 0.3 ? 1 : shape[axis]]));
            return inputs[inputs.push(randomTensor(random, { ...own, ...fixed })) - 1];
          };
          const [result, plain] = make({ input, shape, random });
          const values = computed(result);
          placesIn(result.shape).forEach((place, k) =>
            assertClose(values[k], plain(place), rounding(1e-13), `${name} at ${place}:`),
          );
          // An input that is used again has its adjoint added to, and not set.
          const again = random.uniform() < 0.5 ? inputs.map((one) => ad.sum(ad.square(one))) : [];
          const terms = random.uniform() < 0.5 ? [result, ...again] : [...again, result];
          assertGradient(ad.add(...terms), inputs, random, name);
        });
      }
    });
    fc.assert(property, { numRuns: 60, seed: 1 });
  });

  it('are right to the last digits over the whole range of numbers, and beyond it', () => {
    const sizes = [
      0,
      2 ** -1060,
      1e-305,
      1e-17,
      1e-9,
      0.3,
      0.5,
      1,
      7,
      339,
      341,
      709,
      711,
      746,
      1e299,
      1e305,
      Infinity,
      NaN,
    ];
    const values = [0.1, ...sizes, ...sizes.map((size) => -size)];
    const plain = { exp: Math.exp, log: Math.log, log1p: Math.log1p, logistic: (x) => 1 / (1 + Math.exp(-x)) };
    for (const [name, expected] of Object.entries(plain)) {
      computed(ad[name](ad.constant(values))).forEach((found, k) => {
        const wanted = expected(values[k]);
        if (Number.isFinite(wanted) && wanted !== 0)
          assertClose(found / wanted, 1, rounding(1e-15), `${name}(${values[k]})`);
        else assert.equal(found + 0, wanted + 0, `${name}(${values[k]})`);
      });
    }
  });

  it('refuse shapes that do not fit', () => {
    const [two, three] = [2, 3].map((columns) => ad.variable({ columns }));
    assert.throws(() => ad.add(two, three), /Shapes differ/);
    assert.throws(() => ad.expand(two, { periods: 2 }), /larger than its place/);
    assert.throws(() => ad.selectColumns(two, [2]), /only 2 columns/);
  });
});

describe('a tape', () => {
  it('computes constants once, and nothing that its outputs do not need', () => {
    const calls: string[] = [];
    const noted = (name: string, x: ad.Tensor) =>
      ad.operation({}, [x], () => ({
        forward: [() => void calls.push(name)],
        backward: [() => void calls.push(`${name}′`)],
      }));
    const [x, y] = [ad.variable({}), ad.variable({})];
    noted('unused', x);
    const tape = new ad.Tape([], { of: ad.add(noted('fixed', ad.tensorOf(1)), noted('x', x), noted('y', y)), by: [x] });
    tape.forward();
    tape.forward();
    tape.backward();
    assert.deepEqual(calls, ['fixed', 'x', 'y', 'x', 'y', 'x′']);
  });
});
