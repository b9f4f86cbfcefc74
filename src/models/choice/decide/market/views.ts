// The simulator's tables and pictures, which a run and a what-if share.
import { listed } from '../../../../common/words';
import type { Interval } from '../../../../inference/mcmc/diagnostics';
import type { Figure } from '../../../../report/figures';
import { formatInterval, formatPercent } from '../../../../report/format';
import { BOUNDS, intervalHeadings } from '../../../../report/intervals';
import { labelOf, type Naming } from '../../../../report/naming';
import { type Cell, type Heading, type Table, tableOf } from '../../../../report/table';
import { type Product, type ProductMarket, unitValues } from '../../model/survey/products';
import { beyondTested, NONE, testedRange, untestedPair } from '../../model/survey/profiles';
import { summaryOf, type Tastes, withinSegment } from '../../model/survey/tastes';
import { priceCurves, sharesUnder, sourcesOf } from './simulate';
import { levelInWords, perBuyers } from './words';

export interface Simulated {
  readonly market: ProductMarket;
  readonly tastes: Tastes;
  readonly naming: Naming;
  /** Of each product and then of none, in each draw. */
  readonly shares: readonly Float64Array[];
  readonly bySegment: readonly (readonly Float64Array[])[];
}

export interface View {
  readonly tables: readonly Table[];
  readonly figures: readonly Figure[];
}

const NO_VIEW: View = { tables: [], figures: [] };
const MONEY = ['revenue', 'profit'] as const;

export function simulated(market: ProductMarket, tastes: Tastes, naming: Naming): Simulated {
  const [shares, ...bySegment] = sharesUnder(market, [
    tastes,
    ...tastes.segments.map((segment) => withinSegment(tastes, segment)),
  ]);
  return { market, tastes, naming, shares, bySegment };
}

const nameAt = ({ products }: ProductMarket, row: number): string => products.at(row)?.name ?? NONE;

/** Revenue and profit, for those of the two that are known of any product. */
function moneyColumns(market: ProductMarket): {
  headings: Record<string, Heading>;
  of: (product: Product | undefined, share: Interval) => Record<string, Cell>;
} {
  const known = MONEY.filter((measure) => unitValues(market, market.products, measure).some(Number.isFinite));
  const titles = { revenue: 'Revenue', profit: 'Profit' };
  const headings = known.flatMap((measure): [string, Heading][] => [
    [measure, [titles[measure], 'number']],
    [`${measure}Lower`, [`${titles[measure]}, lower 90%`, 'number']],
    [`${measure}Upper`, [`${titles[measure]}, upper 90%`, 'number']],
  ]);
  const of = (product: Product | undefined, { estimate, lower, upper }: Interval): Record<string, Cell> =>
    Object.fromEntries(
      known.flatMap((measure) => {
        const [value] = product ? unitValues(market, [product], measure) : [NaN];
        const ends = [value * lower, value * upper];
        return [
          [measure, value * estimate],
          [`${measure}Lower`, Math.min(...ends)],
          [`${measure}Upper`, Math.max(...ends)],
        ];
      }),
    );
  return { headings: Object.fromEntries(headings), of };
}

export function sharesView(
  { market, tastes, shares }: Simulated,
  name = 'simulator',
  title = 'Share of preference',
): View {
  const { space, products } = market;
  const money = moneyColumns(market);
  const rows = shares.map((draws, j) => {
    const [product, share] = [products.at(j), summaryOf(tastes, draws)];
    return {
      product: nameAt(market, j),
      ...share,
      price: product?.profile[space.price] ?? null,
      ...money.of(product, share),
    };
  });
  const caption = `If all knew of every product and could buy it.${space.price < 0 ? '' : ` Money is ${perBuyers(market)}.`}`;
  const headings = {
    product: 'Product',
    ...intervalHeadings('Share', 'percent'),
    ...(space.price >= 0 && { price: ['Price', 'number'] as const }),
    ...money.headings,
  };
  const ranked = [
    ...rows.slice(0, products.length).sort((a, b) => b.estimate - a.estimate),
    ...rows.slice(products.length),
  ];
  return {
    tables: [tableOf<string>({ name, title, caption }, headings, ranked)],
    figures: [{ type: 'bars', title, caption, table: name, label: 'product', value: 'estimate', ...BOUNDS }],
  };
}

export function segmentsView({ market, tastes, bySegment }: Simulated): View {
  if (bySegment.length < 2) return NO_VIEW;
  const rows = bySegment.flatMap((shares, c) =>
    shares.map((draws, j) => ({
      class: tastes.segments[c].name,
      product: nameAt(market, j),
      ...summaryOf(tastes, draws),
    })),
  );
  const [name, title] = ['classShares', 'Shares in each segment'];
  return {
    tables: [
      tableOf({ name, title }, { class: 'Segment', product: 'Product', ...intervalHeadings('Share', 'percent') }, rows),
    ],
    figures: [{ type: 'bars', title, table: name, label: 'product', series: 'class', value: 'estimate', ...BOUNDS }],
  };
}

export function curvesView({ market, tastes, shares }: Simulated, products: readonly number[]): View {
  if (market.space.price < 0 || shares.length < 2 || products.length === 0) return NO_VIEW;
  const money = moneyColumns(market);
  const curves = priceCurves(market, tastes, products);
  const line =
    market.products.filter(({ ours }) => ours).length > 1 &&
    curves.every(({ ourProfit }) => Number.isFinite(ourProfit[0]));
  const rows = curves.map(({ product, share, ourProfit }) => {
    const [own, all] = [share, ourProfit].map((draws) => summaryOf(tastes, draws));
    const ours = { ourProfit: all.estimate, ourProfitLower: all.lower, ourProfitUpper: all.upper };
    return {
      product: product.name,
      price: product.profile[market.space.price],
      ...own,
      ...money.of(product, own),
      ...ours,
    };
  });
  const ofLine: Record<string, Heading> = {
    ourProfit: ['Profit of all our products', 'number'],
    ourProfitLower: ['All ours, lower 90%', 'number'],
    ourProfitUpper: ['All ours, upper 90%', 'number'],
  };
  const headings = {
    product: 'Product',
    price: ['Price', 'number'] as const,
    ...intervalHeadings('Share', 'percent'),
    ...money.headings,
    ...(line && ofLine),
  };
  const table = tableOf<string>({ name: 'priceCurves', title: 'Each product at other prices' }, headings, rows);
  const shown = {
    type: 'lines',
    table: table.name,
    x: 'price',
    pickers: [{ column: 'product', label: 'Product' }],
  } satisfies Partial<Figure>;
  const caption = 'The other products keep their prices.';
  const earned = line ? 'ourProfit' : 'profit' in money.headings ? 'profit' : 'revenue';
  const axis = line ? 'Profit of all our products' : earned === 'profit' ? 'Profit' : 'Revenue';
  return {
    tables: [table],
    figures: [
      { ...shown, title: 'Share at each price', caption, axis: 'Share', layers: [{ y: 'estimate', ...BOUNDS }] },
      {
        ...shown,
        title: `${axis} at each price`,
        caption: `Money is ${perBuyers(market)}.`,
        empty: 'Its cost is not known.',
        axis,
        layers: [{ y: earned, lower: `${earned}Lower`, upper: `${earned}Upper` }],
      },
    ],
  };
}

/** With a sentence for each of the products. */
export function sourcesView(
  { market, tastes, naming, shares }: Simulated,
  products: readonly number[],
  name = 'shareSources',
): View & { sentences: string[] } {
  if (shares.length < 3 || products.length === 0) return { ...NO_VIEW, sentences: [] };
  const found = sourcesOf(market, tastes, products);
  const rows = products.map((own, i) =>
    found[i].flatMap((draws, j) =>
      j === own ? [] : [{ product: nameAt(market, own), source: nameAt(market, j), ...summaryOf(tastes, draws) }],
    ),
  );
  const sentences = products.map((own, i) => {
    const sisters = [...market.products.keys()].filter(
      (j) => j !== own && market.products[j].ours && market.products[own].ours,
    );
    const ours = summaryOf(
      tastes,
      found[i][0].map((_, draw) => sisters.reduce((total, j) => total + found[i][j][draw], 0)),
    );
    const most = rows[i].reduce((a, b) => (b.estimate > a.estimate ? b : a));
    const [part, source] =
      sisters.length > 0
        ? [ours, 'our other products']
        : [most, most.source === NONE ? 'people who would buy none' : labelOf(naming, most.source)];
    return `${formatInterval(part, formatPercent)} of the share of ${labelOf(naming, nameAt(market, own))} comes from ${source}.`;
  });
  const title = 'Where a product’s share comes from';
  const caption = 'What its buyers would choose without it.';
  return {
    sentences,
    tables: [
      tableOf(
        { name, title, caption },
        { product: 'Product', source: 'Comes from', ...intervalHeadings('Part of its share', 'percent') },
        rows.flat(),
      ),
    ],
    figures: [
      {
        type: 'bars',
        title,
        caption,
        table: name,
        pickers: [{ column: 'product', label: 'Product' }],
        label: 'source',
        value: 'estimate',
        ...BOUNDS,
      },
    ],
  };
}

/** About the products that the survey never asked about. */
export function untestedText({ space, products }: ProductMarket, naming: Naming): string | undefined {
  const { attributes } = space;
  const faults = products.flatMap(({ name, profile }) => {
    const [beyond, pair] = [beyondTested(space, profile), untestedPair(space, profile)];
    const level = (a: number, place: number): string =>
      levelInWords(naming, attributes[a], attributes[a].levels[place].value);
    if (beyond >= 0)
      return [
        `${labelOf(naming, name)} has ${labelOf(naming, attributes[beyond].name)} ${profile[beyond]}, where ${testedRange(attributes[beyond]).join(' to ')} was tested`,
      ];
    return pair
      ? [
          `${labelOf(naming, name)} has ${level(pair[0], pair[1])} with ${level(pair[2], pair[3])}, which were never shown together`,
        ]
      : [];
  });
  return faults.length > 0 ? `${listed(faults, { most: 3 })}. The intervals do not allow for that.` : undefined;
}
