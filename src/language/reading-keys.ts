// The keys that say how to read a file, wherever a spec names one.
import { DATE_ORDERS } from '../data/periods';
import { optional } from './schema';
import { either, number, option, text } from './value-types';

export const readingKeys = {
  sheet: optional(
    either(text, number({ integer: true, min: 1 })),
    'The sheet of a workbook, by name or position. By default, the first visible one that holds a table.',
  ),
  header: optional(
    number({ integer: true, min: 1 }),
    'The line that holds the column names. By default it is found, below any title.',
  ),
  separator: optional(text, 'What parts the cells of a text file, such as `";"` or `"tab"`. By default it is found.'),
  encoding: optional(
    text,
    'The encoding of a text file, such as `"windows-1250"` or `"shift_jis"`. By default it is found. Set it if names come out garbled.',
  ),
  decimal: optional(option('.', ','), 'The decimal mark. Needed only where a number such as 1,234 leaves it open.'),
  dates: optional(
    option(...DATE_ORDERS),
    'How to read periods. Needed only where they leave it open, as 01/02/2024 or 202405 may. `"fiscal"` numbers weeks or periods in years with no dates, `"swapped"` undoes a spreadsheet\'s swap of day and month, and `"utc"` keeps the day of an instant as written.',
  ),
};
