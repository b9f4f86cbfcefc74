// A call or a few of each kernel, at the sizes that fits use. peers/kernels.c has a function of each name.
import choice from '../../../src/numerics/kernels/built/choice';
import dense from '../../../src/numerics/kernels/built/dense';
import regression from '../../../src/numerics/kernels/built/filtered-regression';
import graphicalLasso from '../../../src/numerics/kernels/built/graphical-lasso';
import groupLasso from '../../../src/numerics/kernels/built/group-lasso';
import mixedShares from '../../../src/numerics/kernels/built/mixed-shares';
import stocks from '../../../src/numerics/kernels/built/stocks';
import valueGrid from '../../../src/numerics/kernels/built/value-grid';
import { identity, multiplyTransposed } from '../../../src/numerics/matrix';
import { Random } from '../../../src/numerics/random';

/** A function and its arguments, where a name stands for that array's address. `copy` puts back what a kernel overwrites. */
export type Call = readonly [string, ...(string | number)[]];

interface Case {
  readonly name: string;
  readonly built: string;
  readonly floats: Record<string, ArrayLike<number>>;
  readonly ints?: Record<string, ArrayLike<number>>;
  readonly setUp?: readonly Call[];
  readonly calls: readonly Call[];
  readonly output: string;
}

const random = new Random(1);
const filled = (length: number, value: (i: number) => number) => new Float64Array(length).map((_, i) => value(i));
const zeros = (length: number) => new Float64Array(length);
const normals = (length: number, sd = 1) => filled(length, () => sd * random.normal());
const uniforms = (length: number, most = 1) => filled(length, () => most * random.uniform());

function covariance(size: number, rows = 2 * size) {
  const data = normals(size * rows, rows ** -0.5);
  return multiplyTransposed(data, data, size, rows, size);
}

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

function inversion(products: number, consumers: number, count = 4, parameters = 13): Case {
  const perProduct = ['shares', 'means', 'shift', 'direction', 'factors', 'predicted', 'gaps'];
  const perConsumer = ['weights', 'outside', 'totals', 'scratch', 'tastes', 'draws'];
  const matrices = ['odds', 'chances', 'weighted', 'jacobian', 'characteristics'];
  const sized = (names: string[], length: number) => Object.fromEntries(names.map((name) => [name, zeros(length)]));
  const shares = filled(products, () => (0.2 + random.uniform()) / (2 * products));
  return {
    name: `share inversion and slopes, ${products} products by ${consumers} consumers`,
    built: mixedShares,
    floats: {
      ...sized(perProduct, products),
      ...sized(perConsumer, consumers),
      ...sized(matrices, products * Math.max(products, consumers)),
      ...sized(['tastes', 'averages'], count * consumers),
      ...{ shares, start: shares.map((share) => Math.log(share / 0.65)), characteristics: normals(count * products) },
      ...{
        weights: filled(consumers, () => 1 / consumers),
        draws: normals(2 * parameters * consumers),
        values: normals(parameters, 0.2),
      },
      ...{ sums: zeros(2 * parameters * products), slopes: zeros(parameters * products) },
    },
    ints: { targets: filled(parameters, (p) => p % count) },
    setUp: [
      ['bindProducts', ...perProduct],
      ['bindConsumers', ...perConsumer],
      ['bindMatrices', ...matrices],
      ['bindParameters', parameters, 'targets', 'averages', 'sums', 'slopes'],
    ],
    calls: [
      ['copy', 'means', 'start', products],
      ['enter', products, consumers, count, 'values'],
      ['search'],
      ['tasteSlopes'],
    ],
    output: 'slopes',
  };
}

const saturation = (periods: number, themes: number): Case => ({
  name: `saturation, ${themes} themes by ${periods} periods`,
  built: stocks,
  floats: {
    exposure: uniforms(periods * themes, 3),
    values: uniforms(3 * themes),
    pressure: zeros(periods * themes),
    slope: zeros(periods * themes),
  },
  calls: [['saturate', periods, themes, 'exposure', 'values', 'pressure', 'slope']],
  output: 'slope',
});

const traces = (periods: number, themes: number): Case => ({
  name: `stocks and their derivatives, ${themes} themes by ${periods} periods`,
  built: stocks,
  floats: {
    ...{ values: uniforms(6 * themes), pressure: uniforms(periods * themes), slope: normals(periods * themes) },
    ...{
      out: zeros(2 * periods * themes),
      weights: normals(periods),
      none: zeros(5 * themes),
      sums: zeros(5 * themes),
    },
  },
  calls: [
    ['copy', 'sums', 'none', 5 * themes],
    ['trace', periods, themes, 0, 'values', 'pressure', 'slope', 'out', 'weights', 1, 'sums'],
  ],
  output: 'sums',
});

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
    },
  },
  calls: [
    ['whiten', 'inputs', 'routes', 'whitened', columns, length, 'gains', 0.4, 0.8, 0.99],
    ['products', 'whitened', columns, length, 'gram'],
    ['factorise', 'gram', 'sds', 'factor', columns, columns - 1, 0],
  ],
  output: 'factor',
});

const expectation = (rows: number, width: number): Case => ({
  name: `expectation over a grid, ${rows} by ${width}`,
  built: valueGrid,
  floats: { matrix: normals(rows * width), square: uniforms(width * width), out: zeros(rows * width) },
  calls: [['multiply', 'out', 'matrix', 'square', rows, width, 0]],
  output: 'out',
});

export const CASES: readonly Case[] = [
  ...[12, 50, 250].map(product),
  ...[12, 50, 250].map(solve),
  lasso(50),
  groups(50),
  logit(),
  inversion(24, 20),
  inversion(100, 200),
  saturation(209, 10),
  traces(209, 12),
  filteredRegression(96, 290),
  expectation(100, 32),
];
