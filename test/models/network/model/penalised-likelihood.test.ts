import assert from 'node:assert/strict';
import { Matrix } from 'ml-matrix';
import { LagDesign, usablePeriods } from '../../../../src/models/network/model/design';
import { GraphicalLasso } from '../../../../src/models/network/model/kernels/graphical-lasso';
import { GroupLasso } from '../../../../src/models/network/model/kernels/group-lasso';
import { penaltyWeights } from '../../../../src/models/network/model/method';
import { SparseVar } from '../../../../src/models/network/model/penalised-likelihood';
import { diagonalOf } from '../../../../src/numerics/matrix';
import { flat, meanProduct } from '../../../numerics/matrices';
import { assertClose } from '../../../support/close';
import { describeWithShared, readReference } from '../../../support/shared';

describeWithShared('the sparse VAR at given penalties', () => {
  const TOLERANCE = 1e-6;
  let reference, series, periods, weights;
  before(() => {
    reference = readReference('network-fixed-penalty');
    series = reference.means.map((mean, k) => Float64Array.from(reference.data, (row) => row[k] - mean));
    periods = usablePeriods(series, reference.p);
    weights = penaltyWeights(reference.q, 1);
  });

  function assertMatches({ B, omega }, coefficients, precision) {
    const expected = B[0].flatMap((row, k) => row.flatMap((_, j) => B.map((lag) => lag[k][j])));
    assertClose(coefficients, expected, TOLERANCE);
    assert.deepEqual(Array.from(coefficients, Boolean), expected.map(Boolean));
    assertClose(precision, omega.flat(), TOLERANCE);
  }

  it('matches the reference with uncorrelated errors, and in its BIC', () => {
    const { lambda1, df, bic } = reference.scaledDiagonal;
    const model = new SparseVar(new LagDesign(series, reference.p, periods), weights);
    model.fitSeparately(lambda1, 1e-12);
    const precision = Matrix.diag(series.map((_, k) => 1 / model.residualVariance(k)));
    assertMatches(reference.scaledDiagonal, model.design.onLags(model.lasso.coefficients), flat(precision));
    const score = model.score(lambda1);
    assertClose([score.degrees, score.bic], [df, bic], TOLERANCE);
  });

  it('matches the reference after alternating', () => {
    const { lambda1, lambda2 } = reference.scaledFull;
    const model = new SparseVar(new LagDesign(series, reference.p, periods), weights);
    assert.ok(model.alternate({ effects: lambda1, errors: lambda2 }, { tolerance: 1e-11, mostRounds: 500 }));
    assertMatches(reference.scaledFull, model.design.onLags(model.lasso.coefficients), model.lasso.precision);
  });

  it('solves equation (3) as printed with the same two kernels', () => {
    const { q, p, plain } = reference;
    const y = new Matrix(periods.map((t) => series.map((values) => values[t])));
    const x = new Matrix(periods.map((t) => series.flatMap((values) => [...values.slice(t - p, t).reverse()])));
    const starts = Array.from({ length: q + 1 }, (_, j) => j * p);
    const [gram, cross, squares] = [meanProduct(x, x), meanProduct(y, x), meanProduct(y, y)].map(flat);
    const lasso = new GroupLasso({ equations: q, starts, gram, cross, squares }, weights);
    const errors = new GraphicalLasso(q);
    for (let round = 0; round < 200; round++) {
      lasso.solve(
        diagonalOf(lasso.precision, q).map((value) => plain.lambda1 / 2 / value),
        1e-12,
      );
      lasso.precision.set(errors.solve(lasso.residualCovariance(), plain.lambda2, 1e-12).precision);
    }
    assertMatches(plain, lasso.coefficients, lasso.precision);
  });
});
