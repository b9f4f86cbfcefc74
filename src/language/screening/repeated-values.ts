// An amount that stands on each of the rows being added up, as national TV does on every region's row, counts once.
import { refuse, warning } from '../../common/problem';
import { quoted } from '../../common/words';
import { labelsOfColumn } from '../../data/screening/spellings';
import type { DataColumn } from '../../data/table';
import type { ShapedRows } from '../layout';
import { placeIn } from '../scope';
import type { Expr } from '../tree';
import { writeExpr } from '../write';
import { labelColumns } from './table-columns';

const FEWEST_SETS = 3;
const NEARLY_ALL = 0.95;
/** Fewer sets than nearly all may repeat, if each is too large and too particular to be chance. */
const SOME = 0.2;
const FEWEST_VALUES = 5;

/** The places with an amount in each run of rows, parted by `codes` if given. A place that is alone is not listed. */
function setsOf(parts: Float64Array, starts: Int32Array, codeAt: (place: number) => number = () => 0): number[][] {
  const found: number[][] = [];
  for (let run = 0; run + 1 < starts.length; run++) {
    if (starts[run + 1] - starts[run] < 2) continue;
    const sets = new Map<number, number[]>();
    for (let place = starts[run]; place < starts[run + 1]; place++)
      if (parts[place] && !sets.get(codeAt(place))?.push(place)) sets.set(codeAt(place), [place]);
    for (const set of sets.values()) if (set.length > 1) found.push(set);
  }
  return found;
}

/** Whether each is a round sum shared out evenly, as 333.33 is among three. */
export function isSharedOut(parts: Float64Array, sets: readonly number[][]): boolean {
  const broken = sets.filter(([place]) => !Number.isInteger(parts[place]));
  const round = broken.filter((set) => {
    const value = parts[set[0]];
    const rounding = set.length * (0.5 * 10 ** -(String(value).split('.')[1]?.length ?? 0) + 1e-12 * Math.abs(value));
    return rounding < 0.15 && Math.abs(value * set.length - Math.round(value * set.length)) <= rounding;
  });
  return round.length >= Math.max(FEWEST_SETS, 0.5 * sets.length, 0.7 * broken.length);
}

/** The sets whose amounts are all the same, if that is too common to be chance. A count of 1 on each row is no amount. */
function repeatedAmong(parts: Float64Array, sets: readonly number[][]): number[][] {
  const alike = sets.filter((set) => parts[set[0]] !== 1 && set.every((place) => parts[place] === parts[set[0]]));
  if (alike.length >= Math.max(FEWEST_SETS, NEARLY_ALL * sets.length)) return alike;
  const large = alike.filter((set) => set.length > 2 && !(Number.isInteger(parts[set[0]]) && parts[set[0]] < 20));
  return large.length >= SOME * sets.length && new Set(large.map(([place]) => parts[place])).size >= FEWEST_VALUES
    ? large
    : [];
}

/** Far more values than cells cannot be repeats, and most amounts are so. */
function mayRepeat(parts: Float64Array): boolean {
  const sample = parts.subarray(0, 20_000).filter(Boolean);
  return new Set(sample).size <= 0.9 * sample.length;
}

/** `parts` has the amount in each of the file's rows. Gives them with all but one of each repeat set to 0. */
export function countedOnce(parts: Float64Array, expr: Expr, { scope, starts, cells }: ShapedRows): Float64Array {
  if (starts.length > parts.length || !mayRepeat(parts)) return parts;
  const { table, rows } = scope;
  const name = writeExpr(expr);
  const label = quoted(expr.kind === 'column' ? expr.name : name);
  const fix = (call: string, meaning: string): { title: string; change: { span: Expr['span']; text: string } } => ({
    title: `${meaning}: change to ${call}(${name})`,
    change: { span: expr.span, text: `${call}(${name})` },
  });

  let sets = repeatedAmong(parts, setsOf(parts, cells));
  let within: DataColumn | undefined;
  for (const column of sets.length > 0 || cells.length > parts.length
    ? []
    : labelColumns(table).filter((one) => !one.isNumeric())) {
    const { codes } = labelsOfColumn(column, table.rows);
    const all = setsOf(parts, cells, (place) => codes[rows[place]]);
    const alike = repeatedAmong(parts, all);
    // Two receipts of one product are often alike, but most receipts are not in such a pair.
    const covered = alike.reduce((count, { length }) => count + length, 0);
    if (covered >= NEARLY_ALL * parts.filter(Boolean).length && alike.length < (sets.length || Infinity))
      [sets, within] = [alike, column];
  }
  const once = parts.slice();
  if (sets.length > 0 && !isSharedOut(parts, sets)) {
    for (const set of sets) for (const place of set.slice(1)) once[place] = 0;
    const each = within ? ` for each ${quoted(within.name)}` : '';
    const message = `${label} is the same on the rows that are added up, as a national figure is, so it counts once${each}. If each row has its own part, write sum(${name}).`;
    const where = {
      span: expr.span,
      place: placeIn(scope, sets[0][1]),
      fixes: [fix('sum', 'Each row has its own part')],
    };
    scope.warn(warning('repeated-value', message, where));
  }
  if (cells.length === starts.length) return once;

  // A week's spend may be written on each of its days, or be spread evenly over them.
  const daily = new Float64Array(parts.length);
  for (let cell = 0; cell + 1 < cells.length; cell++)
    for (let place = cells[cell]; place < cells[cell + 1]; place++) daily[cells[cell]] += once[place];
  const days = setsOf(daily, starts);
  const flat = repeatedAmong(daily, days);
  if (
    flat.length < NEARLY_ALL * days.length ||
    new Set(flat.map(([place]) => daily[place])).size < FEWEST_SETS ||
    isSharedOut(daily, flat)
  )
    return once;
  const message = `${label} is the same on every date of a period. If that is the whole period’s figure, write mean(${name}); if it is each date’s own, write sum(${name}).`;
  const fixes = [fix('mean', 'It is the period’s figure'), fix('sum', 'It is each date’s own')];
  return refuse('repeated-value', message, { span: expr.span, place: placeIn(scope, flat[0][1]), fixes });
}
