import { determinant, inverse, Matrix } from 'ml-matrix';
import { forecastsOf } from '../../../src/models/experiment/model/likelihood';
import { Random } from '../../../src/numerics/random';
import { assertClose } from '../../support/close';

describe('experiment: likelihood', () => {
  it('matches generalised least squares on the whole covariance, with a missing period', () => {
    const random = new Random(1);
    const [origin, length] = [12, 16];
    const series = () => Float64Array.from({ length }, () => random.normal());
    const columns = [new Float64Array(length).fill(1), series(), series()];
    const target = series().fill(NaN, 4, 5);
    const drifts = [
      { variance: 0.3, persistence: 1 },
      { variance: 0.2, persistence: 0.9 },
    ];
    const weights = Float64Array.of(0, 0.5, 0.2, 0.3);
    const equation = { target, columns, variances: Float64Array.of(Infinity, 2, 0.5), ends: [2, 3] };
    const [found] = forecastsOf(equation, { memories: [0.6], drifts, spreads: [0.4], forms: 2 }, [{ origin, weights }]);

    const known = [...Array(origin).keys()].filter((t) => t !== 4);
    const ahead = [...weights.keys()].map((j) => origin + j);
    const [y, w] = [Matrix.columnVector(known.map((t) => target[t])), Matrix.columnVector([...weights])];
    const expected = drifts.flatMap(({ variance, persistence }) =>
      [0, 0.5].map((last) => {
        const slow = (s: number, t: number) =>
          persistence === 1 ? Math.min(s, t) : persistence ** Math.abs(s - t) / (1 - persistence ** 2);
        const between = (s: number, t: number) =>
          1e6 +
          0.8 * columns[1][s] * columns[1][t] +
          last * columns[2][s] * columns[2][t] +
          0.6 ** Math.abs(s - t) / 0.64 +
          variance * slow(s, t);
        const block = (rows: number[], others: number[]) =>
          new Matrix(rows.map((s) => others.map((t) => between(s, t))));
        const precision = inverse(block(known, known));
        const form = (a: Matrix, middle: Matrix, b: Matrix) => a.transpose().mmul(middle).mmul(b).get(0, 0);
        const [squares, cross] = [form(y, precision, y), block(known, ahead).mmul(w)];
        return {
          logLikelihood: -(Math.log(determinant(block(known, known))) + (known.length - 1) * Math.log(squares)) / 2,
          mean: form(cross, precision, y),
          variance: ((form(w, block(ahead, ahead), w) - form(cross, precision, cross)) * squares) / (known.length - 3),
        };
      }),
    );
    expected.forEach(({ logLikelihood, mean, variance }, h) => {
      assertClose(found.logLikelihoods[h] - found.logLikelihoods[0], logLikelihood - expected[0].logLikelihood, 1e-4);
      assertClose(found.means[h], mean, 1e-4);
      assertClose(found.variances[h], variance, 5e-3);
    });
  });
});
