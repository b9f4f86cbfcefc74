// Puts profit and past demand on one scale, that of the demand shock ξ.
import { logistic, logit } from '../../../common/numbers';
import { refuse } from '../../../common/problem';
import { quoted } from '../../../common/words';
import { profitByShock } from '../../../economics/typical-market';
import { mean } from '../../../numerics/statistics';
import type { DemandCurves, LaunchInputs } from '../model/inputs';
import { profitAt, shockForShare, shockWhere } from '../model/market';
import type { PastProduct } from '../model/past-products';
import type { DemandLink } from './demand';
import type { ProductRows } from './rows';

const STEP = 0.25;

/** A product with less of the market than this has not reached its ceiling, whatever became of the prices. */
const SMALL_SHARE = 0.1;

/** Where prices stop settling early, a better product keeps the last net margin, and its odds go on rising as they were. */
function continueAtLastMargin(shares: number[], profits: number[]): void {
  const [before, last] = shares.slice(-2);
  if (last >= SMALL_SHARE) return;
  const margin = profits[profits.length - 1] / last;
  const rise = logit(last) - logit(before);
  for (let odds = logit(last) + rise, steps = 0; odds < 3 && steps < 200; odds += rise, steps++) {
    shares.push(logistic(odds));
    profits.push(margin * logistic(odds));
  }
}

/** From far below the product's own shock, for as long as prices settle and profit rises. */
export function demandCurves({ typical, product, twin }: DemandLink): DemandCurves {
  const outcomeAt = profitByShock(typical, product, { twin });
  const [shares, profits]: number[][] = [[], []];
  let from = typical.shocks[product] - 6;
  for (
    let shock = from;
    shock < typical.shocks[product] + Math.min(16 / (typical.shockScale ?? 1), 60);
    shock += STEP
  ) {
    const { share, netProfit } = outcomeAt(shock);
    if (netProfit > (profits.at(-1) ?? 0) && share > (shares.at(-1) ?? 0)) {
      shares.push(share);
      profits.push(netProfit);
    } else if (shock > typical.shocks[product]) break;
    else [from, shares.length, profits.length] = [shock + STEP, 0, 0];
  }
  if (shares.length < 4) {
    const name = quoted(typical.products[product]);
    refuse(
      'no-profit',
      `By the demand result, the profit of a product like ${name} does not rise with its demand. Choose another, or give size and margin in place of demand.`,
    );
  }
  continueAtLastMargin(shares, profits);
  const table = (values: number[]): DemandCurves['share'] => ({
    from,
    step: STEP,
    values: Float64Array.from(values, Math.log),
  });
  return { share: table(shares), profit: table(profits) };
}

/**
 * Products differ in their characteristics and margins, but share one programme. So each one's shocks are moved to
 * where the programme's profit is its own. It is NaN for a product with no net profit.
 */
export function profitOffset(inputs: LaunchInputs, { typical }: DemandLink, name: string): number {
  const product = typical.products.indexOf(name);
  const profit = product < 0 ? NaN : profitByShock(typical, product)(typical.shocks[product]).netProfit;
  if (!(profit > 0)) return NaN;
  return shockWhere(inputs, (shock) => profitAt(inputs, shock) - inputs.size * profit) - typical.shocks[product];
}

/** Also gives the spread of markets around their period's mean, which is all but all the evidence on σ_ν. */
export function productsOf(
  inputs: LaunchInputs,
  { measure, series }: ProductRows,
): { products: PastProduct[]; squares: number; degrees: number } {
  const local = measure === 'total-share' && inputs.count > 1 ? inputs.localNoise ** 2 : 0;
  let [squares, degrees] = [0, 0];
  const products = series.map(({ periods, ...about }): PastProduct => {
    const shocks = Float64Array.from(periods, ({ values }) => {
      const own = measure === 'shock' ? values : values.map((share) => shockForShare(inputs, share, local));
      const centre = mean(own);
      for (const shock of own) squares += (shock - centre) ** 2;
      degrees += own.length - 1;
      return centre;
    });
    // A lone row stands for all markets.
    const whole = periods.every(({ values }) => values.length === 1);
    const markets = Float64Array.from(periods, ({ values }) => (whole ? inputs.count : values.length));
    return { ...about, shocks, markets, advertising: Float64Array.from(periods, ({ advertising }) => advertising) };
  });
  return { products, squares, degrees };
}
