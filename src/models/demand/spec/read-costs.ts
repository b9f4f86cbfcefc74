// The user's own unit costs. A firm seldom knows its rivals', so blanks are allowed.
import { refuse, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import { totalsBy } from '../../../inference/regression/sandwich';
import { indexNamed } from '../../../language/frame';
import type { Range, Term } from '../../../language/value-types';
import { sum } from '../../../numerics/statistics';
import type { PrepareContext } from '../../../fitting/kind';
import { latest, type ObservedMarket } from '../model/model';
import type { DemandRows } from './rows';
import type { DemandSettings } from './schema';

const MOST_FIRMS = 5;

/** For each row, in retail terms. NaN for a product that has none anywhere. */
export function readCosts(rows: DemandRows, term: Term, retailMarkup: number, context: PrepareContext): Float64Array {
  const { span } = term;
  const given = rows.numbers(term, { filled: false, sign: 'not-negative' });
  // Exports write 0 for a cost that nobody entered.
  const zeros = given.some((cost) => cost > 0) ? given.filter((cost) => cost === 0).length : 0;
  const costs = given.map((cost) => (cost === 0 && zeros > 0 ? NaN : cost * (1 + retailMarkup)));
  const known = costs.map((cost) => Number(cost >= 0));
  if (sum(known) === 0) {
    const message = `${quoted(term.label)} is blank in every row. Fill it in for your own products, or remove cost.`;
    refuse('blank-value', message, { span });
  }
  const losing = Array.from(costs.keys()).filter((row) => costs[row] > rows.prices[row]);
  if (losing.length > sum(known) / 2) {
    const message = `${quoted(term.label)} is above the price in ${losing.length} of ${counted(sum(known), 'row')}. Give the cost of one unit, in the price’s currency.`;
    refuse('cost-above-price', message, { span, place: rows.placeOf(losing[0]) });
  }
  if (zeros > 0) {
    const message = `${quoted(term.label)} is zero in ${counted(zeros, 'row')}, where it counts as blank. If a unit really costs nothing, write a tiny number.`;
    context.report(warning('zero-cost', message, { span, place: rows.placeOf(given.indexOf(0)) }));
  }

  // A gap takes the product's last cost in that market, or else its mean.
  const [sums, counts] = [costs.map((cost) => cost || 0), known].map((values) => totalsBy(rows.product, values));
  const last = new Map<number, number>();
  return costs.map((cost, row) => {
    const product = rows.product.codes[row];
    const series = rows.place.codes[row] * rows.product.count + product;
    if (cost >= 0) last.set(series, cost);
    return last.get(series) ?? sums[product] / counts[product];
  });
}

/** The search for the most profitable prices. */
export interface PriceSearch {
  /** Those with a cost for every product, the largest first. */
  readonly firms: readonly number[];
  readonly bounds: Range;
}

export function readPriceSearch(
  { data, pricing }: DemandSettings,
  { names }: DemandRows,
  markets: readonly ObservedMarket[],
  context: PrepareContext,
): PriceSearch {
  const { firm, bounds } = pricing.values;
  for (const key of ['firm', 'bounds'] as const)
    if (pricing.given(key) && !data.values.cost)
      refuse('missing-key', `${key} is for finding the most profitable prices, which needs cost in data.`, {
        span: pricing.spanOf(key),
      });
  if (!(bounds.from < bounds.to))
    refuse('out-of-range', 'bounds takes a range of changes in price, such as -0.1..0.1.', {
      span: pricing.spanOf('bounds'),
    });
  const revenues = new Map<number, number>();
  const lacking = names.firms.map(() => new Set<string>());
  for (const { firms, products, costs, size, shares, prices } of latest(markets)) {
    firms.forEach((own, j) => {
      if (costs && costs[j] >= 0) revenues.set(own, (revenues.get(own) ?? 0) + size * shares[j] * prices[j]);
      else lacking[own].add(quoted(names.products[products[j]]));
    });
  }
  const lack = (own: number): string =>
    `${quoted(names.firms[own])} has no cost for ${listed([...lacking[own]], { most: 3 })}, so the profit of a change in its prices is unknown. Fill in the cost of all its products.`;
  if (firm) {
    const own = indexNamed(names.firms, firm, 'firm');
    if (lacking[own].size > 0) refuse('blank-value', lack(own), firm);
    if (!revenues.has(own))
      refuse('unknown-value', `${quoted(firm.text)} sells nothing in the last ${names.unit}. Name another firm.`, firm);
    return { firms: [own], bounds };
  }
  const costed = [...revenues].sort((a, b) => b[1] - a[1]).map(([own]) => own);
  const partial = costed.find((own) => lacking[own].size > 0);
  if (partial !== undefined) context.report(warning('missing-costs', lack(partial), { span: data.spanOf('cost') }));
  return { firms: costed.filter((own) => lacking[own].size === 0).slice(0, MOST_FIRMS), bounds };
}
