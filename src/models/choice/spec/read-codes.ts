// Surveys write a choice in many ways that look like counts: ranks, 1 for yes and 2 for no, or the number of the answer.
import { type Fix, refuse, settingFix, warning } from '../../../common/problem';
import { quoted, wordsIn } from '../../../common/words';
import type { Labels } from '../../../data/labels';
import { looseNumbers } from '../../../language/screening/table-columns';
import type { Term } from '../../../language/value-types';
import type { Grouped } from './grouped';

const NEARLY_ALL = 0.9;
const FEWEST_OCCASIONS = 10;
const LONGEST_SCALE = 10;

export const rowsOf = ({ order, starts }: Grouped): Int32Array[] =>
  starts.slice(1).map((end, t) => order.subarray(starts[t], end));

export const mostShown = (grouped: Grouped): number =>
  rowsOf(grouped).reduce((size, { length }) => Math.max(size, length), 0);

const PLACE = /^(?:concept|position|alt|alternative|option|profile|card|slot|place|order)$/;

/** Sorts an occasion's rows as they were shown: by a column that numbers them, or else as the file has them. */
export function screenOrder(grouped: Grouped): (rows: Int32Array) => number[] {
  const { table, firstFileRows: sources } = grouped.frame;
  const most = mostShown(grouped);
  const numbering = table.columns
    .filter((column) => column.isNumeric() && wordsIn(column.name).some((word) => PLACE.test(word)))
    .map((column) => looseNumbers(column, table.rows))
    // A card's own number says nothing of where it stood.
    .filter((places) => !sources.some((row) => places[row] > 2 * most))
    .find((places) =>
      rowsOf(grouped).every((rows) => new Set(Array.from(rows, (row) => places[sources[row]])).size === rows.length),
    );
  const placeOf = (row: number): number => numbering?.[sources[row]] ?? sources[row];
  return (rows) => [...rows].sort((a, b) => placeOf(a) - placeOf(b));
}

/**
 * Each occasion's answer in all of its rows, where the file gives it in the first row alone, or the last. `isEmpty` are the
 * labels that the other rows may have.
 */
export function spreadAnswers(
  grouped: Grouped,
  { names, codes }: Labels,
  isEmpty: (name: string) => boolean,
): Labels | undefined {
  const empty = names.map(isEmpty);
  const occasions = rowsOf(grouped).filter((rows) => rows.some((row) => !empty[codes[row]]));
  const marks = occasions.map((rows) => rows.filter((row) => !empty[codes[row]]));
  if (marks.length < FEWEST_OCCASIONS || marks.some(({ length }) => length > 1)) return undefined;
  const sources = grouped.frame.firstFileRows;
  const orders = [
    (rows: Int32Array) => rows,
    screenOrder(grouped),
    (rows: Int32Array) => rows.toSorted((a, b) => sources[a] - sources[b]),
  ];
  const always = (place: (rows: Int32Array) => number | undefined): boolean =>
    occasions.every((rows, t) => place(rows) === marks[t][0]);
  if (![0, -1].some((end) => orders.some((sorted) => always((rows) => sorted(rows).at(end))))) return undefined;
  const spread = codes.slice();
  occasions.forEach((rows, t) => rows.forEach((row) => (spread[row] = codes[marks[t][0]])));
  return { names, codes: spread };
}

/** Answers that are places on the screen, as the labels of the alternatives in those places. */
export function answersByPlace(grouped: Grouped, { names, codes }: Labels): Labels | undefined {
  const places = names.map(Number);
  const occasions = rowsOf(grouped);
  const most = mostShown(grouped);
  const given = places.filter((place) => !Number.isNaN(place));
  if (given.length < 2 || given.some((place) => !Number.isInteger(place) || place < 0 || place > most + 1))
    return undefined;
  const { alternatives } = grouped;
  const asShown = screenOrder(grouped);
  const picked = codes.map((code) => alternatives.names.length + code);
  for (const rows of occasions) {
    const row = asShown(rows)[places[codes[rows[0]]] - 1] as number | undefined;
    if (row !== undefined) for (const one of rows) picked[one] = alternatives.codes[row];
  }
  return { names: [...alternatives.names, ...names], codes: picked };
}

/** Flags for the chosen rows, if the numbers are codes. Refuses those that can be read in several ways. */
export function fromCodes(grouped: Grouped, values: Float64Array, chosen: Term): Float64Array | undefined {
  const { frame, alternatives } = grouped;
  const distinct = [...new Set(values)].sort((a, b) => a - b);
  if (!distinct.every(Number.isInteger) || distinct[distinct.length - 1] <= 1) return undefined;
  const rows = rowsOf(grouped);
  const occasions = rows.map((own) => Array.from(own, (row) => values[row]));
  const mostly = (test: (own: number[], t: number) => boolean): boolean =>
    occasions.filter(test).length >= NEARLY_ALL * occasions.length;
  const name = quoted(chosen.label);
  const where = { span: chosen.span, place: frame.placeOf(values.findIndex((value) => value > 1)) };
  const equals = (code: number, reading: string): Fix => ({
    title: `${reading}: change to ${chosen.name} == ${code}`,
    change: { span: chosen.span, text: `${chosen.name} == ${code}` },
  });
  const asCounts = settingFix('counts = true', 'They are counts');
  const flags = (test: (value: number) => boolean, message: string): Float64Array => {
    frame.report(warning('coded-choice', message, { ...where, fixes: [asCounts] }));
    return values.map((value) => Number(test(value)));
  };
  const times = (own: number[], code: number): number => own.filter((value) => value === code).length;

  if (distinct.length === 2 && distinct[0] > 0) {
    const single = distinct.filter((code) => occasions.every((own) => times(own, code) <= 1));
    if (single.length === 1) {
      const other = distinct.find((code) => code !== single[0]);
      return flags(
        (value) => value === single[0],
        `${name} is read as ${single[0]} for the chosen row and ${other} for the others.`,
      );
    }
    const message = `${name} is always ${distinct.join(' or ')}, which are codes and not counts. Say which marks the chosen row, as in chosen = ${chosen.name} == ${distinct[0]}.`;
    refuse('coded-choice', message, {
      ...where,
      fixes: [...distinct.map((code) => equals(code, `${code} is chosen`)), asCounts],
    });
  }
  const isRanking = (own: number[]): boolean => {
    const ranks = own.filter(Boolean).sort((a, b) => a - b);
    // Tied ranks skip the next.
    return (
      ranks.length > 1 &&
      ranks.at(-1) !== 1 &&
      ranks.every((rank, i) => rank === i + 1 || (i > 0 && rank === ranks[i - 1]))
    );
  };
  if (mostly(isRanking)) {
    const message = `${name} holds ranks, and not counts. If 1 is the best, write chosen = ${chosen.name} == 1.`;
    const last = distinct[distinct.length - 1];
    const reversed = mostly((own) => own.includes(last)) ? [equals(last, `${last} is the best`)] : [];
    refuse('coded-choice', message, { ...where, fixes: [equals(1, '1 is the best'), ...reversed, asCounts] });
  }
  if (occasions.length < FEWEST_OCCASIONS) return undefined;
  const asShown = screenOrder(grouped);
  const isOwnNumber = (row: number, t: number): boolean =>
    values[row] === Number(alternatives.names[alternatives.codes[row]]) ||
    values[row] === asShown(rows[t]).indexOf(row) + 1;
  if (
    occasions.every(
      (own, t) => own.filter(Boolean).length <= 1 && rows[t].every((row) => !values[row] || isOwnNumber(row, t)),
    )
  )
    return flags(Boolean, `${name} is the alternative’s own number in the chosen row, and is read as one choice.`);
  const totals = new Set(occasions.map((own) => own.reduce((a, b) => a + b)));
  if (distinct[0] > 0 && distinct[distinct.length - 1] <= LONGEST_SCALE && totals.size > 1) {
    const message = `${name} is from ${distinct[0]} to ${distinct.at(-1)} in every row, as ratings are, and ratings are not choices. Name a column that marks the chosen row, or add counts = true if these count choices.`;
    refuse('coded-choice', message, { ...where, fixes: [asCounts] });
  }
  return undefined;
}
