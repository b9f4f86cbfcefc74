// A scenario added up over its markets: by product, by firm and in all.
import type { LogitMarket } from '../../../economics/market';
import type { Interval } from '../../../inference/mcmc/diagnostics';
import { sum } from '../../../numerics/statistics';
import { type DemandSystem, labelOf, type Names, type ObservedMarket, unitsOf } from '../model/model';
import { changeIn, type DemandScenario } from '../model/scenario';
import { sampleOf, widened, withIntervals } from './intervals';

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
  /** Whether it sets prices of firms whose costs are only implied. Their profit then repeats that assumption. */
  readonly assumed: boolean;
  /** For a change of prices alone: the margin on those firms' products at which it just pays, and on which side it does. */
  readonly breakEven?: { readonly margin: Interval; readonly paysBelow: boolean };
  readonly markets: number;
  /** The markets in which it could not be worked out. */
  readonly failed: readonly string[];
}

/** Each line has these totals. The last is the old units that lie behind the first two. */
const [BEFORE, AFTER, BASIS, WIDTH] = [0, 1, 2, 3];
/** `volume` is the acting firms' sales at the old prices. */
const TOTALS = ['profit', 'rival-profit', 'share', 'price', 'own-price', 'consumer-surplus', 'revenue', 'volume'];
const PER_PRODUCT = ['price', 'share', 'profit'];

/** The work allowed for the sample of markets behind a scenario's intervals. */
const SAMPLE_WORK = 1.2e5;

/** Amounts are for a period, over all the markets; without a market size, for each potential buyer. */
export function runScenario(
  model: DemandSystem,
  names: Names,
  scenario: DemandScenario,
  markets: readonly ObservedMarket[],
  sample: readonly ObservedMarket[] = sampleOf(model, markets, SAMPLE_WORK, true),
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
  const firmOf = new Map(markets.flatMap((one) => Array.from(one.products, (product, j) => [product, one.firms[j]])));
  const leader = scenario.othersFollow ? firmOf.get(scenario.products[0]) : undefined;

  function add(totals: Float64Array, market: LogitMarket, observed: ObservedMarket): boolean {
    const change = changeIn(market, observed, scenario, newcomer, model.retailMarkup, leader);
    if (!change) return false;
    const { size } = observed;
    const { before, after } = change;
    const tally = (line: number, column: number, amount: number): void =>
      void (totals[WIDTH * line + column] += amount);
    const total = (measure: string): number => TOTALS.indexOf(measure);
    for (const firm of change.acting) acting.add(firm);
    const oldPlace = new Map(Array.from(before.products, (product, j) => [product, j]));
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
        if (!change.acting.has(firm)) return;
        const oldPrice = before.prices[oldPlace.get(product) ?? -1] ?? standing.prices[j];
        tally(total('revenue'), column, (sold * standing.prices[j]) / (1 + model.retailMarkup));
        tally(total('volume'), column, (sold * oldPrice) / (1 + model.retailMarkup));
      });
    }
    // Prices are averaged with the old sales as weights, so that a shift in the mix does not pass for a change in price.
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
    const [revenue, volume] = ['revenue', 'volume'].map((measure) => all[4 * TOTALS.indexOf(measure) + 2]);
    return Float64Array.from([...all, 1 - revenue / volume]);
  }

  const { at, failed } = withIntervals(model, markets, sample, {
    size: WIDTH * heads.length,
    add,
    figures,
    productOf: () => (scenario.products.length === 1 ? scenario.products[0] : undefined),
  });
  const lines = heads.map(({ level, name, measure }, line) => {
    const [before, after, change, relative] = [0, 1, 2, 3].map((part) => at(4 * line + part));
    // Only a change in surplus has a meaning.
    const known = measure === 'consumer-surplus' ? NaN : 1;
    return { level, name, measure, before: known * before.estimate, after: known * after.estimate, change, relative };
  });
  const pricesAlone =
    scenario.priceChange && !scenario.costChange && !entry && scenario.remove.length + scenario.merge.length === 0;
  const volume = lines[TOTALS.indexOf('volume')].change;

  // What a product gains from another's change is as uncertain as a cross elasticity.
  const named = [...scenario.products, ...scenario.remove, newcomer];
  const bystanders = products.filter(
    (product) => !named.includes(product) && !scenario.merge.includes(firmOf.get(product) ?? -1),
  );
  const gainOf = (product: number): number => lines[(productLine.get(product) ?? 0) + 2].change.estimate;
  const gainAmong = (belongs: (firm: number) => boolean): number => {
    const gains = bystanders.filter((product) => belongs(firmOf.get(product) ?? -1)).map(gainOf);
    return Math.sign(sum(gains)) * Math.sqrt(sum(gains.map((gain) => gain ** 2)));
  };
  function widen(line: number, part: number): void {
    const [{ before, change, relative }, spread] = [lines[line], model.departures?.cross ?? 0];
    if (spread > 0)
      lines[line] = {
        ...lines[line],
        change: widened(change, spread, part),
        relative: widened(relative, spread, part / before),
      };
  }
  widen(
    TOTALS.indexOf('profit'),
    gainAmong((firm) => acting.has(firm)),
  );
  for (const [firm, line] of firmLine)
    widen(
      line,
      gainAmong((other) => other === firm),
    );
  for (const product of bystanders)
    for (const line of [1, 2].map((part) => (productLine.get(product) ?? 0) + part))
      widen(line, lines[line].change.estimate);

  const costed = markets.every((one) =>
    one.firms.every((firm, j) => !acting.has(firm) || (one.costs?.[j] ?? NaN) >= 0),
  );
  return {
    scenario,
    lines: lines.filter(({ measure }) => measure !== 'volume'),
    acting: firms.filter((firm) => acting.has(firm)).map(firmName),
    assumed: !costed && (scenario.priceChange?.some((change) => change !== 0) ?? false),
    breakEven:
      pricesAlone && volume.lower * volume.upper > 0
        ? { margin: at(4 * heads.length), paysBelow: volume.upper < 0 }
        : undefined,
    markets: markets.length,
    failed: failed.map(labelOf),
  };
}
