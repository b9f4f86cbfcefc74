import { relativeChange } from '../../../fitting/relative-change';
import { dataBlock, joinBlock } from '../../../language/data-block';
import { block, estimateBlock, optional, required, type SettingsOf, withDefault } from '../../../language/schema';
import {
  column,
  columns,
  flag,
  listOf,
  number,
  option,
  range,
  text,
  valueOf,
  type ValueType,
} from '../../../language/value-types';
import { LONGEST_DEAL, PRICE_CHANGES } from '../model/deal-model';
import { ESTIMATORS } from '../model/method';

/** A quarter of weeks. */
export const AHEAD = 13;
const MOST_AHEAD = 104;

const count = (min: number, max: number): ValueType<number> => number({ integer: true, min, max });

const effectKeys = {
  from: optional(listOf(valueOf('category')), 'The categories that the effects come from. By default, all others.'),
  to: optional(listOf(valueOf('category')), 'The categories whose sales they reach. By default, all others.'),
  through: optional(listOf(text), 'The variables, such as `"price"`. By default, all.'),
};

export const schema = {
  data: dataBlock({
    help: 'Sales, with a row for each store, period and category. Later rows with blank sales are a plan.',
    occurs: 'required',
    keys: {
      period: required(column, 'The week or other period of a row, as a date or a number.'),
      store: optional(column, 'The store or region. Each gets a model of its own. Without it, all rows are one store.'),
      category: required(column, 'The category, brand or product: a point of the network.'),
      sales: required(column, 'Units or revenue sold. With `cost`, it must be units.'),
      price: optional(column, 'The price paid. Without it there are no elasticities.'),
      promotion: optional(
        columns,
        'How much a category is promoted, such as the share of its items on deal. A list gives a network for each column.',
      ),
      extra: optional(
        columns,
        'More series for the lagged model, such as advertising. Each gets a network, unless it is the same for all categories, as footfall is.',
      ),
      controls: optional(
        columns,
        'What moves sales from outside and is the same for all categories, such as holidays or the weather. Its effect is taken out.',
      ),
      cost: optional(column, 'What a unit costs you. With it, a deal has revenue, profit and a break-even lift.'),
      funding: optional(
        column,
        'What the supplier pays you for each unit that is sold on deal. Deals to come are taken to be funded as past ones were.',
      ),
      supplierCost: optional(
        column,
        'What a unit costs the supplier, who sells it at `cost`. With it, a deal has the supplier’s profit too.',
      ),
      regularPrice: optional(column, 'The price without a deal. By default it is found from the prices paid.'),
      brand: optional(
        column,
        'The brand that a category or item belongs to. With it, a deal has its effect on the brand’s other items.',
      ),
    },
  }),
  join: joinBlock,
  exclude: block({
    help: 'Effects that you know to be absent. They are held at zero.',
    occurs: 'many',
    keys: effectKeys,
  }),
  include: block({
    help: 'Lagged effects that you expect. They are not penalised, so every store has them; an edge must still pass its test.',
    occurs: 'many',
    keys: effectKeys,
  }),
  scenario: block({
    help: 'A deal on one category or several, in all stores. The result has what it does to every category.',
    occurs: 'many',
    label: { help: 'a name', example: 'Two weeks at 20% off' },
    keys: {
      category: required(
        listOf(valueOf('category')),
        'The categories on deal. With several, each other setting takes one value for all, or a list with one for each.',
      ),
      priceChange: withDefault(
        listOf(relativeChange(PRICE_CHANGES, { upTo: 1 })),
        '0',
        'The change from its regular price: `-0.2` is 20% off.',
      ),
      promotion: optional(
        { ...listOf(listOf(number())), takes: 'a number, a list of them, or a list of such lists' },
        'How far its promotion rises, in that column’s units: `1` turns a flag on. With several promotions, a number for each; and a list of such lists gives each category its own.',
      ),
      periods: withDefault(listOf(count(1, LONGEST_DEAL)), '1', 'How long the deal lasts.'),
      start: withDefault(listOf(count(1, LONGEST_DEAL)), '1', 'The period of the scenario in which it starts.'),
      funding: optional(
        listOf(number({ min: 0 })),
        'What the supplier pays for each unit. By default, as in past deals.',
      ),
      lasting: withDefault(
        flag,
        'false',
        'Makes it a new regular price, and no deal. The result is for `periods` periods once sales have settled.',
      ),
    },
  }),
  review: block({
    help: 'What counts as a deal, and what one costs to run. With this block, `outlook` or `calendar`, the result opens with promotions.',
    occurs: 'optional',
    keys: {
      smallestCut: optional(
        number({ min: 0.01, max: 0.5 }),
        'The smallest fraction off the regular price that is a deal. By default 0.05, or up to 0.1 where prices wobble.',
      ),
      longest: optional(
        count(1, 365),
        'A cut with no promotion that lasts for more periods is a new regular price. By default, about 8 weeks.',
      ),
      fixedCost: withDefault(number({ min: 0 }), '0', 'What it costs to run one deal, over all stores.'),
      supportCost: optional(
        listOf(number({ min: 0 })),
        'What a period of a promotion costs for one category, over all stores. With several promotions, a number for each. Without it, a calendar has no more of each than the last year had.',
      ),
    },
  }),
  outlook: block({
    help: 'The forecast. It assumes the plan in the data’s rows with blank sales, or else last year’s deals.',
    occurs: 'optional',
    keys: { periods: withDefault(count(1, MOST_AHEAD), `${AHEAD}`, 'How many periods are forecast.') },
  }),
  calendar: block({
    help: 'Finds the most profitable deals for the coming periods, and sets them against the current plan. It needs `cost`.',
    occurs: 'optional',
    keys: {
      periods: withDefault(count(1, MOST_AHEAD), `${AHEAD}`, 'How many periods are planned.'),
      category: optional(
        listOf(valueOf('category')),
        'The categories to plan. The others keep the current plan. By default, all.',
      ),
      deals: optional(
        count(0, MOST_AHEAD),
        'The most deals for each category. By default, as many as at its rate in the last year.',
      ),
      length: optional(
        range({ integer: true, min: 1, max: LONGEST_DEAL }),
        'How many periods a deal lasts. By default, up to what is usual for the category.',
      ),
      gap: withDefault(count(0, MOST_AHEAD), '2', 'The fewest periods between two deals on a category.'),
      depths: optional(
        listOf(number({ min: 0, max: 0.9 })),
        'The cuts to choose from: `0.2` is 20% off. By default, steps of 5%. Either way, only those within what a category has had.',
      ),
      budget: optional(
        number({ min: 0 }),
        'The most that the deals may cost: discounts on all units sold and fixed costs, less funding.',
      ),
      atOnce: optional(
        count(1, 300),
        'The most categories on deal in one period. By default, the most that there have been.',
      ),
      apart: optional(
        { ...listOf(listOf(valueOf('category'))), takes: 'a list of categories, or a list of such lists' },
        'Categories that may not be on deal together, as in `[["Cola", "Lemonade"], ["Tea", "Coffee"]]`.',
      ),
    },
  }),
  estimate: estimateBlock({
    lags: withDefault(
      range({ integer: true, min: 1, max: 26 }),
      '1..3',
      'How many periods back an effect may reach. From a range, the data choose for each store.',
    ),
    transform: withDefault(
      option('auto', 'differences', 'logs', 'none'),
      '"auto"',
      '`"auto"` takes logs of sales and price, and models a series’ changes if a unit-root test finds that it wanders. `"differences"` always models changes, and `"logs"` never. `"none"` takes no logs or differences.',
    ),
    season: optional(
      flag,
      'Takes a smooth yearly pattern out of every series, and a weekly one out of daily data. By default it is on where dates span two years, unless `transform` is `"none"`.',
    ),
    method: withDefault(
      option(...ESTIMATORS),
      '"sparse"',
      'The estimator of lagged effects. `"restricted"` is least squares without the terms whose t is at most 1, and `"stepwise"` drops terms one by one. The last two are Bayesian priors.',
    ),
    pool: withDefault(
      flag,
      'false',
      'Fits one pattern of links to all stores, for when each is too short to show any.',
    ),
    penalty: withDefault(
      option('group-lasso', 'elastic-net'),
      '"group-lasso"',
      'The group lasso keeps or drops a series’ lags together. The elastic net takes each lag alone.',
    ),
    criterion: withDefault(
      option('bic', 'aic'),
      '"bic"',
      'Chooses the lags and the penalties. AIC keeps more effects.',
    ),
    ownLagPenalty: withDefault(
      number({ min: 0, max: 1 }),
      '0.5',
      'The penalty on a series’ own past, as a share of the penalty on other series. Near 1, more false links appear.',
    ),
    prune: withDefault(
      flag,
      'true',
      'Drops the effects that add too little once the others are at full size, and shrinks the rest less.',
    ),
    falseLinks: withDefault(
      number({ above: 0, max: 1 }),
      '0.01',
      'The share of a network’s links that may be chance. `1` keeps every lagged link that most stores have. Within the period, it is at most 0.2.',
    ),
    bootstrap: withDefault(
      number({ integer: true, min: 0, max: 10000 }),
      '1000',
      'The resamples behind the responses’ bands. Unless you give it, they stop once the bands have settled. Stability uses up to 200. `0` gives neither.',
    ),
    bands: withDefault(
      option('corrected', 'percentile'),
      '"corrected"',
      '`"percentile"` gives the paper’s bands, which lie too near zero and often miss the true response.',
    ),
    holdout: withDefault(
      number({ integer: true, min: 0, max: 104 }),
      '10',
      'The last periods that each method must forecast. `0` makes no forecasts.',
    ),
  }),
};

export type Settings = SettingsOf<typeof schema>;
