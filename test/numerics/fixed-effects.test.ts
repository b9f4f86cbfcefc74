import { crossed, fitEffects } from '../../src/numerics/fixed-effects';
import { LeastSquares } from '../../src/numerics/least-squares';
import { Random } from '../../src/numerics/random';
import { assertClose } from '../support/close';

describe('fixed effects', () => {
  it('leave the residuals of a regression on dummies, even where levels are barely connected', () => {
    const random = new Random(1);
    const values = Float64Array.from({ length: 300 }, () => 100 + random.normal());
    const factorOf = (code) => {
      const codes = Int32Array.from(values, (_, row) => code(row));
      return { codes, count: Math.max(...codes) + 1 };
    };
    const chain = [factorOf((row) => Math.floor(row / 10)), factorOf((row) => Math.floor((row + 1) / 10))];
    const factors = [
      ...chain,
      crossed(
        factorOf((row) => row % 2),
        factorOf(() => random.integer(3)),
      ),
    ];
    const dummies = factors.flatMap(({ codes, count }) =>
      Array.from({ length: count }, (_, level) => Float64Array.from(codes, (code) => Number(code === level))),
    );
    const { residuals, effects } = fitEffects(factors, values);
    assertClose(residuals, new LeastSquares(dummies).fit(values).residuals, 1e-8);
    const rebuilt = residuals.map((rest, row) =>
      factors.reduce((sum, { codes }, f) => sum + effects[f][codes[row]], rest),
    );
    assertClose(rebuilt, values, 1e-9);
  });
});
