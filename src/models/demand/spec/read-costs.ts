// The user's own unit costs. A firm seldom knows its rivals', so blanks are allowed.
import { attempt, type Problem, refuse, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import { totalsBy } from '../../../inference/regression/sandwich';
import { indexNamed } from '../../../language/frame';
import { KEEP, roughly } from '../../../language/screening/odd-sales';
import type { Range, Term } from '../../../language/value-types';
import { median, sum } from '../../../numerics/statistics';
import type { PrepareContext } from '../../../fitting/kind';
import { latest, type ObservedMarket } from '../model/model';
import type { DemandScenario } from '../model/scenario';
import type { DemandRows } from './rows';
import type { DemandSettings } from './schema';

const MOST_FIRMS = 5;
/** A cost this many times its product's usual one, or this small a part of it, is a slip. */
const SLIP = 4;
/** Where a product's costs swing widely anyway, a slip is also this many times their median distance from the usual one: five standard deviations. */
const SLIP_DISTANCES = 7.4;
/** A loss leader sells a little below its cost. One that usually costs this many times its price is in another unit. */
const OTHER_UNIT = 1.5;

/** Blanks the slips in `costs`, as one such cell can outweigh a firm's whole profit. */
function screenCosts(rows: DemandRows, costs: Float64Array, { label, span }: Term, context: PrepareContext): void {
  const byProduct = rows.names.products.map((): number[] => []);
  costs.forEach((cost, row) => cost > 0 && byProduct[rows.product.codes[row]].push(row));
  const overPrice = (row: number): number => costs[row] / rows.prices[row];
  const far = (ratio: number): boolean => ratio > SLIP || ratio < 1 / SLIP;
  const slips: { row: number; usual: number }[] = [];
  byProduct.forEach((own, product) => {
    if (own.length === 0) return;
    const [usual, ratio] = [median(own.map((row) => costs[row])), median(own.map(overPrice))];
    if (ratio > OTHER_UNIT) {
      const message = `${quoted(label)} of ${quoted(rows.names.products[product])} is usually ${roughly(ratio)} times its price. Give the cost of one unit, in the price’s currency; if it is right, add outliers = "keep".`;
      refuse('cost-above-price', message, { span, place: rows.placeOf(own[0]), fixes: [KEEP] });
    }
    const distance = (row: number): number => Math.abs(Math.log(costs[row] / usual));
    const swing = SLIP_DISTANCES * median(own.map(distance));
    // Where the price moves with it, as in another currency, it is no slip.
    for (const row of own)
      if (far(costs[row] / usual) && distance(row) > swing && far(overPrice(row) / ratio)) slips.push({ row, usual });
  });
  if (slips.length === 0) return;
  const [{ row, usual }] = slips;
  const message = `${quoted(label)} is far from its product’s usual cost in ${counted(slips.length, 'row')}, where it counts as blank: ${quoted(rows.names.products[rows.product.codes[row]])} has ${roughly(costs[row])} against about ${roughly(usual)}.`;
  context.report(warning('outlier', message, { span, place: rows.placeOf(row), fixes: [KEEP] }));
  for (const slip of slips) costs[slip.row] = NaN;
}

/** For each row, in retail terms. NaN for a product that has none anywhere. */
export function readCosts(
  rows: DemandRows,
  term: Term,
  retailMarkup: number,
  screened: boolean,
  context: PrepareContext,
): Float64Array {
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
  if (screened) screenCosts(rows, costs, term, context);
  if (zeros > 0) {
    const message = `${quoted(term.label)} is zero in ${counted(zeros, 'row')}, where it counts as blank. If a unit really costs nothing, write a tiny number.`;
    context.report(warning('zero-cost', message, { span, place: rows.placeOf(given.indexOf(0)) }));
  }

  // A gap takes the product's last cost in that market, or else its mean.
  const [sums, counts] = [costs.map((cost) => cost || 0), costs.map((cost) => Number(cost >= 0))].map((values) =>
    totalsBy(rows.product, values),
  );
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
  /** Those with a cost for every product: any that the scenarios are about, and then the largest. */
  readonly firms: readonly number[];
  readonly bounds: Range;
}

/** The firms that the scenarios are about, in their order. */
function firmsIn(scenarios: readonly DemandScenario[], markets: readonly ObservedMarket[]): number[] {
  const firmOf = new Map<number, number>();
  for (const { products, firms } of scenarios.length > 0 ? markets.toSorted((a, b) => a.time - b.time) : [])
    products.forEach((product, j) => firmOf.set(product, firms[j]));
  return scenarios.flatMap(({ products, remove, merge, entry }) => {
    const product = [...products, ...remove, ...(entry && !entry.firm ? [entry.like] : [])].at(0);
    return firmOf.get(product ?? -1) ?? entry?.firm?.index ?? merge.slice(0, 1);
  });
}

export function readPriceSearch(
  { data, pricing }: DemandSettings,
  { names }: DemandRows,
  markets: readonly ObservedMarket[],
  scenarios: readonly DemandScenario[],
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
    const named = (): number => {
      const own = indexNamed(names.firms, firm, 'firm');
      if (lacking[own].size > 0) refuse('blank-value', lack(own), firm);
      if (revenues.has(own)) return own;
      return refuse(
        'unknown-value',
        `${quoted(firm.text)} sells nothing in the last ${names.unit}. Name another firm.`,
        firm,
      );
    };
    if (context.group === undefined) return { firms: [named()], bounds };
    const problems: Problem[] = [];
    const own = attempt(problems, named);
    for (const { message, span } of problems)
      context.report(warning('pricing-skipped', `This group gets no best prices. ${message}`, { span }));
    return { firms: own === undefined ? [] : [own], bounds };
  }
  const largest = [...revenues].sort((a, b) => b[1] - a[1]).map(([own]) => own);
  const costed = [...new Set([...firmsIn(scenarios, markets).filter((own) => revenues.has(own)), ...largest])];
  const partial = costed.find((own) => lacking[own].size > 0);
  if (partial !== undefined) context.report(warning('missing-costs', lack(partial), { span: data.spanOf('cost') }));
  return { firms: costed.filter((own) => lacking[own].size === 0).slice(0, MOST_FIRMS), bounds };
}
