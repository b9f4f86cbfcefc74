// The functions that an expression may call, and the checks on an expression that need no data.
import { Refusal, refuse } from '../common/problem';
import { quoted } from '../common/words';
import { misspelt } from './misspelt';
import { childrenOf, itemsOf, partsOf, ungrouped, type Expr, type ExprOf } from './tree';
import { writeExpr } from './write';

export interface FunctionInfo {
  readonly usage: string;
  readonly help: string;
  readonly args: readonly [least: number, most: number];
}

const described = (usage: string, help: string, least = 1, most = least): [string, FunctionInfo] => [
  usage.slice(0, usage.indexOf('(')),
  { usage, help, args: [least, most] },
];

export const FUNCTIONS: ReadonlyMap<string, FunctionInfo> = new Map([
  described('log(x)', 'The natural logarithm. `x` must be above zero.'),
  described('exp(x)', 'The exponential.'),
  described('sqrt(x)', 'The square root.'),
  described('abs(x)', 'The size, without its sign.'),
  described('min(x, y)', 'The smallest of its arguments, row by row.', 2, 100),
  described('max(x, y)', 'The largest of its arguments, row by row.', 2, 100),
  described('if(test, yes, no)', '`yes` in the rows where `test` holds, and `no` in the others.', 3),
  described('missing(x)', 'True where `x` is blank.'),
  described('fill(x, value)', '`x`, with `value` where it is blank. Both may be text.', 2),
  described('factor(x)', 'Reads codes such as 1, 2 and 3 as the names of levels, each with an effect of its own.'),
  described('number(x)', 'Reads small whole numbers as a quantity with one slope, and not as levels.'),
  described('exact(x)', 'Labels as they are spelt, so that two that differ only in case or spaces stay two.'),
  described(
    'row(series)',
    'The row’s number in the file, from 1, as a period for rows that are in order and have no date. Given columns, it counts within each of their series.',
    0,
    5,
  ),
  described(
    'guess(x, …)',
    'A guess by New Model that is not sure, with its alternatives. The spec does not run until a quick fix, or you, replace it with one of them.',
    1,
    100,
  ),
  described('year(date)', 'The year of a column of dates.'),
  described('month(date)', 'The month, 1 to 12, of a column of dates.'),
  described('lag(x, periods)', '`x` in the same series, `periods` (1) earlier. Blank if that period has no row.', 1, 2),
  described('diff(x, periods)', '`x - lag(x, periods)`.', 1, 2),
  described(
    'adstock(x, carryover)',
    "`x` plus `carryover` (0 to 1) times the series' previous adstock. It goes on fading through periods with no row.",
    2,
  ),
  described('sum(x)', 'With `aggregate`: the sum of `x` over the rows that are combined.'),
  described('mean(x)', 'With `aggregate`: the mean of `x` over the rows that are combined.'),
  described('columns("tv_*")', 'In a list: the columns that match, in file order. `*` stands for any text.'),
]);

export const OVER_TIME = ['lag', 'diff', 'adstock'];

export function callsTo(expr: Expr, ...names: string[]): ExprOf<'call'>[] {
  return partsOf(expr).filter((part): part is ExprOf<'call'> => part.kind === 'call' && names.includes(part.name.text));
}

export const ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '^': (a, b) => a ** b,
};

/** The value of arithmetic on plain numbers, such as `-13` or `1 / 52`. NaN for anything else. */
export function constantOf(whole: Expr): number {
  const expr = ungrouped(whole);
  if (expr.kind === 'number') return expr.value;
  if (expr.kind === 'unary' && expr.operator !== 'not')
    return (expr.operator === '-' ? -1 : 1) * constantOf(expr.operand);
  if (expr.kind !== 'binary' || !(expr.operator in ARITHMETIC)) return NaN;
  const [left, right] = [constantOf(expr.left), constantOf(expr.right)];
  return Number.isNaN(left) || Number.isNaN(right) ? NaN : ARITHMETIC[expr.operator](left, right);
}

function checkCall({ name, args, span }: ExprOf<'call'>): void {
  const info = FUNCTIONS.get(name.text);
  if (!info) {
    const problem = misspelt('unknown-function', `There is no function ${quoted(name.text)}.`, name, [
      ...FUNCTIONS.keys(),
    ]);
    throw new Refusal(problem);
  }
  const misused = (rule: string): never => refuse('wrong-type', `${rule} Write ${info.usage}.`, { span });
  if (args.length < info.args[0] || args.length > info.args[1])
    misused(`${name.text} cannot take ${args.length} values.`);
  const second = args.length > 1 ? constantOf(args[1]) : 1;
  if (name.text === 'columns' && args[0].kind !== 'text') misused('The pattern goes in double quotes.');
  if (name.text === 'adstock' && !(second >= 0 && second <= 1)) misused('The carry-over is a number from 0 to 1.');
  if (['lag', 'diff'].includes(name.text) && !Number.isInteger(second)) misused('The periods are a whole number.');
}

/** Refuses an expression that could not give one value for each row, whatever the data. */
export function checkExpression(expr: Expr): void {
  if (expr.kind === 'list' || expr.kind === 'range') {
    refuse('wrong-type', `${writeExpr(expr)} is a ${expr.kind}, where one value is needed. It can follow "in".`, {
      span: expr.span,
    });
  }
  if (expr.kind === 'call') checkCall(expr);
  const members = expr.kind === 'binary' && expr.operator.endsWith('in');
  const ends = (item: Expr): readonly Expr[] => (item.kind === 'range' ? childrenOf(item) : [item]);
  for (const part of members ? [expr.left, ...itemsOf(expr.right).flatMap(ends)] : childrenOf(expr))
    checkExpression(part);
}
