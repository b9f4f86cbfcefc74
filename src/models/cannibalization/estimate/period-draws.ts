// Every draw keeps each source in each period, so that any window, asked for now or later, rests on the same draws.
import type { LaunchMarket, ProductRole } from '../model/market';
import type { CounterfactualSales } from './counterfactual';

/** The summed change in sales of the products in each role that the market has. */
export type PeriodDraws = { readonly role: ProductRole; readonly change: Float64Array }[];

const rolesOf = ({ products }: LaunchMarket): ProductRole[] => [...new Set(products.map(({ role }) => role))];

export const periodWidth = (market: LaunchMarket): number =>
  rolesOf(market).length * (market.periods.length - market.launch);

export function recordPeriods(market: LaunchMarket, counterfactual: CounterfactualSales, row: Float64Array): void {
  const { launch, periods, products } = market;
  const roles = rolesOf(market);
  products.forEach(({ role }, j) => {
    const [sold, without] = [counterfactual.sold[j], counterfactual.without[j]];
    for (let t = launch, at = roles.indexOf(role); t < periods.length; t++, at += roles.length)
      row[at] += sold[t] - without[t];
  });
}

/** From rows in which `recordPeriods` wrote from the place `first` on. */
export function periodDrawsOf(
  market: LaunchMarket,
  period: number,
  rows: readonly Float64Array[],
  first: number,
): PeriodDraws {
  const roles = rolesOf(market);
  const changes = roles.map(() => new Float64Array(rows.length));
  const at = first + (period - market.launch) * roles.length;
  for (let i = 0; i < rows.length; i++) for (let k = 0; k < roles.length; k++) changes[k][i] = rows[i][at + k];
  return roles.map((role, k) => ({ role, change: changes[k] }));
}
