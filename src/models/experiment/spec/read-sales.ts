// The data as a row of periods for each region.
import { extentOf } from '../../../common/arrays';
import { refuse, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import type { Calendar } from '../../../data/calendar';
import type { Labels } from '../../../data/labels';
import type { PrepareContext } from '../../../fitting/kind';
import { indexNamed, type Frame } from '../../../language/frame';
import { called } from '../../../language/levels';
import type { Word } from '../../../language/tree';
import type { Term } from '../../../language/value-types';
import type { Settings } from './schema';

const [MOST_REGIONS, MOST_CELLS] = [5000, 10_000_000];
const FEWEST_WEEKS = 4;

type LabelsOf = (term: Term) => Labels;

interface Named {
  readonly regions?: readonly Word[];
  readonly group?: readonly Word[];
}

export interface Sales {
  readonly frame: Frame;
  readonly calendar: Calendar;
  readonly cycle: number;
  readonly keepsOutliers: boolean;
  readonly names: readonly string[];
  /** NaN where unknown. */
  readonly sales: readonly Float64Array[];
  readonly spend?: readonly Float64Array[];
  /** The periods that others have a row for and it has not, if the file never writes a zero. */
  readonly absent: readonly (readonly number[])[];
  /** The regions of a list, or of some groups. Undefined if the spec gives neither. */
  regionsOf(named: Named): number[] | undefined;
}

/** A weekday that a region hardly ever reports is one on which it is shut, and sells nothing. */
function withShutDays(row: Float64Array): Float64Array {
  if (extentOf(row).blanks === 0) return row;
  const known = [...row.keys()].filter((t) => !Number.isNaN(row[t]));
  const counts = new Int32Array(7);
  for (const t of known) counts[t % 7]++;
  const most = Math.max(...counts);
  if (most < FEWEST_WEEKS) return row;
  const [first, last] = [known[0] - 6, known[known.length - 1] + 6];
  return row.map((value, t) =>
    Number.isNaN(value) && t >= first && t <= last && counts[t % 7] <= most / 5 ? 0 : value,
  );
}

function regionsIn(
  data: Settings['data'],
  labelsOf: LabelsOf,
  { regions, group: groups }: Named,
): number[] | undefined {
  if (!regions && !groups) return undefined;
  const { region, group } = data.values;
  const { names, codes } = labelsOf(region);
  function inGroups(wanted: readonly Word[]): number[] {
    if (!group) {
      const message = 'The data block does not say which column holds the groups. Add group = COLUMN there.';
      return refuse('missing-key', message, { span: wanted.at(0)?.span ?? data.span });
    }
    const none = { kind: 'text', value: '(blank)', span: group.span } as const;
    const labels = labelsOf({ ...group, expr: called('fill', group, group.expr, none) });
    const chosen = wanted.map((word) => indexNamed(labels.names, word, 'group'));
    return [...new Set(codes.filter((_, row) => chosen.includes(labels.codes[row])))];
  }
  const named = regions?.map((word) => indexNamed(names, word, 'region')) ?? [];
  return [...new Set([...named, ...(groups ? inGroups(groups) : [])])].sort((a, b) => a - b);
}

export function readSales({ data, test }: Settings, context: PrepareContext): Sales {
  const { period, region, sales, spend } = data.values;
  const events = test.map(({ values }) => values.periods);
  function touched(labelsOf: LabelsOf): (row: number) => boolean {
    const tested = new Set(test.flatMap(({ values }) => regionsIn(data, labelsOf, values) ?? []));
    const { codes } = labelsOf(region);
    return (row) => tested.has(codes[row]);
  }
  const frame = context.frame(data, {
    keys: [region],
    period,
    sales,
    doubtful: 'blank',
    events,
    touched,
    quietGaps: true,
  });
  const { calendar, periods } = frame;
  const { names, codes } = frame.labels(region);
  if (names.length < 2) {
    const message = `${quoted(region.label)} has only one value, and a test needs other regions to compare with. Add them, or name another column.`;
    refuse('too-few-regions', message, { span: region.span });
  }
  if (names.length > MOST_REGIONS || names.length * calendar.length > MOST_CELLS) {
    const message = `The data have ${counted(names.length, 'region')} over ${counted(calendar.length, calendar.unit)}, past the limit of ${counted(MOST_REGIONS, 'region')} or ${counted(MOST_CELLS, 'figure')}. Name a column of larger regions, with aggregate = "sum", or leave old periods out with where.`;
    refuse('too-large', message, { span: region.span });
  }
  function byRegion(values: Float64Array, otherwise = NaN): Float64Array[] {
    const rows = names.map(() => new Float64Array(calendar.length).fill(otherwise));
    for (let row = 0; row < frame.rows; row++) rows[codes[row]][periods[row]] = values[row];
    return rows;
  }
  const sold = frame.numbers(sales, { amount: true });
  // A few days of net returns are real. Many are changes or profits, of which a lift is no share.
  if (extentOf(sold).least < 0 && sold.filter((value) => value < 0).length > sold.length / 10)
    frame.numbers(sales, { amount: true, sign: 'not-negative' });
  const spent = spend && frame.numbers(spend, { amount: true });
  // A ledger writes costs as negative, which would turn added spend into spend held back. A few refunds are real.
  if (
    spend &&
    spent &&
    extentOf(spent).least < 0 &&
    spent.filter((value) => value < 0).length > spent.filter((value) => value > 0).length
  )
    frame.numbers(spend, { amount: true, sign: 'not-negative' });
  const reported = sold.includes(0) || frame.rows === names.length * calendar.length ? [] : [...new Set(periods)];
  const absent = byRegion(new Float64Array(frame.rows)).map((row) => reported.filter((t) => Number.isNaN(row[t])));
  const written = byRegion(sold);
  const rows = calendar.frequency === 'daily' ? written.map(withShutDays) : written;
  const shut = names.filter(
    (_, i) => rows[i] !== written[i] && rows[i].some((value, t) => value === 0 && Number.isNaN(written[i][t])),
  );
  if (shut.length > 0) {
    const where = shut.length === names.length ? 'any region' : listed(shut.map((name) => quoted(name)));
    const message = `Some weekdays hardly ever have sales in ${where}. Unlike other gaps, those days count as shut, and add nothing to a lift.`;
    frame.report(warning('shut-weekday', message, { span: sales.span }));
  }

  return {
    frame,
    calendar,
    cycle: calendar.frequency === 'daily' ? 7 : 1,
    keepsOutliers: data.values.outliers === 'keep',
    names,
    sales: rows,
    spend: spent && byRegion(spent),
    absent,
    regionsOf: (named) => regionsIn(data, (term) => (term === region ? { names, codes } : frame.labels(term)), named),
  };
}
