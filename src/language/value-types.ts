// What a setting may hold. Each type reads a value from the tree, and tells the editor what to offer.
import { Refusal, refuse, type Fix, type Span } from '../common/problem';
import { listed, quoted } from '../common/words';
import { callsTo, checkExpression, constantOf } from './functions';
import { misspelt } from './misspelt';
import { itemsOf, type Expr, type Word } from './tree';
import { writeExpr, writeText } from './write';

export interface ValueType<T> {
  /** Completes "lags takes …". */
  readonly takes: string;
  /** Undefined for the wrong sort of value. Refuses a wrong value of the right sort. */
  read(expr: Expr, key: string): T | undefined;
  /** Fixed choices, as spec text. */
  readonly options?: readonly string[];
  /** Whether bare names are columns. */
  readonly columns?: boolean;
  /** The `data` key whose column holds the values to choose from. */
  readonly valuesOf?: string;
  /** The endings of the files to choose from. */
  readonly files?: readonly string[];
  readonly list?: boolean;
}

/** A column, or an expression of columns. A `Frame` gives its values. */
export interface Term {
  /** As the formatter writes it, which is its name in tables. */
  readonly name: string;
  /** For sentences and figures: the same, but a lone column has no backticks. */
  readonly label: string;
  readonly expr: Expr;
  readonly span: Span;
  /** What stands at `span`, if that is a `columns("…")` with this among its columns. */
  readonly pattern?: string;
}

export interface Range {
  readonly from: number;
  readonly to: number;
}

export function termOf(expr: Expr): Term {
  const name = writeExpr(expr);
  return { name, label: expr.kind === 'column' ? expr.name : name, expr, span: expr.span };
}

/** Puts a term, as the spec has it, inside a function: `wrapFix(term, 'fill', ', 0')`. */
export function wrapFix({ name, pattern = name, span }: Term, call: string, rest = '', reading?: string): Fix {
  const text = `${call}(${pattern}${rest})`;
  return { title: reading ? `${reading}: change to ${text}` : `Change to ${text}`, change: { span, text } };
}

export function readValue<T>(type: ValueType<T>, expr: Expr, key: string): T {
  const value = type.read(expr, key);
  if (value !== undefined) return value;
  const { span } = expr;
  const complaint = `${key} takes ${type.takes}, not ${writeExpr(expr).slice(0, 80)}.`;
  const mended = mendQuotes(type, expr);
  if (mended === undefined) return refuse('wrong-type', complaint, { span });
  return refuse('wrong-type', `${complaint} Write ${mended}.`, {
    span,
    fixes: [{ title: `Change to ${mended}`, change: { span, text: mended } }],
  });
}

/** The value with quotes put on or taken off, if that is all that is wrong with it. */
function mendQuotes(type: ValueType<unknown>, expr: Expr): string | undefined {
  const { span } = expr;
  const tries: Expr[] = [];
  if (expr.kind === 'column') tries.push({ kind: 'text', value: expr.name, span });
  if (expr.kind === 'column' || expr.kind === 'text') {
    const text = expr.kind === 'text' ? expr.value : expr.name;
    if (/^(true|false|yes|no)$/i.test(text)) tries.push({ kind: 'boolean', value: /^[ty]/i.test(text), span });
    if (/^\d+(\.\d+)?$/.test(text)) tries.push({ kind: 'number', value: Number(text), text, span });
    if (expr.kind === 'text') tries.push({ kind: 'column', name: text, span });
  }
  const fits = (other: Expr): boolean => {
    try {
      return type.read(other, '') !== undefined;
    } catch {
      return false;
    }
  };
  const found = tries.find(fits);
  return found && writeExpr(found);
}

export interface Bounds {
  readonly integer?: boolean;
  readonly min?: number;
  readonly max?: number;
  readonly above?: number;
  readonly below?: number;
}

function describeBounds({ integer, min, max, above, below }: Bounds): string {
  const noun = integer ? 'a whole number' : 'a number';
  if (min !== undefined && max !== undefined) return `${noun} from ${min} to ${max}`;
  const limits = Object.entries({ 'of at least': min, above, 'up to': max, below }).filter(
    ([, at]) => at !== undefined,
  );
  return [noun, limits.map((limit) => limit.join(' ')).join(' and ')].join(' ').trim();
}

export function number(bounds: Bounds = {}): ValueType<number> {
  const { integer, min = -Infinity, max = Infinity, above = -Infinity, below = Infinity } = bounds;
  const takes = describeBounds(bounds);
  return {
    takes,
    read(expr, key) {
      const value = constantOf(expr);
      if (Number.isNaN(value)) return undefined;
      if (value >= min && value <= max && value > above && value < below && (!integer || Number.isInteger(value)))
        return value;
      return refuse('out-of-range', `${key} takes ${takes}, not ${writeExpr(expr)}.`, { span: expr.span });
    },
  };
}

/** `1..3`, or one number for both ends. */
export function range(bounds: Bounds = {}): ValueType<Range> {
  const end = number(bounds);
  return {
    takes: `${end.takes}, or a range of them (low..high)`,
    read(expr, key) {
      const [from, to] = (expr.kind === 'range' ? [expr.from, expr.to] : [expr, expr]).map((one) => end.read(one, key));
      if (from === undefined || to === undefined) return undefined;
      if (from <= to) return { from, to };
      return refuse('out-of-range', `A range goes from low to high. Write ${to}..${from}.`, { span: expr.span });
    },
  };
}

export const flag: ValueType<boolean> = {
  takes: 'true or false',
  options: ['true', 'false'],
  read: (expr) => (expr.kind === 'boolean' ? expr.value : undefined),
};

export const text: ValueType<Word> = {
  takes: 'text in double quotes',
  read: (expr) => (expr.kind === 'text' ? { text: expr.value, span: expr.span } : undefined),
};

export function option<const Name extends string>(...names: Name[]): ValueType<Name> {
  const options = names.map(writeText);
  return {
    takes: listed(options, { most: Infinity, last: 'or' }),
    options,
    read(expr, key) {
      const word = text.read(expr, key);
      if (!word) return undefined;
      const found = names.find((name) => name === word.text);
      if (found !== undefined) return found;
      throw new Refusal(misspelt('unknown-option', `${key} cannot be ${quoted(word.text)}.`, word, names, writeText));
    },
  };
}

/** A value of the column that the `data` key `role` names: a product, say, or a period. */
export function valueOf(role: string): ValueType<Word> {
  return {
    takes: `a value of the ${role} column, in double quotes`,
    valuesOf: role,
    read: (expr, key) => (expr.kind === 'number' ? { text: expr.text, span: expr.span } : text.read(expr, key)),
  };
}

/** `"2024-01-01".."2024-06-30"`, or one period for both ends. */
export const periodRange: ValueType<{ readonly from: Word; readonly to: Word }> = {
  takes: 'a period, or a range of them ("2024-01-01".."2024-06-30")',
  valuesOf: 'period',
  read(expr, key) {
    const ends = expr.kind === 'range' ? [expr.from, expr.to] : [expr, expr];
    const [from, to] = ends.map((end) => valueOf('period').read(end, key));
    return from && to && { from, to };
  },
};

export function file(...endings: string[]): ValueType<Word> {
  return { ...text, takes: `the path of a ${listed(endings, { last: 'or' })} file, in double quotes`, files: endings };
}

function readTerm(expr: Expr, key: string, mostPatterns: number): Term | undefined {
  if (expr.kind === 'text' || expr.kind === 'list' || expr.kind === 'range') return undefined;
  checkExpression(expr);
  const patterns = callsTo(expr, 'columns');
  if (patterns.length <= mostPatterns) return termOf(expr);
  const rule = mostPatterns === 0 ? `${key} takes one column. Name it` : 'Use columns() once in each item of the list';
  return refuse('wrong-type', `columns() stands for many columns. ${rule}.`, { span: patterns[mostPatterns].span });
}

/** One number, label or date for each row. */
export const column: ValueType<Term> = {
  takes: 'a column or an expression',
  columns: true,
  read: (expr, key) => readTerm(expr, key, 0),
};

/** A list, or one value for a list of one. */
export function listOf<T>(item: ValueType<T>): ValueType<readonly T[]> {
  return {
    ...item,
    takes: `${item.takes}, or a list of them`,
    list: true,
    read(expr, key) {
      if (expr.kind === 'list') return itemsOf(expr).map((one) => readValue(item, one, key));
      const one = item.read(expr, key);
      return one === undefined ? undefined : [one];
    },
  };
}

/** Terms that may use `columns("tv_*")`, and so need `Frame.expand`. */
export const columns = listOf<Term>({ ...column, read: (expr, key) => readTerm(expr, key, 1) });

export function either<A, B>(first: ValueType<A>, second: ValueType<B>): ValueType<A | B> {
  return {
    ...second,
    ...first,
    takes: `${first.takes}; or ${second.takes}`,
    options: [...(first.options ?? []), ...(second.options ?? [])],
    read: (expr, key) => first.read(expr, key) ?? second.read(expr, key),
  };
}
