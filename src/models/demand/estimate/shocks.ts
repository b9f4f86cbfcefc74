// The demand shocks of equation 22 of Hitsch (2006), and the mean tastes of its Table 4.
import { sandwich } from '../../../inference/regression/sandwich';
import { tQuantile } from '../../../numerics/distributions';
import { fitEffects, meansBy } from '../../../numerics/fixed-effects';
import { LeastSquares } from '../../../numerics/least-squares';
import { addScaled, dot, transpose } from '../../../numerics/matrix';
import { mean } from '../../../numerics/statistics';
import { concatenated, isConstantWithin } from '../model/design';
import type { PreparedDemand } from '../spec/prepare';
import type { DemandParameter, GmmEstimate } from './estimate';

export interface Shocks {
  /** ξ / (1 − ρ) for each row, which a small product's log sales follow one for one. */
  readonly values: Float64Array;
  /** δ less the market and period effects. */
  readonly usual: Float64Array;
  /** For the characteristics that the product effects absorb. */
  readonly meanTastes: readonly DemandParameter[];
}

/** The part of each row that is due to its market or period. It averages zero, so the level stays with the product. */
function marketAndPeriodEffects({ design, product, market }: PreparedDemand, values: Float64Array): Float64Array {
  const total = new Float64Array(values.length);
  const { effects } = fitEffects(design.factors, values);
  design.factors.forEach(({ codes }, f) => {
    if (isConstantWithin(product, codes)) return;
    const effect = Float64Array.from(codes, (code) => effects[f][code]);
    const centres = meansBy(product, effect);
    if (isConstantWithin(market, codes)) centres.fill(mean(effect));
    for (let row = 0; row < total.length; row++) total[row] += effect[row] - centres[product.codes[row]];
  });
  return total;
}

export function shocksOf(prepared: PreparedDemand, estimate: GmmEstimate): Shocks {
  const { design, product } = prepared;
  const { utilities, coefficients } = estimate.evaluation;
  const values = utilities.slice();
  // Without fixed effects, the first regressor after the instrumented ones is the intercept, which a shock keeps.
  design.regressors.forEach((column, k) => {
    if (design.factors.length > 0 || k !== design.endogenous) addScaled(values, -coefficients[k], column.values);
  });
  const around = marketAndPeriodEffects(prepared, values);
  addScaled(values, -1, around);
  const usual = utilities.map((utility, row) => utility - around[row]);
  if (design.endogenous > 1) addScaled(usual, -coefficients[1], design.regressors[1].values);

  const meanTastes = minimumDistance(prepared, estimate, meansBy(product, values));
  design.fixed.forEach((one, k) => {
    if (one.listed) product.codes.forEach((code, row) => (values[row] -= meanTastes[k].estimate * one.values[code]));
  });
  return { values: values.map((value) => value / (1 - estimate.model.estimate.nesting)), usual, meanTastes };
}

/**
 * Regresses the product effects on the characteristics. What these leave is each product's unobserved quality, which
 * far outweighs an effect's sampling error. So products count equally, and that quality is part of the standard error.
 */
function minimumDistance(
  prepared: PreparedDemand,
  { evaluation, covariance }: GmmEstimate,
  effects: Float64Array,
): DemandParameter[] {
  const { design, product } = prepared;
  if (design.fixed.length === 0) return [];
  const size = design.fixed.length + 1;
  const fit = new LeastSquares([...design.fixed.map(({ values }) => values), effects.map(() => 1)]);
  const { coefficients, residuals } = fit.fit(effects);
  const slopes = [...design.regressors.map(({ values }) => values.map((value) => -value)), ...evaluation.slopes].map(
    (column) => {
      const own = marketAndPeriodEffects(prepared, column).map((around, row) => column[row] - around);
      return fit.fit(meansBy(product, own)).coefficients;
    },
  );
  const inherited = sandwich(transpose(concatenated(slopes), slopes.length, size), covariance, size);
  const degrees = product.count - size;
  const [gram, critical] = [fit.inverseGram(), tQuantile(0.95, degrees)];
  return design.fixed.map(({ name }, k) => {
    const [estimate, at] = [coefficients[k], k * (size + 1)];
    const sd = Math.sqrt(inherited[at] + (gram[at] * dot(residuals, residuals)) / degrees);
    return { name, estimate, sd, lower: estimate - critical * sd, upper: estimate + critical * sd };
  });
}
