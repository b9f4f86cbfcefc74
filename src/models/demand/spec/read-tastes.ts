// Reads `random`, `interactions` and `start`: the ways in which consumers' tastes differ.
import { error, refuse } from '../../../common/problem';
import { counted, quoted } from '../../../common/words';
import type { Frame } from '../../../language/frame';
import { childrenOf, columnsIn, type Expr, ungrouped } from '../../../language/tree';
import { type Regressor, usableTerms } from '../../../language/usable-terms';
import { type Term, termOf } from '../../../language/value-types';
import { writeExpr } from '../../../language/write';
import type { PrepareContext } from '../../../fitting/kind';
import type { DemandRows } from './rows';
import type { DemandSettings } from './schema';

const MOST_TASTES = 60;

/** An element of Σ or, with a demographic, of Π (Hitsch 2006, equation 3). */
export interface Taste {
  readonly name: string;
  /** Its characteristic. */
  readonly target: number;
  readonly demographic?: Term;
  /** The user's starting value. */
  readonly start?: number;
}

export interface RandomTastes {
  readonly characteristics: readonly Regressor[];
  /** Which characteristic is the price, or −1. */
  readonly priceAt: number;
  /** Standard deviations first. */
  readonly parameters: readonly Taste[];
}

export const isConstant = (term: Term): boolean => columnsIn(term.expr).length === 0;
const textOf = (expr: Expr): string => writeExpr(ungrouped(expr));
export const isSame = (a: Term, b: Term): boolean => textOf(a.expr) === textOf(b.expr);

/** Elasticities would miss a term that moves with the price. Last period's price does not. */
export function refuseMovingWithPrice(term: Term, price: Term): void {
  const moves = (expr: Expr): boolean =>
    textOf(expr) === textOf(price.expr) ||
    (!(expr.kind === 'call' && expr.name.text === 'lag') && childrenOf(expr).some(moves));
  if (isSame(term, price) || !moves(term.expr)) return;
  const message = `${quoted(term.label)} changes with the price, which can enter utility only as itself. Remove it; to let price matter more to some people, put ${price.name} in random or interactions.`;
  refuse('price-in-term', message, { span: term.span });
}

interface ProductFactor {
  readonly expr: Expr;
  readonly divides: boolean;
}

function partsOfProduct(whole: Expr, divides = false): ProductFactor[] {
  const expr = ungrouped(whole);
  if (expr.kind !== 'binary' || !['*', '/'].includes(expr.operator)) return [{ expr: whole, divides }];
  return [...partsOfProduct(expr.left, divides), ...partsOfProduct(expr.right, divides !== (expr.operator === '/'))];
}

function productOf(parts: readonly ProductFactor[], { span }: Term): Term {
  let product: Expr | undefined;
  const one: Expr = { kind: 'number', value: 1, text: '1', span };
  for (const { expr, divides } of parts) {
    if (!product && !divides) product = expr;
    else product = { kind: 'binary', operator: divides ? '/' : '*', left: product ?? one, right: expr, span };
  }
  return { ...termOf(product ?? one), span };
}

export function readTastes(
  settings: DemandSettings,
  rows: DemandRows,
  agents: Frame | undefined,
  context: PrepareContext,
): RandomTastes {
  const { data, utility, start } = settings;
  const { price } = data.values;
  const characteristics: Regressor[] = [];
  function targetOf(term: Term): number {
    refuseMovingWithPrice(term, price);
    const known = characteristics.findIndex((other) => isSame(other.term, term));
    return known >= 0 ? known : characteristics.push({ term, values: rows.numbers(term) }) - 1;
  }

  const random = rows.frame.expand(utility.values.random);
  const parameters: Taste[] = random.map((term, p) => ({
    name: `sd[${term.name}]`,
    target: targetOf(term),
    start: start.values.random?.[p],
  }));

  const declared = agents?.expand(settings.agents?.values.demographics ?? []) ?? [];
  const known = new Set(declared.flatMap(({ expr }) => columnsIn(expr).map(({ name }) => name)));
  const isDemographic = ({ expr }: ProductFactor): boolean =>
    columnsIn(expr).every(({ name }) => known.has(name) || (agents?.has(name) && !rows.frame.has(name)));
  const interactions = (agents ?? rows.frame).expand(utility.values.interactions);
  interactions.forEach((term, p) => {
    const parts = partsOfProduct(term.expr);
    const demographic = productOf(parts.filter(isDemographic), term);
    if (isConstant(demographic)) {
      const message = `${quoted(term.label)} has no demographic. Write a characteristic times one of the demographics of an agents block, as in ${price.name} * income.`;
      refuse('no-demographic', message, { span: term.span });
    }
    const others = parts.filter((part) => !isDemographic(part));
    const target = targetOf(productOf(others, term));
    parameters.push({ name: term.name, target, demographic, start: start.values.interactions?.[p] });
  });

  parameters.forEach(({ name, target, demographic }, p) => {
    if (parameters.findIndex((other) => other.target === target && other.demographic?.name === demographic?.name) < p) {
      const { span } = [...random, ...interactions][p];
      refuse('collinear-columns', `${quoted(name)} is given twice. Remove one.`, { span });
    }
  });
  const varying = characteristics.filter(({ term, values }) => !isConstant(term) || values[0] === 0);
  const intercept = varying.length < characteristics.length;
  // Tastes for a set of dummies and for the constant can be told apart, so each is checked alone.
  for (const one of varying)
    usableTerms([one], {
      role: 'characteristic',
      intercept,
      remedy: 'refuse',
      report: (problem) => context.report(problem),
    });

  for (const [key, terms] of [
    ['random', random],
    ['interactions', interactions],
  ] as const) {
    const values = start.values[key];
    if (!values || values.length === terms.length) continue;
    const message = `start gives ${counted(values.length, 'value')} for ${key}, but utility lists ${terms.length}. Give one for each, in the same order.`;
    context.report(error('wrong-length', message, { span: start.spanOf(key) }));
  }
  if (parameters.length > MOST_TASTES) {
    const message = `random and interactions have ${parameters.length} items, and at most ${MOST_TASTES} fit. Remove some.`;
    refuse('too-many-terms', message, { span: utility.span });
  }
  if (parameters.length > 0 && utility.values.nest) {
    const message =
      'nest cannot be combined with random or interactions. To make a group’s products closer substitutes, put a condition such as segment == "Kids" in random.';
    refuse('conflicting-keys', message, { span: utility.spanOf('nest') });
  }
  return { characteristics, parameters, priceAt: characteristics.findIndex(({ term }) => isSame(term, price)) };
}
