// The `chosen` column, which may hold flags, counts or names.
import { refuse, warning } from '../../common/problem';
import { counted, listed, quoted } from '../../common/words';
import type { Labels } from '../../data/labels';
import { plainName } from '../../data/table';
import type { Frame } from '../../language/frame';
import type { Expr } from '../../language/tree';
import type { Term } from '../../language/value-types';
import type { PrepareContext } from '../kind';
import type { Grouped } from './read-choices';
import type { Settings } from './schema';

/** Fewer occasions than this with a number above 1 look like slips, and not like counts. */
const SHARE_WITH_COUNTS = 0.05;

export const OUTSIDE = 'outside';

/** A term's labels, with a text of our own for a blank. */
export function labelsOr(frame: Frame, term: Term, blank: string): Labels {
  const { expr, span } = term;
  const call = (text: string, ...args: Expr[]): Expr => ({ kind: 'call', name: { text, span }, args, span });
  return frame.labels({ ...term, expr: call('if', call('missing', expr), { kind: 'text', value: blank, span }, expr) });
}

/** The column's labels, if they name what was chosen. A blank is "outside". */
export function namesChoices({ frame, order, starts, alternatives }: Grouped, { data }: Settings): Labels | undefined {
  if (data.values.chosen.expr.kind !== 'column') return undefined;
  const labels = labelsOr(frame, data.values.chosen, OUTSIDE);
  const { names, codes } = labels;
  for (let t = 0; t + 1 < starts.length; t++)
    for (let i = starts[t] + 1; i < starts[t + 1]; i++) if (codes[order[i]] !== codes[order[i - 1]]) return undefined;
  const known = new Set(alternatives.names.map(plainName));
  const matches = names.filter((name) => known.has(plainName(name))).length;
  return matches > 1 || frame.isText(data.values.chosen) ? labels : undefined;
}

function fromNames(grouped: Grouped, labels: Labels, outside: string | undefined, { data }: Settings): Float64Array {
  const { frame, alternatives, order, starts } = grouped;
  const offered = alternatives.names.map(plainName);
  const picks = labels.names.map((name) =>
    alternatives.names.includes(name) ? alternatives.names.indexOf(name) : offered.indexOf(plainName(name)),
  );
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
  settings: Settings,
  context: PrepareContext,
): Float64Array {
  const { frame, order, starts } = grouped;
  const { data } = settings;
  const labels = namesChoices(grouped, settings);
  if (labels) return fromNames(grouped, labels, outside, settings);
  const { chosen, counts: declared } = data.values;
  const counts = frame.numbers(chosen, { amount: true, filled: true, sign: 'not-negative' });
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
      context.report(warning('chosen-counts', message, at(large[0])));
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
    const message = `More than one alternative is chosen on ${counted(several.length, 'occasion')}, such as ${grouped.describe(several[0])}. ${advice}`;
    refuse('several-choices', message, at(several[0]));
  }
  return counts;
}
