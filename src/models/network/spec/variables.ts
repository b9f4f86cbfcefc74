// Reads the series and the controls, and says which of their values cannot be used.
import { extentOf, knownValues } from '../../../common/arrays';
import { refuse, warning } from '../../../common/problem';
import { counted, quoted } from '../../../common/words';
import type { Labels } from '../../../data/labels';
import type { Frame } from '../../../language/frame';
import { usableTerms } from '../../../language/usable-terms';
import { type Term, wrapFix } from '../../../language/value-types';
import { standardDeviation } from '../../../numerics/statistics';
import type { PrepareContext } from '../../../fitting/kind';
import type { Variable } from '../model/panel';
import type { Settings } from './schema';

/** With more of a column at or below zero than this, it is not an amount with a few empty shelves. */
const MOST_UNLOGGABLE = 0.25;

interface VariableValues {
  readonly variable: Variable;
  /** For each row of the frame. */
  readonly values: Float64Array;
}

/** A row that differs from the first row of its store and period, or −1. `cells` numbers each row's store and period. */
function differingRow(values: Float64Array, cells: Int32Array): number {
  const firsts = new Map<number, number>();
  return values.findIndex((value, row) => {
    if (Number.isNaN(value)) return false;
    if (!firsts.has(cells[row])) firsts.set(cells[row], value);
    return Math.abs(value - (firsts.get(cells[row]) ?? value)) > 1e-9 * Math.abs(value);
  });
}

/** From off to on for a flag, and otherwise the power of ten nearest to the standard deviation. */
function riseOf(values: Float64Array): number {
  const known = knownValues(values);
  const { least: lowest, greatest: highest } = extentOf(known);
  if (!(highest > lowest)) return 1;
  let atEnds = 0;
  for (let i = 0; i < known.length; i++) if (known[i] === lowest || known[i] === highest) atEnds++;
  const isFlag = atEnds >= 0.9 * known.length;
  return Number(isFlag ? (highest - lowest).toPrecision(1) : `1e${Math.round(Math.log10(standardDeviation(known)))}`);
}

/** A survey's 1 for yes and 2 for no would turn the promotion's effect round. */
function refuseCodes(term: Term, values: Float64Array): void {
  const { least, greatest } = extentOf(values);
  if (term.expr.kind !== 'column' || least !== 1 || greatest !== 2 || values.some((value) => value % 1 > 0)) return;
  const tests = [1, 2].map((code) => `${term.name} == ${code}`);
  const message = `${quoted(term.label)} is always 1 or 2. Say which means a promotion: write ${tests.join(', or ')}.`;
  refuse('coded-promotion', message, {
    span: term.span,
    fixes: tests.map((text) => ({ title: `Change to ${text}`, change: { span: term.span, text } })),
  });
}

/** The frame's rows. Those after the last period with any sales are a plan, and may leave anything blank. */
export interface Rows {
  readonly frame: Frame;
  /** A number for each row's store and period. */
  readonly cells: Int32Array;
  /** The first period of the plan. */
  readonly planFrom: number;
}

export function rowsOf(frame: Frame, stores: Labels, { data }: Settings): Rows {
  const { periods, calendar } = frame;
  const sales = frame.numbers(data.values.sales, { amount: true });
  const last = periods.reduce(
    (latest, period, row) => (Number.isNaN(sales[row]) ? latest : Math.max(latest, period)),
    -1,
  );
  const cells = periods.map((period, row) => period + stores.codes[row] * calendar.length);
  return { frame, cells, planFrom: last < 0 ? Infinity : last + 1 };
}

/** The values, with this one in the plan's rows. */
function withoutPlan(
  { frame: { periods, calendar }, planFrom }: Rows,
  values: Float64Array,
  stand: number,
): Float64Array {
  return planFrom >= calendar.length ? values : values.map((value, row) => (periods[row] < planFrom ? value : stand));
}

/** Sales come first. */
export function readVariables(rows: Rows, { data, estimate }: Settings, context: PrepareContext): VariableValues[] {
  const { frame, cells } = rows;
  const { sales, price } = data.values;
  const promotions = frame.expand(data.values.promotion ?? []);
  const names = new Set<string>();
  const read = (term: Term, role: Variable['role'], name: string = role): VariableValues => {
    if (names.has(name)) {
      const message = `Two variables would be called ${quoted(name)}. List each column once, and rename one that is called sales, price or promotion.`;
      refuse('duplicate-variable', message, { span: term.span });
    }
    names.add(name);
    const values = frame.numbers(term, { amount: role === 'sales' });
    if (role === 'promotion') refuseCodes(term, values);
    const logged = estimate.values.transform !== 'none' && (role === 'sales' || role === 'price');
    const storeWide = role === 'extra' && differingRow(values, cells) < 0;
    const variable = { name, role, logged, storeWide, rise: riseOf(withoutPlan(rows, values, NaN)) };
    checkValues(frame, term, { variable, values: withoutPlan(rows, values, 1) }, context);
    return { variable, values };
  };
  return [
    read(sales, 'sales'),
    ...(price ? [read(price, 'price')] : []),
    ...promotions.map((term) => read(term, 'promotion', promotions.length > 1 ? term.label : undefined)),
    ...frame.expand(data.values.extra ?? []).map((term) => read(term, 'extra', term.label)),
  ];
}

/** Each has a value for every row of the frame. */
export function readControls(rows: Rows, { data }: Settings, context: PrepareContext): Float64Array[] {
  const { frame, cells } = rows;
  const controls = [...frame.dummies(data.values.controls ?? []), ...frame.longMonths(), ...frame.coverage()].map(
    (term) => {
      const values = frame.numbers(term);
      const row = differingRow(values, cells);
      const { unit } = frame.calendar;
      if (row >= 0) {
        const message = `A control must be the same for all categories in a ${unit}, but ${quoted(term.label)} is not. List it under extra or promotion instead.`;
        refuse('control-differs', message, { span: term.span, place: frame.placeOf(row) });
      }
      // A lag is blank at the start by its nature.
      const blank = term.expr.kind === 'column' ? withoutPlan(rows, values, 0).findIndex(Number.isNaN) : -1;
      if (blank >= 0) {
        const message = `${quoted(term.label)} has blanks, and a ${unit} without it is skipped. Write fill(${term.name}, 0) if a blank means none.`;
        context.report(
          warning('blank-value', message, {
            span: term.span,
            place: frame.placeOf(blank),
            fixes: [wrapFix(term, 'fill', ', 0')],
          }),
        );
      }
      return { term, values };
    },
  );
  const report: PrepareContext['report'] = (problem) => context.report(problem);
  return usableTerms(controls, { role: 'control', intercept: true, remedy: 'drop', report }).map(
    ({ values }) => values,
  );
}

function checkValues(frame: Frame, term: Term, { variable, values }: VariableValues, context: PrepareContext): void {
  const flag = (code: string, test: (value: number) => boolean, state: string, advice: string): void => {
    const row = values.findIndex(test);
    if (row < 0) return;
    const { length } = values.filter(test);
    const found = `${quoted(term.label)} is ${state} in ${counted(length, 'row')}`;
    const fixes = advice.includes('fill(') ? [wrapFix(term, 'fill', ', 0')] : undefined;
    const where = { span: term.span, place: frame.placeOf(row), fixes };
    if (code === 'not-positive' && length > MOST_UNLOGGABLE * values.length) {
      const remedy =
        'If the data are already changes or logs, set transform = "none" in estimate. Otherwise combine them into longer periods or wider categories.';
      refuse(code, `${found} of ${values.length}, and has no logarithm there. ${remedy}`, where);
    }
    context.report(warning(code, `${found}. ${advice}`, where));
  };
  const unit = `${frame.calendar.unit}s`;
  const skipped = `Those ${unit} are skipped in their stores, along with the ${unit} that would look back at them.`;
  const fill = variable.role === 'promotion' ? ` Write fill(${term.name}, 0) if a blank means none.` : '';
  const { blanks, least } = extentOf(values);
  if (blanks > 0) flag('blank-value', Number.isNaN, 'blank', skipped + fill);
  if (variable.logged && least <= 0)
    flag('not-positive', (value) => value <= 0, 'zero or negative', `It has no logarithm there. ${skipped}`);
}
