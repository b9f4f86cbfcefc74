// Comparisons, as numbers, dates or text, whichever the two sides are.
import { refuse } from '../common/problem';
import { quoted } from '../common/words';
import { isDateText } from '../data/date-text';
import type { Labels } from '../data/labels';
import { isBlank, isNumberText, readNumber } from '../data/number-text';
import { spellingKey } from '../data/screening/spellings';
import { columnPeriods } from './column-periods';
import { misspelt } from './misspelt';
import { isText, periodsOf, type Scope } from './scope';
import { ungrouped, type Expr, type ExprOf } from './tree';
import { writeExpr, writeText } from './write';

export interface Evaluator {
  numbers(scope: Scope, expr: Expr): Float64Array;
  labels(scope: Scope, expr: Expr): Labels;
}

const TESTS: Readonly<Record<string, (a: number, b: number) => boolean>> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};
const MIRRORED: Readonly<Record<string, string>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

function byNumber(operator: string, left: Float64Array, rightAt: (row: number) => number): Float64Array {
  const test = TESTS[operator];
  return left.map((a, row) => (Number.isNaN(a) || Number.isNaN(rightAt(row)) ? NaN : Number(test(a, rightAt(row)))));
}

/** Compares `left` with one thing after another, as `in` does, working `left` out only once. */
export function compare(
  scope: Scope,
  whole: Expr,
  evaluator: Evaluator,
): (operator: string, right: Expr) => Float64Array {
  const left = ungrouped(whole);
  let [numbers, labels, periods]: [Float64Array?, Labels?, ReturnType<typeof periodsOf>?] = [];
  const leftLabels = (): Labels => (labels ??= evaluator.labels(scope, left));
  const leftPeriods = (): ReturnType<typeof periodsOf> =>
    (periods ??= columnPeriods(scope, { expr: left, label: writeExpr(left), span: left.span }, leftLabels()));

  function withText(operator: string, { value, span }: ExprOf<'text'>): Float64Array {
    const { names, codes } = leftLabels();
    const equality = operator === '==' || operator === '!=';
    const text = value.trim().normalize('NFC');
    const holdsPeriods = (): boolean => names.slice(0, 20).some((name) => isDateText(name) || isNumberText(name));
    if (!equality || (!names.includes(text) && isDateText(text) && holdsPeriods())) {
      const { byRow, dated, fiscal, readRange } = leftPeriods();
      const [first, last] = readRange(text, span);
      // Every day of March is equal to "2024-03".
      const side = (day: number): number => (day < first ? -1 : day > last ? 1 : 0 * day);
      if (!Number.isNaN(first)) return byNumber(operator, byRow.map(side), () => 0);
      const example = quoted(names[names.length - 1]);
      const kind = dated
        ? 'a date. Write it as "2024-03-04"'
        : fiscal
          ? `a fiscal ${fiscal}. Write it like ${example}`
          : 'a period number. Write a whole number';
      refuse('not-a-period', `${quoted(value)} is not ${kind}, to compare it with ${writeExpr(left)}.`, { span });
    }
    const exactly = names.indexOf(text);
    const code = exactly >= 0 ? exactly : names.map(spellingKey).indexOf(spellingKey(text));
    if (code < 0) {
      const problem = misspelt(
        'unknown-value',
        `${writeExpr(left)} is never ${quoted(value)}.`,
        { text, span },
        names,
        writeText,
      );
      scope.warn({ ...problem, severity: 'warning' });
    }
    return new Float64Array(codes.length).map((_, row) => Number((codes[row] === code) === (operator === '==')));
  }

  /** Identifiers such as 12 and "12b" share a column, and a number then matches the ones that are numbers. */
  function labelsAsNumbers({ names, codes }: Labels): Float64Array {
    const values = names.map((name) => (isBlank(name) ? NaN : (readNumber(name, '.') ?? Infinity)));
    return new Float64Array(codes.length).map((_, row) => values[codes[row]]);
  }

  return (operator, other) => {
    const right = ungrouped(other);
    const equality = operator === '==' || operator === '!=';
    if (right.kind === 'text') return withText(operator, right);
    if (left.kind === 'text') return compare(scope, right, evaluator)(MIRRORED[operator] ?? operator, left);
    if (isText(scope, left) && isText(scope, right)) {
      const [a, b] = [leftLabels(), evaluator.labels(scope, right)];
      if (equality)
        return Float64Array.from(a.codes, (code, row) =>
          Number((a.names[code] === b.names[b.codes[row]]) === (operator === '==')),
        );
      const { byRow } = periodsOf(scope, b, writeExpr(right), right.span);
      return byNumber(operator, leftPeriods().byRow, (row) => byRow[row]);
    }
    if (
      right.kind === 'binary' &&
      /^(?:\d{4} ([-/]) \d\d? \1 \d\d?|\d\d? ([-/]) \d\d? \2 (?:19|20)\d\d)$/.test(writeExpr(right))
    ) {
      const text = writeText(writeExpr(right).replaceAll(' ', ''));
      const fixes = [{ title: `Change to ${text}`, change: { span: right.span, text } }];
      refuse('wrong-type', `A date goes in double quotes, or it is arithmetic. Write ${text}.`, {
        span: right.span,
        fixes,
      });
    }
    const mixedIdentifiers = equality && left.kind === 'column' && isText(scope, left);
    numbers ??= mixedIdentifiers ? labelsAsNumbers(leftLabels()) : evaluator.numbers(scope, left);
    const values = evaluator.numbers(scope, right);
    return byNumber(operator, numbers, (row) => values[row]);
  };
}
