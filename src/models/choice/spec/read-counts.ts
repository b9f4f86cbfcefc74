// The `chosen` column, which may hold flags, counts or names.
import { refuse, settingFix, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import type { Labels } from '../../../data/labels';
import { isBlank } from '../../../data/number-text';
import { labelsOfColumn, spellingKey } from '../../../data/screening/spellings';
import type { Frame } from '../../../language/frame';
import { called } from '../../../language/levels';
import { columnsOf } from '../../../language/screening/table-columns';
import type { Term } from '../../../language/value-types';
import type { PrepareContext } from '../../../fitting/kind';
import type { Grouped } from './grouped';
import { answersByPlace, fromCodes, mostShown, rowsOf, spreadAnswers } from './read-codes';
import type { ChoiceSettings } from './schema';
import { codeKey, namedLevels } from './survey/level-names';

/** Fewer occasions than this with a number above 1 suggest typing errors, and not counts. */
const SHARE_WITH_COUNTS = 0.05;

export const OUTSIDE = 'outside';
export const NOTHING =
  /^(?:none(?:[ _]of[ _]\w.*)?|nothing|outside|neither|opt[ _-]?out|no[ _-]?(?:purchase|choice|buy))$/i;

/** A term's labels, with a text of our own for a blank. */
export function labelsOr(frame: Frame, term: Term, blank: string): Labels {
  const { expr, span } = term;
  return frame.labels({
    ...term,
    expr: called('if', term, called('missing', term, expr), { kind: 'text', value: blank, span }, expr),
  });
}

function isAlikeWithin({ order, starts }: Grouped, { codes }: Labels): boolean {
  for (let t = 0; t + 1 < starts.length; t++)
    for (let i = starts[t] + 1; i < starts[t + 1]; i++) if (codes[order[i]] !== codes[order[i - 1]]) return false;
  return true;
}

/** The column as labels. "None of these" among numbers is no unreadable number, but the outside option. */
function answersIn({ frame }: Grouped, chosen: Term): Labels {
  const [column] = columnsOf(frame.table, [chosen]);
  const texts = column?.isNumeric() ? labelsOfColumn(column, frame.table.rows).names : [];
  if (!texts.some((text) => NOTHING.test(text))) return labelsOr(frame, chosen, OUTSIDE);
  const { names, codes } = labelsOr(frame, { ...chosen, expr: called('exact', chosen, chosen.expr) }, OUTSIDE);
  return { names: names.map((name) => (isBlank(name) || NOTHING.test(name) ? OUTSIDE : name)), codes };
}

/** Answers that are codes, as the names that a `levels` file gives the alternatives. */
function withLevelNames({ frame }: Grouped, answers: string[], alternative: Term | undefined): string[] {
  const levels = namedLevels(columnsOf(frame.table, [alternative])[0]) ?? [];
  return answers.map((answer) => levels.find(({ code }) => codeKey(code) === codeKey(answer))?.name ?? answer);
}

/** Where items are numbered too, an answer of 2 may mean the second that was shown, and not item 2. */
function namesTheAbsent(grouped: Grouped, { names, codes }: Labels): boolean {
  const { alternatives } = grouped;
  if (alternatives.names.length <= mostShown(grouped) + 1) return false;
  const occasions = rowsOf(grouped).filter(([row]) => alternatives.names.includes(names[codes[row]]));
  const offered = occasions.filter((rows) =>
    rows.some((row) => alternatives.names[alternatives.codes[row]] === names[codes[row]]),
  );
  return offered.length < 0.9 * occasions.length;
}

/** "Option 2" and "B" are the second place. */
function placesIn(answers: readonly string[]): string[] {
  return answers.map((answer) => {
    const [, digits, letter] = /^\D*(\d+)$|(?:^|\s)([A-L])$/.exec(answer) ?? [];
    return letter ? String(letter.charCodeAt(0) - 64) : digits && Number.isNaN(Number(answer)) ? digits : answer;
  });
}

/** What was chosen, in every row of an occasion, if the column names it or gives its place. A blank is "outside". */
export function namesChoices(grouped: Grouped, { data }: ChoiceSettings): Labels | undefined {
  const { frame, alternatives } = grouped;
  const { chosen, counts, alternative } = data.values;
  if (chosen.expr.kind !== 'column') return undefined;
  const given = answersIn(grouped, chosen);
  const isText = frame.isText(chosen);
  const isEmpty = (name: string): boolean => name === OUTSIDE || Number(name) === 0;
  const mayBeAnswers = isText || (!counts && given.names.some((name) => Number(name) > 1));
  const labels = isAlikeWithin(grouped, given)
    ? given
    : mayBeAnswers
      ? spreadAnswers(grouped, given, isEmpty)
      : undefined;
  if (!labels) return undefined;
  const known = new Set(alternatives.names.map(spellingKey));
  const answers = labels.names.map((name) => (labels !== given && isEmpty(name) ? OUTSIDE : name));
  const named = { names: withLevelNames(grouped, answers, alternative), codes: labels.codes };
  const matches = named.names.filter((name) => known.has(spellingKey(name))).length;
  const byPlace = (): Labels | undefined =>
    mayBeAnswers ? answersByPlace(grouped, { ...named, names: placesIn(answers) }) : undefined;
  const found =
    matches > 1
      ? (namesTheAbsent(grouped, named) && byPlace()) || named
      : isText
        ? (grouped.places && byPlace()) || named
        : byPlace();
  if (found && (labels !== given || found !== named)) {
    const what = found === named ? 'the chosen alternative' : 'the place of the chosen row in its occasion';
    const message = `${quoted(chosen.label)} is read as ${what}${labels === given ? '' : ', given once for each occasion'}.`;
    frame.report(warning('coded-choice', message, { span: chosen.span }));
  }
  return found;
}

function fromNames(
  grouped: Grouped,
  labels: Labels,
  outside: string | undefined,
  { data }: ChoiceSettings,
): Float64Array {
  const { frame, alternatives, order, starts } = grouped;
  const offered = alternatives.names.map(spellingKey);
  const picks = labels.names.map((name) =>
    alternatives.names.includes(name) ? alternatives.names.indexOf(name) : offered.indexOf(spellingKey(name)),
  );
  // A none option with rows of its own is also what "none" in the answers means.
  const saysNone = (name: string): boolean => grouped.none !== undefined && NOTHING.test(name);
  labels.names.forEach((name, code) => picks[code] < 0 && saysNone(name) && (picks[code] = grouped.none ?? -1));
  const counts = Float64Array.from(labels.codes, (code, row) => Number(picks[code] === alternatives.codes[row]));
  for (let t = 0; t + 1 < starts.length; t++) {
    const own = order.subarray(starts[t], starts[t + 1]);
    const code = labels.codes[own[0]];
    const name = labels.names[code];
    if (name === outside || name === OUTSIDE || own.some((row) => counts[row] > 0)) continue;
    // A filter that takes away an alternative takes away its buyers, who must not count as buying nothing.
    if (data.values.where && outside === undefined) continue;
    const message = `${quoted(name)} is chosen in ${grouped.describe(own[0])}, but is not among its alternatives (${listed(Array.from(own, (row) => quoted(alternatives.names[alternatives.codes[row]])))}). If it means buying nothing, set outside = ${quoted(name)} in the utility block.`;
    refuse('unknown-choice', message, { span: data.spanOf('chosen'), place: frame.placeOf(own[0]) });
  }
  return counts;
}

/** How often each of the frame's rows was chosen. */
export function readCounts(
  grouped: Grouped,
  outside: string | undefined,
  settings: ChoiceSettings,
  context: PrepareContext,
): Float64Array {
  const { frame, order, starts } = grouped;
  const { data } = settings;
  const labels = namesChoices(grouped, settings);
  if (labels) return fromNames(grouped, labels, outside, settings);
  const { chosen, counts: declared } = data.values;
  const values = frame.numbers(chosen, { amount: true, filled: true, sign: 'not-negative', only: order.toSorted() });
  // The rows of skipped tasks take a value that occurs, so that they add no code.
  const counts = new Float64Array(frame.rows).fill(values[0]);
  order.toSorted().forEach((row, i) => (counts[row] = values[i]));
  const flags = declared ? undefined : fromCodes(grouped, counts, chosen);
  if (flags) return flags;
  const [several, large, parts]: number[][] = [[], [], []];
  for (let t = 0; t + 1 < starts.length; t++) {
    let [picked, above] = [0, -1];
    for (let i = starts[t]; i < starts[t + 1]; i++) {
      const count = counts[order[i]];
      if (count > 0 && ++picked === 2) several.push(order[i]);
      if (count > 1) above = order[i];
      if (!Number.isInteger(count)) parts.push(order[i]);
    }
    if (above >= 0) large.push(above);
  }
  const at = (row: number): Parameters<typeof warning>[2] => ({
    span: data.spanOf('chosen'),
    place: frame.placeOf(row),
    fixes: declared === undefined ? [{ title: 'Add counts = true', change: { setting: 'counts = true' } }] : [],
  });
  const name = quoted(chosen.label);
  if (declared ?? (parts.length === 0 && large.length >= SHARE_WITH_COUNTS * (starts.length - 1))) {
    if (declared === undefined) {
      const message = `${name} is above 1 on ${counted(large.length, 'occasion')}, so it is read as a count of separate choices. If it is the units in one purchase, write chosen = ${chosen.name} > 0.`;
      const once = { title: `Change to ${chosen.name} > 0`, change: { span: chosen.span, text: `${chosen.name} > 0` } };
      context.report(
        warning('chosen-counts', message, { ...at(large[0]), fixes: [once, settingFix('counts = true')] }),
      );
    }
    if (settings.utility.values.outside === true && !grouped.alternatives.names.includes(OUTSIDE)) {
      const message =
        'With counts, outside = true knows only of the occasions with no choice at all, and counts each once. Give the outside option rows with its own counts, and name it.';
      context.report(warning('outside-not-counted', message, { span: settings.utility.spanOf('outside') }));
    }
    return counts;
  }
  const advice = `Correct the file, or set counts = true if ${name} counts choices.`;
  const odd = large.at(0) ?? parts.at(0);
  if (odd !== undefined)
    refuse('not-a-choice', `${name} is ${counts[odd]} in ${grouped.describe(odd)}, and not 0 or 1. ${advice}`, at(odd));
  if (several.length > 0) {
    const merged =
      several.length > (starts.length - 1) / 4
        ? ' If households or occasions are numbered afresh in each country or wave, give them numbers that run through the file.'
        : '';
    const message = `More than one alternative is chosen on ${counted(several.length, 'occasion')}, such as ${grouped.describe(several[0])}. ${advice}${merged}`;
    refuse('several-choices', message, at(several[0]));
  }
  return counts;
}
