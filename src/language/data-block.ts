// The keys that say how to read and shape a file, which every kind's data blocks share.
import { FREQUENCIES } from '../data/calendar';
import { TABLE_ENDINGS } from '../data/read-table';
import { WEEKDAYS } from '../data/regroup-periods';
import { readingKeys } from './reading-keys';
import { block, optional, required, withDefault, type BlockSchema, type Keys, type Occurs } from './schema';
import { column, columns, either, listOf, option, text } from './value-types';

export const shapingKeys = {
  where: optional(column, 'Keeps only the rows where this holds, such as `region == "West"`.'),
  by: optional(
    listOf(column),
    'Fits the model once for each group of rows, such as `[region]` or `[region, brand]`, and compares the groups. In the block of a second file, it names the same groups there; without it, every group gets that whole file.',
  ),
  aggregate: optional(
    option('sum', 'mean'),
    'Combines the rows of one series and period. `"sum"` adds up amounts such as sales and spend, and averages levels such as price; `"mean"` averages all.',
  ),
  duplicates: optional(
    option('first', 'last', 'keep'),
    'Where the file has a period twice with other figures, the version to use. Identical rows count once, unless this is `"keep"` and `aggregate` adds them up.',
  ),
  totals: optional(
    option('drop', 'keep'),
    'A series or a column that is the total of others is left out. `"keep"` keeps it, and `"drop"` also leaves out one that only may be a total.',
  ),
  outliers: optional(
    option('drop', 'keep'),
    'Gross outliers, a partial first or last period, and a trickle of sales before a launch are left out. `"keep"` keeps them, as well as odd costs and vanishing firms in `demand`, and `"drop"` also leaves out an outlier that may be real, such as a burst of spend.',
  ),
  frequency: optional(
    option(...FREQUENCIES),
    'With `aggregate`, turns dates into longer periods, such as days into weeks. For numbered periods, it says how long they are.',
  ),
  weekStart: withDefault(
    option(...WEEKDAYS),
    '"monday"',
    'The first day of a week, when days are combined into weeks.',
  ),
  unpivot: optional(
    listOf(either(text, columns)),
    'Turns wide data into long. Patterns, as in `["price_*", "sales_*"]`, give the columns `price` and `sales`, with a row for each thing that `*` stands for. Columns, as in `[Beer, Juice]`, give a row each.',
  ),
  namesTo: withDefault(text, '"name"', 'With `unpivot`: the new column that says which thing a row is about.'),
  valuesTo: withDefault(text, '"value"', 'With `unpivot` of listed columns: the new column that holds their values.'),
};

export type ReadingKeys = typeof readingKeys;
export type DataKeys = ReadingKeys & typeof shapingKeys;

const label = { help: 'the path of its file, from the spec', example: 'data.csv', files: TABLE_ENDINGS };

/** A block whose label is a data file. `keys` give its columns their roles. */
export function dataBlock<const K extends Keys, const O extends Occurs>(
  schema: Pick<BlockSchema<K, O>, 'help' | 'occurs' | 'keys'>,
): BlockSchema<K & DataKeys, O> {
  return { ...schema, label, table: true, keys: { ...schema.keys, ...shapingKeys, ...readingKeys } };
}

/** Goes in the schema of every kind that has a `data` block, as `join`. */
export const joinBlock = block({
  help: 'Adds the columns of a second file, such as product attributes, to the matching rows of the data.',
  occurs: 'many',
  label,
  table: true,
  keys: {
    on: required(listOf(column), 'The columns of the data that say which row of this file belongs to each.'),
    matches: optional(listOf(column), 'The names of those columns in this file, where they differ.'),
    ...readingKeys,
  },
});
