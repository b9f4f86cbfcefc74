// An expression's value in each row. True is 1, false is 0, and a blank is NaN, which spreads.
import { picked } from '../common/arrays';
import { refuse, warning } from '../common/problem';
import { counted, quoted } from '../common/words';
import { monthOf } from '../data/days';
import { labelsOf, type Labels } from '../data/labels';
import { compare, type Evaluator } from './compare';
import { findColumn } from './find-column';
import { ARITHMETIC, OVER_TIME } from './functions';
import { columnLabels, columnNumbers, isText, periodsOf, placeIn, type Scope } from './scope';
import { itemsOf, ungrouped, type Expr, type ExprOf } from './tree';
import { writeExpr } from './write';

const zip = (a: Float64Array, b: Float64Array, combine: (a: number, b: number) => number): Float64Array =>
  a.map((value, row) => combine(value, b[row]));

// A blank leaves the answer open only if the other side does not settle it.
const and = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : Number.isNaN(a + b) ? NaN : 1);
const not = (a: number): number => (Number.isNaN(a) ? NaN : Number(a === 0));
const or = (a: number, b: number): number => not(and(not(a), not(b)));

const evaluator: Evaluator = { numbers: evaluate, labels: evaluateLabels };

/** The same scope, for only some of its rows. */
function branch(scope: Scope, test: Float64Array, taken: boolean): Scope {
  const applies = (row: number): boolean => !Number.isNaN(test[row]) && (test[row] !== 0) === taken;
  return { ...scope, applies: (row) => applies(row) && (scope.applies?.(row) ?? true) };
}

function rowsWhere(scope: Scope, values: Float64Array, test: (value: number, row: number) => boolean): number[] {
  const rows: number[] = [];
  values.forEach((value, row) => test(value, row) && (scope.applies?.(row) ?? true) && rows.push(row));
  return rows;
}

function finite(scope: Scope, expr: Expr, result: Float64Array, inputs: readonly Float64Array[]): Float64Array {
  const bad = rowsWhere(
    scope,
    result,
    (value, row) => !Number.isFinite(value) && inputs.every((input) => !Number.isNaN(input[row])),
  );
  if (bad.length === 0) return result;
  const where = { span: expr.span, place: placeIn(scope, bad[0]) };
  const [text, rows] = [writeExpr(expr), counted(bad.length, 'row')];
  if (expr.kind === 'binary' && expr.operator === '/') {
    scope.warn(warning('division-by-zero', `${text} divides by zero in ${rows}, where it is taken as blank.`, where));
    return result.map((value) => (Number.isFinite(value) ? value : NaN));
  }
  if (expr.kind === 'call' && expr.name.text === 'log') {
    const inner = writeExpr(expr.args[0]);
    const message = `${text} does not exist in ${rows}: here ${inner} is ${inputs[0][bad[0]]}. Use log(1 + ${inner}), or leave those rows out with where.`;
    return refuse('log-of-zero', message, where);
  }
  const given = inputs.map((input) => input[bad[0]]).join(' and ');
  return refuse(
    'not-finite',
    `${text} has no finite value in ${rows}: here it is given ${given}. Rescale it, or leave those rows out with where.`,
    where,
  );
}

function binary(scope: Scope, expr: ExprOf<'binary'>): Float64Array {
  const { operator, left, right } = expr;
  if (operator === 'and' || operator === 'or') {
    return zip(evaluate(scope, left), evaluate(scope, right), operator === 'and' ? and : or);
  }
  if (operator === 'in' || operator === 'not in') {
    const holds = compare(scope, left, evaluator);
    const member = (item: Expr): Float64Array =>
      item.kind === 'range' ? zip(holds('>=', item.from), holds('<=', item.to), and) : holds('==', item);
    const any = itemsOf(right).reduce<Float64Array>(
      (sum, item) => zip(sum, member(item), or),
      new Float64Array(scope.rows.length),
    );
    return operator === 'in' ? any : any.map(not);
  }
  if (!(operator in ARITHMETIC)) return compare(scope, left, evaluator)(operator, right);
  const [a, b] = [evaluate(scope, left), evaluate(scope, right)];
  const apply = ARITHMETIC[operator];
  return finite(
    scope,
    expr,
    zip(a, b, (x, y) => (Number.isNaN(x) ? NaN : apply(x, y))),
    [a, b],
  );
}

const OF_ONE: Readonly<Record<string, (x: number) => number>> = {
  log: Math.log,
  exp: Math.exp,
  sqrt: Math.sqrt,
  abs: Math.abs,
};

/** Counted in the whole file, so that the rows which `where` leaves out leave gaps. Unpivoted rows share their line. */
function rowNumbers({ table, rows, ...rest }: Scope, series: readonly Expr[]): Float64Array {
  const whole = { ...rest, table, rows: new Int32Array(table.rows).map((_, row) => row) };
  const labels = series.map((expr) => evaluateLabels(whole, expr).codes);
  const counts = new Map<string, { count: number; line: number }>();
  const numbers = Float64Array.from(whole.rows, (row) => {
    const [key, { line }] = [labels.map((codes) => codes[row]).join(), table.placeOf(row)];
    const last = counts.get(key) ?? { count: 0, line: NaN };
    counts.set(key, { count: last.count + Number(line !== last.line), line });
    return counts.get(key)?.count ?? NaN;
  });
  return picked(numbers, rows);
}

function call(scope: Scope, expr: ExprOf<'call'>): Float64Array {
  const { args, span } = expr;
  const name = expr.name.text;
  const argument = (index: number): Float64Array => evaluate(scope, args[index]);
  if (name in OF_ONE) {
    const input = argument(0);
    return finite(scope, expr, input.map(OF_ONE[name]), [input]);
  }
  switch (name) {
    case 'min':
    case 'max':
      return args.map((_, index) => argument(index)).reduce((a, b) => zip(a, b, (x, y) => Math[name](x, y)));
    case 'fill':
      return zip(argument(0), argument(1), (value, otherwise) => (Number.isNaN(value) ? otherwise : value));
    case 'number':
      return argument(0);
    case 'row':
      return rowNumbers(scope, args);
    case 'factor':
    case 'exact':
      return refuse('wrong-type', `${name}() gives labels, and a number is needed here. Write ${writeExpr(args[0])}.`, {
        span,
        fixes: [{ title: `Change to ${writeExpr(args[0])}`, change: { span, text: writeExpr(args[0]) } }],
      });
    case 'missing': {
      if (!isText(scope, args[0])) return argument(0).map((value) => Number(Number.isNaN(value)));
      const { names, codes } = evaluateLabels(scope, args[0]);
      return Float64Array.from(codes, (code) => Number(names[code] === ''));
    }
    case 'if': {
      const test = argument(0);
      const [yes, no] = [evaluate(branch(scope, test, true), args[1]), evaluate(branch(scope, test, false), args[2])];
      const chosen = new Float64Array(test.length);
      for (let row = 0; row < test.length; row++)
        chosen[row] = Number.isNaN(test[row]) ? NaN : test[row] ? yes[row] : no[row];
      return chosen;
    }
    case 'year':
    case 'month': {
      const { dated, byRow } = periodsOf(scope, evaluateLabels(scope, args[0]), writeExpr(args[0]), span);
      if (!dated)
        refuse('wrong-type', `${name}() needs dates, and ${writeExpr(args[0])} holds plain numbers.`, { span });
      return byRow.map(monthOf).map((month) => (name === 'year' ? Math.floor(month / 12) : (month % 12) + 1));
    }
  }
  const needs = OVER_TIME.includes(name)
    ? 'series with periods'
    : name === 'columns'
      ? 'a list of columns'
      : 'rows that aggregate combines';
  return refuse('wrong-type', `${name}() cannot be used here: it works only on ${needs}. Use a plain column.`, {
    span,
  });
}

export function evaluate(scope: Scope, expr: Expr): Float64Array {
  const special = scope.special?.(expr, scope);
  if (special) return special;
  switch (expr.kind) {
    case 'number':
    case 'boolean':
      return new Float64Array(scope.rows.length).fill(Number(expr.value));
    case 'column':
      return columnNumbers(scope, expr);
    case 'group':
      return evaluate(scope, expr.inner);
    case 'unary':
      return evaluate(scope, expr.operand).map(
        expr.operator === 'not' ? not : (x) => (expr.operator === '-' ? 0 - x : x),
      );
    case 'binary':
      return binary(scope, expr);
    case 'call':
      return call(scope, expr);
    default: {
      const advice = expr.kind === 'text' ? ` If ${quoted(expr.value)} is a column, write it in backticks.` : '';
      return refuse('wrong-type', `${writeExpr(expr)} is not a number.${advice}`, { span: expr.span });
    }
  }
}

/** The same as text. A blank is the empty text. */
export function evaluateLabels(scope: Scope, whole: Expr): Labels {
  const expr = ungrouped(whole);
  const size = scope.rows.length;
  if (expr.kind === 'column') return columnLabels(scope, expr);
  if (expr.kind === 'text') return labelsOf(size, () => expr.value);
  if (expr.kind === 'call' && expr.name.text === 'exact' && expr.args[0].kind === 'column') {
    const column = findColumn(scope.table, expr.args[0]);
    return labelsOf(size, (row) => column.text(scope.rows[row]));
  }
  if (expr.kind === 'call' && ['factor', 'exact'].includes(expr.name.text)) {
    // 2 and 2.0 are one code.
    const [inner] = expr.args;
    return evaluateLabels(scope, isText(scope, inner) ? inner : { ...expr, name: { ...expr.name, text: 'number' } });
  }
  if (expr.kind === 'call' && expr.name.text === 'fill' && isText(scope, expr)) {
    const [own, other] = expr.args.map((arg) => evaluateLabels(scope, arg));
    return labelsOf(size, (row) => own.names[own.codes[row]] || other.names[other.codes[row]]);
  }
  if (expr.kind === 'call' && expr.name.text === 'if') {
    const test = evaluate(scope, expr.args[0]);
    const sides = [false, true].map((taken) => evaluateLabels(branch(scope, test, taken), expr.args[taken ? 1 : 2]));
    return labelsOf(size, (row) => {
      const { names, codes } = sides[Number(test[row] !== 0)];
      return Number.isNaN(test[row]) ? '' : names[codes[row]];
    });
  }
  const values = evaluate(scope, expr);
  return labelsOf(size, (row) => (Number.isNaN(values[row]) ? '' : String(values[row])));
}
