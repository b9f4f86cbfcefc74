import assert from 'node:assert/strict';
import { Matrix, inverse } from 'ml-matrix';
import { GraphicalLasso } from '../../src/models/network/estimate/var/graphical-lasso';
import { GroupLasso } from '../../src/models/network/estimate/var/group-lasso';
import vector from '../../src/numerics/kernels/built/vector';
import { Kernel } from '../../src/numerics/kernels/load';
import { addScaled, dot } from '../../src/numerics/matrix';
import { Random } from '../../src/numerics/random';
import { assertAllClose, flat, meanProduct, randomMatrix } from './matrices';

describe('a kernel', () => {
  const kernel = new Kernel(vector);

  it('gets aligned arrays of zeros that share no memory', () => {
    const open = () => kernel.open({ floats: { odd: 3, large: 100_000 }, ints: { few: 1, more: 5 } });
    const arrays = [open(), open()].flatMap(({ floats, ints }) => [...Object.values(floats), ...Object.values(ints)]);
    for (const array of arrays) {
      assert.ok(array.byteOffset >= 65536 && array.byteOffset % 16 === 0);
      assert.ok(array.every((value) => value === 0));
      array.fill(-1);
    }
  });

  it('matches the plain vector steps at every length and offset', () => {
    const random = new Random(1);
    const { run, floats } = kernel.open({ floats: { x: 12, y: 12 } });
    for (let length = 0; length <= 10; length++) {
      for (const array of [floats.x, floats.y]) array.set(flat(randomMatrix(random, 1, 12)));
      const [x, y] = [floats.x.subarray(1, 1 + length), floats.y.subarray(0, length)];
      assertAllClose([run.dot(x.byteOffset, y.byteOffset, length)], [dot(x, y)], 1e-13);
      const expected = floats.y.slice();
      addScaled(expected.subarray(0, length), 0.3, x);
      run.addScaled(y.byteOffset, 0.3, x.byteOffset, length);
      assert.deepEqual(floats.y, expected);
    }
  });
});

describe('the group lasso', () => {
  const random = new Random(2);
  const starts = [0, 3, 4, 6, 9, 11];
  const [x, y] = [randomMatrix(random, 30, 11), randomMatrix(random, 30, 3)];
  const gram = meanProduct(x, x);
  const precision = inverse(meanProduct(y, y));
  const weights = Float64Array.of(1, 0, 1, 1, 0.5, Infinity, 1, 1, 1, 1, 1, 1, 9, 0, 1);
  const moments = {
    equations: 3,
    starts,
    gram: flat(gram),
    cross: flat(meanProduct(y, x)),
    squares: flat(meanProduct(y, y)),
  };
  const residualsOf = (coefficients) => Matrix.sub(y, x.mmul(coefficients.transpose()));
  const open = () => {
    const lasso = new GroupLasso(moments, weights);
    lasso.precision.set(flat(precision));
    return lasso;
  };

  /** The kernel's step, written from the residuals themselves. */
  function plainSweep(coefficients, k, threshold) {
    for (let group = 0; group < 5; group++) {
      const [first, last] = [starts[group], starts[group + 1] - 1];
      const bend = Math.max(...gram.subMatrix(first, last, first, last).abs().sum('row'));
      const slope = precision.mmul(meanProduct(residualsOf(coefficients), x)).div(precision.get(k, k));
      const target = Matrix.mul(coefficients, bend).add(slope).subMatrix(k, k, first, last);
      const kept = Math.max(0, 1 - (threshold * weights[k * 5 + group]) / target.norm());
      coefficients.setSubMatrix(target.mul(kept / bend), k, first);
    }
  }

  it('matches a plain version sweep by sweep, from a warm start', () => {
    const coefficients = randomMatrix(random, 3, 11);
    const lasso = open();
    lasso.startFrom(flat(coefficients));
    for (let sweep = 0; sweep < 30; sweep++) {
      lasso.sweep(sweep % 3, 0.2);
      plainSweep(coefficients, sweep % 3, 0.2);
      assertAllClose(lasso.coefficients, flat(coefficients), 1e-12);
    }
    const expected = meanProduct(residualsOf(coefficients), residualsOf(coefficients));
    assertAllClose(lasso.residualCovariance(), flat(expected), 1e-12);
    assertAllClose([lasso.residualVariance(1)], [expected.get(1, 1)], 1e-12);
  });

  it('never penalises a weight of zero, and never admits an infinite one', () => {
    const lasso = open();
    const nonzero = () => [...lasso.coefficients.keys()].filter((i) => lasso.coefficients[i] !== 0);
    assert.ok(lasso.solve(Float64Array.of(99, 99, 99), 1e-10));
    assert.deepEqual(nonzero(), [3, 28, 29, 30]);
    assert.ok(lasso.solve(Float64Array.of(1e-9, 1e-9, 1e-9), 1e-10));
    assertAllClose(lasso.coefficients.subarray(11, 14), [0, 0, 0], 0);
    assert.equal(nonzero().length, 30);
  });
});

describe('the graphical lasso', () => {
  it('meets the conditions for an optimum, with more variables than rows, a duplicate and warm starts', () => {
    const random = new Random(3);
    const lasso = new GraphicalLasso(13);
    for (const penalty of [0.4, 0.05, 0.2]) {
      const data = randomMatrix(random, 8, 13);
      const sample = meanProduct(data.setColumn(1, data.getColumn(0)), data);
      const { precision, converged } = lasso.solve(flat(sample), penalty, 1e-12);
      assert.ok(converged && precision.includes(0));
      flat(inverse(Matrix.from1DArray(13, 13, precision)).sub(sample)).forEach((gap, i) => {
        if (precision[i] === 0) assert.ok(Math.abs(gap) <= penalty + 1e-8);
        else assertAllClose([gap], [i % 14 === 0 ? 0 : penalty * Math.sign(precision[i])], 1e-8);
      });
    }
  });
});
