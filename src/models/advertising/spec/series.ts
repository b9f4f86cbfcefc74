// Lays a data block's rows out on the calendar, and extends them into the coming periods. With regions, each has such a run of
// cells in turn.
import { knownValues } from '../../../common/arrays';
import { type DataPlace, refuse, settingFix, warning } from '../../../common/problem';
import { counted, quoted } from '../../../common/words';
import type { Calendar } from '../../../data/calendar';
import type { Frame, NumberOptions } from '../../../language/frame';
import type { Term } from '../../../language/value-types';
import { stackRows } from '../../../numerics/dense';
import { rowOf } from '../../../numerics/matrix';
import { mean, median, quantile } from '../../../numerics/statistics';
import type { Noun } from '../model/campaign';
import { nounOf, type Settings } from './schema';

export const FEWEST_PERIODS = 12;
const MOST_PERIODS = 4000;
const MOST_COMING = 400;
export const MOST_REGIONS = 400;

export class Series {
  /** Up to the last period with sales. */
  readonly periods: number;
  readonly horizon: number;
  readonly calendar: Calendar;
  readonly noun: Noun;
  readonly perYear?: number;
  /** The whole periods in a year; for days, 52 weeks, so that weekdays match. */
  readonly year?: number;
  /** Empty for one market. */
  readonly regions: readonly string[];
  /** The cells of one region. */
  readonly length: number;
  /** By cell. */
  readonly sales: Float64Array;
  /** 1 for a past cell that has a row. Those before the first sales only lead in: their advertising carries over. */
  readonly rows: Float64Array;
  /** The same for each past period, in any region. */
  readonly counted: Float64Array;
  /** 1 for a region that is still in the data at their end. */
  readonly open: Float64Array;
  private readonly regionOf: Int32Array;
  /** The coming periods repeat those so far back. */
  readonly repeat: number;

  constructor(
    readonly frame: Frame,
    settings: Settings,
  ) {
    const { data, baseline, plan } = settings;
    const { calendar } = frame;
    const { sales, region } = data.values;
    const { season } = baseline.values;
    const values = frame.numbers(sales, { amount: true });
    const sold = frame.periods.filter((_, row) => !Number.isNaN(values[row]));
    const seen = new Set(sold).size;
    if (seen < FEWEST_PERIODS) {
      const message = `${quoted(sales.label)} is known in ${counted(seen, calendar.unit)}, but the model needs at least ${FEWEST_PERIODS}. Add more history.`;
      refuse('too-few-periods', message, { span: data.spanOf('period') });
    }
    this.periods = sold.reduce((last, period) => Math.max(last, period)) + 1;
    if (this.periods > MOST_PERIODS) {
      const message = `The data span ${counted(this.periods, calendar.unit)}, past the limit of ${counted(MOST_PERIODS, 'period')}. Combine them with frequency and aggregate, or keep the later ones with where.`;
      refuse('too-many-periods', message, { span: data.spanOf('period') });
    }
    this.calendar = calendar;
    this.noun = nounOf(settings);
    this.perYear = calendar.perYear ?? (typeof season === 'number' ? season : undefined);
    this.year = this.perYear && (calendar.frequency === 'daily' ? 364 : Math.max(1, Math.round(this.perYear)));
    const year = this.year !== undefined && this.year <= this.periods ? this.year : undefined;
    const usual = year && year > 1 ? year : Math.min(12, Math.ceil(this.periods / 4));
    this.horizon = plan?.values.periods ?? Math.min(MOST_COMING, calendar.length - this.periods || usual);
    this.repeat = year ?? Math.min(this.periods, this.horizon);
    this.length = this.periods + this.horizon;
    const { names = [], codes = new Int32Array(frame.rows) } = region ? frame.labels(region) : {};
    if (names.length > MOST_REGIONS) {
      const message = `There are ${counted(names.length, 'region')}, past the limit of ${MOST_REGIONS}. Name a column of larger ones, with aggregate = "sum".`;
      refuse('too-large', message, { span: data.spanOf('region') });
    }
    [this.regions, this.regionOf] = [names.length > 1 ? names : [], codes];
    this.sales = this.place(values);
    this.rows = this.place(new Float64Array(frame.rows).fill(1));
    if (data.values.outliers !== 'keep') this.leaveOutClosures(sales);
    this.eachRegion(this.rows).forEach((own, g) => {
      const start = rowOf(this.sales, g, this.length).findIndex((value) => !Number.isNaN(value));
      if (start < 0) {
        const message = `${quoted(names[g])} has no sales. If its rows hold national advertising, put them in a file of their own, and add that with a join block on the period. Then leave it out with where.`;
        refuse('no-sales', message, { span: data.spanOf('region'), place: frame.placeOf(codes.indexOf(g)) });
      }
      own.forEach((one, t) => (own[t] = (t >= start && t < this.periods && one) || 0));
    });
    const all = this.eachRegion(this.rows);
    this.counted = new Float64Array(this.periods).map((_, t) => Number(all.some((own) => own[t] === 1)));
    this.open = Float64Array.from(all, (own) =>
      Number(own.lastIndexOf(1) >= this.periods - Math.ceil(this.periods / 12)),
    );
  }

  eachRegion(cells: Float64Array): Float64Array[] {
    return Array.from({ length: cells.length / this.length }, (_, g) => rowOf(cells, g, this.length));
  }

  /** Without the coming periods. */
  past(cells: Float64Array): Float64Array {
    return stackRows(this.eachRegion(cells).map((own) => own.subarray(0, this.periods)));
  }

  /** Whether a region is part of the nation in a period. Where no region has a row, all are. */
  isPresent(g: number, t: number): boolean {
    return t >= this.periods ? this.open[g] === 1 : this.counted[t] === 0 || this.rows[g * this.length + t] === 1;
  }

  /** By period: the sum over the regions that are present, each times its weight. */
  total(cells: Float64Array, weights?: ArrayLike<number>): Float64Array {
    if (this.regions.length === 0) return cells;
    const total = new Float64Array(this.length);
    this.eachRegion(cells).forEach((own, g) => {
      for (let t = 0; t < own.length; t++) if (this.isPresent(g, t)) total[t] += own[t] * (weights?.[g] ?? 1);
    });
    return total;
  }

  /** NaN where there is no row or no value. */
  read(term: Term, options: NumberOptions = {}): Float64Array {
    return this.place(this.frame.numbers(term, options));
  }

  placeOf(cell: number): DataPlace {
    return this.frame.placeOf(this.frame.periods.findIndex((t, row) => this.regionOf[row] * this.length + t === cell));
  }

  /** Refuses a blank or a negative value. A period with no row gets the mean. */
  advertising(term: Term): Float64Array {
    const values = this.read(term, { amount: true, sign: 'not-negative' });
    if (this.rows.some((has, cell) => has === 1 && Number.isNaN(values[cell])))
      this.frame.numbers(term, { amount: true, filled: true });
    return this.filled(values);
  }

  /** Unknown values become the region's mean in the data's periods, and last year's in the coming ones. */
  filled(values: Float64Array): Float64Array {
    const out = values.slice();
    for (const own of this.eachRegion(out)) {
      const usual = mean(knownValues(own.subarray(0, this.periods))) || 0;
      for (let t = 0; t < own.length; t++)
        if (Number.isNaN(own[t])) own[t] = t < this.periods ? usual : own[t - this.repeat];
    }
    return out;
  }

  /** Sales of 0, where they are otherwise far from it, mean that nothing was on sale. Fitted, they would pass for a break's effect. */
  private leaveOutClosures({ label, span }: Term): void {
    const closed = this.eachRegion(this.sales).flatMap((own, g) => {
      const zeros = [...own.keys()].filter((t) => own[t] === 0 && t < this.periods);
      const sold = zeros.length > 0 ? own.filter((value) => value > 0) : new Float64Array();
      const usual = median(sold);
      // Small counts reach 0 by chance.
      const isFar =
        sold.length >= FEWEST_PERIODS &&
        quantile(sold, 0.05) > usual / 5 &&
        (usual > 15 || !sold.every(Number.isInteger));
      return isFar ? zeros.map((t) => g * this.length + t) : [];
    });
    if (closed.length === 0) return;
    for (const cell of closed) [this.sales[cell], this.rows[cell]] = [NaN, NaN];
    const message = `Left out ${counted(closed.length, 'row')} where ${quoted(label)} is 0, as if nothing was on sale then.`;
    const fixes = [settingFix('outliers = "keep"', 'They are real sales')];
    this.frame.report(warning('closed', message, { span, place: this.placeOf(closed[0]), fixes }));
  }

  private place(rows: Float64Array): Float64Array {
    const values = new Float64Array(Math.max(1, this.regions.length) * this.length).fill(NaN);
    const { periods } = this.frame;
    for (let row = 0; row < rows.length; row++)
      if (periods[row] < this.length) values[this.regionOf[row] * this.length + periods[row]] = rows[row];
    return values;
  }
}
