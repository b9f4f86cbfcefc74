import { relativeChange } from '../../../fitting/relative-change';
import { LAGS } from '../../../components/adstock';
import { CURVES } from '../../../components/saturation';
import { dataBlock, joinBlock } from '../../../language/data-block';
import { block, estimateBlock, optional, required, withDefault, type SettingsOf } from '../../../language/schema';
import {
  column,
  columns,
  either,
  file,
  flag,
  listOf,
  number,
  option,
  periodRange,
  range,
  text,
  type Term,
  valueOf,
  type ValueType,
} from '../../../language/value-types';
import { samplingKeys } from '../../../fitting/posterior/chains';
import type { Noun } from '../model/campaign';

const namesOf = <Name extends string>(parts: Record<Name, unknown>): Name[] => Object.keys(parts) as Name[];

/** Each term keeps the key that it was listed under, so that the result can use the spec's own word. */
const media: ValueType<(Term & { readonly key: string })[]> = {
  ...columns,
  read: (expr, key) => columns.read(expr, key)?.map((term) => ({ ...term, key })),
};

export const schema = {
  data: dataBlock({
    help: 'Sales and advertising, with a row for each period, or for each region and period. Rows at the end with blank sales are coming periods: their spend is the current plan, and their controls are used in the forecast.',
    occurs: 'required',
    keys: {
      period: required(column, 'The week or other period of a row, as a date or a number.'),
      region: optional(
        column,
        'The region of a row. All regions are fitted as one model, which tells a theme’s effect from national demand by how they differ.',
      ),
      population: optional(column, 'The size of each region. By default, its usual sales stand for that.'),
      sales: required(column, 'Units or revenue sold.'),
      revenuePerUnit: optional(
        either(number({ above: 0 }), column),
        'Where sales are units, what one brings in. Results are then in revenue, at each region’s average.',
      ),
      themes: {
        ...required(
          media,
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
        'A yearly pattern, and a weekly one for daily data. A number gives the periods in a year. By default it is on where the data span two years, or one year and show it.',
      ),
      harmonics: optional(
        number({ integer: true, min: 1, max: 26 }),
        'How many waves make up the yearly pattern; more allow sharper peaks. By default the data choose.',
      ),
      peaks: optional(
        flag,
        'Single weeks or days that stand out at the same time every year. By default the data choose them, unless `harmonics` is given.',
      ),
      holidays: optional(
        text,
        'A country, such as `"US"`, or a part of one, such as `"DE-BY"`. Each of its public holidays gets an effect.',
      ),
      trend: withDefault(flag, 'true', 'A steady rise or fall.'),
    },
  }),
  dynamics: block({
    help: 'How advertising builds up, wears out and is forgotten. `stock`, `forgetting`, `wearout`, `pooling` and `interaction` are the dynamics of Bruce (2008), and any of them gives that paper’s form.',
    occurs: 'defaults',
    keys: {
      saturation: optional(
        option(...namesOf(CURVES)),
        'The curve of sales against advertising. By default `"hill"`, which runs from straight through concave to S-shaped; with Bruce’s dynamics or `unit`, `"logarithmic"`.',
      ),
      adstock: optional(
        option(...namesOf(LAGS)),
        'How an effect is spread over the periods after. By default `"delayed"`, which may peak late; `"geometric"` peaks at once.',
      ),
      order: optional(
        option('saturation-first', 'adstock-first'),
        'Whether the curve acts on each period’s advertising, or on what has carried over. By default the data choose, for each theme.',
      ),
      proportional: optional(
        flag,
        'Whether effects grow in proportion to the season and the baseline. By default the data choose how far they do.',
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
        'The advertising that counts as 1 in `ln(1 + A)`; a smaller one saturates sooner. By default that curve has one estimated for each theme.',
      ),
    },
  }),
  noise: block({
    help: 'What moves sales that the model cannot see. By default the data choose both of these.',
    occurs: 'defaults',
    keys: {
      heavyTails: optional(flag, 'Whether a few periods are far off. `false` makes the noise normal.'),
      grows: optional(flag, 'Whether it is in proportion to sales, or of one size.'),
    },
  }),
  prior: block({
    help: 'What you believe of advertising as a whole, before the data.',
    occurs: 'defaults',
    keys: {
      share: optional(
        range({ above: 0, max: 5 }),
        'A 90% range for the share of sales that all themes bring. By default `0.03..0.45`, or `0.2..1.3` without an intercept. Where sales are money, it follows from `roi`.',
      ),
      roi: optional(
        range({ above: 0 }),
        'A 90% range for the sales that each 1 spent brings, over all themes. Where sales are money, by default `0.5..8`.',
      ),
    },
  }),
  theme: block({
    help: 'What you know of one theme, and its limits in the plan.',
    aliases: ['channel'],
    occurs: 'many',
    label: { help: 'the name of one of the themes', example: 'tv', termsOf: 'themes' },
    keys: {
      roi: optional(range({ min: 0 }), 'A 90% range for the sales that each unit of its spend brings, such as `1..6`.'),
      halfLife: optional(
        range({ min: 0.1, max: 1000 }),
        'A 90% range for the periods in which half its effect is forgotten.',
      ),
      delay: optional(
        range({ min: 0 }),
        'The mean periods before its effect arrives: a 90% range, or one number to fix it.',
      ),
      halfSaturation: optional(
        range({ above: 0 }),
        'The advertising in a period that brings half of the most that it can: a 90% range, or one number.',
      ),
      slope: optional(
        range({ min: 0.4, max: 4 }),
        'Of its Hill curve, which is S-shaped above 1: a 90% range, or one number.',
      ),
      drift: withDefault(flag, 'false', 'Lets its effectiveness change slowly over time. A plan takes the latest.'),
      reach: optional(column, 'The people whom it reached in a period.'),
      frequency: optional(
        column,
        'How often each of them saw it. With this or `reach`, an exposure’s worth depends on the frequency, and the best one is found.',
      ),
      national: optional(
        either(flag, option('partial', 'split')),
        'With regions: whether it is bought for all of them at once. By default it is if their rows have the same figure, and its cost then counts once. With `true` it airs everywhere, even where a row has 0; with `"partial"`, not there. `"split"` is a national cost that was divided evenly among the rows.',
      ),
      negative: optional(
        flag,
        'Lets it lower sales, as a sister brand’s advertising may. By default, only if it is not `ours`.',
      ),
      ours: optional(
        flag,
        'Whether it is your own advertising, which budgets may move. By default it is, unless `negative` is set or its name says rival, competitor or sister.',
      ),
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
      theme: { ...required(text, 'The theme that was tested.'), aliases: ['channel'] },
      result: optional(file('.mfit'), 'A saved `experiment` result, which gives all that follows.'),
      cell: optional(text, 'Which of that result’s tests, if it has several.'),
      periods: optional(periodRange, 'When the test ran.'),
      regions: optional(listOf(valueOf('region')), 'Where it ran. By default, everywhere.'),
      lift: optional(
        number(),
        'The sales that the tested spend brought. Without `spend` or `regions`, scale it up to the whole market of the data.',
      ),
      se: optional(number({ above: 0 }), 'The standard error of `lift`.'),
      spend: optional(
        number(),
        'The part of the theme’s spend in those periods that was tested. By default, all. Write a negative amount for spend that the test held back.',
      ),
      after: optional(
        number({ integer: true, min: 0, max: 1000 }),
        'How many more periods of sales `lift` counts. By default, none.',
      ),
    },
  }),
  region: block({
    help: 'One region’s limits in the plan.',
    occurs: 'many',
    label: { help: 'the name of one of the regions', example: 'North', valuesOf: 'region' },
    keys: {
      budget: optional(
        range({ min: 0 }),
        'Its total spend on the themes that are bought by region: a range, or one amount.',
      ),
      pinned: withDefault(flag, 'false', 'The plan leaves its spend on those themes as it is.'),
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
        'The total to spend; by default, that of the current plan. From a range, the most profitable is chosen, which needs `margin`; or the largest that meets a target.',
      ),
      margin: optional(
        number({ above: 0 }),
        'The profit on each unit of sales, before advertising and in the money of spend.',
      ),
      targetRoi: optional(
        number({ above: 0 }),
        'Spends as much as still brings this much for each 1 spent. Without `budget`, the total may move by `maxChange`.',
      ),
      targetCost: optional(number({ above: 0 }), 'The same, as the most that each unit sold may cost.'),
      cautious: withDefault(
        flag,
        'false',
        'Finds the plan whose gain is highest at worst, one time in ten, and not on average.',
      ),
      maxChange: withDefault(
        number({ min: 0, max: 100 }),
        '0.5',
        'How far a theme with no `budget` of its own may move from its current part of the total, as a fraction.',
      ),
    },
  }),
  control: block({
    help: 'A control’s sign, and its value in the coming periods. By default it repeats the same periods last year.',
    occurs: 'many',
    label: { help: 'the name of one of the controls', example: 'price', termsOf: 'controls' },
    keys: {
      negative: withDefault(flag, 'false', 'More of it cannot raise sales, as with a price.'),
      positive: withDefault(flag, 'false', 'More of it cannot lower sales.'),
      value: optional(listOf(number()), 'One value for all the coming periods, or one for each.'),
      change: optional(relativeChange({ min: -1 }, { upTo: 1 }), 'A change from last year, as a fraction.'),
    },
  }),
  scenario: block({
    help: 'What a change to the current plan would do in the coming periods.',
    occurs: 'many',
    label: { help: 'a name', example: 'Less TV' },
    keys: {
      themes: { ...optional(listOf(text), 'The themes whose spend changes. By default, all.'), aliases: ['channels'] },
      regions: optional(listOf(valueOf('region')), 'The regions in which it changes. By default, all.'),
      spendChange: required(
        listOf(relativeChange({ min: -1, max: 100 }, { upTo: 2 })),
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
    origins: optional(
      number({ integer: true, min: 1, max: 12 }),
      'How many such tests to make, each from an earlier point. By default 3, or 1 with regions or Bruce’s dynamics.',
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

/** What the spec calls its advertising. A block's span is its name as typed. */
export function nounOf({ data, theme }: Settings): Noun {
  const named = theme.some(({ span }) => span.end - span.start === 'channel'.length);
  return named || data.values.themes.some(({ key }) => key === 'channels') ? 'channel' : 'theme';
}
