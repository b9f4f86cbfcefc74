// Which column is the period. Dates are preferred: week numbers may start again each year.
import { attempt } from '../../common/problem';
import { wordsIn } from '../../common/words';
import { readPeriods } from '../../data/periods';
import type { ColumnProfile } from '../../data/profile';
import { writeName } from '../../language/write';
import type { Guesser } from './guesser';
import { isDates, isWhole, isYearDotNumber, rankOf, ROLES } from './roles';
import { setting, unsure } from './starter-lines';

export interface GuessedPeriod {
  /** Those that together tell the periods apart. None where the rows have only their order. */
  readonly columns: readonly ColumnProfile[];
  /** As spec text. Undefined if there are no columns. */
  readonly text?: string;
  /** Other settings that it needs. */
  readonly lines: readonly string[];
  /** The file has periods that cannot be read, so its rows may not be in order. */
  readonly unsure?: boolean;
}

const says = ({ name }: ColumnProfile, words: RegExp): boolean => wordsIn(name).some((word) => words.test(word));
const greatest = ({ range }: ColumnProfile): number => Number(range?.[1]);
const [YEAR, WEEK, MONTH] = [/^(?:year|yr|fy|jahr)$/, /^(?:week|wk|kw|cw)$/, /^(?:month|mo|mth|monat)$/];

/** Each row's day or number, as far as they can be put in order. */
export function timesOf(guess: Guesser, { columns }: GuessedPeriod): number[] {
  const parts = columns.map((column) => {
    const all = guess.textsOf(column);
    const texts = [...new Set(all)].filter(Boolean);
    const source = { name: column.name, texts, placeOf: () => guess.table.placeOf(0) };
    const [values] = [undefined, 'day-first' as const].flatMap(
      (order) => attempt([], () => [readPeriods(source, order).values]) ?? [],
    );
    const times = new Map(texts.map((text, i) => [text, values?.[i] ?? i]));
    return all.map((text) => times.get(text) ?? NaN);
  });
  return Array.from({ length: guess.rows }, (_, row) => parts.reduce((time, part) => 100 * time + part[row], 0));
}

/** Whole numbers with few gaps, as periods have, or dates written as numbers. */
function countsPeriods(guess: Guesser, column: ColumnProfile): boolean {
  const least = Number(column.range?.[0]);
  const compact =
    (least >= 190_001 && greatest(column) < 210_000) || (least >= 19_000_101 && greatest(column) < 21_000_000);
  const serials = least >= 20_000 && greatest(column) <= 60_000;
  return compact || serials || isYearDotNumber(column) || guess.distinct(column) >= (greatest(column) - least + 1) / 8;
}

/** The other ways in which the file tells its periods are passed over. */
export function takePeriod(guess: Guesser): GuessedPeriod {
  const rank = ({ name }: ColumnProfile): number => rankOf(ROLES.period, name) ?? 100;
  const finest = (a: ColumnProfile, b: ColumnProfile): number =>
    guess.distinct(b) - guess.distinct(a) || rank(a) - rank(b);
  const dates = guess
    .free((column) => isDates(column) && column.distinct !== 1 && column.blank < guess.rows / 10)
    .sort(finest);
  const numbered = guess
    .ranked('period')
    .filter(
      (column) => !isDates(column) && column.distinct !== 1 && (column.type === 'text' || countsPeriods(guess, column)),
    );
  const year = numbered.find(
    (column) => says(column, YEAR) && Number(column.range?.[0]) >= 1900 && greatest(column) < 2100,
  );
  const [best] = numbered.sort(finest);
  const cyclic = year && best !== year && guess.variesWithin(year, best) ? best : undefined;
  const order =
    cyclic &&
    (says(cyclic, WEEK) && greatest(cyclic) <= 53
      ? 'year-week'
      : says(cyclic, MONTH) && greatest(cyclic) <= 12
        ? 'year-month'
        : undefined);

  // Months by name need their year, which no expression can give them.
  const named = guess.free((column) => best === year && column.type === 'text' && says(column, MONTH));
  if (year && dates.length === 0 && named.length > 0) {
    guess.passOver([year, ...named], 'together they tell the period, but cannot be read as one');
    return { columns: [], lines: [], unsure: true };
  }
  let found: GuessedPeriod = { columns: [], lines: [] };
  // "Jan 2024" beside a running week number is only the week's month.
  if (dates.length > 0 && (numbered.length === 0 || 2 * guess.distinct(dates[0]) > guess.distinct(best)))
    found = { columns: [dates[0]], text: writeName(dates[0].name), lines: [] };
  else if (year && cyclic?.type === 'number') {
    const text = `${writeName(year.name)} * ${order ? 100 : greatest(cyclic)} + ${writeName(cyclic.name)}`;
    const frequency = !order && greatest(cyclic) === 4 ? ['frequency = "quarterly"'] : [];
    found = { columns: [year, cyclic], text, lines: order ? [`dates = "${order}"`] : frequency };
  } else if (numbered.length > 0) found = { columns: [best], text: writeName(best.name), lines: [] };
  guess.takeWhere((column) => found.columns.includes(column));
  const isAlias = (column: ColumnProfile): boolean =>
    isDates(column) ||
    (rank(column) < 100 &&
      (column.type === 'text' || (isWhole(column) && greatest(column) > 1 && countsPeriods(guess, column))));
  if (found.text)
    guess.passOver(
      guess.free((column) => isAlias(column) && !guess.variesWithin(column, ...found.columns)),
      'another way to tell the period',
    );
  const isCounter = (column: ColumnProfile): boolean =>
    guess.rows > 5 && guess.numbersOf(column).every((value, row, all) => value === all[0] + row);
  guess.passOver(
    guess.free((column) => column.type === 'number' && isCounter(column)),
    'only numbers the rows',
  );
  return found;
}

/** Without a column, the rows of each series are taken to be in order. */
export function periodLines(period: GuessedPeriod, ...series: (ColumnProfile | undefined)[]): string[] {
  if (period.text) return [setting('period', period.text, 'the date or number of each period'), ...period.lines];
  const within = series.flatMap((column) => (column ? [writeName(column.name)] : []));
  const order = `row(${within.join(', ')})`;
  return [
    setting(
      'period',
      period.unsure ? unsure(order) : order,
      'there are no dates, so the rows are taken to be in order, the oldest first',
    ),
    '# frequency = "weekly" # say how long a period is, to allow for seasons',
  ];
}
