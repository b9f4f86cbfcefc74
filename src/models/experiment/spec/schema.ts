import { dataBlock, joinBlock } from '../../../language/data-block';
import { block, estimateBlock, optional, required, type SettingsOf, withDefault } from '../../../language/schema';
import { column, listOf, number, periodRange, range, valueOf } from '../../../language/value-types';

export const MOST_PERIODS = 400;

const regions = listOf(valueOf('region'));
const groups = listOf(valueOf('group'));
const cooldown = number({ integer: true, min: 0, max: MOST_PERIODS });

export const schema = {
  data: dataBlock({
    help: 'Sales with a row for each period and region, tested or not, from well before the test.',
    occurs: 'required',
    keys: {
      period: required(column, 'The day, week or other period of a row, as a date or a number.'),
      region: required(column, 'The region, city or store.'),
      sales: required(column, 'What the test is meant to move: revenue, units or orders. A blank is unknown.'),
      spend: optional(column, 'What each region spent on the thing tested. The change in it gives the return.'),
      group: optional(column, 'The group that a region was put in, so that a test can name it in place of a list.'),
    },
  }),
  join: joinBlock,
  test: block({
    help: 'Which regions were treated, and when. Several, each with a name, are the cells of one test.',
    occurs: 'many',
    label: { help: 'a name', example: 'More search', optional: true },
    keys: {
      regions: optional(regions, 'The regions that were treated. Give these or `group`.'),
      group: optional(groups, 'The regions that have this value of the data’s `group` in any row.'),
      periods: required(periodRange, 'The first and the last period of the treatment.'),
      cooldown: withDefault(
        cooldown,
        '0',
        'How many periods after the last are counted too, for an effect that lingers.',
      ),
      spend: optional(
        number(),
        'The change in spend over the whole test: negative when going dark. By default, it is worked out from the data’s `spend`.',
      ),
      margin: optional(number({ above: 0 }), 'The profit on one of `sales`. With a spend, it says whether that paid.'),
    },
  }),
  comparison: block({
    help: 'The regions that say what would have happened. By default, all that are in no test.',
    occurs: 'defaults',
    keys: {
      regions: optional(regions, 'Only these.'),
      group: optional(groups, 'Only those with this value of the data’s `group`.'),
      exclude: withDefault(
        regions,
        '[]',
        'Regions to leave out altogether, such as neighbours that the test leaks into.',
      ),
    },
  }),
  design: block({
    help: 'Plans a test from past sales. Once the data reach into a `test`, that is measured instead.',
    occurs: 'optional',
    keys: {
      periods: optional(
        range({ integer: true, min: 1, max: MOST_PERIODS }),
        'How long the test may be. By default 14 to 42 days, 4 to 12 weeks, or 2 to 6 other periods, as far as the history allows.',
      ),
      regions: optional(
        range({ integer: true, min: 1 }),
        'How many regions to test. By default, from three (fewer, among 16 or less) to a third of them.',
      ),
      lift: withDefault(
        range({ above: -1, max: 10 }),
        '0.05',
        'The lift to be seen four times in five, as a fraction: negative when going dark. Of a range, the smallest that can be.',
      ),
      budget: optional(
        range({ above: 0 }),
        'What may be spent, or held back. With `roi`, a design must fit it; without, the result gives the return that it could show.',
      ),
      roi: optional(
        number({ above: 0 }),
        'The sales that you expect from each 1 spent. It turns a lift into a budget.',
      ),
      include: withDefault(regions, '[]', 'Regions that must be tested.'),
      exclude: withDefault(regions, '[]', 'Regions that must not be tested. They stay in the comparison.'),
      start: optional(valueOf('period'), 'The test’s first period. By default, the one after the data end.'),
      cooldown: withDefault(cooldown, '0', 'How many periods after the test will be counted too.'),
    },
  }),
  estimate: estimateBlock({}),
};

export type Settings = SettingsOf<typeof schema>;
export type TestBlock = Settings['test'][number];
