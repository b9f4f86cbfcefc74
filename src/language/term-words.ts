// An expression as a reader would say it.
import { constantOf } from './functions';
import { ungrouped, type Expr, type ExprOf, type Operator } from './tree';

const OPERATORS: Partial<Record<Operator, string>> = {
  '*': '×',
  '-': '−',
  '^': 'to the power',
  '==': 'is',
  '!=': 'is not',
  '<': 'below',
  '<=': 'at most',
  '>': 'above',
  '>=': 'at least',
};
const UNITS = new Map([
  [100, 'hundreds'],
  [1e3, 'thousands'],
  [1e6, 'millions'],
  [1e9, 'billions'],
]);

/** They tidy a column, and leave it the quantity that it was. */
const TIDYING = ['fill', 'abs', 'factor', 'number', 'exact', 'sum', 'mean'];

type Say = (expr: Expr) => string;

function callInWords({ name, args }: ExprOf<'call'>, say: Say): string {
  const [x, y, z] = args.map(say);
  const periods = args.length > 1 ? constantOf(args[1]) : 1;
  const span = `${Math.abs(periods)} ${Math.abs(periods) === 1 ? 'period' : 'periods'}`;
  const words: Partial<Record<string, string>> = {
    sqrt: `square root of ${x}`,
    exp: `exponential of ${x}`,
    abs: `size of ${x}`,
    fill: `${x} with blanks as ${y}`,
    factor: `levels of ${x}`,
    missing: `${x} is blank`,
    lag: `${x} ${span} ${periods < 0 ? 'later' : 'earlier'}`,
    diff: periods === 1 ? `change in ${x}` : `change in ${x} over ${span}`,
    adstock: `${x} with carry-over ${y}`,
    if: z === '0' ? (y === '1' ? x : `${y} if ${x}`) : `${y} if ${x} or else ${z}`,
    min: `least of ${args.map(say).join(' and ')}`,
    max: `greatest of ${args.map(say).join(' and ')}`,
    row: 'row number',
  };
  return words[name.text] ?? `${name.text} of ${x}`;
}

/** What would mislead if it were left out, such as a log, is said. Tidying is said only `inFull`. */
export function termInWords(whole: Expr, nameOf: (column: string) => string, inFull = false): string {
  const argument: Say = (expr) =>
    expr.kind === 'binary' && '+-*/'.includes(expr.operator) ? `(${say(expr)})` : say(expr);
  function say(expr: Expr): string {
    switch (expr.kind) {
      case 'column':
        return nameOf(expr.name);
      case 'number':
        return expr.text;
      case 'text':
      case 'boolean':
        return String(expr.value);
      case 'list':
        return expr.items.map(say).join(' or ');
      case 'range':
        return `${say(expr.from)} to ${say(expr.to)}`;
      case 'group':
        return `(${say(expr.inner)})`;
      case 'unary':
        return { '-': '−', '+': '', not: 'not ' }[expr.operator] + say(expr.operand);
      case 'call':
        return TIDYING.includes(expr.name.text) && !inFull ? argument(expr.args[0]) : callInWords(expr, argument);
      case 'binary': {
        const [left, by] = [say(expr.left), constantOf(expr.right)];
        if (expr.operator === '^' && by === 2) return `${left} squared`;
        if (expr.operator === '/' && UNITS.has(by)) return `${left} in ${UNITS.get(by)}`;
        return `${left} ${OPERATORS[expr.operator] ?? expr.operator} ${say(expr.right)}`;
      }
    }
  }
  let core = ungrouped(whole);
  while (!inFull && core.kind === 'call' && TIDYING.includes(core.name.text)) core = ungrouped(core.args[0]);
  return say(core);
}
