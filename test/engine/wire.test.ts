import assert from 'node:assert/strict';
import fc from 'fast-check';
import { fromWire, toWire } from '../../src/engine/wire';

const copy = (value: unknown): any => fromWire(toWire(value));

describe("a task's data as bytes", () => {
  it('come back as they would from another thread', () => {
    const values = fc.anything({ withMap: true, withSet: true, withTypedArray: false, withUnicodeString: true });
    fc.assert(fc.property(values, (value) => assert.deepEqual(copy(value), structuredClone(value))));
    const awkward = [-0, NaN, undefined, '\ud800', JSON.parse('{"__proto__":1}'), Int8Array.of(1, 2, 3).subarray(1)];
    assert.deepEqual(copy(awkward), awkward);
  });

  it('keep what is shared, and leave out the rest of a buffer', () => {
    const all = new Float64Array(10_000).map((_, i) => i);
    const twice = { rows: [all.subarray(5, 8), all.subarray(7, 9)] };
    assert.ok(toWire(twice).length < 200);
    const [one, other] = copy([twice, twice]);
    one.rows[0][2] = -1;
    assert.deepEqual([one === other, [...one.rows[1]]], [true, [-1, 8]]);
  });

  it('hold only data, and are refused when cut short', () => {
    assert.throws(() => toWire({ run() {} }), /cannot be given a function/);
    const bytes = toWire({ draws: Float64Array.of(1, 2) });
    for (let end = 0; end < bytes.length; end++) assert.throws(() => fromWire(bytes.subarray(0, end)));
  });
});
