// The tables of where the sales came from.
import { type Interval, intervalOf } from '../../../inference/mcmc/diagnostics';
import { mean } from '../../../numerics/statistics';
import { intervalHeadings } from '../../../report/intervals';
import { labelOf } from '../../../report/naming';
import { type Table, tableOf } from '../../../report/table';
import type { LaunchEffects } from '../estimate/effects';
import { quickInterval } from '../estimate/quick-interval';
import { type MarketResults, sellingBefore } from '../estimate/results';
import { EXISTING_SOURCES, isMeasured, isOwn, type LaunchMarket, windowOf } from '../model/market';
import { type SalesSource, SOURCE_LABELS, SOURCES, splitDraws } from '../model/sources';

export const UNKNOWN: Interval = { estimate: NaN, lower: NaN, upper: NaN };

export const shareOf = (part: Float64Array, total: Float64Array): Interval =>
  intervalOf(part.map((value, i) => value / total[i]));

/** The sources that some product could supply, and new demand. */
const presentSources = ({ products }: LaunchMarket): SalesSource[] => [
  ...EXISTING_SOURCES.filter((source) => products.some(({ role }) => role === source)),
  'primary-demand',
];

export const launchName = ({ products }: LaunchMarket): string => {
  const items = products.filter(({ role }) => role === 'launch');
  return items.length === 1 ? items[0].name : 'The launch';
};

export function sourcesTable(about: Omit<Table, 'columns'>, { parts }: LaunchEffects): Table {
  const rows = SOURCES.map((source) => {
    const share = shareOf(parts[source], parts.total);
    return {
      source,
      ...intervalOf(parts[source]),
      share: share.estimate,
      shareLower: share.lower,
      shareUpper: share.upper,
    };
  });
  const shares = {
    share: ['Share', 'percent'],
    shareLower: ['Lower 90% of share', 'percent'],
    shareUpper: ['Upper 90% of share', 'percent'],
  } as const;
  return tableOf(about, { source: 'Source', ...intervalHeadings(), ...shares }, rows);
}

export function productsTable({ market, window }: MarketResults): Table {
  const rows = market.products.map((product, j) => {
    const { name, role, onSale } = product;
    const unmeasured =
      role !== 'launch' && !isMeasured(product, market.launch) && onSale.subarray(...windowOf(market)).includes(1);
    const without = unmeasured ? NaN : mean(window.bases[j]);
    const change = unmeasured ? UNKNOWN : window.intervals[j];
    return {
      product: name,
      ...change,
      share: change.estimate / without,
      without,
      before: sellingBefore(market, product),
      source: role,
    };
  });
  return tableOf(
    {
      name: 'products',
      title: 'Each product’s change',
      caption: `Units a ${market.unit}, over the window. A loss is negative.`,
    },
    {
      product: 'Product',
      ...intervalHeadings(),
      share: ['Change', 'percent'],
      without: ['Without the launch', 'number'],
      before: ['Just before it', 'number'],
      source: 'Source',
    },
    rows,
  );
}

const perPeriod = ({ unit }: LaunchMarket) => ({ ...intervalHeadings(`Units a ${unit}`) }) as const;

/** From gross to net demand, and on to the part that is new to the market. */
export function waterfallTable({ market, window: { parts } }: MarketResults): Table {
  type Step = Interval & { step: string; total: boolean };
  const level = (source: SalesSource): Step => ({
    step: SOURCE_LABELS[source],
    ...intervalOf(parts[source]),
    total: true,
  });
  const steps = (own: boolean): Step[] =>
    EXISTING_SOURCES.filter((source) => isOwn(source) === own && presentSources(market).includes(source)).map(
      (source) => ({
        step: SOURCE_LABELS[source],
        ...intervalOf(parts[source].map((value) => 0 - value)),
        total: false,
      }),
    );
  return tableOf(
    { name: 'waterfall', title: 'From gross to net demand', bulky: true },
    { step: 'Step', ...perPeriod(market), total: 'Total' },
    [level('total'), ...steps(true), level('net-demand'), ...steps(false), level('primary-demand')],
  );
}

export function flowsTable({ market, window, naming }: MarketResults): Table {
  const to = launchName(market);
  const products = market.products.flatMap(({ name, role }, j) => {
    const loss = intervalOf(window.changes[j].map((change) => 0 - change));
    return role === 'launch' || !window.counted[j]
      ? []
      : [{ from: isOwn(role) ? `${labelOf(naming, name)} (own)` : name, to, ...loss }];
  });
  return tableOf(
    { name: 'flows', title: 'Flows to the launch', bulky: true },
    { from: 'From', to: 'To', ...perPeriod(market) },
    [
      ...products.sort((a, b) => b.estimate - a.estimate),
      { from: SOURCE_LABELS['primary-demand'], to, ...intervalOf(window.parts['primary-demand']) },
    ],
  );
}

function partsIn({ market, fit, window, count }: MarketResults, period: number): LaunchEffects['parts'] {
  if (count === 'all') {
    const sources = fit.sourcesIn(period);
    return splitDraws(
      sources,
      sources.map(({ change }) => change),
    );
  }
  // Under the paper's rule only some of a source's products count, and those are kept for a sample of the draws.
  const changes = market.products.map((_, j) => {
    const [sold, without] = [fit.sold(j, period), fit.without(j, period)];
    return sold.map((value, i) => (window.counted[j] ? value - without[i] : 0));
  });
  return splitDraws(market.products, changes);
}

/** The sources, and each product with and without the launch, period by period. */
export function pathTables(results: MarketResults): Table[] {
  const { market, fit, window } = results;
  const { launch, periods, products } = market;
  const measured = products.map((product) => isMeasured(product, launch));
  const bySource = [];
  const byProduct = products.map(({ name, sales, role }) =>
    role === 'launch' ? [] : periods.map((period, t) => ({ product: name, period, actual: sales[t], ...UNKNOWN })),
  );
  const shown = presentSources(market);
  for (let t = launch; t < periods.length; t++) {
    products.forEach((product, j) => {
      const wouldSell = product.onSale[t] || (product.replaced && t >= product.end);
      if (wouldSell && measured[j])
        Object.assign(byProduct[j][t], quickInterval(fit.without(j, t)), product.onSale[t] ? {} : { actual: 0 });
    });
    const parts = partsIn(results, t);
    const total = mean(parts.total);
    for (const source of SOURCES) {
      const interval = quickInterval(parts[source]);
      bySource.push({
        period: periods[t],
        source,
        ...interval,
        share: interval.estimate / total,
        label: SOURCE_LABELS[source],
        part: shown.includes(source),
      });
    }
  }
  const byLoss = [...products.keys()]
    .filter((j) => measured[j])
    .sort((a, b) => window.intervals[a].estimate - window.intervals[b].estimate);
  return [
    tableOf(
      { name: 'sourcesByPeriod', title: 'Sources in each period', bulky: true },
      {
        period: 'Period',
        source: 'Source',
        ...perPeriod(market),
        share: ['Share', 'percent'],
        label: 'Name',
        part: 'Part of the total',
      },
      bySource,
    ),
    tableOf(
      { name: 'withoutLaunch', title: 'Sales, and what they would have been', bulky: true },
      {
        product: 'Product',
        period: 'Period',
        actual: ['Actual', 'number'],
        ...intervalHeadings('Without the launch'),
      },
      byLoss.flatMap((j) => byProduct[j]),
    ),
  ];
}
