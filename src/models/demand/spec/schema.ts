import { dataBlock, joinBlock } from '../../../language/data-block';
import { block, estimateBlock, optional, required, type SettingsOf, withDefault } from '../../../language/schema';
import {
  column,
  columns,
  either,
  flag,
  listOf,
  number,
  option,
  periodRange,
  range,
  text,
  valueOf,
} from '../../../language/value-types';
import { relativeChange } from '../../../fitting/relative-change';

const data = dataBlock({
  help: 'Shares or sales, with a row for each product on sale in each market and period.',
  occurs: 'required',
  keys: {
    market: required(column, 'The store, city or other place in which products compete.'),
    period: optional(column, 'The period, where a market is seen more than once. Scenarios are run in the last.'),
    product: required(column, 'The product.'),
    firm: optional(column, 'Who sets the product’s price. Without it, each product is a firm of its own.'),
    share: optional(
      column,
      'The product’s share of all potential sales, as a fraction. A market’s shares sum to less than 1, as some people buy nothing. Give this or `sales`.',
    ),
    sales: { ...optional(column, 'Units sold, in place of `share`. It needs `marketSize`.'), aliases: ['units'] },
    marketSize: optional(
      column,
      'The most units that a market could buy in a period: a column or a number. Without it, profits are for each potential buyer.',
    ),
    price: required(column, 'The price of a unit.'),
    cost: optional(
      column,
      'What a unit costs its maker. Leave it blank for rivals. With it, price changes get a profit, and the most profitable prices are found.',
    ),
    instruments: optional(
      columns,
      'Columns that move prices but not demand itself, such as input costs. Without them, instruments are built: see `buildInstruments`.',
    ),
    advertising: optional(
      column,
      'Spend on the product in this market and period. It is passed on to `launch`, and plays no part in this fit.',
    ),
  },
});

const agents = dataBlock({
  help: 'Sampled consumers, a row for each: their demographics, or your own integration nodes.',
  occurs: 'optional',
  keys: {
    market: optional(column, 'The consumer’s market. Without it, all markets have the same consumers.'),
    period: optional(column, 'The consumer’s period. Without it, all periods have the same consumers.'),
    weight: optional(
      column,
      'The consumer’s part of the market. Weights are used as they are, unless a market’s sum to more than 2, when they are taken for counts. By default they are equal.',
    ),
    nodes: optional(
      columns,
      'Standard normal draws, a column for each item of `random` in turn. By default they are made.',
    ),
    demographics: withDefault(columns, '[]', 'What is known of each consumer, for use in `interactions`.'),
  },
});

const utility = block({
  help: 'What makes a product attractive. Price always does.',
  occurs: 'defaults',
  keys: {
    terms: withDefault(columns, '[]', 'Characteristics and promotions, besides price.'),
    absorb: withDefault(
      columns,
      '[]',
      'Gives each value of these columns an effect of its own, as in `[product, city, quarter]`. `product * city` gives each pair one. Without any, there is an intercept.',
    ),
    nest: optional(
      either(flag, column),
      'Groups of products that are closer substitutes for each other: a nested logit. By default all are in one nest, so that the data say how much of a lost sale stays in the category, unless there are `random` or `interactions`. `false` is the plain logit.',
    ),
    random: withDefault(
      columns,
      '[]',
      'Characteristics, or the price, for which tastes differ between consumers as a normal distribution. `1` is the taste for buying at all.',
    ),
    interactions: withDefault(
      columns,
      '[]',
      'Tastes that go with demographics, as in `price * income`. A demographic alone goes with buying at all.',
    ),
  },
});

const scenario = block({
  help: 'A change to the market, and what it does to shares, profits and consumers.',
  occurs: 'many',
  label: { help: 'a name', example: 'Cut the price by 10%' },
  keys: {
    products: withDefault(
      listOf(valueOf('product')),
      '[]',
      'The products that `priceChange` and `costChange` apply to.',
    ),
    priceChange: optional(
      listOf(relativeChange({ above: -1, max: 10 })),
      'The change in their prices, as a fraction: `-0.1` is 10% less, and a rise of 100% or more is written as `150 / 100`. A list gives each of `products` its own, and the first product’s firm is then the one that the change is about.',
    ),
    costChange: optional(
      listOf(relativeChange({ min: -1, max: 10 })),
      'The change in their unit costs, as a fraction, or a list with one for each.',
    ),
    remove: withDefault(listOf(valueOf('product')), '[]', 'Products to take off the market.'),
    merge: withDefault(listOf(valueOf('firm')), '[]', 'Two or more firms that set their prices as one.'),
    add: optional(text, 'The name of a new product. It needs `like`.'),
    like: optional(
      valueOf('product'),
      'The product whose characteristics, appeal, cost and firm the new one starts from.',
    ),
    appeal: optional(
      number({ above: 0, max: 100 }),
      'The new product’s sales as a multiple of those of `like`, were their prices equal. By default 1.',
    ),
    price: optional(number({ above: 0 }), 'The new product’s price. By default it is set as `repricing` says.'),
    cost: optional(number({ min: 0 }), 'The new product’s unit cost to its maker.'),
    firm: optional(valueOf('firm'), 'The new product’s firm, which may be a new one.'),
    repricing: optional(
      option('none', 'own-firm', 'all'),
      'Who sets new prices in response: no one, the firms that the change is about, or all firms until they reach a new equilibrium. By default `"none"` with `priceChange`, and otherwise `"all"`.',
    ),
    markets: optional(listOf(valueOf('market')), 'The markets to change. By default, all.'),
    periods: optional(periodRange, 'The periods to average over. By default, the last.'),
  },
});

export const schema = {
  data,
  join: joinBlock,
  agents,
  utility,
  start: block({
    help: 'Where the first search for the tastes starts. It is seldom needed.',
    occurs: 'defaults',
    keys: {
      random: optional(listOf(number()), 'A standard deviation for each item of `random`.'),
      interactions: optional(listOf(number()), 'A coefficient for each item of `interactions`.'),
    },
  }),
  pricing: block({
    help: 'How costs are worked out from prices, and how the most profitable prices are sought.',
    occurs: 'defaults',
    keys: {
      retailMarkup: withDefault(
        number({ min: 0, max: 5 }),
        '0',
        'What the retailer adds, as a fraction of the maker’s price: `0.18` is 18%. Costs and profits are then the maker’s.',
      ),
      firm: optional(
        valueOf('firm'),
        'The firm whose most profitable prices to find. It needs `cost` in `data`. By default, up to five firms with costs, one at a time: those that the scenarios are about, and then the largest.',
      ),
      bounds: withDefault(
        range({ min: -0.9, max: 3 }),
        '-0.2..0.2',
        'How far each price may move from today’s in that search, as a fraction.',
      ),
    },
  }),
  scenario,
  estimate: estimateBlock({
    steps: withDefault(
      number({ integer: true, min: 1, max: 2 }),
      '2',
      'Steps of GMM. The second weights the instruments by their precision.',
    ),
    buildInstruments: optional(
      listOf(option('other-markets', 'rival-sums', 'differentiation')),
      'Instruments to build: the product’s price in other markets in the same period; sums of other products’ characteristics; and distances to them. By default, those that suit the model, unless `instruments` is given.',
    ),
    cluster: optional(
      either(flag, column),
      'Lets errors be correlated among the rows that share a value of this column, and no others. By default, intervals allow for whatever shocks the data show products, markets and periods to share. `false` takes rows as independent.',
    ),
    starts: withDefault(
      number({ integer: true, min: 1, max: 200 }),
      '4',
      'How many places the search for the tastes starts from.',
    ),
    iterations: withDefault(
      number({ integer: true, min: 0, max: 5000 }),
      '200',
      'The most steps that one search takes.',
    ),
    integration: withDefault(
      option('auto', 'quadrature', 'quasi-random'),
      '"auto"',
      'How to average over tastes where `agents` gives no nodes. `"auto"` is Gauss-Hermite quadrature if `draws` allows 7 nodes for each item of `random`.',
    ),
    draws: withDefault(
      number({ integer: true, min: 20, max: 20000 }),
      '500',
      'The most simulated consumers in a market, unless `agents` has more. Left out, it is raised where more would move an estimate.',
    ),
    nonNegative: withDefault(
      flag,
      'false',
      'Keeps standard deviations at or above 0 with your own `nodes`, where a change of sign changes the fit. With built-in or symmetric nodes they always are.',
    ),
  }),
};

export type DemandSettings = SettingsOf<typeof schema>;
