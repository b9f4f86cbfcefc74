import type { Span } from '../common/problem';

export type Arithmetic = '+' | '-' | '*' | '/' | '^';
export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type Operator = Arithmetic | Comparison | 'and' | 'or' | 'in' | 'not in';

export type Expr = { readonly span: Span } & (
  | { readonly kind: 'number'; readonly value: number; readonly text: string }
  | { readonly kind: 'text'; readonly value: string }
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'column'; readonly name: string }
  | { readonly kind: 'list'; readonly items: readonly Expr[] }
  | { readonly kind: 'range'; readonly from: Expr; readonly to: Expr }
  | { readonly kind: 'group'; readonly inner: Expr }
  | { readonly kind: 'unary'; readonly operator: '-' | '+' | 'not'; readonly operand: Expr }
  | { readonly kind: 'binary'; readonly operator: Operator; readonly left: Expr; readonly right: Expr }
  | { readonly kind: 'call'; readonly name: Word; readonly args: readonly Expr[] }
);

export type ExprOf<Kind extends Expr['kind']> = Extract<Expr, { kind: Kind }>;

/** A name or a quoted text, with where it stands. */
export interface Word {
  readonly text: string;
  readonly span: Span;
}

export interface Setting {
  readonly key: Word;
  /** The key is in double quotes, as a name in `labels` is. */
  readonly quoted?: true;
  /** Absent after a syntax error. */
  readonly value?: Expr;
  readonly span: Span;
}

export interface Block {
  readonly name: Word;
  readonly label?: Word;
  readonly settings: readonly Setting[];
  /** From the `{` to the `}`, or to where that should be. */
  readonly body: Span;
  readonly closed: boolean;
  readonly span: Span;
}

export interface Tree {
  readonly header?: { readonly kind?: Word; readonly title?: Word; readonly span: Span };
  readonly blocks: readonly Block[];
}

export function childrenOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case 'list':
      return expr.items;
    case 'range':
      return [expr.from, expr.to];
    case 'group':
      return [expr.inner];
    case 'unary':
      return [expr.operand];
    case 'binary':
      return [expr.left, expr.right];
    case 'call':
      return expr.args;
    default:
      return [];
  }
}

/** An expression and all that is inside it, outermost first. */
export function partsOf(expr: Expr): Expr[] {
  return [expr, ...childrenOf(expr).flatMap(partsOf)];
}

export function columnsIn(expr: Expr): ExprOf<'column'>[] {
  return partsOf(expr).filter((part) => part.kind === 'column');
}

/** A list's items, with inner lists flattened. Anything else is a list of one. */
export function itemsOf(expr: Expr): Expr[] {
  return expr.kind === 'list' ? expr.items.flatMap(itemsOf) : [expr];
}

export function ungrouped(expr: Expr): Expr {
  return expr.kind === 'group' ? ungrouped(expr.inner) : expr;
}

/** A copy of `expr` in which one part is exchanged for another. */
export function replaced(expr: Expr, old: Expr, by: Expr): Expr {
  if (expr === old) return by;
  const inside = (part: Expr): Expr => replaced(part, old, by);
  switch (expr.kind) {
    case 'list':
      return { ...expr, items: expr.items.map(inside) };
    case 'range':
      return { ...expr, from: inside(expr.from), to: inside(expr.to) };
    case 'group':
      return { ...expr, inner: inside(expr.inner) };
    case 'unary':
      return { ...expr, operand: inside(expr.operand) };
    case 'binary':
      return { ...expr, left: inside(expr.left), right: inside(expr.right) };
    case 'call':
      return { ...expr, args: expr.args.map(inside) };
    default:
      return expr;
  }
}

export function covers(span: Span, offset: number): boolean {
  return span.start <= offset && offset <= span.end;
}
