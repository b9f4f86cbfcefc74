// Sorts a frame's rows into occasions, in an order that owes nothing to the order of the file.
import { attempt, blaming, refuse } from '../../../common/problem';
import { quoted } from '../../../common/words';
import { type Labels, sortedRows } from '../../../data/labels';
import { type DateOrder, readPeriods } from '../../../data/periods';
import type { Frame } from '../../../language/frame';
import type { Term } from '../../../language/value-types';
import type { PrepareContext } from '../../../fitting/kind';
import type { ChoiceSettings } from './schema';

/** The frame's rows in order of household, occasion and alternative. */
export interface Grouped {
  readonly frame: Frame;
  readonly order: Int32Array;
  /** Where each occasion starts in that order, and at last the number of rows. */
  readonly starts: readonly number[];
  readonly alternatives: Labels;
  readonly households?: Labels;
  /** Whether the alternatives are only places on a survey's screen. */
  readonly places?: boolean;
  /** The alternative that never has any attribute. */
  readonly none?: number;
  /** "occasion 7 of household 12", for a row of the frame. */
  readonly describe: (row: number) => string;
}

/** Each row's day or number. */
export function timesIn(frame: Frame, period: Term, dates?: DateOrder): { dated: boolean; times: Float64Array } {
  const { names, codes } = frame.labels(period);
  const column = { name: period.label, texts: names, placeOf: (text: number) => frame.placeOf(codes.indexOf(text)) };
  const found = blaming(period.span, () => readPeriods(column, dates));
  return { dated: found.dated, times: Float64Array.from(codes, (code) => found.values[code]) };
}

function lineCodes(frame: Frame): { codes: Int32Array; count: number } {
  const codes = new Int32Array(frame.rows).map((_, row) => frame.placeOf(row).line);
  return { codes, count: codes.reduce((a, b) => Math.max(a, b), 0) + 1 };
}

/** Each household's occasions go by date, and then by their number or, if they have none, by a hash of what they hold. */
function inTimeOrder(grouped: Grouped, { data, estimate }: ChoiceSettings): Grouped {
  const { frame, order, starts, households } = grouped;
  const { period, occasion, dates } = data.values;
  if (occasion && !period) return grouped;
  // Only a holdout has to know which occasions are the last.
  const read = (): Float64Array | undefined => period && timesIn(frame, period, dates).times;
  const times = estimate.values.holdout > 0 ? read() : attempt([], read);
  const hashes: number[] = [];
  const hashOf = (t: number): number => (hashes[t] ??= frame.hashOf(order.subarray(starts[t], starts[t + 1])));
  const differ = (values: ArrayLike<number> | undefined, a: number, b: number): number =>
    values ? values[order[starts[a]]] - values[order[starts[b]]] : 0;
  const sorted = [...starts.keys()]
    .slice(0, -1)
    .sort(
      (a, b) => differ(households?.codes, a, b) || differ(times, a, b) || (occasion ? a - b : hashOf(a) - hashOf(b)),
    );
  const [rows, firsts] = [new Int32Array(order.length), [0]];
  sorted.forEach((t, i) => {
    rows.set(order.subarray(starts[t], starts[t + 1]), firsts[i]);
    firsts.push(firsts[i] + starts[t + 1] - starts[t]);
  });
  return { ...grouped, order: rows, starts: firsts };
}

export function group(settings: ChoiceSettings, context: PrepareContext): Grouped {
  const { data, utility } = settings;
  const { household, occasion, alternative, unpivot } = data.values;
  if (!occasion && !unpivot) {
    const message =
      'The data block needs occasion = …, the column that says which rows are one choice. If each line is a whole choice, use unpivot.';
    refuse('missing-key', message, {
      span: data.span,
      fixes: [{ title: 'Add occasion', change: { setting: 'occasion = occasion' } }],
    });
  }
  const versions = settings.join.length > 0 ? ' If a design has versions, join on the version too.' : '';
  const repeatAdvice = household
    ? `An alternative is on offer once: name a column that tells an occasion’s rows apart, or remove the copy.${versions}`
    : 'If occasions are numbered within each household, set household.';
  const layout = {
    keys: [household, occasion, alternative],
    repeats: !occasion || !alternative,
    repeatAdvice,
    levels: utility.values.terms,
  };
  const frame = context.frame(data, layout);
  const households = household && frame.labels(household);
  const named = occasion && frame.labels(occasion);
  const alternatives = alternative ? frame.labels(alternative) : { names: [''], codes: new Int32Array(frame.rows) };
  const keyOf = ({ names, codes }: Labels): { codes: Int32Array; count: number } => ({ codes, count: names.length });
  const occasions = named ? keyOf(named) : lineCodes(frame);
  const order = sortedRows(frame.rows, [...(households ? [keyOf(households)] : []), occasions, keyOf(alternatives)]);
  const describe = (row: number): string =>
    (occasion && named ? `${occasion.label} ${quoted(named.names[named.codes[row]])}` : 'this line') +
    (occasion && household && households
      ? ` of ${household.label} ${quoted(households.names[households.codes[row]])}`
      : '');
  const starts = [0];
  for (let i = 1; i < order.length; i++) {
    const [row, last] = [order[i], order[i - 1]];
    if (occasions.codes[row] !== occasions.codes[last] || households?.codes[row] !== households?.codes[last])
      starts.push(i);
    else if (alternative && alternatives.codes[row] === alternatives.codes[last]) {
      const message = `${quoted(alternatives.names[alternatives.codes[row]])} is on offer twice in this line. Name the column that namesTo gives as the alternative.`;
      refuse('duplicate-row', message, { span: alternative.span, place: frame.placeOf(row) });
    }
  }
  return inTimeOrder({ frame, order, starts: [...starts, order.length], alternatives, households, describe }, settings);
}
