// A first spec. Names only suggest the roles: the rows decide what makes an occasion, and what differs within one.
import { wordsIn } from '../../common/words';
import type { ColumnProfile } from '../../data/profile';
import { writeName, writeText } from '../../language/write';
import { type Guesser, listSetting, optionalSetting, setting } from '../guesser';

const NOTHING = /^(none|nothing|outside|neither|no[ _-]?(purchase|choice|buy))$/i;
const SLOTS = ['position', 'concept', 'profile', 'slot'];
const NOTES = {
  household: 'who chose; households then differ in their tastes',
  alternative: 'what was on offer',
  terms: 'prices, promotions and attributes',
  outside: 'buying nothing',
};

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

/** For a line for each occasion, in which columns such as price_A end in a value of `chosen`. */
function wide(
  guess: Guesser,
  household: ColumnProfile | undefined,
  chosen: ColumnProfile,
  numbers: readonly ColumnProfile[],
): string | undefined {
  const names = chosen.values.toSorted((a, b) => b.length - a.length);
  const split = numbers.flatMap((column) => {
    const value = names.find((name) => column.name.length > name.length && column.name.endsWith(name));
    return value === undefined ? [] : [{ column, value, stem: column.name.slice(0, -value.length) }];
  });
  const stems = split.filter(
    (one, i) =>
      split.findIndex(({ stem }) => stem === one.stem) === i &&
      split.some((other) => other !== one && other.stem === one.stem),
  );
  if (stems.length === 0) return undefined;
  const rowless = names.filter((name) => !split.some(({ value }) => value === name));
  const outside = rowless.length === 1 ? writeText(rowless[0]) : chosen.blank > 0 ? 'true' : undefined;
  const owners = household ? guess.textsOf(household.name) : [];
  const panel = new Set(owners).size < owners.length;
  const data = [
    setting('unpivot', `[${stems.map(({ stem }) => writeText(`${stem}*`)).join(', ')}]`, 'a line is a whole occasion'),
    'namesTo = "alternative"',
    optionalSetting('household', panel ? household : undefined, NOTES.household),
    setting('alternative', 'alternative', NOTES.alternative),
    setting('chosen', chosen, 'the name of what was chosen'),
  ];
  const terms = stems.map(({ column, stem }) => ({ ...column, name: stem.replace(/[_. -]+$/, '') }));
  return blocks(guess, data, [listSetting('terms', terms, NOTES.terms), ...outsideLines(outside)], panel);
}

/** In how many of the groups the column has more than one value. */
function mixed(guess: Guesser, { name }: ColumnProfile, groups: readonly number[][]): number {
  const texts = guess.textsOf(name);
  return groups.filter((rows) => rows.some((row) => texts[row] !== texts[rows[0]])).length;
}

export function starter(guess: Guesser): string {
  const chosen = guess.take('chosen');
  const person = guess.take('household');
  const named = [...guess.takeAll('occasion'), ...guess.takeAll('period')];
  const labels = guess.takeAll('alternative');
  const texts = [...labels.filter(({ type }) => type === 'text'), ...guess.takeText()];
  const numbers = guess.takeRest();
  const widely = chosen && wide(guess, person, chosen, numbers);
  if (widely) return widely;

  const marks = chosen ? guess.textsOf(chosen.name) : [];
  const picks = (rows: readonly number[]): number =>
    rows.filter((row) => !/^(0|0\.0*|no|false|)$/i.test(marks[row])).length;
  const isOccasion = (column: ColumnProfile): boolean =>
    guess.groupedBy(person, column).every((rows) => rows.length > 1 && picks(rows) <= 1);
  const others = [...(person ? [person] : []), ...numbers.slice(0, 2), ...texts.slice(0, 2)];
  const occasion = [...named, ...others].find(isOccasion) ?? named.at(0);
  const household = person === occasion ? undefined : person;
  const occasions = guess.groupedBy(household, occasion);
  const isUnique = (column: ColumnProfile): boolean =>
    guess.groupedBy(household, occasion, column).length === column.rows;
  const alternative = [...labels, ...texts].find((column) => column !== occasion && isUnique(column)) ?? labels.at(0);

  const offered = alternative ? guess.textsOf(alternative.name) : [];
  const byAlternative = guess.groupedBy(alternative);
  const varies = (column: ColumnProfile): boolean =>
    column !== alternative && mixed(guess, column, occasions) > 0 && mixed(guess, column, byAlternative) > 0;
  const measures = numbers.filter(varies);
  const amounts = measures.map(({ name }) => guess.textsOf(name));
  const isEmpty = (rows: number[]): boolean =>
    amounts.length > 1 && amounts.every((column) => rows.every((row) => !Number(column[row])));
  const nothing = byAlternative.find((rows) => NOTHING.test(offered[rows[0]]) || isEmpty(rows));
  const outside = nothing
    ? writeText(offered[nothing[0]])
    : chosen && occasions.some((rows) => picks(rows) === 0)
      ? 'true'
      : undefined;

  // In a conjoint study the alternatives are mere places on the screen, and text such as the brand describes them.
  const slots = alternative !== undefined && wordsIn(alternative.name).some((word) => SLOTS.includes(word));
  const described = slots ? texts.filter(varies) : [];
  const dummies = described.filter(({ values }) => !measures.some(({ name }) => values.includes(name)));
  const data = [
    optionalSetting('household', household, NOTES.household),
    setting('occasion', occasion, 'the rows of one trip or task'),
    setting('alternative', alternative, NOTES.alternative),
    setting('chosen', chosen, '1 in the row that was chosen'),
  ];
  const utility = [
    listSetting('terms', [...dummies, ...measures], NOTES.terms, { optional: true }),
    ...(slots && (described.length > 0 || !outside)
      ? [setting('intercepts', 'false', `${writeName(alternative.name)} has no appeal of its own`)]
      : []),
    ...outsideLines(outside),
  ];
  return blocks(guess, data, utility, household !== undefined);
}
