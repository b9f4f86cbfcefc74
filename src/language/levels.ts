// Columns whose values name levels, as text or as codes, and the dummies that stand for them in a regression.
import { refuse } from '../common/problem';
import { counted, quoted, wordsIn } from '../common/words';
import type { Labels } from '../data/labels';
import type { Expr } from './tree';
import { termOf, type Term } from './value-types';

const MOST_CODES = 20;
const MOST_LEVELS = 60;
const words = (text: string): ReadonlySet<string> => new Set(text.split(' '));
const QUALITIES = words(
  'brand make maker manufacturer colour color flavour flavor type kind style design shape material package packaging pack format model variant version category class segment region country origin provider carrier airline retailer store channel mode event weather holiday season quarter month weekday attribute att attr level code id',
);
const QUANTITIES = words(
  'price cost fee fare time wait duration minutes mins hours days weeks months years age distance km miles count number num nr n qty quantity amount total share rate pct percent income stops transfers freq frequency index score temperature',
);

/** Whether the values are a few small whole numbers in a row, as the codes of a survey are. */
export function areCodes(values: Iterable<number>): boolean {
  const seen = new Set<number>();
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    if (!Number.isInteger(value) || value < 0 || value > MOST_CODES) return false;
    seen.add(value);
  }
  return seen.size > 2 && Math.min(...seen) <= 1 && Math.max(...seen) - Math.min(...seen) < seen.size + 1;
}

/** What a column's name says that its numbers are. */
export function measureNamed(name: string): 'quality' | 'quantity' | undefined {
  const parts = wordsIn(name);
  if (parts.some((word) => QUANTITIES.has(word))) return 'quantity';
  return parts.some((word) => QUALITIES.has(word)) ? 'quality' : undefined;
}

export const called = (name: string, { span }: Pick<Expr, 'span'>, ...args: Expr[]): Expr => ({
  kind: 'call',
  name: { text: name, span },
  args,
  span,
});

/** The same term, read as levels. */
export const asFactor = (term: Term): Term => ({ ...term, expr: called('factor', term, term.expr) });

/** The dummy of one level: `brand[2]`, whether the term is `brand` or `factor(brand)`. */
export function levelOf(term: Term, level: string): Pick<Term, 'name' | 'label'> {
  const { expr } = term;
  const { name, label } = expr.kind === 'call' && expr.name.text === 'factor' ? termOf(expr.args[0]) : term;
  return { name: `${name}[${level}]`, label: `${label} ${level || '(blank)'}` };
}

/** One for each level but the commonest, which the others are measured against. A blank is a level. */
export function dummiesOf(term: Term, { names, codes }: Labels): Term[] {
  const { span, expr, label } = term;
  if (names.length > MOST_LEVELS) {
    const message = `${quoted(label)} is text with ${counted(names.length, 'value')}, such as ${quoted(names[1])}, and at most ${MOST_LEVELS} can be dummies. Group them, or correct the cells that are no numbers.`;
    refuse('too-many-levels', message, { span });
  }
  const uses = names.map(() => 0);
  for (const code of codes) uses[code]++;
  const none = names.findIndex((name) => /^(?:|0|none|no|na|n\/a|-|normal|regular)$/i.test(name));
  const base = names.length < 2 ? -1 : none >= 0 ? none : uses.indexOf(Math.max(...uses));
  return names.flatMap((value, code): Term[] => {
    const test: Expr = { kind: 'binary', operator: '==', left: expr, right: { kind: 'text', value, span }, span };
    return code === base ? [] : [{ ...term, ...levelOf(term, value), expr: test }];
  });
}
