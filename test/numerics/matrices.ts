import assert from 'node:assert/strict';
import { Matrix } from 'ml-matrix';

export const flat = (matrix) => Float64Array.from(matrix.to1DArray());

export const randomMatrix = (random, rows, columns) => Matrix.rand(rows, columns, { random: () => random.normal() });

export const meanProduct = (a, b) => a.transpose().mmul(b).div(a.rows);

export function assertAllClose(actual, expected, tolerance) {
  assert.equal(actual.length, expected.length);
  for (let i = 0; i < actual.length; i++) {
    assert.ok(Math.abs(actual[i] - expected[i]) <= tolerance, `at ${i}: ${actual[i]} is not ${expected[i]}`);
  }
}
