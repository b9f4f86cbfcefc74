import choice from '../../../../src/numerics/kernels/built/choice';
import { type Case, filled, normals, random, zeros } from './case';

/** The shape of camera.csv, with two households in each vector. */
function logit(pairs = 166, occasions = 16, size = 5, columns = 10): Case {
  const rows = occasions * size;
  const arrays = ['design', 'handicaps', 'counts', 'sizes'];
  const counts = zeros(2 * pairs * rows);
  for (let t = 0; t < pairs * occasions; t++)
    for (const seat of [0, 1]) counts[2 * (t * size + random.integer(size)) + seat] = 1;
  return {
    name: `logit and gradient, ${2 * pairs} households`,
    built: choice,
    floats: {
      ...{
        design: normals(2 * pairs * rows * columns),
        handicaps: zeros(2 * pairs * rows),
        counts,
        scratch: zeros(2 * rows),
      },
      ...{ tastes: normals(2 * pairs * columns, 0.5), scores: zeros(2 * pairs * columns) },
    },
    ints: {
      sizes: filled(pairs * occasions, () => size),
      firstRows: filled(pairs + 1, (pair) => pair * rows),
      firstOccasions: filled(pairs + 1, (pair) => pair * occasions),
    },
    setUp: [
      ['bindRows', ...arrays, 0, 'firstRows', 'firstOccasions', 0, 'scratch', columns, columns],
      ['bindHouseholds', 0, 0, 'tastes', 'scores', 0, 0, 0, columns, 0, 0],
    ],
    calls: [['evaluate', pairs]],
    output: 'scores',
  };
}

export const CHOICE: readonly Case[] = [logit()];
