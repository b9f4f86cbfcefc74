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
  valueOf,
} from '../../../language/value-types';
import { samplingKeys } from '../../../fitting/posterior/chains';

const products = listOf(valueOf('product'));
const width = number({ min: 0.001, max: 100 });

export const schema = {
  data: dataBlock({
    help: 'Sales before and after the launch, with a row for each period and product, rivals included.',
    occurs: 'required',
    keys: {
      period: required(column, 'The week or other period of a row, as a date or a number.'),
      product: required(column, 'The product, or a group of small ones, such as the rest of a category.'),
      brand: required(column, 'Who sells the product. Products of the new product’s brand count as your own.'),
      category: optional(column, 'The product’s category. Without it, all are in one.'),
      sales: required(column, 'Units sold. A blank is unknown, and zero is none.'),
      instruments: withDefault(
        columns,
        '[]',
        'Each product’s price, advertising and the like. They may move its own sales, its category’s and its brand’s.',
      ),
      controls: withDefault(columns, '[]', 'Whatever else moves sales, such as a holiday or the weather.'),
      margin: optional(column, 'The profit on a unit, for your own products. With it, the net profit is reported.'),
    },
  }),
  join: joinBlock,
  launch: block({
    help: 'What was launched, and over how long to judge it.',
    occurs: 'required',
    keys: {
      products: required(products, 'The new product, or the items that were launched together.'),
      period: optional(
        valueOf('period'),
        'When it was launched. By default, the first period in which it sold, a trickle of stray sales aside.',
      ),
      window: optional(
        either(number({ integer: true, min: 1 }), range({ integer: true, min: 1 })),
        'How many periods to report on, or which, as in `30..90`, the launch period being 1. By default the first year, or what there is of it.',
      ),
      replaces: optional(
        products,
        'Products withdrawn to make way for it: all that they would have sold counts as lost. By default, those of its brand that stop within a month of the launch.',
      ),
      count: withDefault(
        option('all', 'clear'),
        '"all"',
        'Whose changes are added up. `"clear"` is the paper’s rule: only products whose 90% interval excludes zero. Its intervals are too narrow.',
      ),
      leavingAnyway: optional(
        number({ min: 0, max: 1 }),
        'The share of your own products’ buyers who would have left them without the launch, in your judgement. Cannibalization is also reported net of them.',
      ),
    },
  }),
  baseline: block({
    help: 'How sales would have moved without the launch.',
    occurs: 'defaults',
    keys: {
      season: optional(
        flag,
        'Whether sales follow a yearly pattern. By default they may, unless the periods are only numbered and of unknown length.',
      ),
      trend: withDefault(flag, 'true', 'Gives each product a damped trend of its own, and the market a shared drift.'),
      form: withDefault(
        option('proportional', 'plain'),
        '"proportional"',
        '`"proportional"` makes seasons, trends and effects shares of a product’s size, so that none takes it below zero. `"plain"` is the paper’s model, where they are fixed numbers of units; it has no trend unless `trend` is set.',
      ),
    },
  }),
  event: block({
    help: 'Something else that moved sales, so that it is not put down to the launch. Other launches are found without it.',
    occurs: 'many',
    label: { help: 'a name', example: 'Price cut' },
    keys: {
      period: required(listOf(periodRange), 'When it happened. A list suits a holiday that moves from year to year.'),
      products: optional(products, 'The products that it struck. By default, all.'),
      effect: optional(
        option('lasting', 'passing', 'discontinuation'),
        '`"lasting"`, as a price cut is, is the default for one period; `"passing"`, as a shock or a holiday is, for several. After a `"discontinuation"` the products are gone, and the others may gain.',
      ),
    },
  }),
  prior: block({
    help: 'What is plausible before the data are seen. All scale with the data.',
    occurs: 'defaults',
    keys: {
      effect: withDefault(
        width,
        '0.5',
        'The standard deviation of each source, as a share of the launch’s sales. It is centred on zero.',
      ),
      drift: withDefault(width, '0.3', 'The median yearly wander of base sales, as a multiple of a product’s noise.'),
      trend: withDefault(
        width,
        '0.15',
        'The median yearly change in a product’s growth rate, as a multiple of its noise, or of twice its growth before the launch where that is larger. It also scales how much a life cycle may bend.',
      ),
      crossEffects: withDefault(
        width,
        '0.2',
        'The typical effect of one standard deviation of another product’s instrument, as a multiple of a product’s noise.',
      ),
    },
  }),
  estimate: estimateBlock({
    ...samplingKeys,
    placebos: withDefault(
      number({ integer: true, min: 1, max: 20 }),
      '4',
      'How many earlier dates get a placebo launch.',
    ),
    benchmarks: withDefault(flag, 'true', 'Also fits the paper’s three simpler models, and compares their forecasts.'),
    series: withDefault(
      number({ integer: true, min: 6, max: 60 }),
      '30',
      'The most products to model one by one. Beyond it, the smallest are added up into a rest series for each source. Your own products have first claim on two thirds of the places.',
    ),
  }),
};

export type Settings = SettingsOf<typeof schema>;
