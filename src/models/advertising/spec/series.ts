// Lays a data block's rows out on the calendar, and extends them into the coming periods.
import { knownValues } from '../../../common/arrays';
import { type DataPlace, refuse } from '../../../common/problem';
import { counted, quoted } from '../../../common/words';
import type { Calendar } from '../../../data/calendar';
import type { Frame, NumberOptions } from '../../../language/frame';
import type { Term } from '../../../language/value-types';
import { mean } from '../../../numerics/statistics';
import type { Settings } from './schema';

export const FEWEST_PERIODS = 12;
const MOST_PERIODS = 4000;
const MOST_COMING = 400;

export class Series {
  /** Up to the last period with sales. */
  readonly periods: number;
  readonly horizon: number;
  readonly calendar: Calendar;
  readonly perYear?: number;
  /** The whole periods in a year; for days, 52 weeks, so that weekdays match. */
  readonly year?: number;
  readonly sales: Float64Array;
  /** 1 for a period that has a row. Those before the first sales only lead in: their advertising carries over. */
  readonly counted: Float64Array;
  /** The coming periods repeat those so far back. */
  readonly repeat: number;

  constructor(
    readonly frame: Frame,
    { data, baseline, plan }: Settings,
  ) {
    const { calendar } = frame;
    const { sales } = data.values;
    const { season } = baseline.values;
    const values = frame.numbers(sales, { amount: true });
    const seen = knownValues(values).length;
    if (seen < FEWEST_PERIODS) {
      const message = `${quoted(sales.label)} is known in ${counted(seen, calendar.unit)}, but the model needs at least ${FEWEST_PERIODS}. Add more history.`;
      refuse('too-few-periods', message, { span: data.spanOf('period') });
    }
    this.periods = frame.periods[values.findLastIndex((value) => !Number.isNaN(value))] + 1;
    if (this.periods > MOST_PERIODS) {
      const message = `The data span ${counted(this.periods, calendar.unit)}, past the limit of ${counted(MOST_PERIODS, 'period')}. Combine them with frequency and aggregate, or keep the later ones with where.`;
      refuse('too-many-periods', message, { span: data.spanOf('period') });
    }
    this.calendar = calendar;
    this.perYear = calendar.perYear ?? (typeof season === 'number' ? season : undefined);
    this.year = this.perYear && (calendar.frequency === 'daily' ? 364 : Math.max(1, Math.round(this.perYear)));
    const year = this.year !== undefined && this.year <= this.periods ? this.year : undefined;
    const usual = year && year > 1 ? year : Math.min(12, Math.ceil(this.periods / 4));
    this.horizon = plan?.values.periods ?? Math.min(MOST_COMING, calendar.length - this.periods || usual);
    this.repeat = year ?? Math.min(this.periods, this.horizon);
    this.sales = this.place(values).slice(0, this.periods);
    const start = this.sales.findIndex((value) => !Number.isNaN(value));
    this.counted = this.place(new Float64Array(frame.rows).fill(1))
      .slice(0, this.periods)
      .map((one, t) => (t >= start && one) || 0);
  }

  /** NaN where there is no row or no value. */
  read(term: Term, options: NumberOptions = {}): Float64Array {
    return this.place(this.frame.numbers(term, options));
  }

  placeOf(period: number): DataPlace {
    return this.frame.placeOf(this.frame.periods.indexOf(period));
  }

  /** Refuses a blank or a negative value. A period with no row gets the mean. */
  advertising(term: Term): Float64Array {
    const values = this.read(term, { amount: true, sign: 'not-negative' });
    if (this.counted.some((has, t) => has === 1 && Number.isNaN(values[t])))
      this.frame.numbers(term, { amount: true, filled: true });
    return this.filled(values);
  }

  /** Unknown values become the mean in the data's periods, and last year's in the coming ones. */
  filled(values: Float64Array): Float64Array {
    const usual = mean(knownValues(values.subarray(0, this.periods)));
    const out = values.slice();
    for (let t = 0; t < out.length; t++)
      if (Number.isNaN(out[t])) out[t] = t < this.periods ? usual : out[t - this.repeat];
    return out;
  }

  private place(rows: Float64Array): Float64Array {
    const values = new Float64Array(this.periods + this.horizon).fill(NaN);
    this.frame.periods.forEach((period, row) => {
      if (period < values.length) values[period] = rows[row];
    });
    return values;
  }
}
