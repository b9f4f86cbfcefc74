import assert from 'node:assert/strict';
import { Matrix } from 'ml-matrix';
import { Design, usablePeriods } from '../../../src/models/network/design';
import { penaltyWeights } from '../../../src/models/network/estimate';
import { SparseVar } from '../../../src/models/network/sparse-var';
import { GraphicalLasso } from '../../../src/numerics/graphical-lasso';
import { GroupLasso } from '../../../src/numerics/group-lasso';
import { diagonalOf } from '../../../src/numerics/matrix';
import { assertAllClose, flat, meanProduct } from '../../numerics/matrices';
import { describeWithShared, readReference, sharedPath } from '../../support/shared';
import { fitFile } from '../../support/specs';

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
    assertAllClose(coefficients, expected, TOLERANCE);
    assert.deepEqual(Array.from(coefficients, Boolean), expected.map(Boolean));
    assertAllClose(precision, omega.flat(), TOLERANCE);
  }

  it('matches the reference with uncorrelated errors, and in its BIC', () => {
    const { lambda1, df, bic } = reference.scaledDiagonal;
    const model = new SparseVar(new Design(series, reference.p, periods), weights);
    model.fitSeparately(lambda1, 1e-12);
    const precision = Matrix.diag(series.map((_, k) => 1 / model.residualVariance(k)));
    assertMatches(reference.scaledDiagonal, model.design.onLags(model.lasso.coefficients), flat(precision));
    const score = model.score(lambda1);
    assertAllClose([score.degrees, score.bic], [df, bic], TOLERANCE);
  });

  it('matches the reference after alternating', () => {
    const { lambda1, lambda2 } = reference.scaledFull;
    const model = new SparseVar(new Design(series, reference.p, periods), weights);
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

describeWithShared('networks of real stores', () => {
  it('uses every orange juice week that follows no gap, and names each promotion', async () => {
    const { summary, table } = await fitFile(sharedPath('specs/orange-juice.mspec'));
    assert.deepEqual([summary.stores, summary.categories, summary.converged], [15, 11, true]);
    const variables = new Set(table('categories').map(({ variable }) => variable));
    assert.deepEqual([...variables], ['price', 'promotion', 'feature', 'sales']);
    // Of 121 weeks, store 54 lacks none and store 32 one.
    const [gappy, complete] = ['32', '54'].map((name) => table('stores').find(({ store }) => store === name));
    assert.equal(complete.periods, 120 - complete.lags);
    assert.equal(gappy.periods, 120 - gappy.lags - (2 + gappy.lags));
  });

  it('finds that changes in drink sales reverse, and that the stores are no independent trials', async () => {
    const { checks, table } = await fitFile(sharedPath('specs/dominicks-drinks.mspec'));
    const own = table('coefficients').filter(
      (row) => row.from === row.to && row.lag === 1 && row.fromVariable === 'sales' && row.toVariable === 'sales',
    );
    assert.ok(own.length > 75 / 2 && own.every(({ estimate }) => estimate < 0));
    assert.ok(checks.some(({ text }) => text.includes('move together')));
  });
});
