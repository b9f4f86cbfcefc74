// The utility's terms, as numbers in each row.
import { extentOf, picked } from '../../../common/arrays';
import { refuse, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import type { Labels } from '../../../data/labels';
import { plainName } from '../../../data/table';
import { levelOf } from '../../../language/levels';
import { childrenOf, columnsIn, type Expr, ungrouped } from '../../../language/tree';
import { type Term, termOf } from '../../../language/value-types';
import { writeExpr, writeName } from '../../../language/write';
import type { PrepareContext } from '../../../fitting/kind';
import { type Attribute, attributeValues, type Input } from '../model/attributes';
import { checkCodedLevels } from './coded-terms';
import type { ChoiceData } from './read-choices';
import { labelsOr } from './read-counts';
import type { ChoiceSettings } from './schema';

const MOST_LEVELS = 50;
const RECOMPUTED = ['log', 'exp', 'sqrt', 'abs', 'min', 'max', 'if', 'fill', 'number'];

interface TermAttribute extends Attribute {
  /** The term that it comes from, with its fellow dummies if that is text. */
  readonly term: Term;
  readonly dummy: boolean;
  /** The value of the term that a dummy stands for. */
  readonly level?: string;
}

export interface Attributes {
  readonly attributes: readonly TermAttribute[];
  readonly inputs: readonly Input[];
  readonly values: readonly Float64Array[];
  /** The input that is the price. */
  readonly price?: string;
}

/** No column or value can be called this. */
const UNUSED = '\nunused';

/** The term, but with something else in the rows that are not used, which may then be blank or 0. */
function inside(term: Term, instead: Expr): Term {
  const { span } = term;
  const test: Expr = { kind: 'column', name: UNUSED, span };
  return { ...term, expr: { kind: 'call', name: { text: 'if', span }, args: [test, instead, term.expr], span } };
}

/** A term's text in each row, as a place among the values that occur there. The outside option's is −1. */
export function usedLabels({ frame, rows, occasions, outside }: ChoiceData, term: Term): Labels {
  const { names, codes } = labelsOr(frame, term, UNUSED);
  const own = rows.map((row, i) => (occasions.alternatives[i] === outside ? -1 : codes[row]));
  const blank = names.indexOf(UNUSED);
  if (blank >= 0 && own.includes(blank)) frame.refuseBlankLabels(term, [...rows.filter((_, i) => own[i] === blank)]);
  const used = [...new Set(own)].filter((code) => code >= 0).sort((a, b) => a - b);
  const places = new Map(used.map((code, place) => [code, place]));
  return { names: used.map((code) => names[code]), codes: own.map((code) => places.get(code) ?? -1) };
}

export function readAttributes(choices: ChoiceData, settings: ChoiceSettings): Attributes {
  const { frame, rows, occasions, outside } = choices;
  const { terms, spillover, intercepts, price } = settings.utility.values;
  const unused = new Float64Array(frame.rows).fill(1);
  rows.forEach((row, i) => occasions.alternatives[i] !== outside && (unused[row] = 0));
  frame.define(UNUSED, unused);
  const read = new Map<string, Float64Array>();
  const numbers = (term: Term, filled: boolean): Float64Array => {
    const known = filled ? undefined : read.get(term.name);
    if (known) return known;
    const all = frame.numbers(inside(term, { kind: 'number', value: 0, text: '0', span: term.span }), { filled });
    const values = picked(all, rows);
    read.set(term.name, values);
    return values;
  };

  const inputs = new Map<string, Input>();
  /** A column of numbers is an input, and so is each part that needs more than such columns. */
  function withInputs(expr: Expr): Expr {
    if (columnsIn(expr).length === 0) return expr;
    if (!childrenOf(expr).some((part) => frame.isText(termOf(part)))) {
      if (expr.kind === 'group') return { ...expr, inner: withInputs(expr.inner) };
      if (expr.kind === 'unary') return { ...expr, operand: withInputs(expr.operand) };
      if (expr.kind === 'call' && RECOMPUTED.includes(expr.name.text))
        return { ...expr, args: expr.args.map(withInputs) };
      if (expr.kind === 'binary' && !expr.operator.endsWith('in'))
        return { ...expr, left: withInputs(expr.left), right: withInputs(expr.right) };
    }
    const { label } = termOf(expr);
    const name = [...inputs.keys()].find((known) => plainName(known) === plainName(label)) ?? label;
    if (!inputs.has(name))
      inputs.set(name, { name, lever: expr.kind === 'column', values: numbers(termOf(expr), false) });
    return { kind: 'column', name, span: expr.span };
  }

  // Without intercepts, only a full set of dummies can say how the alternatives stand to the outside option.
  let keepFirst = !intercepts && outside >= 0;
  function dummiesOf(term: Term): TermAttribute[] {
    const { names: levels, codes } = usedLabels(choices, term);
    if (levels.length > MOST_LEVELS || levels.length < 2) {
      const found =
        levels.length < 2
          ? `is always ${quoted(levels[0])}. Remove it`
          : `is text with ${counted(levels.length, 'value')}, such as ${quoted(levels[0])}, and at most ${MOST_LEVELS} can be dummies. Group them, or correct the cells that are no numbers`;
      refuse(levels.length < 2 ? 'constant-column' : 'too-many-levels', `${quoted(term.label)} ${found}.`, {
        span: term.span,
      });
    }
    const kept = levels.slice(keepFirst ? 0 : 1);
    keepFirst = false;
    return kept.map((level) => {
      const { name, label } = levelOf(term, level);
      inputs.set(name, {
        name,
        lever: false,
        values: Float64Array.from(codes, (code) => Number(levels[code] === level)),
      });
      return { name, label, formula: writeName(name), term, dummy: true, level };
    });
  }

  const named = frame.expandLevels([...terms, ...spillover]);
  const distinct = named.filter((term, i) => named.findIndex(({ name }) => name === term.name) === i);
  frame.readEach(distinct, (term) => frame.isText(term) || checkCodedLevels(choices, term, numbers(term, true)));
  const attributes = distinct.flatMap((term): TermAttribute[] => {
    if (frame.isText(term)) return dummiesOf(term);
    return [{ name: term.name, label: term.label, formula: writeExpr(withInputs(term.expr)), term, dummy: false }];
  });

  let priceName = guessPrice([...inputs.values()]);
  if (price) {
    const expr = ungrouped(price.expr);
    if (expr.kind !== 'column')
      refuse('wrong-type', 'price takes one column, and not an expression.', { span: price.span });
    numbers(price, true);
    [priceName] = columnsIn(withInputs(expr)).map(({ name }) => name);
  }
  const all = [...inputs.values()];
  const { signs } = choices;
  const values = attributeValues(attributes, all, occasions.alternatives, outside);
  return {
    attributes,
    inputs: all,
    values: signs ? values.map((own) => own.map((value, row) => signs[row] * value)) : values,
    price: priceName,
  };
}

function isAmount(values: Float64Array): boolean {
  const { least, blanks } = extentOf(values);
  return least >= 0 && blanks === 0;
}

function guessPrice(inputs: readonly Input[]): string | undefined {
  const names = inputs.filter(({ lever, values }) => lever && isAmount(values)).map(({ name }) => name);
  const candidates = [/^prices?$/i, /^(?!.*(log|ln)).*price/i, /^cost$/i].map((pattern) =>
    names.filter((name) => pattern.test(name)),
  );
  return candidates.find(({ length }) => length === 1)?.[0];
}

/** The outside option's utility is 0, whatever its rows say. */
export function warnOfOutsideValues(
  choices: ChoiceData,
  { inputs }: Attributes,
  settings: ChoiceSettings,
  context: PrepareContext,
): void {
  const { frame, rows, occasions, outside } = choices;
  const span = settings.utility.spanOf('outside');
  const own: number[] = [];
  for (let i = 0; i < rows.length; i++) if (occasions.alternatives[i] === outside && rows[i] >= 0) own.push(i);
  if (own.length === 0) return;
  const ignored = inputs.filter(({ name, lever }) => {
    if (!lever) return false;
    const values = frame.numbers(termOf({ kind: 'column', name, span }));
    // A value that the row beside it shares, such as the temperature, describes the occasion.
    return own.some(
      (i) => values[rows[i]] && values[rows[i]] !== values[rows[i - 1]] && values[rows[i]] !== values[rows[i + 1]],
    );
  });
  if (ignored.length === 0) return;
  const message = `The outside option’s utility is 0, so its values of ${listed(ignored.map(({ name }) => quoted(name)))} are not used. If they matter, make it the base and not the outside option.`;
  context.report(warning('outside-values', message, { span }));
}
