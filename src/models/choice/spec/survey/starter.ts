// A first spec for a conjoint or best-worst survey, from whichever of its files is given and those beside it.
import { wordsIn } from '../../../../common/words';
import type { ColumnProfile } from '../../../../data/profile';
import { columnsNamed, type DataTable } from '../../../../data/table';
import { measureNamed } from '../../../../language/levels';
import { writeName, writeText } from '../../../../language/write';
import { Guesser } from '../../../../fitting/starter/guesser';
import { isFlag, isNumbers, isText, isWhole } from '../../../../fitting/starter/roles';
import { listSetting, optionalSetting, setting, textOf } from '../../../../fitting/starter/starter-lines';
import { NOTHING } from '../read-counts';
import { isVersionName } from './design';
import {
  answersTo,
  asDesign,
  BEST,
  columnCalled,
  type Design,
  guessLevels,
  guessProducts,
  PLACE,
  type Series,
  taskColumn,
  tasksInVersion,
  WORST,
} from './guess-files';
import { brokenOff, isMissingCode, UNMARKED } from './screens';
import { countsLevels, isPriceName } from './terms';

const MOST_LEVELS = 50;
const MOST_TRAIT_LEVELS = 12;

interface GuessedAttribute {
  readonly name: string;
  /** Whether its values look like the codes of levels. */
  readonly coded: boolean;
}

interface GuessedSurvey {
  readonly file: string;
  readonly data: readonly string[];
  readonly join?: string;
  readonly attributes: readonly GuessedAttribute[];
  readonly outside?: string;
  readonly bestWorst: boolean;
}

const isTimingName = (name: string): boolean =>
  wordsIn(name).some((word) => /^(?:(?:milli)?seconds|secs?|ms|rt|elapsed|latency|timestamp)\d*$/.test(word));

const attributeOf = (guess: Guesser, name: string, columns: readonly ColumnProfile[]): GuessedAttribute => ({
  name,
  coded: columns.every(isWhole) && countsLevels(columns.flatMap((column) => [...new Set(guess.numbersOf(column))])),
});

function blocksOf(
  { file, data, join, attributes, outside, bestWorst }: GuessedSurvey,
  others: readonly DataTable[],
): string {
  const levels = guessLevels(others, attributes);
  const terms = attributes.map(({ name, coded }) => {
    const counted = measureNamed(name) === 'quantity' && !isPriceName(name);
    const [plain, factor] = [writeName(name), `factor(${writeName(name)})`];
    if (!coded || levels?.named.includes(name)) return plain;
    return counted ? `guess(${factor}, number(${plain}))` : factor;
  });
  const codedPrice = attributes.some(({ name, coded }) => coded && isPriceName(name) && !levels?.named.includes(name));
  const utility = [
    listSetting(
      'terms',
      terms,
      codedPrice ? 'the price looks like codes: give its amounts in a levels file' : 'the attributes',
    ),
    setting('intercepts', 'false', 'a place on the screen has no appeal of its own'),
    ...(bestWorst || join ? [] : [setting('addTerms', 'true', 'bends and interactions, where the answers show them')]),
    ...(bestWorst ? [] : [optionalSetting('outside', outside, 'the answer that means none of these')]),
  ];
  const products = guessProducts(
    others.filter((table) => table !== levels?.table),
    attributes,
  );
  const next = [
    '# estimate { classes = 1..5 } # finds segments',
    ...((products ?? bestWorst)
      ? []
      : ['# products "market.csv" { product = name } # simulates a market: a row for each product']),
    ...(bestWorst ? [] : ['# optimise { goal = "share" } # finds the best product']),
  ];
  return [
    `data ${file} {\n${data.join('\n')}\n}\n`,
    join,
    levels?.block,
    `utility {\n${utility.join('\n')}\n}\n`,
    products,
    `${next.join('\n')}\n`,
  ]
    .filter(Boolean)
    .join('\n');
}

/** A weight, and in a comment whatever else describes a respondent. */
function respondentLines(guess: Guesser, own: readonly ColumnProfile[]): string[] {
  const weight = own.find(
    (column) => isNumbers(column) && wordsIn(column.name).some((word) => /^(?:weights?|wt|wgt)$/.test(word)),
  );
  const traits = own.filter(
    (column) =>
      column !== weight &&
      column.blank === 0 &&
      !isVersionName(column.name) &&
      !isTimingName(column.name) &&
      !/^sys_/i.test(column.name) &&
      (isNumbers(column) || (isText(column) && (column.distinct ?? 0) <= MOST_TRAIT_LEVELS)),
  );
  guess.passOver(own, 'about the respondent, and not the product');
  return [
    ...(weight ? [setting('weight', weight, 'how many people a respondent stands for')] : []),
    ...(traits.length > 0
      ? [`# demographics = [${traits.slice(0, 8).map(textOf).join(', ')}] # optional: describes the segments`]
      : []),
  ];
}

function attributesIn(guess: Guesser, varies: (column: ColumnProfile) => boolean): GuessedAttribute[] {
  guess.passOver(
    guess.free((column) => isWhole(column) && guess.rows > MOST_LEVELS && guess.distinct(column) === guess.rows),
    'only numbers the rows',
  );
  const texts = guess.free((column) => isText(column) && (column.distinct ?? 0) <= MOST_LEVELS && varies(column));
  guess.passOver(
    guess.free((column) => isFlag(column) && texts.some(({ values }) => values.includes(column.name))),
    'a level of another column',
  );
  return guess
    .takeWhere((column) => texts.includes(column) || (isNumbers(column) && varies(column)))
    .map((column) => attributeOf(guess, column.name, [column]));
}

const isEmptyCell = (text: string): boolean => /^(?:|0|0\.0*|na|n\/a|\.)$/i.test(text) || NOTHING.test(text);

/**
 * Whether a column describes a whole task, as the time taken to answer does. It may be missing from the row for none, or be on
 * the chosen row alone, and would then seem to tell the profiles apart.
 */
function describesTask(
  guess: Guesser,
  column: ColumnProfile,
  tasks: readonly (readonly number[])[],
  chosen: ColumnProfile | undefined,
): boolean {
  const [texts, marks] = [guess.textsOf(column), chosen ? guess.textsOf(chosen) : []];
  if (new Set(texts.filter((text) => !isEmptyCell(text))).size < 2) return false;
  const timed = isTimingName(column.name);
  const filled = tasks
    .map((rows) => ({ rows, own: rows.filter((row) => !isEmptyCell(texts[row])) }))
    .filter(({ own }) => own.length > 0);
  const shared = filled.filter(
    ({ rows, own }) =>
      own.every((row) => texts[row] === texts[own[0]]) &&
      (timed ||
        own.length >= Math.max(2, rows.length - 1) ||
        (rows.length > 2 && rows.every((row) => own.includes(row) !== UNMARKED.test(marks[row] ?? '')))),
  );
  return shared.length >= 0.95 * filled.length;
}

/** The place that never has an attribute. */
function emptyPlace(
  guess: Guesser,
  place: ColumnProfile | undefined,
  attributes: readonly GuessedAttribute[],
): string | undefined {
  if (!place) return undefined;
  const cells = attributes
    .flatMap(({ name }) => columnsNamed(guess.columns, name))
    .map((column) => guess.textsOf(column));
  const rows = guess
    .groupedBy(place)
    .find((own) => cells.every((texts) => own.every((row) => isEmptyCell(texts[row]))));
  return rows && writeText(guess.textsOf(place)[rows[0]]);
}

/** The one answer that is no profile's place. A code such as 99 may as well stand for a skipped task. */
function noneAnswer(answers: readonly string[], shown: number, blanks: boolean): string | undefined {
  const codes = [...new Set(answers)].filter(isMissingCode);
  const others = [...new Set(answers)].filter(
    (text) =>
      !isMissingCode(text) &&
      (NOTHING.test(text) || (/^\d+$/.test(text) && (Number(text) === 0 || Number(text) > shown))),
  );
  if (others.length === 0 && codes.length === 1) return `guess(${writeText(codes[0])})`;
  return others.length === 1 ? writeText(others[0]) : others.length === 0 && blanks ? 'guess(false, true)' : undefined;
}

function fromDesign(guess: Guesser, design: Design, series: readonly Series[]): GuessedSurvey {
  const { guess: profiles, version, task, wide } = design;
  guess.takeWhere((column) => series.some(({ columns }) => columns.includes(column)));
  const taken = (column: ColumnProfile | undefined): ColumnProfile | undefined =>
    guess.takeWhere((one) => one === column).at(0);
  const ownTask = series.length > 0 ? undefined : taken(taskColumn(guess));
  const [worst, best] = [WORST, BEST].map((word) => (series.length > 0 ? undefined : taken(columnCalled(guess, word))));
  const chosen = series.length > 0 ? undefined : (best ?? guess.take('chosen'));
  const versionNamed = guess.free(({ name }) => isVersionName(name)).at(0);
  const household =
    guess.ranked('household').at(0) ??
    guess.free((column) => column !== versionNamed && guess.distinct(column) === guess.rows).at(0);
  const ownVersion =
    version &&
    (columnsNamed(guess.columns, version.name).at(0) ??
      versionNamed ??
      (isVersionName(version.name) ? undefined : household));
  guess.takeWhere((column) => column === household || column === ownVersion);

  // Columns such as Task1 and Task2 make a column of answers called Task.
  const stacked = columnsNamed(series, task.name).length > 0 ? `${task.name}_number` : task.name;
  const occasion = ownTask ? textOf(ownTask) : writeName(stacked);
  // Tasks that both files number straight through the versions say by themselves what was shown.
  const asked = ownTask ? guess.distinct(ownTask) : (series.at(0)?.columns.length ?? 0);
  const through = version && !profiles.variesWithin(version, task) && asked >= profiles.distinct(task);
  const versioned = version !== undefined && (version.distinct ?? 2) > 1 && !through;
  const on = [...(versioned ? [ownVersion ? textOf(ownVersion) : 'CHOOSE_A_COLUMN'] : []), occasion].join(', ');
  const matches = [...(versioned ? [version] : []), task].map(textOf).join(', ');
  const place = wide ? undefined : profiles.takeWhere((column) => column === columnCalled(profiles, PLACE)).at(0);
  const attributes =
    wide?.map(({ name, columns }) => attributeOf(profiles, name, columns)) ??
    attributesIn(profiles, (column) => profiles.variesWithin(column, version, task));
  const shown = wide ? wide[0].columns.length : Math.round(profiles.rows / profiles.distinct(version, task));
  const columns = series.at(0)?.columns ?? (chosen ? [chosen] : []);
  const answers = columns.flatMap((column) => [...new Set(guess.textsOf(column))]);
  const bestWorst = series.length > 1 || worst !== undefined;
  const fromZero =
    place !== undefined &&
    !bestWorst &&
    answers.includes('0') &&
    !answers.includes(String(shown)) &&
    !place.values.includes('0');
  // Best-worst answers often name the item, which must then be the alternative.
  const item = bestWorst && attributes.length === 1 ? writeName(attributes[0].name) : undefined;
  const answer = series.length > 0 ? writeName(series[0].name) : chosen && textOf(chosen);
  const unseen = through && !ownTask ? columns.length - tasksInVersion(design) : 0;
  const blanks = columns.reduce((total, { blank }) => total + blank, 0) - unseen * guess.rows;
  const skipped = blanks > ((columns.length - unseen) * guess.rows) / 20;
  const data = [
    ...(series.length > 0
      ? [
          setting(
            'unpivot',
            `[${series.map(({ pattern }) => writeText(pattern)).join(', ')}]`,
            'a column for each task',
          ),
          `namesTo = ${writeText(stacked)}`,
        ]
      : []),
    setting('household', household ?? 'row()', 'the respondent'),
    setting('occasion', occasion, 'the task'),
    ...((item ?? place ?? wide)
      ? [
          setting(
            'alternative',
            item ?? place ?? 'position',
            item ? 'the items of a task' : 'the profile’s place on the screen',
          ),
        ]
      : []),
    setting(
      'chosen',
      fromZero ? `${answer} + 1 == ${textOf(place)}` : answer,
      bestWorst ? 'the best' : 'what was chosen',
    ),
    ...(bestWorst ? [setting('worst', worst ?? writeName(series[1].name), 'the worst')] : []),
    ...respondentLines(
      guess,
      guess.free((column) => series.length > 0 || !guess.variesWithin(column, household)),
    ),
  ];
  const join = [
    `on = [${on}]`,
    ...(matches === on ? [] : [`matches = [${matches}]`]),
    ...(wide
      ? [`unpivot = [${wide.map(({ pattern }) => writeText(pattern)).join(', ')}]`, 'namesTo = "position"']
      : []),
  ];
  const outside = fromZero
    ? undefined
    : (emptyPlace(profiles, place, attributes) ??
      noneAnswer(
        answers.filter((text) => !place?.values.includes(text)),
        shown,
        skipped,
      ));
  return {
    file: guess.file,
    data,
    join: `join ${profiles.file} { # the design\n${join.join('\n')}\n}\n`,
    attributes,
    outside,
    bestWorst,
  };
}

/** Nothing unless the file is a design or its answers, and the other lies beside it. */
export function designStarter(guess: Guesser): string | undefined {
  const own = guess.neighbours.length > 0 ? asDesign(guess.table) : undefined;
  for (const table of guess.neighbours) {
    const [design, answers] = own ? [own, new Guesser(table)] : [asDesign(table), guess];
    const series = design && answersTo(design, answers);
    if (series)
      return blocksOf(
        fromDesign(answers, design, series),
        guess.neighbours.filter((other) => other !== table),
      );
  }
  return undefined;
}

/** For a file with a row for each profile. */
export function profilesStarter(guess: Guesser): string {
  const taken = (column: ColumnProfile | undefined): ColumnProfile | undefined =>
    guess.takeWhere((one) => one === column).at(0);
  const worst = taken(columnCalled(guess, /^(?:worst|least)$/));
  const chosen = (worst && taken(columnCalled(guess, BEST))) ?? guess.take('chosen');
  const household = guess.take('household');
  const tasks = [taskColumn(guess), ...guess.ranked('occasion'), ...guess.free(isWhole).slice(0, 3)];
  const occasion = taken(
    tasks.find(
      (column) =>
        column &&
        guess.distinct(household, column) <= guess.rows / 2 &&
        guess.distinct(household, column) >= guess.rows / 40,
    ),
  );
  const isPlace = (column: ColumnProfile): boolean => guess.distinct(household, occasion, column) >= 0.95 * guess.rows;
  const place = taken(
    guess.free((column) => wordsIn(column.name).some((word) => PLACE.test(word)) && isPlace(column)).at(0),
  );
  const more = respondentLines(
    guess,
    guess.free((column) => household !== undefined && !guess.variesWithin(column, household)),
  );
  const rows = guess.groupedBy(household, occasion);
  guess.passOver(
    guess.free(
      (column) => !guess.variesWithin(column, household, occasion) || describesTask(guess, column, rows, chosen),
    ),
    'the same for all the profiles of a task',
  );
  guess.passOver(
    guess.free((column) => place !== undefined && !guess.variesWithin(column, place)),
    'fixed for each place on the screen',
  );
  const attributes = attributesIn(guess, () => true);

  const marks = chosen ? guess.textsOf(chosen) : [];
  const named = rows.every((own) => own.every((row) => marks[row] === marks[own[0]]));
  const isEmpty = (own: (typeof rows)[number]): boolean => own.every((row) => UNMARKED.test(marks[row]));
  const people = household ? guess.textsOf(household) : [];
  const respondents = new Map<string, (typeof rows)[number][]>();
  for (const own of household ? rows : [])
    respondents.set(people[own[0]], [...(respondents.get(people[own[0]]) ?? []), own]);
  const unchosen =
    rows.filter(isEmpty).length - brokenOff([...respondents.values()], isEmpty).length > rows.length / 20;
  const signed = chosen?.range?.[0] === -1 && chosen.range[1] === 1;
  const bestWorst = signed || worst !== undefined;
  const item = bestWorst && attributes.length === 1 ? writeName(attributes[0].name) : undefined;
  const data = [
    setting('household', household, 'the respondent'),
    setting('occasion', occasion, 'the task'),
    ...((item ?? place)
      ? [setting('alternative', item ?? place, item ? 'the items of a task' : 'the profile’s place on the screen')]
      : []),
    setting('chosen', signed ? `${textOf(chosen)} == 1` : chosen, bestWorst ? 'the best' : 'what was chosen'),
    ...(bestWorst ? [setting('worst', signed ? `${textOf(chosen)} == -1` : worst, 'the worst')] : []),
    ...more,
  ];
  const answer = named
    ? noneAnswer(
        marks.filter((text) => !place?.values.includes(text)),
        rows[0].length,
        false,
      )
    : unchosen
      ? 'true'
      : undefined;
  return blocksOf(
    { file: guess.file, data, attributes, outside: emptyPlace(guess, place, attributes) ?? answer, bestWorst },
    guess.neighbours,
  );
}
