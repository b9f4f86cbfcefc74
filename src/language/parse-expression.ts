import { LIMITS } from '../common/limits';
import { refuse } from '../common/problem';
import { spanOf, type TokenCursor } from './token-cursor';
import { isSymbol } from './tokens';
import type { Expr, Operator } from './tree';

/** How tightly each operator binds. `not` stands between `and` and the comparisons, a sign between `*` and `^`. */
const BINDING: Readonly<Record<string, number>> = {
  ...{ or: 1, and: 2, '==': 4, '!=': 4, '<': 4, '<=': 4, '>': 4, '>=': 4, in: 4, 'not in': 4 },
  ...{ '..': 5, '+': 6, '-': 6, '*': 7, '/': 7, '^': 9 },
};
const [NOT, COMPARISON, SIGN] = [3, 4, 8];

export function parseExpression(cursor: TokenCursor): Expr {
  let brackets = 0;

  function checkDepth(depth: number): void {
    if (depth <= LIMITS.nesting) return;
    refuse('too-deep', `This expression is past the limit of ${LIMITS.nesting} nested parts. Make it simpler.`, {
      span: spanOf(cursor.peek()),
    });
  }

  function nextOperator(): string | undefined {
    if (brackets > 0) cursor.continueOnNextLine();
    if (cursor.at('not') && isSymbol(cursor.peek(1), 'in')) return 'not in';
    const token = cursor.peek();
    return token.type === 'symbol' && token.source in BINDING ? token.source : undefined;
  }

  function expression(weakest: number, depth: number): Expr {
    checkDepth(depth);
    let left = prefixed(depth);
    for (let compared = false; ;) {
      const operator = nextOperator();
      if (!operator || BINDING[operator] < weakest) return left;
      const binding = BINDING[operator];
      if (binding === COMPARISON && compared) cursor.expected('"and" or "or"', 'Write a < b and b < c.');
      compared = binding === COMPARISON;
      cursor.index += operator === 'not in' ? 2 : 1;
      const right = expression(operator === '^' ? SIGN : binding + 1, ++depth);
      const span = { start: left.span.start, end: right.span.end };
      left =
        operator === '..'
          ? { kind: 'range', from: left, to: right, span }
          : { kind: 'binary', operator: operator as Operator, left, right, span };
    }
  }

  function prefixed(depth: number): Expr {
    cursor.continueOnNextLine();
    const sign = cursor.takeIf('-', '+', 'not');
    if (!sign) return atom(depth);
    const operator = sign.source as '-' | '+' | 'not';
    const operand = expression(operator === 'not' ? NOT : SIGN, depth + 1);
    return { kind: 'unary', operator, operand, span: cursor.since(sign) };
  }

  function itemsUntil(closer: string, depth: number): Expr[] {
    brackets++;
    const items: Expr[] = [];
    for (;;) {
      cursor.continueOnNextLine();
      if (cursor.at(closer)) break;
      if (cursor.peek().type === 'newline' || cursor.at('}')) cursor.expected(`a closing ${closer}`);
      items.push(expression(0, depth + 1));
      if (!cursor.takeIf(',') && !cursor.at(closer))
        cursor.expected(`a comma or a closing ${closer}`, afterValue(cursor));
    }
    brackets--;
    cursor.take();
    return items;
  }

  function atom(depth: number): Expr {
    const token = cursor.peek();
    const span = spanOf(token);
    if (token.type === 'text') return { kind: 'text', value: cursor.takeQuoted().value, span };
    if (token.type === 'column') return { kind: 'column', name: cursor.takeQuoted().value, span };
    if (token.type === 'number')
      return { kind: 'number', value: Number(cursor.take().source), text: token.source, span };
    if (cursor.takeIf('true', 'false')) return { kind: 'boolean', value: token.source === 'true', span };
    if (cursor.takeIf('[')) return { kind: 'list', items: itemsUntil(']', depth), span: cursor.since(token) };
    if (cursor.takeIf('(')) {
      brackets++;
      const inner = expression(0, depth + 1);
      brackets--;
      if (!cursor.takeIf(')')) cursor.expected('a closing )', afterValue(cursor));
      return { kind: 'group', inner, span: cursor.since(token) };
    }
    if (token.type !== 'name') return cursor.expected('a value', 'Give a number, "text", a [list] or a column.');
    cursor.take();
    if (!cursor.takeIf('(')) return { kind: 'column', name: token.source, span };
    return {
      kind: 'call',
      name: { text: token.source, span },
      args: itemsUntil(')', depth),
      span: cursor.since(token),
    };
  }

  return expression(0, 0);
}

/** Advice for a token that cannot follow the value before it. */
export function afterValue(cursor: TokenCursor): string {
  if (cursor.at('=')) return 'To compare, write ==.';
  if (cursor.startsSetting()) return 'Put each setting on its own line, or part them with a semicolon.';
  if (cursor.at(',')) return 'Several values go in brackets, [a, b]; settings are parted by a semicolon.';
  const runsOn = ['name', 'number'].includes(cursor.peek().type) && ['name', 'number'].includes(cursor.previous.type);
  return runsOn ? 'A column whose name has a space, or starts with a digit, goes in backticks: `Unit Sales`.' : '';
}
