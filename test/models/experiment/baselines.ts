// Two simpler methods, to set the kind's intervals beside. Each gives the log lift and half the width of its 90% interval.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { cholesky, logDeterminantFromCholesky, solveLower } from '../../../src/numerics/cholesky';
import { tQuantile } from '../../../src/numerics/distributions';
import { dot } from '../../../src/numerics/matrix';
import { mean, sum, variance } from '../../../src/numerics/statistics';
import type { Setting } from './worlds';

const logTotal = (rows: number[][]) => rows[0].map((_, t) => Math.log(sum(rows.map((row) => row[t]))));
const centred = (row: number[], centre: number) => row.map((value) => value - centre);

/** With errors that are taken to be independent from one period to the next. */
export function differenceInDifferences(sales: number[][], { tested, before, during }: Setting) {
  const others = logTotal(sales.slice(tested));
  const gaps = logTotal(sales.slice(0, tested)).map((value, t) => value - others[t]);
  const error = Math.sqrt(variance(gaps.slice(0, before)) * (1 / before + 1 / during));
  return { gap: mean(gaps.slice(before)) - mean(gaps.slice(0, before)), half: tQuantile(0.95, before - 1) * error };
}

const errorsByShape = new Map<string, ReturnType<typeof errorsOf>>();

/** The factor of the covariance of the past errors and of their mean over the test, for each memory and drift. */
function errorsOf(before: number, during: number) {
  const members = (i: number) => (i < before ? [i] : Array.from({ length: during }, (_, j) => before + j));
  return [0, 0.2, 0.4, 0.6, 0.8].flatMap((memory) =>
    [0, 0.001, 0.004, 0.016, 0.064, 0.25].map((drift) => {
      const between = (s: number, t: number) => memory ** Math.abs(s - t) / (1 - memory ** 2) + drift * Math.min(s, t);
      const size = before + 1;
      const matrix = new Float64Array(size * size).map((_, at) =>
        mean(members(Math.floor(at / size)).flatMap((s) => members(at % size).map((t) => between(s, t)))),
      );
      return cholesky(matrix, size)!;
    }),
  );
}

/**
 * A ridge regression on the other regions' precision-weighted mean and their first four principal components, with
 * autoregressive errors plus a random walk, averaged over a grid. It learns its errors from the tested series alone.
 */
export function singleSeries(sales: number[][], { tested, before, during }: Setting) {
  const logs = sales.slice(tested).map((row) => row.map(Math.log));
  const rows = logs.map((row) => centred(row, mean(row.slice(0, before))));
  const plain = rows[0].map((_, t) => mean(rows.map((row) => row[t])));
  const weights = rows.map((row) => 1 / variance(row.slice(0, before).map((value, t) => value - plain[t])));
  const common = plain.map((_, t) => sum(rows.map((row, i) => weights[i] * row[t])) / sum(weights));
  const gaps = new Matrix(
    rows.map((row, i) => row.map((value, t) => (value - common[t]) * Math.sqrt(weights[i] / sum(weights)))),
  );
  const past = gaps.subMatrix(0, gaps.rows - 1, 0, before - 1);
  const { eigenvectorMatrix } = new EigenvalueDecomposition(past.mmul(past.transpose()), { assumeSymmetric: true });
  const components = eigenvectorMatrix.transpose().mmul(gaps).to2DArray().slice(-4);
  const target = logTotal(sales.slice(0, tested)).map((value, t) => value - common[t]);
  const series = [plain.map(() => 1), common, ...components, target];

  const key = `${before} ${during}`;
  if (!errorsByShape.has(key)) errorsByShape.set(key, errorsOf(before, during));
  const fits = errorsByShape.get(key)!.flatMap((factor) => {
    const white = series.map((row) =>
      solveLower(factor, Float64Array.from([...row.slice(0, before), mean(row.slice(before))])),
    );
    const [size, last] = [series.length, factor.at(-1)!];
    const products = white.flatMap((a) => white.map((b) => dot(a.subarray(0, before), b.subarray(0, before))));
    return [0.001, 0.01, 0.1, 1].map((ridge) => {
      const ridged = products.map(
        (value, at) => value + (at % (size + 1) === 0 && at > 0 && at < size * size - 1 ? ridge : 0),
      );
      const root = cholesky(Float64Array.from(ridged), size)!;
      const left = root.at(-1)!;
      const ahead = solveLower(
        root,
        Float64Array.from(white, (row) => row[before]),
      );
      const leverage = sum(ahead.subarray(0, -1).map((value) => value * value));
      const determinants =
        logDeterminantFromCholesky(factor, before + 1) -
        2 * Math.log(last) +
        logDeterminantFromCholesky(root, size) -
        2 * Math.log(left);
      return {
        score: ((size - 2) * Math.log(ridge) - determinants) / 2 - (before - 1) * Math.log(left),
        gap: last * left * ahead.at(-1)!,
        variance: ((last * left) ** 2 * (1 + leverage)) / (before - 3),
      };
    });
  });
  const best = Math.max(...fits.map(({ score }) => score));
  const average = (valueOf: (fit: (typeof fits)[number]) => number) =>
    sum(fits.map((fit) => Math.exp(fit.score - best) * valueOf(fit))) /
    sum(fits.map(({ score }) => Math.exp(score - best)));
  const gap = average((fit) => fit.gap);
  return { gap, half: 1.645 * Math.sqrt(average((fit) => fit.variance + (fit.gap - gap) ** 2)) };
}
