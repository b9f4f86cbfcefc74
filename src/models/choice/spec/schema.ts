import { relativeChange } from '../../../fitting/relative-change';
import { dataBlock } from '../../../language/data-block';
import { block, estimateBlock, optional, required, type SettingsOf, withDefault } from '../../../language/schema';
import {
  column,
  columns,
  either,
  flag,
  listOf,
  number,
  option,
  range,
  text,
  valueOf,
} from '../../../language/value-types';
import { samplingKeys } from '../../../fitting/posterior/chains';
import { PRIORS } from '../model/model';
import { SPILLOVERS } from '../model/utility';
import { designJoin, surveyBlocks } from './survey/schema';

const alternative = valueOf('alternative');

export const schema = {
  data: dataBlock({
    help: 'Choices, with a row for each occasion and each alternative that was on offer. For a file with one row for each occasion, use `unpivot`.',
    occurs: 'required',
    keys: {
      household: optional(
        column,
        'Who chose: a household, respondent or physician. Without it, all have the same tastes.',
      ),
      occasion: optional(
        column,
        'The trip or task, numbered within a household or through the file. Needed unless `unpivot` makes each line an occasion.',
      ),
      alternative: optional(
        column,
        'The brand or other option that a row is about. Without it, an occasion’s rows are a survey’s profiles, in the order shown.',
      ),
      chosen: required(
        column,
        '1 in the chosen row and 0 in the others; or a count; or, in every row of an occasion, the name of what was chosen.',
      ),
      worst: optional(
        column,
        'In best-worst (MaxDiff) tasks: the worst, marked in any way that `chosen` can mark the best.',
      ),
      survey: optional(
        flag,
        'Whether to report part-worths and simulate products. By default, yes where the alternatives are only places on a screen.',
      ),
      counts: optional(
        flag,
        'Whether `chosen` counts several choices on one occasion. By default it does if it is above 1 on a twentieth of the occasions or more, and holds no ranks, ratings or codes.',
      ),
      weight: optional(
        column,
        'How many like occasions an occasion stands for. In a survey, one that is the same in all of a respondent’s tasks is that respondent’s sampling weight.',
      ),
      nest: optional(column, 'The nest of each alternative, in place of `nest` blocks.'),
      demographics: optional(columns, 'What describes a household, such as its income. Each shifts its coefficients.'),
      period: optional(
        column,
        'The date or period of an occasion. It puts a household’s occasions in order, and stocks need it.',
      ),
    },
  }),
  join: designJoin,
  exposures: dataBlock({
    help: 'Dated advertising or sales calls, from which `stock` blocks are built. A period with no row had none.',
    occurs: 'many',
    keys: {
      period: required(column, 'The date or period of an exposure.'),
      alternative: optional(column, 'The alternative that it promotes. Without it, all of them.'),
      household: optional(column, 'Who was exposed. Without it, everyone.'),
    },
  }),
  stock: block({
    help: 'Exposures that build up and fade: this period’s, plus `carryover` times the last period’s stock. Use its name as a column.',
    occurs: 'many',
    label: { help: 'a name', example: 'tv', definesColumn: true },
    keys: {
      exposure: required(
        column,
        'The amount, from an `exposures` file, whose rows add up. Or else from the data, where it is the same on all occasions of a period and counts once.',
      ),
      carryover: withDefault(
        listOf(number({ min: 0, max: 1 })),
        '[0, 0.2, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99]',
        'The share that is left a period later. From a list, the one that gives a logit the highest likelihood is used, and the intervals allow for its doubt.',
      ),
      warmUp: withDefault(
        number({ integer: true, min: 0, max: 100_000 }),
        '0',
        'The periods, from the first exposure on, that only build the stock. Their occasions are left out.',
      ),
    },
  }),
  utility: block({
    help: 'What makes an alternative attractive.',
    occurs: 'defaults',
    keys: {
      terms: withDefault(
        columns,
        '[]',
        'Its own price, instruments and attributes. A column of text gives a dummy for each value but the first.',
      ),
      spillover: withDefault(
        columns,
        '[]',
        'Instruments that also act on the whole nest, or without nests on all but the outside option. They let instruments differ in where their gains come from. Without this setting, a panel with an outside option is tested for them; `[]` rules them out.',
      ),
      spilloverAs: withDefault(
        listOf(option(...SPILLOVERS)),
        '"sum"',
        'How a spillover is taken over the nest: one way for all, or one for each. `"min"` of price is a reference price; `"max"` of a 0/1 feature says that any brand has it.',
      ),
      intercepts: withDefault(flag, 'true', 'Gives each alternative a constant of its own.'),
      addTerms: optional(
        flag,
        'In a survey: whether to add the bends and interactions that the answers clearly call for, and to fit again. By default, yes where the spec has something that only a survey has, such as products, a design or a `levels` file.',
      ),
      base: optional(
        alternative,
        'The alternative whose intercept is 0. By default the outside option, or else the first by name.',
      ),
      outside: withDefault(
        either(flag, alternative),
        'false',
        'Buying nothing, whose utility is 0: `true` for the occasions with nothing chosen, or an alternative’s name.',
      ),
      nesting: withDefault(
        option('per-nest', 'common', 'none'),
        '"per-nest"',
        'Whether each nest has its own λ, all share one, or λ is 1 and nests only bound the spillovers. Without nests, `"none"` stops the search for them.',
      ),
      price: optional(
        column,
        'The column that holds the price, for willingness to pay and revenue. By default, the one with "price" in its name, or the one called cost.',
      ),
      common: withDefault(
        columns,
        '[]',
        'Terms whose coefficients, spillovers included, are the same for all households. `1` stands for the intercepts.',
      ),
      positive: withDefault(columns, '[]', 'Terms whose own coefficient is above 0 for every household.'),
      negative: withDefault(
        columns,
        '[]',
        'Terms whose own coefficient is below 0 for every household, such as price.',
      ),
      shifted: optional(
        columns,
        'The terms that demographics shift, with `1` for the intercepts. By default, all that are not common.',
      ),
    },
  }),
  nest: block({
    help: 'Alternatives that are close substitutes. One that is in several nests is shared among them (the generalized nested logit), and spills over in the first.',
    occurs: 'many',
    label: { help: 'a name', example: 'brands' },
    keys: {
      alternatives: required(
        listOf(alternative),
        'Its members. With `outside = true`, the outside option is `"outside"`.',
      ),
    },
  }),
  scenario: block({
    help: 'A change on every occasion in the data, and the shares and revenue that would follow.',
    occurs: 'many',
    label: { help: 'a name', example: 'Price cut' },
    keys: {
      alternatives: optional(
        listOf(alternative),
        'Those whose price or instruments change. By default the added one, or else all.',
      ),
      priceChange: optional(
        relativeChange({ above: -1, max: 100 }, { upTo: 1 }),
        'As a fraction: `-0.1` is a cut of 10%.',
      ),
      instruments: withDefault(listOf(column), '[]', 'Columns or stocks to change, by `change` or to `value`.'),
      change: optional(
        listOf(relativeChange({ min: -1, max: 1000 }, { upTo: 2 })),
        'As a fraction: one for all the instruments, or one for each.',
      ),
      value: optional(listOf(number()), 'The new level: one for all the instruments, or one for each.'),
      remove: withDefault(listOf(alternative), '[]', 'Alternatives that are no longer on offer.'),
      add: optional(text, 'The name of a new alternative. It needs `like`.'),
      like: optional(
        alternative,
        'The alternative whose intercept, nest, attributes and distribution the new one has.',
      ),
    },
  }),
  ...surveyBlocks,
  estimate: estimateBlock({
    method: withDefault(
      option('bayes', 'ml'),
      '"bayes"',
      '`"bayes"` lets households differ in their coefficients. `"ml"` is maximum likelihood, and they do not.',
    ),
    classes: optional(
      range({ integer: true, min: 1, max: 12 }),
      'Finds so many segments (latent classes), or the best number in a range such as `1..5`.',
    ),
    randomResponders: withDefault(
      option('keep', 'drop'),
      '"keep"',
      'In a survey, `"drop"` fits again without the respondents who seem to have answered at random. Those who always picked the same place on the screen are left out unless `"keep"` is written.',
    ),
    compare: withDefault(
      flag,
      'false',
      'Also fits the logit, the generalized nested logit and the flexible substitution logit, side by side.',
    ),
    focus: optional(alternative, 'The alternative that the findings are about. By default, the most chosen.'),
    holdout: withDefault(
      number({ min: 0, max: 0.5 }),
      '0',
      'The share of each household’s last occasions that a second fit leaves out, and then predicts.',
    ),
    errors: optional(
      option('ordinary', 'clustered'),
      'With `"ml"`: the standard errors that intervals rest on. `"clustered"` allows for a household’s choices being alike, and is used unasked where that makes any error over 30% larger.',
    ),
    prior: withDefault(
      option(...PRIORS),
      '"weak"',
      '`"weak"` is the same in any units. `"bayesm"` is that package’s default, which depends on the units and rules out small spreads.',
    ),
    marginalLikelihood: optional(
      flag,
      'Estimates the log marginal likelihood, which makes a run about half as long again. By default, only with `compare`.',
    ),
    ...samplingKeys,
  }),
};

export type ChoiceSettings = SettingsOf<typeof schema>;
