import valueGrid from '../../../../src/numerics/kernels/built/value-grid';
import { type Call, type Case, filled, normals, uniforms, zeros } from './case';

const expectation = (rows: number, width: number): Case => ({
  name: `expectation over a grid, ${rows} by ${width}`,
  built: valueGrid,
  floats: { matrix: normals(rows * width), square: uniforms(width * width), out: zeros(rows * width) },
  calls: [['multiply', 'out', 'matrix', 'square', rows, width, 0]],
  output: 'out',
});

/** I − discount · fading. Goodwill fades, so a row has weights only on the nodes up to a little above its own. */
function fadingSystem(width: number) {
  const fading = (i: number, j: number) => (j >= i / 2 - 2 && j <= i + 2 ? 0.9 / (i / 2 + 5) : 0);
  return filled(
    width * width,
    (cell) => Number(cell % (width + 1) === 0) - fading(Math.floor(cell / width), cell % width),
  );
}

/** A fit makes about eight solutions with each factor. */
const policyValue = (width: number): Case => ({
  name: `LU factors and 8 solutions, ${width} by ${width}`,
  built: valueGrid,
  floats: { given: fadingSystem(width), system: zeros(width * width), flow: normals(width), vector: zeros(width) },
  calls: [
    ['copy', 'system', 'given', width * width],
    ['copy', 'vector', 'flow', width],
    ['factor', 'system', width],
    ...Array.from({ length: 8 }, (): Call => ['solve', 'system', 'vector', width]),
  ],
  peers: { solve: 'solveFactored' },
  output: 'vector',
});

export const VALUE_GRID: readonly Case[] = [expectation(100, 32), expectation(1, 56), policyValue(56)];
