// Sales that are not what they seem: a trickle before a launch, a partial first or last period, a gross outlier.
import { extentOf } from '../../common/arrays';
import { attempt, settingFix, warning } from '../../common/problem';
import { counted, listed, quoted } from '../../common/words';
import {
  deviationsOf,
  explains,
  findSpikes,
  isBeyondOthers,
  type Outlier,
  usualAround,
} from '../../data/screening/outliers';
import { type PanelValues, seriesStarts } from '../../data/screening/panel';
import { findPartialPeriods } from '../../data/screening/partial-periods';
import { findTrickles, isDrivenLow } from '../../data/screening/trickles';
import { median } from '../../numerics/statistics';
import type { Frame } from '../frame';
import type { Screening } from '../layout';
import { columnsIn } from '../tree';
import type { Term } from '../value-types';

export const KEEP = settingFix('outliers = "keep"', 'The figures are right');
export const roughly = (value: number): string => String(Number(value.toPrecision(3)));

/** More negative values than this are changes, and not amounts. */
const MOST_NEGATIVE = 0.1;
const MOST_PARTIAL = 3;
/** Of the usual sales. */
const WHOLE = 0.8;

export interface OddSales {
  /** Rows to leave out. */
  readonly dropped: number[];
  /** Rows that stay, with the sales to use there. */
  readonly replaced: Map<number, number>;
  /** Each row's log ratio to the rows around it. */
  readonly deviations: Float64Array;
}

/** `product "Gin" in 2024-03-04` */
export const whereIn = (frame: Frame, row: number): string =>
  [
    frame.nameOf(row),
    (frame.calendar.dated ? '' : `${frame.calendar.unit} `) + frame.calendar.labelOf(frame.periods[row]),
  ]
    .filter(Boolean)
    .join(' in ');

/** Looks at what is left after each finding, so that one fault is not reported as another. */
class SalesScreen {
  readonly found = { dropped: [] as number[], replaced: new Map<number, number>() };
  readonly panel: PanelValues;
  private readonly label: string;
  private events?: number[][];

  constructor(
    private readonly frame: Frame,
    private readonly sales: Term,
    values: Float64Array,
    private readonly screening: Screening,
  ) {
    const { perYear } = frame.calendar;
    this.panel = {
      values,
      periods: frame.periods,
      starts: seriesStarts(frame.series),
      year: perYear && Math.round(perYear),
    };
    this.label = quoted(sales.label);
  }

  /** Formulas and templates give 0 for the periods that have not been loaded. */
  emptyEnds(): void {
    const { values, periods } = this.panel;
    const { calendar } = this.frame;
    let [first, last] = [Infinity, -1];
    const selling = new Set<number>();
    for (let row = 0; row < values.length; row++) {
      if (!(values[row] > 0)) continue;
      [first, last] = [Math.min(first, periods[row]), Math.max(last, periods[row])];
      selling.add(periods[row]);
    }
    if (selling.size < Math.max(12, 0.95 * (last - first))) return;
    for (const after of [false, true]) {
      const rows = this.rowsWhere((row) => values[row] === 0 && (after ? periods[row] > last : periods[row] < first));
      const when = after ? `after ${calendar.labelOf(last)}` : `before ${calendar.labelOf(first)}`;
      if (after || !this.screening.lifeCycles)
        this.leaveOut(
          rows,
          'no-sales-yet',
          `${this.label} is 0 everywhere ${when}, which is taken to mean no data`,
          true,
        );
    }
  }

  trickles(): void {
    const { frame, panel } = this;
    const low = findTrickles(panel).filter(({ after }) => !(after && this.screening.lifeCycles));
    // No price makes a sale before a launch its start.
    const drivers =
      low.length > 0 && !this.screening.lifeCycles
        ? this.drivers(this.screening.levels).filter(({ derived }) => !derived)
        : [];
    const found = low.filter(({ rows, edge }) => {
      const [first, end] = this.boundsOf(edge);
      const others = Array.from({ length: end - first }, (_, i) => first + i).filter(
        (row) => panel.values[row] > 0 && !rows.includes(row),
      );
      return !drivers.some(({ values }) => isDrivenLow(rows, others, panel.values, values));
    });
    for (const after of [false, true]) {
      const some = found.filter((trickle) => trickle.after === after);
      const edges = listed(
        some.map(({ edge }) => whereIn(frame, edge)),
        { most: 3 },
      );
      const reason = `${this.label} is only a trickle ${after ? 'after the end of' : 'before the start of'} steady sales (${edges})`;
      this.leaveOut(
        some.flatMap(({ rows }) => rows),
        'stray-sales',
        reason,
        true,
      );
    }
  }

  /** Late figures may leave several of the last periods short. */
  partialPeriods(rounds = MOST_PARTIAL): void {
    const { calendar, periods } = this.frame;
    const found = findPartialPeriods(this.panel, calendar.length).filter(
      ({ period, isUsual }) =>
        !(isUsual && this.isInEvent(period)) && !this.isPricedOut(period) && !this.isEventsOwn(period),
    );
    for (const { period, last, share } of found) {
      if (!last && this.screening.lifeCycles && this.panel.starts.length === 2) continue;
      const reason = `${this.label} in the ${last ? 'last' : 'first'} ${calendar.unit}, ${calendar.labelOf(period)}, is ${Math.round(100 * share)}% of that beside it, so the data seem to cover only part of it`;
      // With later rows, a blank keeps their place.
      const atEdge = last ? period >= calendar.length - 1 - (MOST_PARTIAL - rounds) : period <= MOST_PARTIAL - rounds;
      this.leaveOut(
        this.rowsWhere((row) => periods[row] === period),
        'partial-period',
        reason,
        !atEdge,
      );
    }
    if (found.length > 0 && rounds > 1) this.partialPeriods(rounds - 1);
  }

  spikes(deviations: Float64Array): void {
    const { frame, panel, screening } = this;
    const { values, periods } = panel;
    const found = findSpikes(panel, deviations).filter(({ row }) => {
      // The kinds that do not take blanks have their own rules for a zero.
      if (values[row] <= 0 && screening.doubtful !== 'blank') return false;
      return !this.isInEvent(periods[row]) && !this.isLifeEvent(row);
    });
    const drivers = found.length > 0 ? this.drivers(screening.levels, screening.efforts) : [];
    const odd = found.filter((outlier) => !drivers.some((driver) => this.isExplained(outlier, driver, deviations)));
    if (odd.length === 0) return;
    const cases = odd.map(
      ({ row, usual }) => `${whereIn(frame, row)} (${roughly(values[row])}, against about ${roughly(usual)})`,
    );
    const reason = `${this.label} is far from anything near it, with no cause in the data, for ${listed(cases, { most: 4 })}`;
    if (screening.doubtful !== 'interpolated')
      return this.leaveOut(
        odd.map(({ row }) => row),
        'outlier',
        reason,
        true,
      );
    for (const { row, usual } of odd) this.found.replaced.set(row, usual);
    this.say('outlier', `${reason}. The sales around it are used in its place.`, odd[0].row);
  }

  private eventsOf(): number[][] {
    return (this.events ??= (this.screening.events ?? []).flatMap(
      ({ from, to }) => attempt([], () => [[this.frame.periodNamed(from), this.frame.periodNamed(to)]]) ?? [],
    ));
  }

  private isInEvent(period: number): boolean {
    return this.eventsOf().some(([from, to]) => period >= from && period <= to);
  }

  /** Whether the series that an event spared had a whole period. The others' fall may then be its effect, or what lingers of that. */
  private isEventsOwn(period: number): boolean {
    const { frame, panel, screening } = this;
    if (!this.eventsOf().some(([from]) => period >= from)) return false;
    const isTouched = attempt([], () => screening.touched?.((term) => frame.labels(term)));
    if (!isTouched) return false;
    const shares = this.rowsWhere((row) => frame.periods[row] === period && !isTouched(row))
      .map((row) => panel.values[row] / usualAround(panel.values, row, ...this.boundsOf(row)))
      .filter(Number.isFinite);
    return median(shares) >= WHOLE;
  }

  /** Whether most series have a price or a control in this period that is beyond all their others. */
  private isPricedOut(period: number): boolean {
    const rows = this.rowsWhere((row) => this.frame.periods[row] === period);
    return this.drivers(this.screening.levels).some(({ values, derived }) => {
      const beyond = rows.filter((row) =>
        isBeyondOthers(values.subarray(...this.boundsOf(row)), row - this.boundsOf(row)[0]),
      );
      return !derived && 2 * beyond.length > rows.length;
    });
  }

  private boundsOf(row: number): [first: number, end: number] {
    const series = this.frame.series[row];
    return [this.panel.starts[series], this.panel.starts[series + 1]];
  }

  /** Shelves are filled at a launch, and cleared at the end. */
  private isLifeEvent(row: number): boolean {
    const { values, periods } = this.panel;
    const [first, end] = this.boundsOf(row);
    const selling = (from: number, to: number): number => values.subarray(from, to).filter((value) => value > 0).length;
    const { lifeCycles, doubtful } = this.screening;
    const launch = selling(first, row) < 2 && (periods[row] > 1 || doubtful === 'interpolated');
    return (
      Boolean(lifeCycles) && (launch || (selling(row + 1, end) < 2 && periods[row] < this.frame.calendar.length - 2))
    );
  }

  private drivers(...lists: Screening['levels'][]): { values: Float64Array; derived: boolean }[] {
    const { frame } = this;
    const terms = lists.flat().filter((term) => term !== undefined);
    const own = columnsIn(this.sales.expr).map(({ name }) => name);
    return terms
      .flatMap((term) => attempt([], () => frame.dummies([term])) ?? [])
      .flatMap((term) => {
        const values = attempt([], () => frame.numbers(term));
        return values ? [{ values, derived: columnsIn(term.expr).some(({ name }) => own.includes(name)) }] : [];
      });
  }

  private isExplained(
    { row }: Outlier,
    driver: { values: Float64Array; derived: boolean },
    deviations: Float64Array,
  ): boolean {
    const [first, end] = this.boundsOf(row);
    // A price of revenue / units only mirrors a slip in the units.
    const mirrored = Math.log(driver.values[row] / usualAround(driver.values, row, first, end)) / -deviations[row];
    if (driver.derived && mirrored > 0.7) return false;
    return explains(driver.values.subarray(first, end), deviations.subarray(first, end), row - first);
  }

  private rowsWhere(test: (row: number) => boolean): number[] {
    const rows: number[] = [];
    for (let row = 0; row < this.frame.rows; row++) if (test(row)) rows.push(row);
    return rows;
  }

  private leaveOut(rows: readonly number[], code: string, reason: string, mayBlank: boolean): void {
    if (rows.length === 0) return;
    const blank = mayBlank && this.screening.doubtful === 'blank';
    for (const row of rows) {
      this.panel.values[row] = NaN;
      if (blank) this.found.replaced.set(row, NaN);
      else this.found.dropped.push(row);
    }
    const what = blank
      ? `the sales of ${counted(rows.length, this.frame.calendar.unit)}`
      : counted(this.frame.fileRows(rows).length, 'row');
    this.say(code, `Left out ${what}: ${reason}.`, rows[0]);
  }

  private say(code: string, message: string, row: number): void {
    this.frame.report(warning(code, message, { span: this.sales.span, place: this.frame.placeOf(row), fixes: [KEEP] }));
  }
}

export function findOddSales(frame: Frame, screening: Screening): OddSales | undefined {
  const { sales } = screening;
  // What is wrong with the column itself is reported when the kind reads it.
  const values = sales && attempt([], () => frame.numbers(sales, { amount: true }));
  if (
    !values ||
    (extentOf(values).least < 0 && values.filter((value) => value < 0).length > MOST_NEGATIVE * values.length)
  )
    return undefined;
  const screen = new SalesScreen(frame, sales, values, screening);
  screen.emptyEnds();
  screen.partialPeriods();
  screen.trickles();
  const deviations = deviationsOf(screen.panel);
  screen.spikes(deviations);
  return { ...screen.found, deviations };
}
