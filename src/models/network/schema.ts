import { dataBlock, joinBlock } from '../../language/data-block';
import { estimateBlock, optional, required, withDefault, type SettingsOf } from '../../language/schema';
import { column, columns, flag, number, option, range } from '../../language/value-types';

export const schema = {
  data: dataBlock({
    help: 'Sales, with a row for each store, period and category.',
    occurs: 'required',
    keys: {
      period: required(column, 'The week or other period of a row, as a date or a number.'),
      store: optional(column, 'The store or region. Each gets a model of its own. Without it, all rows are one store.'),
      category: required(column, 'The category, brand or product: a point of the network.'),
      sales: required(column, 'Units or revenue sold.'),
      price: optional(column, 'The price paid. Without it there is no price network.'),
      promotion: optional(
        columns,
        'How much a category is promoted, such as the share of its items on deal. A list gives a network for each column.',
      ),
    },
  }),
  join: joinBlock,
  estimate: estimateBlock({
    lags: withDefault(
      range({ integer: true, min: 1, max: 26 }),
      '1..3',
      'How many periods back an effect may reach. From a range, the data choose for each store.',
    ),
    transform: withDefault(
      option('auto', 'none'),
      '"auto"',
      '`"auto"` models the changes in log sales, log price and promotion. `"none"` takes no logs or differences.',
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
    bootstrap: withDefault(
      number({ integer: true, min: 0 }),
      '1000',
      'The number of resamples. This version reports no intervals, so it draws none.',
    ),
  }),
};

export type Settings = SettingsOf<typeof schema>;
