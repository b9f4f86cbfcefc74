import dense from '../../../../src/numerics/kernels/built/dense';
import { type Case, covariance, normals, zeros } from './case';

const product = (n: number): Case => ({
  name: `matrix product, ${n} by ${n}`,
  built: dense,
  floats: { a: normals(n * n), b: normals(n * n), out: zeros(n * n) },
  calls: [['product', 'a', 'b', 'out', n, n, n]],
  output: 'out',
});

const solve = (n: number): Case => ({
  name: `Cholesky solution, ${n} by ${n}`,
  built: dense,
  floats: { given: covariance(n), givenSides: normals(n * n), matrix: zeros(n * n), sides: zeros(n * n) },
  calls: [
    ['copy', 'matrix', 'given', n * n],
    ['copy', 'sides', 'givenSides', n * n],
    ['solve', 'matrix', 'sides', n, n],
  ],
  output: 'sides',
});

export const DENSE: readonly Case[] = [...[12, 50, 250].map(product), ...[12, 50, 250].map(solve)];
