// One store's sparse VAR, with both penalties chosen. Then, untimed, two problems that R's solvers can also be given.
import { LagDesign } from '../../../src/models/network/model/design';
import { GraphicalLasso } from '../../../src/models/network/model/kernels/graphical-lasso';
import { GroupLasso } from '../../../src/models/network/model/kernels/group-lasso';
import { rowOf } from '../../../src/numerics/matrix';
import { fitSeries, LAGS } from '../../models/network/processes';
import { job, repeated } from './job';

const PENALTY = 0.03;

void job(async (input) => {
  const series = input.series.map((values) => Float64Array.from(values));
  const size = series.length;
  const timed = await repeated(41, () => fitSeries(series).converged);

  const periods = [...series[0].keys()].slice(LAGS);
  const { moments, regressors, responses } = new LagDesign(series, LAGS, periods, { grouped: false });
  const lasso = new GroupLasso(moments, new Float64Array(size * size * LAGS).fill(1));
  lasso.solve(new Float64Array(size).fill(PENALTY), 1e-10, 1e5);
  const covariance = lasso.residualCovariance();
  const sd = (k: number) => Math.sqrt(covariance[k * (size + 1)]);
  const correlations = covariance.map((value, i) => value / sd(i % size) / sd(Math.floor(i / size)));
  const rows = (matrix: Float64Array, length: number, factor = 1) =>
    Array.from({ length: matrix.length / length }, (_, k) => rowOf(matrix, k, length).map((value) => factor * value));
  const unscaled = (matrix: Float64Array) => rows(matrix, periods.length, Math.sqrt(periods.length));
  return {
    ...timed,
    lasso: lasso.coefficients,
    precision: new GraphicalLasso(size).solve(correlations, input.errorPenalty, 1e-10).precision,
    same: {
      penalty: PENALTY,
      regressors: unscaled(regressors),
      responses: unscaled(responses),
      correlations: rows(correlations, size),
    },
  };
});
