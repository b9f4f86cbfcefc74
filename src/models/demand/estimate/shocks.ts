// The demand shocks of equation 22 of Hitsch (2006), the mean tastes of its Table 4, and the market that `launch` reads.
import { tastesOf } from '../model/inversion';
import type { TypicalMarket } from '../../../economics/typical-market';
import { normalQuantile, tQuantile } from '../../../numerics/distributions';
import { fitEffects, meansBy } from '../../../numerics/fixed-effects';
import { LeastSquares } from '../../../numerics/least-squares';
import { addScaled, dot, rowOf, transpose } from '../../../numerics/matrix';
import { mean, sum } from '../../../numerics/statistics';
import type { AverageMarket } from '../decide/average-market';
import { isConstantWithin, joined } from '../spec/design';
import type { Effects } from '../decide/effects';
import type { Estimate, Parameter } from './estimate';
import { slopesOf } from '../model/model';
import { sandwich } from './precision';
import type { Prepared } from '../spec/prepare';

export interface Shocks {
  /** ξ, for each row. */
  readonly values: Float64Array;
  /** δ less the market and period effects. */
  readonly usual: Float64Array;
  /** For the characteristics that the product effects absorb. */
  readonly meanTastes: readonly Parameter[];
}

/** The part of each row that is due to its market or period. It averages zero, so the level stays with the product. */
function surroundings({ design, product, market }: Prepared, values: Float64Array): Float64Array {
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

export function shocksOf(prepared: Prepared, estimate: Estimate): Shocks {
  const { design, product } = prepared;
  const { utilities, coefficients } = estimate.evaluation;
  const values = utilities.slice();
  // Without fixed effects, the first regressor after the instrumented ones is the intercept, which a shock keeps.
  design.regressors.forEach((column, k) => {
    if (design.factors.length > 0 || k !== design.endogenous) addScaled(values, -coefficients[k], column.values);
  });
  const around = surroundings(prepared, values);
  addScaled(values, -1, around);
  const usual = utilities.map((utility, row) => utility - around[row]);
  if (design.endogenous > 1) addScaled(usual, -coefficients[1], design.regressors[1].values);

  const meanTastes = minimumDistance(prepared, estimate, meansBy(product, values));
  design.fixed.forEach((one, k) => {
    if (one.listed) product.codes.forEach((code, row) => (values[row] -= meanTastes[k].estimate * one.values[code]));
  });
  return { values, usual, meanTastes };
}

/**
 * Regresses the product effects on the characteristics. What these leave is each product's unobserved quality, which
 * far outweighs an effect's sampling error. So products count equally, and that quality is part of the standard error.
 */
function minimumDistance(prepared: Prepared, { evaluation, covariance }: Estimate, effects: Float64Array): Parameter[] {
  const { design, product } = prepared;
  if (design.fixed.length === 0) return [];
  const size = design.fixed.length + 1;
  const fit = new LeastSquares([...design.fixed.map(({ values }) => values), effects.map(() => 1)]);
  const { coefficients, residuals } = fit.fit(effects);
  const slopes = [...design.regressors.map(({ values }) => values.map((value) => -value)), ...evaluation.slopes].map(
    (column) => {
      const own = surroundings(prepared, column).map((around, row) => column[row] - around);
      return fit.fit(meansBy(product, own)).coefficients;
    },
  );
  const inherited = sandwich(transpose(joined(slopes), slopes.length, size), covariance, size);
  const degrees = product.count - size;
  const [gram, reach] = [fit.inverseGram(), tQuantile(0.95, degrees)];
  return design.fixed.map(({ name }, k) => {
    const [estimate, at] = [coefficients[k], k * (size + 1)];
    const sd = Math.sqrt(inherited[at] + (gram[at] * dot(residuals, residuals)) / degrees);
    return { name, estimate, sd, lower: estimate - reach * sd, upper: estimate + reach * sd };
  });
}

export function typicalMarketOf(
  { names, product, design }: Prepared,
  { model, markets }: Estimate,
  shocks: Shocks,
  { costs, markup }: Effects,
  average: AverageMarket,
): TypicalMarket {
  const [onSale, firms, nests] = [0, 1, 2].map(() => new Int32Array(product.count));
  for (const code of average.market.products) onSale[code] = 1;
  for (const one of markets.toSorted((a, b) => a.time - b.time))
    one.products.forEach((code, j) => ([firms[code], nests[code]] = [one.firms[j], one.nests[j]]));
  const known = meansBy(
    product,
    costs.map((cost) => Number(!Number.isNaN(cost))),
  );
  const { weights } = average.crowd;
  const tastes = tastesOf(average.crowd, model.targets, model.estimate.tastes);
  const characteristics = Array.from({ length: tastes.length / weights.length }, (_, k) =>
    meansBy(product, joined(markets.map((one) => rowOf(one.characteristics, k, one.shares.length)))),
  );
  const periods = new Set(markets.map(({ time }) => time)).size;
  return {
    ...{ products: names.products, unit: names.unit, onSale, firms, nests, tastes, weights },
    prices: meansBy(product, design.regressors[0].values),
    costs: meansBy(
      product,
      costs.map((cost) => cost || 0),
    ).map((cost, code) => cost / known[code]),
    shocks: meansBy(product, shocks.values),
    utilities: meansBy(product, shocks.usual),
    characteristics: joined(characteristics),
    slopes: slopesOf(model.estimate, tastes, model.priceAt, weights.length),
    nesting: model.estimate.nesting,
    retailMarkup: model.retailMarkup,
    marginError: Math.log(markup.upper / markup.lower) / (2 * normalQuantile(0.95)) || 0,
    size: names.sized ? sum(markets.map(({ size }) => size)) / periods : null,
    markets: markets.length / periods,
  };
}
