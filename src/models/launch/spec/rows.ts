// Reads the rows of `data` and `history` blocks, and gathers each product's markets into periods.
import { refuse, type Whereabouts } from '../../../common/problem';
import { quoted } from '../../../common/words';
import type { Frame } from '../../../language/frame';
import type { PrepareContext } from '../../../fitting/kind';
import type { Settings } from './schema';

/** Demand as it was seen. Turning a share into a shock needs the market's curves, so it waits for the fit. */
type DemandMeasure = 'shock' | 'share' | 'total-share';

export interface Period {
  readonly time: number;
  readonly advertising: number;
  /** One for each market. */
  readonly values: number[];
}

interface ProductPeriods {
  readonly name: string;
  readonly age: number | null;
  readonly scrapped: boolean;
  readonly periods: readonly Period[];
}

export interface ProductRows {
  readonly measure: DemandMeasure;
  readonly series: readonly ProductPeriods[];
  readonly unit: string;
  /** The shocks are each on their own product's scale of profit. */
  readonly fromDemand?: boolean;
  /** By the demand result, the profit of all products over all periods, for each potential buyer. */
  readonly earned?: number;
}

/** One product's periods in order, of which none may be missing. */
export function unbroken(
  periods: Iterable<Period>,
  what: string,
  labelOf: (time: number) => string,
  where: Whereabouts,
): Period[] {
  const sorted = [...periods].sort((a, b) => a.time - b.time);
  const gap = sorted.findIndex(({ time }, i) => i > 0 && time > sorted[i - 1].time + 1);
  if (gap < 0) return sorted;
  const message = `${what} has no sales in ${labelOf(sorted[gap - 1].time + 1)}, but has before and after. Beliefs and goodwill pass through every period: add the rows, or keep one unbroken run with where.`;
  return refuse('missing-period', message, where);
}

const LARGEST_SHOCK = 100;

type RowsBlock = NonNullable<Settings['history']>;

function measured(block: RowsBlock, frame: Frame, size: number): { measure: DemandMeasure; values: Float64Array } {
  const { sales, share, shock, market } = block.values;
  const given = [sales, share, shock].filter((term) => term !== undefined);
  if (given.length !== 1) {
    const advice = given.length === 0 ? 'Add one' : 'Keep one';
    refuse('one-measure', `The ${block.name} block needs exactly one of sales, share and shock. ${advice}.`, {
      span: given[1]?.span ?? block.span,
    });
  }
  const [term] = given;
  if (shock) {
    const values = frame.numbers(term, { filled: true });
    const row = values.findIndex((value) => Math.abs(value) > LARGEST_SHOCK);
    if (row < 0) return { measure: 'shock', values };
    const message = `${quoted(term.label)} is ${values[row]} here, but a shock is a logarithm, within ±${LARGEST_SHOCK}. If the column holds sales or shares, name it as sales or share.`;
    refuse('out-of-range', message, { span: term.span, place: frame.placeOf(row) });
  }
  if (sales && market) {
    const message = `Markets differ in size, so their sales cannot be compared. Write share = ${sales.name} / the market's potential sales, or remove market and add aggregate = "sum".`;
    refuse('sales-by-market', message, { span: sales.span });
  }
  const read = frame.numbers(term, { filled: true, sign: 'positive', amount: sales !== undefined });
  const values = sales ? read.map((units) => units / size) : read;
  const row = values.findIndex((value) => value >= 1);
  if (row >= 0) {
    const message = sales
      ? `${quoted(term.label)} is ${read[row]} here, and the market's size is only ${size}. Give both in the same units.`
      : `${quoted(term.label)} is ${read[row]} here, but a share is below 1. Divide percentages by 100.`;
    refuse('share-too-large', message, { span: term.span, place: frame.placeOf(row) });
  }
  return { measure: market ? 'share' : 'total-share', values };
}

export function readRows(
  block: RowsBlock | NonNullable<Settings['data']>,
  size: number,
  context: PrepareContext,
): ProductRows {
  const past = 'product' in block.values ? block.values : undefined;
  const { period, market, advertising } = block.values;
  const frame = context.frame(block, {
    keys: [past?.product, market],
    period,
    quietGaps: true,
    sales: block.values.sales ?? block.values.share,
    efforts: [advertising],
    doubtful: 'interpolated',
    lifeCycles: true,
  });
  const { measure, values } = measured(block, frame, size);
  const spends = frame.numbers(advertising, { amount: true, filled: true, sign: 'not-negative' });
  const { names, codes } = past ? frame.labels(past.product) : { names: [''], codes: new Int32Array(frame.rows) };
  const ages = past?.age && frame.numbers(past.age, { sign: 'not-negative' });
  const scrapped = past?.scrapped && frame.numbers(past.scrapped);

  const found = names.map(() => new Map<number, Period & { row: number }>());
  frame.periods.forEach((time, row) => {
    const known = found[codes[row]].get(time) ?? { time, advertising: spends[row], values: [], row };
    if (known.advertising !== spends[row]) {
      const message = `${quoted(advertising.label)} is ${spends[row]} here, but ${known.advertising} on line ${frame.placeOf(known.row).line}, in the same period. Give the spend over all markets in each market's row.`;
      refuse('local-advertising', message, { span: advertising.span, place: frame.placeOf(row) });
    }
    known.values.push(values[row]);
    found[codes[row]].set(time, known);
  });

  const { calendar } = frame;
  const series = names.map((name, code): ProductPeriods => {
    const what = past ? quoted(name) : 'The product';
    const periods = unbroken(found[code].values(), what, (time) => calendar.labelOf(time), { span: period.span });
    const [first, last] = [periods[0].time, periods[periods.length - 1].time];
    const rowAt = (time: number): number => found[code].get(time)?.row ?? 0;
    const age = ages ? ages[rowAt(first)] : past && first === 0 ? NaN : 0;
    if (age % 1 > 0) {
      const where = { span: past?.age?.span, place: frame.placeOf(rowAt(first)) };
      refuse('wrong-age', `${what} starts at an age of ${age}. Give ages in whole periods, from 0.`, where);
    }
    return {
      name,
      periods,
      age: Number.isNaN(age) ? null : age,
      scrapped: scrapped ? scrapped[rowAt(last)] > 0 : last < calendar.length - 1,
    };
  });
  return { measure, series, unit: calendar.unit };
}
