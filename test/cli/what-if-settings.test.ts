import assert from 'node:assert/strict';
import { valuesOf } from '../../src/cli/what-if-settings';
import { rowsIn, type Control } from '../../src/report/what-if';

const products: Control = {
  ...{ type: 'rows', key: 'products', label: 'Products', noun: 'product', least: 1, most: 2 },
  fields: [
    { type: 'choice', key: 'size', label: 'Size', options: ['small', 'large'], initial: 'small' },
    { type: 'slider', key: 'price', label: 'Price', min: 1, max: 9, step: 1, initial: 2, format: 'number' },
  ],
  initial: [{ name: 'No. 1', values: { size: 'large', price: 5 } }],
};
const rowsAfter = (...settings: string[]) => rowsIn(valuesOf(settings, [products]).products);

describe('the rows of a what-if on the command line', () => {
  it('are edited, added and removed by name', () => {
    assert.deepEqual(rowsAfter('products.No. 1.price=3'), [{ name: 'No. 1', values: { size: 'large', price: 3 } }]);
    assert.deepEqual(rowsAfter('products.Next=add', 'products.Next.size=2', 'products.No. 1=remove'), [
      { name: 'Next', values: { size: 'large', price: 2 } },
    ]);
  });

  it('refuse a name, a value or a count that the result does not allow', () => {
    assert.throws(() => rowsAfter('products.Next.price=3'), /first write products\.NAME=add/);
    assert.throws(() => rowsAfter('products.No. 1.price=30'), /a number from 1 to 9/);
    assert.throws(() => rowsAfter('products.No. 1=remove'), /at least 1 product/);
    assert.throws(() => rowsAfter('products.A=add', 'products.B=add'), /at most 2 products/);
  });
});
