// A first spec. Names only suggest the roles: the rows decide what makes an occasion, and what differs within one.
import { wordsIn } from '../../../common/words';
import type { ColumnProfile } from '../../../data/profile';
import { writeName, writeText } from '../../../language/write';
import { asTerm } from '../../../fitting/starter/guess-measures';
import { Guesser } from '../../../fitting/starter/guesser';
import { isDates, isNumbers, isText, isWhole } from '../../../fitting/starter/roles';
import { listSetting, optionalSetting, setting, textOf, unsure } from '../../../fitting/starter/starter-lines';
import { findWide, type WideChoices } from './guess-wide';
import { NOTHING } from './read-counts';
import { columnCalled } from './survey/guess-files';
import { isMissingCode } from './survey/screens';
import { designStarter, profilesStarter } from './survey/starter';

const SLOTS = ['position', 'concept', 'profile', 'slot'];
const MOST_LEVELS = 50;
const NOTES = {
  household: 'who chose; households then differ in their tastes',
  alternative: 'what was on offer',
  terms: 'prices, promotions and attributes',
  outside: 'buying nothing',
};
const OF_THE_CHOOSER = 'the same for all alternatives; it can be a demographic, or multiply a term';

function blocks(guess: Guesser, data: readonly string[], utility: readonly string[], panel: boolean): string {
  const estimate = panel ? '' : '\nestimate {\nmethod = "ml" # with one choice each, all share the same tastes\n}\n';
  return `data ${guess.file} {\n${data.join('\n')}\n}\n\nutility {\n${utility.join('\n')}\n}\n${estimate}`;
}

const outsideLines = (outside: string | undefined): string[] => [
  optionalSetting('outside', outside, NOTES.outside),
  ...(outside
    ? [optionalSetting('spillover', undefined, 'instruments that may lift or lower the whole category')]
    : []),
];

/** The date and any weight, among the columns that describe a whole occasion. The rest are passed over. */
function occasionLines(guess: Guesser, shared: readonly ColumnProfile[]): string[] {
  guess.passOver(shared, OF_THE_CHOOSER);
  const date = shared.find(({ type }) => type === 'date');
  const weight = shared.find(
    (column) => isNumbers(column) && wordsIn(column.name).some((word) => /^(?:weights?|wt|wgt)$/.test(word)),
  );
  return [
    ...(date ? [setting('period', date, 'puts the occasions in order')] : []),
    ...(weight ? [setting('weight', unsure(weight), 'how many like occasions one stands for')] : []),
  ];
}

function wideSpec(guess: Guesser, { stacks, chosen, others, fromZero }: WideChoices, survey = false): string {
  guess.takeWhere(
    (column) => column === chosen || stacks.some(({ columns }) => [...columns.values()].includes(column)),
  );
  const household = guess.take('household');
  const panel = household !== undefined && guess.distinct(household) < guess.rows;
  // A code such as 99 may as well stand for a skipped task.
  const plain = others.filter((text) => !isMissingCode(text));
  const outside =
    plain.length === 1
      ? writeText(plain[0])
      : others.length === 1
        ? `guess(${writeText(others[0])})`
        : 'blank' in chosen && chosen.blank > 0
          ? 'true'
          : undefined;
  guess.passOver(
    [...guess.ranked('occasion'), ...(household && !panel ? [household] : [])],
    'each line is an occasion already',
  );
  const data = [
    setting('unpivot', `[${stacks.map(({ pattern }) => writeText(pattern)).join(', ')}]`, 'a line is a whole occasion'),
    'namesTo = "alternative"',
    optionalSetting('household', panel ? household : undefined, NOTES.household),
    setting('alternative', 'alternative', NOTES.alternative),
    setting(
      'chosen',
      fromZero ? `${writeName(chosen.name)} + 1 == alternative` : writeName(chosen.name),
      'pattern' in chosen ? '1 for what was chosen' : 'the name of what was chosen',
    ),
    ...occasionLines(guess, guess.free()),
  ];
  const terms = stacks
    .filter((stack) => stack !== chosen && [...stack.columns.values()].some((column) => guess.variesWithin(column)))
    .map(({ name, columns }) => {
      const coded = [...columns.values()].every((column) => asTerm(guess, column) !== textOf(column));
      return coded ? `factor(${writeName(name)})` : writeName(name);
    });
  if (!survey) return blocks(guess, data, [listSetting('terms', terms, NOTES.terms), ...outsideLines(outside)], panel);
  const utility = [
    listSetting('terms', terms, 'the attributes'),
    setting('intercepts', 'false', 'a place on the screen has no appeal of its own'),
    optionalSetting('outside', outside, 'the answer that means none of these'),
  ];
  return blocks(guess, [...data, 'survey = true'], utility, panel);
}

/** Whether these rows hold one choice at most, however it is coded: a flag, a name, ranks, or 1 for yes and 2 for no. */
function holdsOneChoice(marks: readonly string[], rows: readonly number[]): boolean {
  const given = rows.map((row) => marks[row]).filter((mark) => !/^(0|0\.0*|no?|false|)$/i.test(mark));
  const ones = given.filter((mark) => /^(1|1\.0*|y(es)?|true)$/i.test(mark)).length;
  return (
    rows.length > 1 &&
    (given.length <= 1 ||
      ones === 1 ||
      (ones !== given.length && new Set(given).size === 1) ||
      (ones === rows.length && new Set(marks).size > 2))
  );
}

/** A survey, whether in one file or in a design and its answers. */
export function conjointStarter(guess: Guesser): string {
  const joined = designStarter(guess);
  if (joined) return joined;
  const trial = new Guesser(guess.table);
  const wide =
    !columnCalled(guess, /^worst$/) && findWide(trial, trial.take('chosen')) && findWide(guess, guess.take('chosen'));
  return wide ? wideSpec(guess, wide, true) : profilesStarter(guess);
}

export function starter(guess: Guesser): string {
  const joined = designStarter(guess);
  if (joined) return joined;
  if (columnCalled(guess, /^worst$/)) return profilesStarter(guess);
  const chosen = guess.take('chosen');
  const wide = findWide(guess, chosen);
  if (wide) return wideSpec(guess, wide);

  const person = guess.take('household');
  const marks = chosen ? guess.textsOf(chosen) : [];
  const isOccasion = (column: ColumnProfile): boolean => {
    const groups = guess.groupedBy(person, column);
    return groups.filter((rows) => holdsOneChoice(marks, rows)).length >= 0.95 * groups.length;
  };
  const named = [...guess.ranked('occasion'), ...guess.ranked('period')];
  const unnamed = guess.free((column) => isWhole(column) || isDates(column) || isText(column)).slice(0, 4);
  const occasion =
    [...named, ...(person ? [person] : []), ...unnamed].find(isOccasion) ?? guess.ranked('occasion').at(0);
  const household = person === occasion ? undefined : person;
  guess.takeWhere((column) => column === occasion);
  const isUnique = (column: ColumnProfile): boolean =>
    guess.distinct(household, occasion, column) >= 0.95 * guess.rows && guess.distinct(column) <= guess.rows / 4;
  const labels = guess.ranked('alternative');
  const alternative =
    [...labels, ...guess.free(isText), ...guess.free(isWhole).slice(0, 2)].find(isUnique) ?? labels.at(0);
  if (household && occasion && !(alternative && isUnique(alternative)))
    return profilesStarter(new Guesser(guess.table, guess.neighbours));
  guess.takeWhere((column) => column === alternative);

  guess.passOver(
    guess.ranked('occasion').filter((column) => !guess.variesWithin(column, household, occasion)),
    'another way to tell the occasion',
  );
  const more = occasionLines(
    guess,
    guess.free((column) => occasion !== undefined && !guess.variesWithin(column, household, occasion)),
  );
  const fixed = guess.free((column) => !guess.variesWithin(column, alternative));
  const groups = fixed.filter(
    (column) => isText(column) && guess.distinct(column) > 1 && guess.distinct(column) < guess.distinct(alternative),
  );
  guess.passOver(groups, 'groups the alternatives; name it as nest if each group’s are close substitutes');
  guess.passOver(
    fixed.filter((column) => !groups.includes(column)),
    'fixed for each alternative, so its intercept covers it',
  );
  guess.passOver(
    guess.free((column) => isWhole(column) && guess.distinct(column) === guess.rows),
    'only numbers the rows',
  );
  const measures = guess.takeRest();
  const texts = guess.takeWhere((column) => isText(column) && (column.distinct ?? 0) <= MOST_LEVELS);
  const spelt = texts.filter(({ values }) => measures.some(({ name }) => values.includes(name)));
  guess.passOver(spelt, 'its values have columns of their own');

  const offered = alternative ? guess.textsOf(alternative) : [];
  const amounts = measures.map((column) => guess.numbersOf(column));
  const isEmpty = (rows: number[]): boolean =>
    amounts.length > 1 && amounts.every((values) => rows.every((row) => !values[row]));
  const nothing =
    alternative && guess.groupedBy(alternative).find((rows) => NOTHING.test(offered[rows[0]]) || isEmpty(rows));
  const unanswered = guess
    .groupedBy(household, occasion)
    .some((rows) => rows.every((row) => /^(0|0\.0*|no?|false|)$/i.test(marks[row])));
  const outside = nothing ? writeText(offered[nothing[0]]) : chosen && unanswered ? 'true' : undefined;

  // In a conjoint study the alternatives are mere places on the screen, and text such as the brand describes them.
  const slots =
    alternative !== undefined && !fixed.some(isText) && wordsIn(alternative.name).some((word) => SLOTS.includes(word));
  const terms = guess.columns.filter(
    (column) => measures.includes(column) || (texts.includes(column) && !spelt.includes(column)),
  );
  const data = [
    optionalSetting('household', household, NOTES.household),
    setting('occasion', occasion, 'the rows of one trip or task'),
    setting('alternative', alternative, NOTES.alternative),
    setting('chosen', chosen, '1 in the row that was chosen'),
    ...more,
  ];
  const utility = [
    listSetting(
      'terms',
      terms.map((column) => asTerm(guess, column)),
      NOTES.terms,
      { optional: true },
    ),
    ...(slots && (texts.length > 0 || !outside)
      ? [setting('intercepts', 'false', `${writeName(alternative.name)} has no appeal of its own`)]
      : []),
    ...outsideLines(outside),
  ];
  return blocks(guess, data, utility, household !== undefined);
}
