// Tells a survey's files apart: its answers, its design, the names of its levels, and a market of products.
import { wordsIn } from '../../../../common/words';
import type { ColumnProfile } from '../../../../data/profile';
import { columnsNamed, type DataTable } from '../../../../data/table';
import { writeName } from '../../../../language/write';
import { Guesser } from '../../../../fitting/starter/guesser';
import { isFlag, isText } from '../../../../fitting/starter/roles';
import { MOST_PRODUCTS } from '../../model/survey/products';
import { isVersionName } from './design';
import { attributesNamed } from './level-names';

const MOST_LEVEL_ROWS = 500;

export const columnCalled = (guess: Guesser, word: RegExp): ColumnProfile | undefined =>
  guess.free(({ name }) => wordsIn(name).some((part) => word.test(part))).at(0);

export const [BEST, WORST] = [/^(?:best|most|b)$/, /^(?:worst|least|w)$/];
export const PLACE = /^(?:concept|position|alt|alternative|option|profile|card|slot|place)$/;
const TASK = /^(?:task|set|question|scenario|situation|screen|choiceset|qes)$/;

/** "Task 3" holds the answers to one task, and not the tasks' numbers. */
const isTaskName = (name: string): boolean => !/\d/.test(name) && wordsIn(name).some((word) => TASK.test(word));

export const taskColumn = (guess: Guesser): ColumnProfile | undefined =>
  guess.free(({ name }) => isTaskName(name)).at(0);

/** Columns whose names differ only in one number, as Q1, Q2 and Q3 do. */
export interface Series {
  readonly pattern: string;
  /** The column that `unpivot` makes of them. */
  readonly name: string;
  readonly columns: readonly ColumnProfile[];
}

function seriesIn(guess: Guesser): Series[] {
  const found = new Map<string, ColumnProfile[]>();
  for (const column of guess.free())
    for (const { 0: digits, index } of column.name.matchAll(/\d+/g)) {
      const pattern = `${column.name.slice(0, index)}*${column.name.slice(index + digits.length)}`;
      found.set(pattern, [...(found.get(pattern) ?? []), column]);
    }
  return [...found]
    .filter(([, columns]) => columns.length > 1)
    .map(([pattern, columns]) => ({
      pattern,
      columns,
      name: pattern.replace(/[\s_.:-]*\*[\s_.:-]*/, '_').replace(/^_|_$/g, '') || 'value',
    }));
}

export interface Design {
  readonly guess: Guesser;
  readonly version?: ColumnProfile;
  readonly task: ColumnProfile;
  /** Absent where a row is a profile. */
  readonly wide?: readonly Series[];
}

export function asDesign(table: DataTable): Design | undefined {
  if (!table.columns.some(({ name }) => isTaskName(name))) return undefined;
  const guess = new Guesser(table);
  const task = taskColumn(guess);
  const version =
    guess.free((column) => column !== task && isVersionName(column.name)).at(0) ??
    guess.ranked('household').find((column) => column !== task && guess.distinct(column) < guess.rows);
  // An attribute may be called "response time", but is then neither a flag nor the same throughout a task.
  const isAnswer = (column: ColumnProfile): boolean =>
    column !== task &&
    (isFlag(column) || wordsIn(column.name).length === 1 || !guess.variesWithin(column, version, task));
  if (!task || guess.ranked('chosen').some(isAnswer) || columnCalled(guess, /^worst$/)) return undefined;
  guess.takeWhere((column) => column === task || column === version);
  if (guess.distinct(version, task) <= guess.rows / 2) return { guess, version, task };
  const wide = seriesIn(guess);
  return wide.length > 0 ? { guess, version, task, wide } : undefined;
}

export const tasksInVersion = ({ guess, version, task }: Design): number =>
  Math.ceil(guess.distinct(version, task) / guess.distinct(version));

/** The series that answer a design's tasks: the choices, or the best and the worst. None where a row is a task. */
export function answersTo({ guess: design, version, task }: Design, guess: Guesser): Series[] | undefined {
  // Where tasks are numbered straight through the versions, the answers may count those of one version, or all.
  const counts = [design.distinct(task), tasksInVersion({ guess: design, version, task })];
  const own = taskColumn(guess);
  const shown = design.rows / design.distinct(version, task);
  // Other questions of the survey may be numbered too, and have more values than a task has profiles.
  const misfit = ({ columns }: Series): number =>
    Math.min(...counts.map((tasks) => Math.abs(columns.length - tasks))) +
    Number(columns.some(({ distinct = Infinity }) => distinct > shown + 1)) / 2;
  const series = seriesIn(guess)
    .filter(({ columns }) => counts.some((tasks) => columns.length >= tasks / 2 && columns.length <= tasks + 4))
    .filter(({ columns }) => !columns.some(({ values }) => values.some((value) => /^\d+[.,]0*[1-9]/.test(value))))
    .sort((a, b) => misfit(a) - misfit(b));
  const [best, worst] = [BEST, WORST].map((word) =>
    series.find(({ name }) => wordsIn(name).some((part) => word.test(part))),
  );
  if (best && worst) return [best, worst];
  if (series.length > 0 && !own) return series.slice(0, 1);
  const answered = guess.ranked('chosen').length > 0 || columnCalled(guess, BEST) !== undefined;
  const whole = design.free().some(({ name }) => columnsNamed(guess.columns, name).length > 0);
  return own && answered && !whole && guess.distinct(guess.ranked('household').at(0), own) > 0.9 * guess.rows
    ? []
    : undefined;
}

const line = (key: string, column: ColumnProfile | undefined): string[] =>
  column ? [`${key} = ${writeName(column.name)}`] : [];

/** A `levels` block, and the attributes that it names. */
export function guessLevels(
  tables: readonly DataTable[],
  attributes: readonly { name: string }[],
): { block: string; named: string[]; table: DataTable } | undefined {
  const known = (name: string): string[] => attributesNamed(attributes, name).map((one) => one.name);
  for (const table of tables.filter(({ rows }) => rows <= MOST_LEVEL_ROWS)) {
    const guess = new Guesser(table);
    const [attribute] = guess.takeWhere(
      ({ values }) => values.length > 0 && values.every((value) => known(value).length > 0),
    );
    if (attribute) {
      const [cost] = guess.takeWhere(({ name }) => wordsIn(name).includes('cost'));
      const [code] = guess.takeWhere(
        ({ type, values }) => type === 'number' && values.every((value) => /^\d\d?$/.test(value)),
      );
      const name = guess.free(isText).at(0) ?? guess.free().at(0);
      const lines = [
        ...line('attribute', attribute),
        ...line('code', code),
        ...line('name', name),
        ...line('cost', cost),
      ];
      return {
        block: `levels ${guess.file} {\n${lines.join('\n')}\n}\n`,
        named: attribute.values.flatMap(known),
        table,
      };
    }
    const [code] = guess.takeWhere(({ name }) => /^(?:code|level)$/i.test(name));
    const named = guess.free().flatMap(({ name }) => known(name));
    // A market's products share levels, and a list of levels has each once.
    const lists = guess.free().every(({ distinct = 0, blank, rows }) => distinct === rows - blank);
    if (named.length > 0 && named.length === guess.free().length && lists)
      return { block: `levels ${guess.file} {\n${line('code', code).join('')}\n}\n`, named, table };
  }
  return undefined;
}

export function guessProducts(
  tables: readonly DataTable[],
  attributes: readonly { name: string }[],
): string | undefined {
  for (const table of tables.filter(({ rows }) => rows <= MOST_PRODUCTS)) {
    const guess = new Guesser(table);
    const own = guess.takeWhere(({ name }) => columnsNamed(attributes, name).length > 0);
    const name = guess.free((column) => isText(column) && column.distinct === table.rows).at(0);
    if (own.length < Math.max(1, attributes.length) || !name) continue;
    const more = Object.entries({ ours: /^(?:ours|own|our)$/, new: /^new$/, cost: /^cost$/ }).flatMap(([key, word]) =>
      line(key, columnCalled(guess, word)),
    );
    return `products ${guess.file} { # the market to simulate\n${[...line('product', name), ...more].join('\n')}\n}\n`;
  }
  return undefined;
}
