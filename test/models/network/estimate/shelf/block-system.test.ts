import { inverse, Matrix } from 'ml-matrix';
import { BlockSystem } from '../../../../../src/models/network/estimate/shelf/block-system';
import { Random } from '../../../../../src/numerics/random';
import { assertClose } from '../../../../support/close';

describe('regressions that share parameters', () => {
  it('have the solution and the variances of the whole system', () => {
    const random = new Random(1);
    const regressions = [
      [0, 1, 2, 3],
      [4, 0, 5],
      [1, 0],
      [6, 5, 0],
    ];
    const [precisions, side] = [0, 1].map(() => new Float64Array(8).map(() => 0.1 + random.uniform()));
    const [system, whole] = [new BlockSystem(8, regressions, 0), Matrix.diag([...precisions])];
    for (const parameters of regressions) {
      const columns = Matrix.random(parameters.length, 6, { random: () => random.normal() });
      const gram = columns.mmul(columns.transpose());
      system.add(parameters, Float64Array.from(gram.to1DArray()));
      parameters.forEach((i, a) => parameters.forEach((j, b) => whole.set(i, j, whole.get(i, j) + gram.get(a, b))));
    }
    const factored = system.factor(precisions);
    assertClose(
      factored.solve(side),
      inverse(whole)
        .mmul(Matrix.columnVector([...side]))
        .to1DArray(),
      1e-10,
    );
    assertClose(factored.variances(), inverse(whole).diag(), 1e-10);
  });
});
