import valueGrid from '../../../../src/numerics/kernels/built/value-grid';
import { type Case, normals, uniforms, zeros } from './case';

const expectation = (rows: number, width: number): Case => ({
  name: `expectation over a grid, ${rows} by ${width}`,
  built: valueGrid,
  floats: { matrix: normals(rows * width), square: uniforms(width * width), out: zeros(rows * width) },
  calls: [['multiply', 'out', 'matrix', 'square', rows, width, 0]],
  output: 'out',
});

export const VALUE_GRID: readonly Case[] = [expectation(100, 32)];
