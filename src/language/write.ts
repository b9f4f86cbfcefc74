// Values as spec text, spaced as the formatter spaces them.
import { NAME, RESERVED } from './tokens';
import type { Expr } from './tree';

const BARE = new RegExp(`^${NAME}$`, 'u');

export function writeName(name: string): string {
  return BARE.test(name) && !RESERVED.has(name) ? name : `\`${name.replaceAll('`', '``')}\``;
}

export function writeText(text: string): string {
  return `"${text.replace(/"|\\(?=["\\]|$)/g, '\\$&')}"`;
}

export function writeExpr(expr: Expr): string {
  switch (expr.kind) {
    case 'number':
      return expr.text;
    case 'text':
      return writeText(expr.value);
    case 'boolean':
      return String(expr.value);
    case 'column':
      return writeName(expr.name);
    case 'list':
      return `[${expr.items.map(writeExpr).join(', ')}]`;
    case 'range':
      return `${writeExpr(expr.from)}..${writeExpr(expr.to)}`;
    case 'group':
      return `(${writeExpr(expr.inner)})`;
    case 'unary':
      return `${expr.operator}${expr.operator === 'not' ? ' ' : ''}${writeExpr(expr.operand)}`;
    case 'binary':
      return `${writeExpr(expr.left)} ${expr.operator} ${writeExpr(expr.right)}`;
    case 'call':
      return `${expr.name.text}(${expr.args.map(writeExpr).join(', ')})`;
  }
}
