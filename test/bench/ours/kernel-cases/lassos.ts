import graphicalLasso from '../../../../src/numerics/kernels/built/graphical-lasso';
import groupLasso from '../../../../src/numerics/kernels/built/group-lasso';
import { identity } from '../../../../src/numerics/matrix';
import { type Call, type Case, covariance, filled, normals, zeros } from './case';

function lasso(n: number): Case {
  const sample = covariance(n, 75);
  const start = sample.map((value, i) => (i % (n + 1) === 0 ? value : 0.8 * value));
  return {
    name: `graphical lasso, a sweep of ${n} series`,
    built: graphicalLasso,
    floats: { sample, start, none: zeros(n * n), fitted: zeros(n * n), slopes: zeros(n * n), implied: zeros(n) },
    calls: [
      ['copy', 'fitted', 'start', n * n],
      ['copy', 'slopes', 'none', n * n],
      ['sweep', n, 'sample', 'fitted', 'slopes', 'implied', 0.1, 1e-4],
    ],
    output: 'fitted',
  };
}

/** From zero, with two lags in a group and each error linked to the next. */
function groups(n: number): Case {
  const [columns, cells] = [2 * n, 2 * n * n];
  const precision = identity(n).map((one, i) => one || (Math.abs((i % n) - Math.floor(i / n)) === 1 ? 0.3 : 0));
  return {
    name: `group lasso, a sweep of ${n} series`,
    built: groupLasso,
    floats: {
      ...{ gram: covariance(columns), cross: normals(cells, 0.12), curvature: zeros(n).fill(1.3), precision },
      ...{ weights: zeros(n * n).fill(1), none: zeros(cells), coefficients: zeros(cells), unexplained: zeros(cells) },
      scratch: zeros(2 * columns),
    },
    ints: { starts: filled(n + 1, (group) => 2 * group) },
    setUp: [
      ['bindShape', n, columns, n, 'starts', 0],
      ['bindProblem', 'gram', 'cross', 'curvature', 'weights', 'precision'],
      ['bindState', 'coefficients', 'unexplained', 'scratch'],
    ],
    calls: [
      ['copy', 'coefficients', 'none', cells],
      ['copy', 'unexplained', 'cross', cells],
      ...Array.from({ length: n }, (_, k): Call => ['sweep', k, 0.25]),
    ],
    output: 'coefficients',
  };
}

export const LASSOS: readonly Case[] = [lasso(50), groups(50)];
