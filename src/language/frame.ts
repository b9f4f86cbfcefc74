import { extentOf, picked, pickedCodes } from '../common/arrays';
import { LIMITS } from '../common/limits';
import { attempt, Refusal, refuse, warning, type DataPlace, type Fix, type Problem } from '../common/problem';
import { counted, quoted } from '../common/words';
import type { Calendar } from '../data/calendar';
import type { Labels } from '../data/labels';
import { columnsNamed, type DataTable } from '../data/table';
import { evaluate, evaluateLabels } from './evaluate';
import { expandTerms } from './find-column';
import { callsTo, constantOf, OVER_TIME } from './functions';
import type { Layout, ShapedRows } from './layout';
import { asFactor, dummiesOf, measureNamed } from './levels';
import { misspelt } from './misspelt';
import { adstock, lag } from './over-time';
import { isText, placeIn, type Scope } from './scope';
import { coverageOf } from './screening/coverage';
import { countedOnce } from './screening/repeated-values';
import { summaryOf } from './screening/table-columns';
import { filledLabels, refuseBlankLabels } from './shape-rows';
import type { Timeline } from './timeline';
import { columnsIn, type Expr, type ExprOf, type Word } from './tree';
import { termOf, type Term, wrapFix } from './value-types';
import { writeText } from './write';

export interface NumberOptions {
  /** `aggregate = "sum"` adds it up, as for sales or spend. Anything else is a level, and is averaged. */
  readonly amount?: boolean;
  /** Refuses a blank, which is otherwise NaN. */
  readonly filled?: boolean;
  /** Refuses a value on the wrong side of zero. */
  readonly sign?: 'positive' | 'not-negative';
  /** Gives these rows alone, in this order, and checks no others. */
  readonly only?: Int32Array;
}

/** A data block's rows as a model sees them: filtered, combined, and sorted by the layout's keys and then by period. */
export class Frame {
  readonly rows: number;
  readonly file: string;
  readonly table: DataTable;
  private readonly defined = new Map<string, Float64Array>();
  /** The first of the file's rows behind each row. */
  private readonly firsts: Scope;

  constructor(
    private readonly shaped: ShapedRows,
    private readonly layout: Layout,
    private readonly aggregate?: 'sum' | 'mean',
    /** The sales to use in place of those in some of the table's rows. */
    private readonly replaced?: ReadonlyMap<number, number>,
  ) {
    const { scope, starts } = shaped;
    this.rows = starts.length - 1;
    this.table = scope.table;
    this.file = scope.table.file;
    this.firsts = { ...scope, rows: pickedCodes(scope.rows, starts.subarray(0, -1)) };
  }

  /** Needs a layout with a period, as do `periods` and `periodNamed`. */
  get calendar(): Calendar {
    return this.timeline.calendar;
  }

  /** Each row's period on the calendar. */
  get periods(): Int32Array {
    return this.timeline.periods;
  }

  /** Which combination of the layout's keys each row has, counted from 0. */
  get series(): Int32Array {
    return this.shaped.series;
  }

  /** `store "North", product "Gin"` */
  nameOf(row: number): string {
    return this.shaped.nameOf(row);
  }

  /** The first of the table's rows behind each row. */
  get firstFileRows(): Int32Array {
    return this.firsts.rows;
  }

  /** The table's rows behind these. */
  fileRows(rows: readonly number[]): number[] {
    const { scope, starts } = this.shaped;
    return rows.flatMap((row) => [...scope.rows.subarray(starts[row], starts[row + 1])]);
  }

  /** Of all that the file has in these rows, and nothing of where they stand. */
  hashOf(rows: Iterable<number>): number {
    const { table, rows: firsts } = this.firsts;
    let hash = 0;
    for (const row of rows) {
      for (const column of table.columns) {
        const text = column.text(firsts[row]);
        for (let i = 0; i <= text.length; i++)
          hash = Math.imul(hash ^ (hash >>> 15) ^ (text.charCodeAt(i) || 1), 0x2c1b3c6d);
      }
    }
    return hash;
  }

  report(problem: Problem): void {
    this.firsts.warn(problem);
  }

  placeOf(row: number): DataPlace {
    return placeIn(this.firsts, row);
  }

  /** The terms with each `columns("…")` spelt out. */
  expand(terms: readonly Term[]): Term[] {
    return expandTerms(this.firsts.table, terms);
  }

  /** The same, and codes whose name says that they are levels, such as a brand, are made a factor. */
  expandLevels(terms: readonly Term[]): Term[] {
    return this.expand(terms).map((term) => {
      if (
        term.expr.kind !== 'column' ||
        term.name === this.layout.period?.name ||
        measureNamed(term.label) !== 'quality' ||
        !this.holdsCodes(term)
      )
        return term;
      const message = `${quoted(term.label)} holds codes, so each is a level with an effect of its own. If it is a quantity, write number(${term.name}).`;
      const fixes = [wrapFix(term, 'factor', '', 'They are levels'), wrapFix(term, 'number', '', 'It is a quantity')];
      this.report(warning('coded-levels', message, { span: term.span, fixes: term.pattern ? [] : fixes }));
      return asFactor(term);
    });
  }

  holdsCodes(term: Term): boolean {
    return summaryOf(this.table, term)?.codes ?? false;
  }

  /** The terms as regressors: text and factors give a dummy for each level but one. */
  dummies(terms: readonly Term[]): Term[] {
    return this.expandLevels(terms).flatMap((term) =>
      this.isText(term) ? dummiesOf(term, evaluateLabels(this.shaped.scope, term.expr)) : [term],
    );
  }

  /** A control for how much of the market the data cover, where stores or regions that are added up come and go. */
  coverage(): Term[] {
    const found = this.aggregate === 'sum' && coverageOf(this.shaped, this.layout);
    if (!found || !this.layout.sales) return [];
    const name = `coverage of ${found.column}`;
    this.define(name, found.shares);
    return [termOf({ kind: 'column', name, span: this.layout.sales.span })];
  }

  /** Controls for the longer months of a 4-4-5 year, in which sales and spend are both higher for that alone. */
  longMonths(): Term[] {
    const { period } = this.layout;
    if (!period || !this.calendar.wholeWeeks) return [];
    return [1, 2].map((place) => {
      const name = `month ${place + 1} of 3`;
      this.define(
        name,
        Float64Array.from(this.periods, (t) => Number(t % 3 === place)),
      );
      return termOf({ kind: 'column', name, span: period.span });
    });
  }

  has(column: string): boolean {
    return this.defined.has(column) || columnsNamed(this.firsts.table.columns, column).length > 0;
  }

  /** Whether it holds names or dates, and so is no use to `numbers`. */
  isText(term: Term): boolean {
    return isText(this.firsts, term.expr);
  }

  /** Lets expressions use values that the kind has worked out, as if they were a column. */
  define(column: string, values: Float64Array): void {
    this.defined.set(column, values);
  }

  numbers(term: Term, { amount = false, filled = false, sign, only }: NumberOptions = {}): Float64Array {
    const adds = amount && this.aggregate === 'sum';
    const all = evaluate(
      { ...this.firsts, special: (expr, scope) => this.special(expr, scope, adds) },
      term.expr,
    ).slice();
    if (this.replaced && term === this.layout.sales)
      this.firsts.rows.forEach((own, row) => (all[row] = this.replaced?.get(own) ?? all[row]));
    const values = only ? picked(all, only) : all;
    const forbid = (
      code: string,
      test: (value: number) => boolean,
      state: string,
      advice: string,
      fixes?: Fix[],
    ): void => {
      const row = values.findIndex(test);
      if (row < 0) return;
      const here = Number.isNaN(values[row]) ? '' : ` (here ${values[row]})`;
      const message = `${quoted(term.label)} is ${state} in ${counted(values.filter(test).length, 'row')}${here}. ${advice}`;
      refuse(code, message, { span: term.span, place: this.placeOf(only?.[row] ?? row), fixes });
    };
    // Leaving out many rows is no remedy.
    const mend = (test: (value: number) => boolean): string =>
      values.filter(test).length > Math.max(1, values.length / 20)
        ? 'Correct the file.'
        : 'Correct the file, or leave those rows out with where.';
    const [isNegative, isZero] = [(value: number) => value < 0, (value: number) => value === 0];
    const { least, greatest, blanks } = extentOf(values);
    const size = Math.max(-least, greatest);
    if (filled && blanks > 0)
      forbid(
        'blank-value',
        Number.isNaN,
        'blank',
        `Write fill(${term.name}, 0) if a blank means none, or fill the cells in.`,
        [wrapFix(term, 'fill', ', 0')],
      );
    const rescale = 'Correct the file, or change its unit in the spec.';
    const { magnitude } = LIMITS;
    if (size > magnitude)
      forbid('too-large', (value) => Math.abs(value) > magnitude, `past the limit of ${magnitude}`, rescale);
    if (size * magnitude < 1)
      forbid('too-small', (value) => Math.abs(value) > 0, `nearer to zero than the limit of 1e-30`, rescale);
    if (sign && least < 0 && greatest <= 0)
      forbid('negative-value', isNegative, 'negative', `If the file writes it so, use abs(${term.name}).`, [
        wrapFix(term, 'abs'),
      ]);
    if (sign && least < 0) forbid('negative-value', isNegative, 'negative', mend(isNegative));
    if (sign === 'positive' && least === 0)
      forbid('zero-value', isZero, 'zero', `It must be above zero. ${mend(isZero)}`);
    return values;
  }

  /** Reads each term, and reports the faults of all before it stops, so that they can be mended at once. */
  readEach<Item, Read>(items: readonly Item[], read: (item: Item) => Read): Read[] {
    const problems: Problem[] = [];
    const found = items.map((item) => attempt(problems, () => read(item)));
    const [first, ...others] = problems;
    if (!first) return found as Read[];
    for (const problem of others) this.report(problem);
    throw new Refusal(first);
  }

  refuseBlankLabels(term: Term, rows: readonly number[]): never {
    return refuseBlankLabels(this.firsts, term, Int32Array.from(this.fileRows(rows)), this.shaped.scope.rows.length);
  }

  /** Refuses a blank. */
  labels(term: Term): Labels {
    const { scope, starts } = this.shaped;
    const { names, codes } = filledLabels(scope, term);
    if (codes.length === this.rows) return { names, codes };
    for (let row = 0; row < this.rows; row++) {
      for (let part = starts[row] + 1; part < starts[row + 1]; part++) {
        if (codes[part] === codes[part - 1]) continue;
        const message = `Rows that aggregate combines differ in ${quoted(term.label)}: ${quoted(names[codes[part]])} here, ${quoted(names[codes[part - 1]])} on line ${placeIn(scope, part - 1).line}. Make them agree, or pick one with where.`;
        refuse('mixed-labels', message, { span: term.span, place: placeIn(scope, part) });
      }
    }
    return { names, codes: pickedCodes(codes, starts.subarray(0, -1)) };
  }

  /** The period that holds a date, or has a number, that the spec gives. It may lie outside the data. */
  periodNamed({ text, span }: Word): number {
    const { calendar } = this;
    const value = this.timeline.read(text, span);
    if (Number.isNaN(value)) {
      refuse('not-a-period', `${quoted(text)} is not a period. Write it like ${quoted(calendar.labelOf(0))}.`, {
        span,
      });
    }
    const period = calendar.periodOf(value);
    return calendar.valueOf(period) > value ? period - 1 : period;
  }

  private get timeline(): Timeline {
    if (!this.shaped.timeline) throw new Error('This frame has no periods.');
    return this.shaped.timeline;
  }

  /** The parts of an expression that look beyond one row of the file. */
  private special(expr: Expr, scope: Scope, adds: boolean): Float64Array | undefined {
    if (expr.kind === 'column' && this.defined.has(expr.name)) return this.defined.get(expr.name);
    if (expr.kind === 'call' && OVER_TIME.includes(expr.name.text)) return this.overTime(expr, scope);
    if (!this.aggregate) return undefined;
    if (expr.kind === 'call' && ['sum', 'mean'].includes(expr.name.text))
      return this.combined(expr.args[0], expr.name.text === 'sum');
    const columns = columnsIn(expr);
    // A log is taken of the total, and a price of revenue / units is the ratio of their totals. Of two amounts that are
    // added, one may be a national figure.
    const afterCombining =
      callsTo(expr, ...OVER_TIME, 'sum', 'mean', 'log').length > 0 ||
      columns.some(({ name }) => this.defined.has(name)) ||
      expr.kind === 'group' ||
      (expr.kind === 'binary' && (adds ? ['+', '-'] : ['/']).includes(expr.operator));
    return afterCombining || columns.length === 0 ? undefined : this.combined(expr, adds, adds);
  }

  private overTime({ name, args }: ExprOf<'call'>, scope: Scope): Float64Array | undefined {
    if (!this.shaped.timeline) return undefined;
    const panel = { series: this.shaped.series, periods: this.periods };
    const values = evaluate({ ...scope, applies: undefined }, args[0]);
    const amount = args.length > 1 ? constantOf(args[1]) : 1;
    if (name.text === 'adstock') return adstock(values, amount, panel);
    const earlier = lag(values, amount, panel);
    return name.text === 'lag' ? earlier : values.map((value, row) => value - earlier[row]);
  }

  /** A sum with a blank in it is unknown. A mean is of what there is. */
  private combined(expr: Expr, adds: boolean, once = false): Float64Array {
    const { scope, starts } = this.shaped;
    const parts = once ? countedOnce(evaluate(scope, expr), expr, this.shaped) : evaluate(scope, expr);
    return new Float64Array(this.rows).map((_, row) => {
      // Added in rising order, so that the order of the file's rows cannot change the rounding. Blanks sort last.
      const group = parts.subarray(starts[row], starts[row + 1]).sort();
      let count = group.length;
      while (!adds && Number.isNaN(group[count - 1])) count--;
      let sum = 0;
      for (let part = 0; part < count; part++) sum += group[part];
      return adds ? sum : count > 0 && group[0] === group[count - 1] ? group[0] : sum / count;
    });
  }
}

/** The place among `names` of one that the spec gives, such as a product. Refuses one that the data lack. */
export function indexNamed(names: readonly string[], word: Word, what: string): number {
  const found = columnsNamed(
    names.map((name, index) => ({ name, index })),
    word.text,
  );
  if (found.length === 1) return found[0].index;
  throw new Refusal(
    misspelt('unknown-value', `The data have no ${what} ${quoted(word.text)}.`, word, names, writeText),
  );
}
