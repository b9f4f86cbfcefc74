import { dataBlock, joinBlock } from '../../../language/data-block';
import { block, estimateBlock, optional, required, type SettingsOf, withDefault } from '../../../language/schema';
import { column, columns, flag, listOf, number, option, range, text, valueOf } from '../../../language/value-types';
import { LONGEST_DEAL, PRICE_CHANGES } from '../model/deal-model';
import { ESTIMATORS } from '../model/method';

const effectKeys = {
  from: optional(listOf(valueOf('category')), 'The categories that the effects come from. By default, all others.'),
  to: optional(listOf(valueOf('category')), 'The categories whose sales they reach. By default, all others.'),
  through: optional(listOf(text), 'The variables, such as `"price"`. By default, all.'),
};

export const schema = {
  data: dataBlock({
    help: 'Sales, with a row for each store, period and category.',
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
    help: 'A deal on one category, in all stores. The result has what it does to every category.',
    occurs: 'many',
    label: { help: 'a name', example: 'Two weeks at 20% off' },
    keys: {
      category: required(valueOf('category'), 'The category on deal.'),
      priceChange: withDefault(number(PRICE_CHANGES), '0', 'The change from its regular price: `-0.2` is 20% off.'),
      promotion: optional(
        listOf(number()),
        'How far its promotion rises, in that column’s units: `1` turns a flag on. With several promotions, a number for each.',
      ),
      periods: withDefault(number({ integer: true, min: 1, max: LONGEST_DEAL }), '1', 'How long the deal lasts.'),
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
      'The resamples behind the responses’ bands. Stability uses up to 200. `0` gives neither.',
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
