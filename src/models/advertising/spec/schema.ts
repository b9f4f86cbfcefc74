import { LAGS } from '../../../components/adstock';
import { CURVES } from '../../../components/saturation';
import { dataBlock, joinBlock } from '../../../language/data-block';
import { block, estimateBlock, optional, required, withDefault, type SettingsOf } from '../../../language/schema';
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
} from '../../../language/value-types';
import { samplingKeys } from '../../../fitting/posterior/chains';

const namesOf = <Name extends string>(parts: Record<Name, unknown>): Name[] => Object.keys(parts) as Name[];

export const schema = {
  data: dataBlock({
    help: 'Sales and advertising, with a row for each period. Rows at the end with blank sales are coming periods: their spend is the current plan, and their controls are used in the forecast.',
    occurs: 'required',
    keys: {
      period: required(column, 'The week or other period of a row, as a date or a number.'),
      sales: required(column, 'Units or revenue sold.'),
      themes: {
        ...required(
          columns,
          'The advertising of each theme or channel. It is taken as spend, all in one unit, unless `spend` is given or its name says that it is GRPs, impressions, clicks or the like.',
        ),
        aliases: ['channels'],
      },
      spend: optional(
        columns,
        'What each theme cost, in the order of `themes`, where those are exposure such as impressions or GRPs. `[]` says that no costs are known: there are then contributions, but no returns and no budgets.',
      ),
      organic: withDefault(
        columns,
        '[]',
        'Exposure with no cost, such as emails sent. Each gets a contribution, but no return, and no budget moves it.',
      ),
      controls: withDefault(
        columns,
        '[]',
        'Other things that move sales, such as holidays, promotions and distribution. Text gives a dummy for each value but the commonest.',
      ),
      price: optional(
        column,
        'The price. It is a control, but one that `instruments` can correct for following demand.',
      ),
      instruments: withDefault(columns, '[]', 'Things that move `price` but not demand, such as costs.'),
      rivals: optional(column, 'Rivals’ advertising, which dynamic forgetting may depend on.'),
    },
  }),
  join: joinBlock,
  baseline: block({
    help: 'What sales would do without advertising.',
    occurs: 'defaults',
    keys: {
      intercept: withDefault(
        flag,
        'true',
        'A base level of sales. Without it, goodwill has to carry the baseline too.',
      ),
      season: optional(
        either(flag, number({ min: 2, max: 1000 })),
        'A yearly pattern, and a weekly one for daily data. A number gives the periods in a year. By default it is on where the data span two years.',
      ),
      harmonics: optional(
        number({ integer: true, min: 1, max: 26 }),
        'How many waves make up the yearly pattern; more allow sharper peaks. By default the data choose.',
      ),
      trend: withDefault(flag, 'true', 'A steady rise or fall.'),
    },
  }),
  dynamics: block({
    help: 'How advertising builds up, wears out and is forgotten.',
    occurs: 'defaults',
    keys: {
      saturation: optional(
        option(...namesOf(CURVES)),
        'The curve by which more advertising brings less. By default, `ln(1 + A)`.',
      ),
      adstock: optional(
        option(...namesOf(LAGS)),
        'How an effect is spread over the periods after. By default, each keeps the same share of the last.',
      ),
      stock: withDefault(
        option('per-theme', 'shared'),
        '"per-theme"',
        '`"per-theme"` gives each theme its own half-life. `"shared"` is one goodwill for all, which dynamic forgetting implies.',
      ),
      forgetting: withDefault(
        option('constant', 'dynamic'),
        '"constant"',
        '`"dynamic"` lets forgetting depend on goodwill, on `rivals` and on the share of emotional themes so far.',
      ),
      wearout: withDefault(
        flag,
        'false',
        'A theme’s quality wears out with time and repetition, and recovers off air.',
      ),
      pooling: withDefault(
        option('none', 'per-theme', 'pairwise'),
        '"none"',
        'Themes on air change the quality of the others: by one amount for each theme that gains, or one for each pair.',
      ),
      interaction: withDefault(flag, 'false', 'Themes that air together help or hinder each other at once.'),
      unit: optional(
        number({ above: 0 }),
        'The advertising that counts as 1 in `ln(1 + A)`; a smaller one saturates sooner. By default it is estimated for each theme.',
      ),
    },
  }),
  prior: block({
    help: 'What you believe of advertising as a whole, before the data.',
    occurs: 'defaults',
    keys: {
      share: optional(
        range({ above: 0, max: 5 }),
        'A 90% range for the share of sales that all themes bring. By default `0.03..0.45`, or `0.2..1.3` without an intercept.',
      ),
    },
  }),
  theme: block({
    help: 'What you know of one theme, and its limits in the plan.',
    occurs: 'many',
    label: { help: 'the name of one of the themes', example: 'tv', termsOf: 'themes' },
    keys: {
      roi: optional(range({ min: 0 }), 'A 90% range for the sales that each unit of its spend brings, such as `1..6`.'),
      halfLife: optional(
        range({ min: 0.1, max: 1000 }),
        'A 90% range for the periods in which half its effect is forgotten.',
      ),
      negative: withDefault(flag, 'false', 'Lets it lower sales, as a sister brand’s advertising may.'),
      emotional: withDefault(flag, 'false', 'Counts it among the emotional themes, whose share may change forgetting.'),
      budget: optional(range({ min: 0 }), 'Its total spend in the plan: a range, or one amount.'),
      pinned: withDefault(flag, 'false', 'The plan leaves its spend as it is in every period.'),
    },
  }),
  experiment: block({
    help: 'A lift test, which the fit must agree with as far as its error allows.',
    occurs: 'many',
    label: { help: 'a name', example: 'Spring geo test' },
    keys: {
      theme: required(text, 'The theme that was tested.'),
      periods: required(periodRange, 'When the test ran.'),
      lift: required(number(), 'The sales that the tested spend brought, scaled up to the whole market of the data.'),
      se: required(number({ above: 0 }), 'The standard error of `lift`.'),
      spend: optional(
        number({ above: 0 }),
        'The part of the theme’s spend in those periods that was tested. By default, all.',
      ),
      after: withDefault(
        number({ integer: true, min: 0, max: 1000 }),
        '0',
        'How many more periods of sales `lift` counts.',
      ),
    },
  }),
  window: block({
    help: 'A stretch of the data to report contributions and returns for.',
    occurs: 'many',
    label: { help: 'a name', example: 'Last quarter' },
    keys: { periods: required(periodRange, 'Its first and last period.') },
  }),
  plan: block({
    help: 'Finds the best spend for the coming periods, against the same periods last year.',
    occurs: 'optional',
    keys: {
      periods: optional(
        number({ integer: true, min: 1, max: 400 }),
        'How many periods to plan. By default, the rows with blank sales, or else a year.',
      ),
      budget: optional(
        range({ min: 0 }),
        'The total to spend; by default, that of the current plan. From a range, the most profitable is chosen, which needs `margin`.',
      ),
      margin: optional(
        number({ above: 0 }),
        'The profit on each unit of sales, before advertising and in the money of spend.',
      ),
      maxChange: withDefault(
        number({ min: 0, max: 100 }),
        '0.5',
        'How far a theme with no `budget` of its own may move from its current part of the total, as a fraction.',
      ),
    },
  }),
  control: block({
    help: 'A control’s value in the coming periods. By default it repeats the same periods last year.',
    occurs: 'many',
    label: { help: 'the name of one of the controls', example: 'price', termsOf: 'controls' },
    keys: {
      value: optional(listOf(number()), 'One value for all the coming periods, or one for each.'),
      change: optional(number({ min: -1 }), 'A change from last year, as a fraction.'),
    },
  }),
  scenario: block({
    help: 'What a change to the current plan would do in the coming periods.',
    occurs: 'many',
    label: { help: 'a name', example: 'Less TV' },
    keys: {
      themes: { ...optional(listOf(text), 'The themes whose spend changes. By default, all.'), aliases: ['channels'] },
      spendChange: required(
        listOf(number({ min: -1, max: 100 })),
        'As a fraction: one for all those themes, or one for each.',
      ),
    },
  }),
  estimate: estimateBlock({
    ...samplingKeys,
    holdout: optional(
      number({ integer: true, min: 0, max: 1000 }),
      'A second fit leaves out so many of the last periods, and forecasts them. By default an eighth of the data, up to a quarter of a year; `0` for none.',
    ),
    sensitivity: withDefault(
      flag,
      'true',
      'Fits again with a more flexible baseline, to show how far the answer moves.',
    ),
    compare: withDefault(
      flag,
      'false',
      'Also fits the seven models of Bruce (2008), and ranks them by marginal likelihood and by forecasts 5 and 10 periods ahead.',
    ),
  }),
};

export type Settings = SettingsOf<typeof schema>;
