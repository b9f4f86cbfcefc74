import { Matrix } from 'ml-matrix';

export const flat = (matrix) => Float64Array.from(matrix.to1DArray());

export const randomMatrix = (random, rows, columns) => Matrix.rand(rows, columns, { random: () => random.normal() });

export const meanProduct = (a, b) => a.transpose().mmul(b).div(a.rows);
