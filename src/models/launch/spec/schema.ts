import { dataBlock, joinBlock } from '../../../language/data-block';
import { block, estimateBlock, optional, required, type SettingsOf, withDefault } from '../../../language/schema';
import {
  type Bounds,
  column,
  either,
  file,
  flag,
  listOf,
  number,
  option,
  range,
  text,
  type ValueType,
} from '../../../language/value-types';
import { relativeChange } from '../../../fitting/relative-change';
import { MOST_LIFE } from '../model/inputs';
import { LEAST_ERROR } from '../model/parameters';

const MOST = 1e15;
const amount = number({ min: 0, max: MOST });
const positive = number({ above: 0, max: MOST });
const spread = number({ min: 0, max: 3 });
const change = (bounds: Bounds = { above: -1, max: 10 }): ValueType<number> => relativeChange(bounds, { upTo: 1 });

const life = number({ integer: true, min: 1, max: MOST_LIFE });

const UNITS = ['period', 'week', 'month', 'quarter', 'year'] as const;

const quality = {
  sales: optional(
    range({ above: 0 }),
    'The 90% range of sales per period, over all markets, once novelty has worn off: `5..20`. In the units of `size`.',
  ),
  share: optional(range({ above: 0, below: 1 }), 'The same as a share of `size`: `0.001..0.004`.'),
  mean: optional(
    number({ min: -100, max: 100 }),
    'In place of a range, the quality: the log-odds of a purchase with no goodwill, or with `demand` the shock.',
  ),
};

const outcome = {
  market: optional(column, 'The region of a row. Without it, a row covers all markets.'),
  advertising: required(column, 'The spend in the period over all markets, so the same in each market’s row.'),
  sales: optional(column, 'Sales over all markets, in the units of `size`. Give one of `sales`, `share` and `shock`.'),
  share: optional(column, 'Sales as a share of the potential market.'),
  shock: optional(column, 'The demand shock ξ: the mean utility less price, characteristics and fixed effects.'),
};

export const schema = {
  belief: block({
    help: 'How well the product is expected to sell, before any sales are seen. Left out, it is that of a typical past launch.',
    occurs: 'defaults',
    keys: {
      ...quality,
      sd: optional(
        spread,
        'With `mean`, the doubt about the quality. With past launches it is also taken as their doubt, which is otherwise estimated.',
      ),
      advertising: optional(
        amount,
        'The steady spend per period that the sales assume, here and in the result. By default, the best spend for such a product.',
      ),
    },
  }),
  market: block({
    help: 'What a sale is worth, and how noisy demand is. Give `size` and `margin`, or `demand`.',
    occurs: 'required',
    keys: {
      size: optional(
        positive,
        'Potential sales in a period, over all markets. With `demand`, by default that result’s.',
      ),
      margin: optional(positive, 'The profit on a unit sold, before advertising and the fixed cost.'),
      demand: optional(
        file('.mfit'),
        'A saved `demand` result. Profit is then at equilibrium prices, and net of what the firm’s other products lose.',
      ),
      like: optional(
        text,
        'With `demand`: the new product has this one’s firm, characteristics and cost, and is sold beside it.',
      ),
      product: optional(text, 'With `demand`, in place of `like`: the decision is about this product itself.'),
      life: optional(
        life,
        'How many periods it can be on sale, the launch being 1. Without it, the product may sell for ever.',
      ),
      decline: optional(
        number({ min: 0, max: 0.9 }),
        'The part of its sales that it loses each period as it ages: `0.02` is 2%. The belief is of sales before that. It needs `life`.',
      ),
      declineAfter: withDefault(life, '1', 'The last period before the decline starts, the launch being 1.'),
      cannibalization: optional(
        either(range({ min: -1, max: 2 }), file('.mfit')),
        'The part of its sales that your other products lose: a fraction, a 90% range such as `0.2..0.4`, or a saved `cannibalization` result.',
      ),
      cannibalizedMargin: optional(amount, 'The profit on a unit of those other products. By default, `margin`.'),
      count: optional(
        number({ integer: true, min: 1, max: 100_000 }),
        'How many regional markets report sales. By default, as many as in the data, or else 1.',
      ),
      noise: optional(spread, 'The sd of a period’s shock to all markets, about that of log sales. It slows learning.'),
      localNoise: optional(
        spread,
        'The sd of each market’s own shock. By default it is estimated from markets’ rows, or else 0.',
      ),
      novelty: optional(
        listOf(number({ min: -5, max: 5 })),
        'The lift to log sales at ages 0, 1 and so on. By default it is estimated from past launches, or else none.',
      ),
    },
  }),
  goodwill: block({
    help: 'How advertising builds goodwill, and goodwill sales. Without it or past launches, advertising does nothing.',
    occurs: 'defaults',
    keys: {
      effectiveness: optional(positive, 'The goodwill that one unit of money buys.'),
      saturation: optional(
        amount,
        'The goodwill beyond which advertising adds less and less. By default it is estimated, or else never reached.',
      ),
      elasticity: optional(number({ min: 0, max: 8 }), 'The rise in log sales for each unit of log(1 + goodwill).'),
      carryover: optional(number({ min: 0, below: 1 }), 'The median share of goodwill that is left a period later.'),
      noise: optional(
        number({ min: 0, max: 2.5 }),
        'The sd of the logarithm of that share. By default it is estimated, or else 0.',
      ),
    },
  }),
  costs: block({
    help: 'What it costs to be on the market, in the money of `margin`.',
    occurs: 'defaults',
    keys: {
      fixed: optional(
        amount,
        'The cost of each period on the market, such as shelf space and managers’ time. Past launches say little about it, so give it if you can.',
      ),
      entry: withDefault(amount, '0', 'What is still to be paid to launch. It is never recovered.'),
      discount: optional(
        number({ above: 0, max: 0.9999 }),
        'What money a period later is worth now. By default 0.975 a quarter, or its equivalent where the period’s length is known.',
      ),
    },
  }),
  history: dataBlock({
    help: 'For a product that is already on the market: every period since its launch. The result is then whether to keep it.',
    occurs: 'optional',
    keys: { period: required(column, 'The period of a row, as a date or a number.'), ...outcome },
  }),
  data: dataBlock({
    help: 'Past launches and established products. What the spec leaves out is estimated from them.',
    occurs: 'optional',
    keys: {
      product: required(column, 'The product. It has rows only while it is on the market.'),
      period: required(column, 'The period of a row, as a date or a number.'),
      ...outcome,
      age: optional(
        column,
        'Periods since launch, from 0, and blank for an established product. By default, products that are there from the first period are established.',
      ),
      scrapped: optional(
        column,
        'True or 1 in a product’s last row if it was then scrapped. By default, products that are gone by the last period were.',
      ),
    },
  }),
  join: joinBlock,
  research: block({
    help: 'Market research before the decision. With its cost, the result says how much to buy.',
    occurs: 'optional',
    keys: {
      cost: required(
        positive,
        'The cost of a study that would halve the doubt about sales, or that about cannibalization. Other sizes cost in proportion to their sample.',
      ),
    },
  }),
  opportunities: block({
    help: 'How well the products that the firm develops truly sell, for comparing launch rules. By default they are centred on the belief, and spread twice as widely.',
    occurs: 'optional',
    keys: { ...quality, sd: optional(spread, 'With `mean`, the sd of their qualities.') },
  }),
  outlook: block({
    help: 'How the result is told.',
    occurs: 'defaults',
    keys: {
      periods: withDefault(
        number({ integer: true, min: 1, max: 260 }),
        '20',
        'How far ahead to report, which `life` may cut short. It does not end the product. One that is scrapped by then has failed.',
      ),
      unit: optional(option(...UNITS), 'What a period is. By default, as in the data.'),
      failureCap: withDefault(
        number({ above: 0, below: 1 }),
        '0.2',
        'The chance of failure that a cautious manager would accept. The result shows what that rule costs.',
      ),
    },
  }),
  scenario: block({
    help: 'The same decision under other assumptions. Changes are fractions: −0.1 is 10% less.',
    occurs: 'many',
    label: { help: 'a name', example: 'Lower margin' },
    keys: {
      salesChange: withDefault(change(), '0', 'In the sales that are expected.'),
      doubtChange: withDefault(change({ min: -1, max: 1 }), '0', 'In the doubt about quality.'),
      marginChange: withDefault(change(), '0', 'In the profit on each sale.'),
      fixedChange: withDefault(change({ min: -1, max: 10 }), '0', 'In the fixed cost.'),
      effectivenessChange: withDefault(change(), '0', 'In the goodwill that advertising buys from now on.'),
      entry: optional(amount, 'Another entry cost.'),
      life: optional(life, 'Another life.'),
      cannibalization: optional(
        number({ min: -1, max: 2 }),
        'Another part of its sales that your other products lose.',
      ),
    },
  }),
  estimate: estimateBlock({
    fromDemand: withDefault(
      flag,
      'false',
      'Estimates what the spec leaves out from the shocks and advertising in the `demand` result, in place of a `data` block.',
    ),
    noveltyPeriods: withDefault(
      number({ integer: true, min: 0, max: 13 }),
      '2',
      'For how many ages novelty is estimated.',
    ),
    advertisingError: optional(
      number({ min: LEAST_ERROR, max: 1.5 }),
      'How far past advertising missed the best goodwill, as a fraction of it. By default it is estimated.',
    ),
  }),
};

export type Settings = SettingsOf<typeof schema>;
