import { inverse, Matrix } from 'ml-matrix';
import { clusteredFit } from '../../../src/inference/regression/clustered-least-squares';
import { Random } from '../../../src/numerics/random';
import { assertClose } from '../../support/close';

describe('errors clustered by period', () => {
  const random = new Random(1);
  const columns = [0, 1, 2].map(() => new Float64Array(30).map(() => random.normal()));
  const [y, ...regressors] = columns;

  it('are HC2 where a period has one row', () => {
    const x = new Matrix(regressors.map((column) => [...column])).transpose();
    const pulls = inverse(x.transpose().mmul(x)).mmul(x.transpose());
    const estimates = pulls.mmul(Matrix.columnVector([...y]));
    const [fitted, leverages] = [x.mmul(estimates).to1DArray(), x.mmul(pulls).diag()];
    const errors = pulls
      .to2DArray()
      .map((row) => Math.hypot(...row.map((pull, i) => (pull * (y[i] - fitted[i])) / Math.sqrt(1 - leverages[i]))));
    const found = clusteredFit(
      regressors,
      y,
      Array.from(y, (_, row) => [row]),
      0,
    );
    assertClose([...found.estimates, ...found.errors], [...estimates.to1DArray(), ...errors], 1e-8);
  });

  it('gain nothing from copies of a store', () => {
    const [one, three] = [1, 3].map((copies) => {
      const [response, ...copied] = columns.map((column) =>
        Float64Array.from({ length: 30 * copies }, (_, row) => column[row % 30]),
      );
      return clusteredFit(
        copied,
        response,
        Array.from(y, (_, t) => Array.from({ length: copies }, (_, copy) => 30 * copy + t)),
        copies,
      );
    });
    assertClose(three.errors, one.errors, 1e-8);
  });
});
