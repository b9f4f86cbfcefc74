// A scenario added up over its markets: by product, by firm and in all.
import type { LogitMarket } from '../../../economics/market';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { sum } from '../../../numerics/statistics';
import { type DemandSystem, labelOf, type Names, type ObservedMarket } from '../model/model';
import { changeIn, type DemandScenario } from '../model/scenario';
import { unitsOf, withIntervals } from './intervals';

export interface ScenarioLine {
  readonly level: 'total' | 'firm' | 'product';
  /** The firm or product. */
  readonly name: string;
  readonly measure: string;
  readonly before: number;
  readonly after: number;
  readonly change: Interval;
  /** As a fraction of what it was. */
  readonly relative: Interval;
}

export interface ScenarioResult {
  readonly scenario: DemandScenario;
  readonly lines: readonly ScenarioLine[];
  /** The firms that the change is about. */
  readonly acting: readonly string[];
  readonly markets: number;
  /** The markets in which it could not be worked out. */
  readonly failed: readonly string[];
}

/** Each line has these totals. The last is the old units that lie behind the first two. */
const [BEFORE, AFTER, BASIS, WIDTH] = [0, 1, 2, 3];
const TOTALS = ['profit', 'rival-profit', 'share', 'price', 'own-price', 'consumer-surplus'];
const PER_PRODUCT = ['price', 'share', 'profit'];

/** Amounts are for a period, over all the markets; without a market size, for each potential buyer. */
export function runScenario(
  model: DemandSystem,
  names: Names,
  scenario: DemandScenario,
  markets: readonly ObservedMarket[],
  sample: readonly ObservedMarket[],
): ScenarioResult {
  const { entry } = scenario;
  const newcomer = names.products.length;
  const units = unitsOf(markets, newcomer + 1);
  const products = Array.from(units.keys()).filter((product) => units[product] > 0 || (entry && product === newcomer));
  const firms = [
    ...new Set([...markets.flatMap((one) => [...one.firms]), ...(entry?.firm ? [entry.firm.index] : [])]),
  ].sort((a, b) => a - b);
  const firmName = (firm: number): string => names.firms[firm] ?? entry?.firm?.name;
  const heads = [
    ...TOTALS.map((measure) => ({ level: 'total' as const, name: '', measure, units: sum(units) })),
    ...firms.map((firm) => ({ level: 'firm' as const, name: firmName(firm), measure: 'profit', units: sum(units) })),
    ...products.flatMap((product) =>
      PER_PRODUCT.map((measure) => ({
        level: 'product' as const,
        name: names.products[product] ?? entry?.name,
        measure,
        units: units[product] || sum(units),
      })),
    ),
  ];
  const firmLine = new Map(firms.map((firm, place) => [firm, TOTALS.length + place]));
  const productLine = new Map(products.map((product, place) => [product, TOTALS.length + firms.length + 3 * place]));
  const acting = new Set<number>();

  function add(totals: Float64Array, market: LogitMarket, observed: ObservedMarket): boolean {
    const change = changeIn(market, observed, scenario, newcomer, model.retailMarkup);
    if (!change) return false;
    const { size } = observed;
    const { before, after } = change;
    const tally = (line: number, column: number, amount: number): void =>
      void (totals[WIDTH * line + column] += amount);
    const total = (measure: string): number => TOTALS.indexOf(measure);
    for (const firm of change.acting) acting.add(firm);
    for (const [column, standing] of [before, after].entries()) {
      standing.products.forEach((product, j) => {
        const [line, firm, sold] = [productLine.get(product) ?? 0, standing.firms[j], size * standing.shares[j]];
        const profit = (sold * (standing.prices[j] - standing.costs[j])) / (1 + model.retailMarkup);
        for (const to of [
          line + 2,
          firmLine.get(firm) ?? 0,
          total(change.acting.has(firm) ? 'profit' : 'rival-profit'),
        ])
          tally(to, column, profit);
        for (const to of [line + 1, total('share')]) tally(to, column, sold);
      });
    }
    // Prices are averaged with the old sales as weights, so that a shift in the mix does not pass for a change in price.
    const oldPlace = new Map(Array.from(before.products, (product, j) => [product, j]));
    after.products.forEach((product, place) => {
      const [j, line] = [oldPlace.get(product), productLine.get(product) ?? 0];
      const weight = size * (j === undefined ? after.shares[place] : before.shares[j]);
      const averages =
        j === undefined ? [] : [total('price'), ...(change.acting.has(after.firms[place]) ? [total('own-price')] : [])];
      for (const to of [line, ...averages]) {
        tally(to, BEFORE, j === undefined ? NaN : weight * before.prices[j]);
        tally(to, AFTER, weight * after.prices[place]);
        tally(to, BASIS, weight);
      }
    });
    tally(total('consumer-surplus'), AFTER, size * change.surplus);
    const sold = size * sum(before.shares);
    heads.forEach(
      ({ level, measure }, line) => level !== 'product' && !measure.endsWith('price') && tally(line, BASIS, sold),
    );
    for (const part of [1, 2]) {
      before.products.forEach((product, j) =>
        tally((productLine.get(product) ?? 0) + part, BASIS, size * before.shares[j]),
      );
      if (entry) tally((productLine.get(newcomer) ?? 0) + part, BASIS, sold);
    }
    return true;
  }

  const size = sum(markets.map((one) => one.size));
  const periods = names.sized ? new Set(markets.map(({ time }) => time)).size : size;
  function figures(totals: Float64Array): Float64Array {
    const all = heads.flatMap(({ measure, units: whole }, line) => {
      const scale = measure.endsWith('price') ? 1 : whole / (measure === 'share' ? size : periods);
      const [before, after] = [BEFORE, AFTER].map(
        (column) => (scale * totals[WIDTH * line + column]) / totals[WIDTH * line + BASIS],
      );
      return [before, after, after - before, before > 0 ? after / before - 1 : NaN];
    });
    return Float64Array.from(all);
  }

  const { at, failed } = withIntervals(model, markets, sample, { size: WIDTH * heads.length, add, figures });
  const lines = heads.map(({ level, name, measure }, line) => {
    const [before, after, change, relative] = [0, 1, 2, 3].map((part) => at(4 * line + part));
    // Only a change in surplus has a meaning.
    const known = measure === 'consumer-surplus' ? NaN : 1;
    return { level, name, measure, before: known * before.estimate, after: known * after.estimate, change, relative };
  });
  return {
    scenario,
    lines,
    acting: firms.filter((firm) => acting.has(firm)).map(firmName),
    markets: markets.length,
    failed: failed.map(labelOf),
  };
}
