// A survey's tasks as they stood on the screen: the places, the none option, and the tasks that were skipped.
import { refuse, warning } from '../../../../common/problem';
import { counted, quoted, wordsIn } from '../../../../common/words';
import { labelsOf } from '../../../../data/labels';
import { isBlank } from '../../../../data/number-text';
import { columnsOf } from '../../../../language/screening/table-columns';
import { median } from '../../../../numerics/statistics';
import type { Grouped } from '../grouped';
import { rowsOf, screenOrder } from '../read-codes';
import { namesChoices, NOTHING, OUTSIDE } from '../read-counts';
import type { ChoiceSettings } from '../schema';

const MOST_SHOWN = 40;
const FEWEST_UNANSWERED = 10;
export const UNMARKED = /^(?:0|0\.0*|no?|false)$/i;
const NAMED_THINGS = /^(?:brand|product|item|sku|upc|mode|system|store|make|model|category)$/;

/** Whether the spec uses something that only a survey has. */
export function asksForSurvey({ data, products, product, optimise }: ChoiceSettings): boolean {
  return data.values.survey ?? Boolean(data.values.worst ?? products ?? optimise ?? product.length > 0);
}

/** Whether labels only count the profiles of a task: 1, 2, 3, or "Concept A" and "Concept B". */
function arePlaces(column: string, names: readonly string[]): boolean {
  const stems = names
    .filter((name) => !NOTHING.test(name))
    .map((name) => /^(.*?)(?:\d+|(?<!\p{L})[a-z])$/u.exec(name.toLowerCase())?.[1]);
  return (
    stems.every((stem) => stem !== undefined && stem === stems[0]) &&
    !wordsIn(`${column} ${stems[0]}`).some((word) => NAMED_THINGS.test(word))
  );
}

/** For each row: 2 if it has no attribute and some are blank, 1 if it has only zeros, and else 0. */
function emptiness({ frame }: Grouped, { utility }: ChoiceSettings): Int32Array {
  const columns = columnsOf(frame.table, frame.expand(utility.values.terms));
  const kinds = new Map<string, 'blank' | 'zero' | 'filled'>();
  const kindOf = (text: string): 'blank' | 'zero' | 'filled' => {
    if (NOTHING.test(text)) return 'zero';
    return isBlank(text) ? 'blank' : /^\D?0(?:[.,]0*)?$/.test(text) ? 'zero' : 'filled';
  };
  return frame.firstFileRows.map((row) => {
    let blank = false;
    for (const column of columns) {
      const text = column.text(row);
      let kind = kinds.get(text);
      if (!kind) kinds.set(text, (kind = kindOf(text)));
      if (kind === 'filled') return 0;
      blank ||= kind === 'blank';
    }
    return columns.length === 0 ? 0 : blank ? 2 : 1;
  });
}

/** Numbers each task's rows as they were shown. A none option keeps its number if that is always the same. */
function numbered(grouped: Grouped, empty: Int32Array): Grouped {
  const asShown = screenOrder(grouped);
  const tasks = rowsOf(grouped).map(asShown);
  const places = new Int32Array(grouped.frame.rows);
  for (const rows of tasks) rows.forEach((row, i) => (places[row] = i + 1));
  // Zeros may also be a real profile that has no feature, but not in every task.
  const end = [-1, 0].find((at) => tasks.every((rows) => empty[rows.at(at) ?? 0] > 0));
  const nones = new Set(
    tasks.flatMap((rows) => (end === undefined ? rows.findLast((row) => empty[row] === 2) : rows.at(end)) ?? []),
  );
  const fixed = new Set(Array.from(nones, (row) => places[row]));
  const steady = fixed.size === 1 && tasks.flat().every((row) => nones.has(row) || !fixed.has(places[row]));
  const alternatives = labelsOf(places.length, (row) => (nones.has(row) && !steady ? OUTSIDE : String(places[row])));
  const { codes } = alternatives;
  const order = Int32Array.from(tasks.flatMap((rows) => rows.sort((a, b) => codes[a] - codes[b])));
  const [first] = nones;
  return { ...grouped, order, alternatives, none: nones.size > 0 ? codes[first] : undefined };
}

function withNone(grouped: Grouped, empty: Int32Array): Grouped {
  const { names, codes } = grouped.alternatives;
  const filled = new Set(codes.filter((_, row) => empty[row] === 0));
  const bare = [...names.keys()].filter((code) => !filled.has(code));
  return bare.length === 1 && names.length > 1 ? { ...grouped, none: bare[0] } : grouped;
}

/** As survey tools write a missing answer: −1, −99, 98, 999. */
export const isMissingCode = (text: string): boolean => /^(?:-\d+|9+[7-9])(?:\.0*)?$/.test(text);

/** The tasks with nothing marked, if they nearly all end a respondent's answers. Choices of none would lie among the others. */
export function brokenOff<T>(respondents: readonly (readonly T[])[], isEmpty: (task: T) => boolean): T[] {
  const last = respondents.flatMap((own) => own.slice(own.findLastIndex((task) => !isEmpty(task)) + 1));
  const repeated = respondents.some(({ length }) => length > 2);
  return repeated && last.length >= FEWEST_UNANSWERED && last.length >= 0.95 * respondents.flat().filter(isEmpty).length
    ? last
    : [];
}

/** A blank answer is a skipped task, unless it is the only way that the file has to say "none". */
function answered(grouped: Grouped, { data, utility }: ChoiceSettings): Grouped {
  const { frame, order, starts } = grouped;
  const terms = [data.values.chosen, data.values.worst].filter((term) => term?.expr.kind === 'column');
  const columns = columnsOf(frame.table, terms);
  const sources = frame.firstFileRows;
  const saysNone = (): boolean => columns.some((column) => sources.some((row) => NOTHING.test(column.text(row))));
  if (utility.values.outside === true && grouped.none === undefined && !saysNone() && terms.length > 0) {
    const [column] = columns;
    // Flags say it with zeros.
    if (!rowsOf(grouped).some((rows) => rows.every((row) => column.text(sources[row]) === '0'))) return grouped;
  }
  const { outside } = utility.values;
  const meant = [...grouped.alternatives.names, ...(typeof outside === 'object' ? [outside.text] : [])];
  const isUnanswered = (text: string): boolean =>
    (isBlank(text) && !NOTHING.test(text)) || (!data.values.counts && isMissingCode(text) && !meant.includes(text));
  const respondents = new Map<number | undefined, Int32Array[]>();
  for (const rows of outside === false && grouped.households && columns.length > 0 ? rowsOf(grouped) : []) {
    const owner = grouped.households?.codes[rows[0]];
    respondents.set(owner, [...(respondents.get(owner) ?? []), rows]);
  }
  const isEmpty = (rows: Int32Array): boolean => rows.every((row) => UNMARKED.test(columns[0].text(sources[row])));
  const unreached = new Set(brokenOff([...respondents.values()], isEmpty).map(([row]) => row));
  const [kept, skipped]: Int32Array[][] = [[], []];
  for (const rows of rowsOf(grouped)) {
    const blank = columns.some((column) => rows.every((row) => isUnanswered(column.text(sources[row]))));
    (blank || unreached.has(rows[0]) ? skipped : kept).push(rows);
  }
  if (skipped.length === 0 || kept.length === 0) return grouped;
  const answer = columns[0].text(sources[skipped[0][0]]);
  const [mark, none] = isMissingCode(answer)
    ? [answer, quoted(answer)]
    : [isBlank(answer) ? 'a blank' : 'that', 'true'];
  const doubt =
    utility.values.outside === false && grouped.none === undefined && !data.values.worst
      ? ` If ${mark} means that none was chosen, set outside = ${none} in the utility block.`
      : '';
  const message = `Left out ${counted(skipped.length, 'task')} of ${starts.length - 1} with no answer, such as ${grouped.describe(skipped[0][0])}.${doubt}`;
  frame.report(warning('no-choice', message, { span: data.spanOf('chosen'), place: frame.placeOf(skipped[0][0]) }));
  const [rows, firsts] = [new Int32Array(order.length), [0]];
  kept.forEach((own, t) => {
    rows.set(own, firsts[t]);
    firsts.push(firsts[t] + own.length);
  });
  return { ...grouped, order: rows.subarray(0, firsts[kept.length]), starts: firsts };
}

/** Rows that are counted off must be a whole task, and no more. */
function checkCounted(grouped: Grouped, settings: ChoiceSettings): Grouped {
  const { data } = settings;
  const tasks = rowsOf(grouped);
  const usual = median(tasks.map(({ length }) => length));
  const stop = (rows: Int32Array, advice: string): never =>
    refuse('duplicate-row', `There are ${counted(rows.length, 'row')} for ${grouped.describe(rows[0])}. ${advice}`, {
      span: data.spanOf('occasion'),
      place: grouped.frame.placeOf(rows[0]),
    });
  if (!data.values.household && usual > MOST_SHOWN)
    stop(tasks[0], 'If tasks are numbered within each respondent, set household; or else set alternative.');
  const odd = tasks.find(({ length }) => length >= 2 * usual || (data.values.where && length !== usual));
  if (odd && namesChoices(grouped, settings))
    stop(
      odd,
      `Most tasks have ${usual}, so the answer’s place is not known. Remove any copy, or set alternative to the column of places.`,
    );
  return grouped;
}

/** Data whose alternatives have names, as a purchase panel's do, stay as they are. */
export function asScreens(grouped: Grouped, settings: ChoiceSettings): Grouped {
  const { alternative, survey } = settings.data.values;
  const places = !alternative || (survey !== false && arePlaces(alternative.label, grouped.alternatives.names));
  if (!places && !asksForSurvey(settings)) return grouped;
  const empty = emptiness(grouped, settings);
  return answered(
    { ...(alternative ? withNone(grouped, empty) : checkCounted(numbered(grouped, empty), settings)), places },
    settings,
  );
}

/** The none option that the spec need not name. With intercepts, a row of zeros does as well as any other alternative. */
export function unnamedNone(grouped: Grouped, settings: ChoiceSettings): number | undefined {
  const { none, alternatives, frame } = grouped;
  const { data, utility } = settings;
  const { outside, intercepts } = utility.values;
  if (none === undefined) return undefined;
  if (typeof outside === 'object') return data.values.alternative ? undefined : none;
  if (outside) return none;
  if (utility.given('outside')) return undefined;
  const plain = data.values.alternative && intercepts && !asksForSurvey(settings) && !settings.levels;
  if (plain && !emptiness(grouped, settings).includes(2)) return undefined;
  const row = alternatives.codes.indexOf(none);
  const message = `${quoted(alternatives.names[none])} has no attributes in any task, so it is read as the none option.`;
  frame.report(warning('none-option', message, { span: utility.spanOf('outside'), place: frame.placeOf(row) }));
  return none;
}
