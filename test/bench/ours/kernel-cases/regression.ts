import regression from '../../../../src/numerics/kernels/built/filtered-regression';
import { type Case, filled, normals, uniforms, zeros } from './case';

const filteredRegression = (columns: number, length: number): Case => ({
  name: `Kalman-filtered regression, ${columns} columns by ${length} periods`,
  built: regression,
  floats: {
    ...{
      inputs: normals(columns * length),
      routes: uniforms(3 * columns),
      gains: filled(5 * length, (i) => [0.4, 0.1, 0.05, 0.001, 1][i % 5]),
    },
    ...{
      whitened: zeros(columns * length),
      gram: zeros(columns * columns),
      factor: zeros(columns * columns),
      sds: uniforms(columns),
      work: zeros(7 * columns),
    },
  },
  calls: [
    ['whiten', 'inputs', 'routes', 'whitened', columns, length, 'gains', 0.4, 0.8, 0.99, 'work'],
    ['products', 'whitened', columns, length, 'gram'],
    ['factorise', 'gram', 'sds', 'factor', columns, columns - 1, 0],
  ],
  output: 'factor',
  returns: true,
});

export const REGRESSION: readonly Case[] = [filteredRegression(96, 290)];
