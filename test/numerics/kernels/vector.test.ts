import assert from 'node:assert/strict';
import vector from '../../../src/numerics/kernels/built/vector';
import { Kernel } from '../../../src/numerics/kernels/load';
import { addScaled, dot } from '../../../src/numerics/matrix';
import { Random } from '../../../src/numerics/random';
import { assertClose } from '../../support/close';
import { flat, randomMatrix } from '../matrices';

describe('a kernel', () => {
  const kernel = new Kernel(vector);

  it('gets aligned arrays of zeros that share no memory', () => {
    const open = () => kernel.open({ floats: { odd: 3, large: 100_000 }, ints: { few: 1, more: 5 } });
    const arrays = [open(), open()].flatMap(({ floats, ints }) => [...Object.values(floats), ...Object.values(ints)]);
    for (const array of arrays) {
      assert.ok(array.byteOffset >= 65536);
      assert.equal(array.byteOffset % 16, 0);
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
      assertClose(run.dot(x.byteOffset, y.byteOffset, length), dot(x, y), 1e-13);
      const expected = floats.y.slice();
      addScaled(expected.subarray(0, length), 0.3, x);
      run.addScaled(y.byteOffset, 0.3, x.byteOffset, length);
      assert.deepEqual(floats.y, expected);
    }
  });
});
