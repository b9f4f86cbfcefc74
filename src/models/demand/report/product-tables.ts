// Tables of products and of pairs of them.
import { counted, quoted } from '../../../common/words';
import { meansBy } from '../../../numerics/fixed-effects';
import { intervalHeadings } from '../../../report/intervals';
import { type Table, tableOf } from '../../../report/table';
import { PRICE_CHANGES } from '../decide/average-market';
import { MOST_PAIRED } from '../decide/effects';
import { perOf } from '../decide/scenario-report';
import { concatenated, times } from '../model/design';
import { labelOf, unitsOf } from '../model/model';
import type { DemandResults } from './results';

const OUTSIDE = 'outside';

export function rowTables({ prepared, estimate, effects, shocks }: DemandResults): Table[] {
  const { names, advertising, retailMarkup } = prepared;
  let first = 0;
  const rows = estimate.markets.flatMap(({ market, period, time, products, firms, prices, shares }) =>
    Array.from(products, (product, j) => {
      const row = first++;
      return {
        market,
        period,
        product: names.products[product],
        firm: names.firms[firms[j]],
        price: prices[j],
        share: shares[j],
        elasticity: effects.elasticities[row],
        cost: effects.costs[row] / (1 + retailMarkup),
        markup: 1 - effects.costs[row] / prices[j],
        time: period === null ? null : time,
        shock: shocks.values[row],
        advertising: advertising?.[row] ?? null,
      };
    }),
  );
  const place = { market: 'Market', period: 'Period', product: 'Product' };
  const products = tableOf(
    { name: 'products', title: 'Each product in each market' },
    {
      ...place,
      firm: 'Firm',
      price: ['Price', 'number'],
      share: ['Share', 'percent'],
      elasticity: ['Own-price elasticity', 'number'],
      cost: ['Implied cost', 'number'],
      markup: ['Implied margin', 'percent'],
    },
    rows,
  );
  return [
    { ...products, columns: products.columns.filter(({ name }) => name !== 'period' || rows[0].period !== null) },
    tableOf(
      {
        name: 'shocks',
        title: 'Demand shocks',
        caption:
          'Utility less the effects of price, terms, markets and periods. With nests it is divided by 1 − ρ, to be on the scale of log sales.',
        bulky: true,
      },
      {
        ...place,
        time: ['Period number', 'integer'],
        shock: ['Shock', 'number'],
        share: ['Share', 'percent'],
        advertising: ['Advertising', 'number'],
      },
      rows,
    ),
  ];
}

export function averageTables({ prepared, estimate, effects }: DemandResults): Table[] {
  const { names, product, design, retailMarkup } = prepared;
  const units = unitsOf(estimate.markets, product.count);
  const sold = Float64Array.from(
    estimate.markets.flatMap(({ shares, size }) => Array.from(shares, (share) => share * size)),
  );
  const given = estimate.markets[0].costs && concatenated(estimate.markets.flatMap((one) => one.costs ?? []));
  const [revenue, volume, outlay] = [times(sold, design.regressors[0].values), sold, times(sold, given ?? sold)].map(
    (values) => meansBy(product, values),
  );
  const rows = Array.from(units.keys())
    .sort((a, b) => units[b] - units[a])
    .map((code) => ({
      product: names.products[code],
      price: revenue[code] / volume[code],
      ...effects.products[code],
      actualCost: outlay[code] / volume[code] / (1 + retailMarkup),
      actual: 1 - outlay[code] / revenue[code],
    }));
  const caption = 'Over all markets and periods, weighted by sales. The best sellers come first.';
  const withGiven = (table: Table): Table => ({
    ...table,
    columns: table.columns.filter(({ name }) => given ?? !name.startsWith('actual')),
  });
  const compared = rows.filter(({ actual }) => given && Number.isFinite(actual));
  return [
    tableOf(
      { name: 'ownElasticities', title: 'Price elasticity of each product', caption },
      { product: 'Product', ...intervalHeadings('Own-price elasticity') },
      rows.map((row) => ({ ...row, ...row.elasticity })),
    ),
    withGiven(
      tableOf(
        { name: 'margins', title: 'Margin of each product', caption },
        {
          product: 'Product',
          price: ['Price', 'number'],
          cost: ['Implied cost', 'number'],
          ...intervalHeadings('Implied margin', 'percent'),
          actualCost: ['Your cost', 'number'],
          actual: ['Your margin', 'percent'],
        },
        rows.map((row) => ({
          ...row,
          ...row.markup,
          cost: (row.price * (1 - row.markup.estimate)) / (1 + retailMarkup),
        })),
      ),
    ),
    tableOf(
      { name: 'marginsCompared', title: 'Real and implied margins', bulky: true },
      { product: 'Product', basis: 'Margin', ...intervalHeadings('Part of price', 'percent') },
      compared.flatMap(({ product: name, actual, markup }) => [
        { product: name, basis: 'Real', estimate: actual, lower: NaN, upper: NaN },
        { product: name, basis: 'Implied by prices', ...markup },
      ]),
    ),
  ];
}

export function pairTables({ prepared, effects }: DemandResults): Table[] {
  const { products } = prepared.names;
  const caption = products.length > MOST_PAIRED ? `Among the ${MOST_PAIRED} best sellers.` : undefined;
  const { pairs, byMarket } = effects;
  const overall = pairs.elasticities.map((elasticity, at) => {
    const { length } = pairs.products;
    const [from, to] = [Math.floor(at / length), at % length].map((place) => products[pairs.products[place]]);
    return { from, to, elasticity, diversion: pairs.diversion[at] };
  });
  const [elasticities, diversion] = [pairs.elasticities, pairs.diversion].map((cells) =>
    Float64Array.from(cells, ({ estimate }) => estimate),
  );
  const each = [{ market: 'All markets', products: pairs.products, elasticities, diversion }, ...byMarket];
  const labels = { market: new Array<string>(), from: new Array<string>(), to: new Array<string>() };
  for (const one of each) {
    for (const first of one.products) {
      for (const second of one.products) {
        labels.market.push(one.market);
        labels.from.push(products[first]);
        labels.to.push(products[second]);
      }
    }
  }
  const [from, to] = ['Price of', 'Sales of'];
  return [
    tableOf(
      { name: 'elasticities', title: 'Own and cross elasticities, over all markets', caption },
      { from, to, ...intervalHeadings('Elasticity') },
      overall.map((cell) => ({ ...cell, ...cell.elasticity })),
    ),
    tableOf(
      { name: 'diversion', title: 'Diversion ratios, over all markets', caption },
      { from: 'From', to: 'To', ...intervalHeadings('Diversion', 'percent') },
      overall.map((cell) => ({ from: cell.from, to: cell.from === cell.to ? OUTSIDE : cell.to, ...cell.diversion })),
    ),
    {
      name: 'substitution',
      title: 'Elasticities and diversion, by market',
      caption: 'From a product to itself, diversion is the part that leaves the market.',
      bulky: true,
      columns: [
        { name: 'market', label: 'Market', format: 'text', values: labels.market },
        { name: 'from', label: from, format: 'text', values: labels.from },
        { name: 'to', label: to, format: 'text', values: labels.to },
        {
          name: 'elasticity',
          label: 'Elasticity',
          format: 'number',
          values: concatenated(each.map((one) => one.elasticities)),
        },
        {
          name: 'diversion',
          label: 'Diversion',
          format: 'percent',
          values: concatenated(each.map((one) => one.diversion)),
        },
      ],
    },
  ];
}

export function profitTables({ prepared: { names }, average, profits }: DemandResults): Table[] {
  const { market, count } = average;
  const when = market.period === null ? '' : ` in ${market.period}`;
  const where = count > 1 ? `${counted(count, 'market')}${when} taken as one` : quoted(labelOf(market));
  const size = names.sized ? market.size : 1;
  const productAt = (place: number): string => names.products[market.products[place]];
  const rows = profits.products
    .map(({ place, profit, net }) => ({
      ...{ product: productAt(place), firm: names.firms[market.firms[place]], profit: size * profit },
      cannibalization: size * (profit - net.estimate),
      ...{ estimate: size * net.estimate, lower: size * net.lower, upper: size * net.upper },
    }))
    .sort((a, b) => b.estimate - a.estimate || b.profit - a.profit);
  const part = rows.length < market.products.length ? ` Only the ${rows.length} best sellers are shown.` : '';
  const vague = rows.every(({ lower }) => Number.isNaN(lower))
    ? ' Intervals are unknown, or would take too long for so many products.'
    : '';
  return [
    tableOf(
      {
        name: 'profits',
        title: `Profit of each product, ${perOf(names)}`,
        caption: `For ${where}. Net profit is what the firm would lose without the product, once all prices had settled anew.${part}${vague}`,
      },
      {
        product: 'Product',
        firm: 'Firm',
        profit: ['Profit', 'number'],
        cannibalization: ['Taken from its firm', 'number'],
        ...intervalHeadings('Net profit'),
      },
      rows,
    ),
    tableOf(
      { name: 'curves', title: 'Demand curves', caption: `For ${where}, with other prices fixed.`, bulky: true },
      { product: 'Product', price: ['Price', 'number'], ...intervalHeadings('Share', 'percent') },
      profits.curves.flatMap(({ place, shares }) =>
        shares.map((share, step) => ({
          product: productAt(place),
          price: market.prices[place] * (1 + PRICE_CHANGES[step]),
          ...share,
          lower: Math.max(share.lower, 0),
        })),
      ),
    ),
  ];
}
