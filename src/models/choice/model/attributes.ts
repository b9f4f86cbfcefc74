// Terms as formulas of plain inputs, so that a scenario that moves `price` moves `log(price)` and `price * deal` too.
import { refuse } from '../../../common/problem';
import type { DataTable } from '../../../data/table';
import { evaluate } from '../../../language/evaluate';
import { parseExpression } from '../../../language/parse-expression';
import { TokenCursor } from '../../../language/token-cursor';
import { tokenize } from '../../../language/tokens';
import { columnsIn, type Expr, replaced } from '../../../language/tree';
import { writeExpr } from '../../../language/write';

export interface Input {
  readonly name: string;
  /** Whether it is a column of numbers or a stock, which a scenario may change. */
  readonly lever: boolean;
  /** By row; 0 for the outside option. */
  readonly values: Float64Array;
  /** Where it is a stock built another way, that stock, whose changes it shares. */
  readonly follows?: string;
}

export interface Attribute {
  /** As in tables. */
  readonly name: string;
  /** As in sentences. */
  readonly label: string;
  /** Spec text, in which the inputs are columns. */
  readonly formula: string;
  /** Where it is what another attribute would gain if its stock were built another way, that attribute. */
  readonly follows?: number;
}

const parsed = ({ formula }: Attribute): Expr => parseExpression(new TokenCursor(tokenize(formula)));

export const inputsOf = (attribute: Attribute): string[] => columnsIn(parsed(attribute)).map(({ name }) => name);

/** Its formula, with some inputs under other names. */
export function formulaWith(attribute: Attribute, renaming: ReadonlyMap<string, string>): string {
  let expr = parsed(attribute);
  for (const column of columnsIn(expr))
    expr = replaced(expr, column, { ...column, name: renaming.get(column.name) ?? column.name });
  return writeExpr(expr);
}

/** The input that it is, if it is no more than that. */
export function plainInput(attribute: Attribute): string | undefined {
  const expr = parsed(attribute);
  return expr.kind === 'column' ? expr.name : undefined;
}

/** Whether it is the log of something, so that a step in it is a relative change. */
export function isLog(attribute: Attribute): boolean {
  const expr = parsed(attribute);
  return expr.kind === 'call' && expr.name.text === 'log' && expr.args[0].kind === 'column';
}

/** The input that it is, or is the log of. */
export const soleInput = (attribute: Attribute): string | undefined =>
  isLog(attribute) ? inputsOf(attribute)[0] : plainInput(attribute);

/** Each attribute in each row. Refuses inputs at which one has no value. */
export function attributeValues(
  attributes: readonly Attribute[],
  inputs: readonly Input[],
  alternatives: Int32Array,
  outside: number,
): Float64Array[] {
  const rows = new Int32Array(alternatives.length);
  const table: DataTable = {
    file: '',
    rows: rows.length,
    columns: [],
    problems: [],
    placeOf: () => ({ file: '', line: 0 }),
  };
  const special = (expr: Expr): Float64Array | undefined =>
    expr.kind === 'column' ? inputs.find(({ name }) => name === expr.name)?.values : undefined;
  return attributes.map((attribute) => {
    const expr = parsed(attribute);
    const plain = special(expr);
    if (plain) return plain;
    // No row is asked to have a value, since the outside option's need not. The others are checked below.
    const values = evaluate({ table, rows, special, warn: () => undefined, applies: () => false }, expr);
    return values.map((value, row) => {
      if (alternatives[row] === outside) return 0;
      return Number.isFinite(value)
        ? value
        : refuse('not-finite', `${attribute.name} would have no value. Make a smaller change.`);
    });
  });
}
