// The products to simulate, from a file and from blocks.
import {
  attempt,
  type Problem,
  Refusal,
  refuse,
  type Span,
  warning,
  type Whereabouts,
} from '../../../../common/problem';
import { listed, quoted } from '../../../../common/words';
import { isBlank, readNumber, yesAmong } from '../../../../data/number-text';
import { columnsNamed } from '../../../../data/table';
import { evaluate } from '../../../../language/evaluate';
import { indexNamed } from '../../../../language/frame';
import { constantOf } from '../../../../language/functions';
import { misspelt } from '../../../../language/misspelt';
import { columnsIn, ungrouped, type Word } from '../../../../language/tree';
import type { Term } from '../../../../language/value-types';
import { writeExpr, writeName, writeText } from '../../../../language/write';
import type { PrepareContext } from '../../../../fitting/kind';
import { range } from '../../model/occasions';
import { MOST_PRODUCTS, type Product, type ProductMarket } from '../../model/survey/products';
import {
  designRows,
  NONE,
  type ProductAttribute,
  type ProfileSpace,
  scopeOf,
  testedRange,
} from '../../model/survey/profiles';
import { NOTHING } from '../read-counts';
import type { ChoiceSettings } from '../schema';
import { codeKey } from './level-names';

/** A slope is followed past the tested amounts by at most this part of their range. */
const REACH = 0.25;

/** What a file or a block says of one column. */
interface Stated {
  readonly name: string;
  readonly text: string;
  /** NaN if it is no number. */
  readonly amount: number;
  readonly where: Whereabouts;
}

/** Refuses an amount of which the survey says nothing. */
export function testedAmount(attribute: ProductAttribute, amount: number, where: Whereabouts): number {
  const [low, high] = testedRange(attribute);
  const reach = attribute.scale === 'quantity' ? REACH * (high - low) : 0;
  if (amount >= low - reach && amount <= high + reach) return amount;
  const message = `The survey tested ${quoted(attribute.name)} from ${low} to ${high}, and says nothing of ${amount}. Give an amount in that range, in the survey’s own units.`;
  return refuse('beyond-data', message, where);
}

function levelStated(attribute: ProductAttribute, { text, amount, where }: Stated): number {
  const { levels, name, scale } = attribute;
  const flag = yesAmong([text.toLowerCase()]) && Number(/^y/i.test(text));
  const level =
    levels.find((one) => codeKey(one.name) === codeKey(text) || Number(one.name) === (flag ?? amount)) ??
    (scale === 'levels'
      ? levels.find(({ code }) => code !== undefined && codeKey(code) === codeKey(text))
      : undefined) ??
    levels.find(
      (one) =>
        /^(?:yes|no)$/i.test(one.name) &&
        /^(?:[01]|true|false|y|n)$/i.test(text) &&
        readNumber(one.name, '.') === (flag ?? amount),
    );
  if (level) return level.value;
  if (scale !== 'levels' && !Number.isNaN(amount)) return testedAmount(attribute, amount, where);
  const names = levels.map((one) => one.name);
  const span = where.span ?? { start: 0, end: 0 };
  const problem = misspelt(
    'unknown-value',
    `The survey never showed ${quoted(text)} for ${quoted(name)}.`,
    { text, span },
    names,
    writeText,
  );
  throw new Refusal({ ...problem, ...(where.place && { place: where.place, fixes: [] }) });
}

/** By the attribute's own name, or by its levels' flags. */
function valueStated(attribute: ProductAttribute, stated: readonly Stated[]): number | undefined {
  const own = columnsNamed(stated, attribute.name).at(0);
  if (own) return levelStated(attribute, own);
  const flags = attribute.columns.map(({ name, numeric }) => (numeric ? columnsNamed(stated, name).at(0) : undefined));
  const first = flags.find(Boolean);
  if (!first) return undefined;
  const fitting = attribute.levels.filter(({ cells }) =>
    flags.every((flag, c) => !flag || Number(cells[c]) === flag.amount),
  );
  const level = fitting.length === 1 ? fitting[0] : fitting.find(({ cells }) => !cells.includes('1'));
  const names = listed(attribute.columns.filter(({ numeric }) => numeric).map(({ name }) => quoted(name)));
  return (
    level?.value ??
    refuse('unknown-value', `A product has just one of ${names}. Set that one to 1, and the others to 0.`, first.where)
  );
}

function profileOf(
  space: ProfileSpace,
  product: string,
  stated: readonly Stated[],
  where: Whereabouts,
  like?: Product,
): number[] {
  const values = space.attributes.map((attribute, a) => valueStated(attribute, stated) ?? like?.profile[a]);
  const lacking = space.attributes.filter((_, a) => values[a] === undefined).map(({ name }) => quoted(name));
  if (lacking.length > 0)
    refuse(
      'missing-level',
      `${quoted(product)} has no ${listed(lacking, { last: 'or' })}. Give it a level of every attribute.`,
      where,
    );
  return values as number[];
}

/** In one of several groups, a product with a level that the group never saw is left out. */
function skipping<T>(context: PrepareContext, name: string, read: () => T): T[] {
  if (context.group === undefined) return [read()];
  const problems: Problem[] = [];
  const found = attempt(problems, read);
  if (found !== undefined) return [found];
  const [problem] = problems;
  if (!['unknown-value', 'beyond-data'].includes(problem.code)) throw new Refusal(problem);
  context.report({ ...problem, severity: 'warning', message: `${quoted(name)} is left out. ${problem.message}` });
  return [];
}

function fromFile(space: ProfileSpace, { products: block }: ChoiceSettings, context: PrepareContext): Product[] {
  if (!block) return [];
  const repeatAdvice = 'Give each product one row, and a name of its own.';
  const frame = context.frame(block, { keys: [block.values.product], repeatAdvice });
  if (frame.rows > MOST_PRODUCTS)
    refuse(
      'too-many-products',
      `There are ${frame.rows} products, and at most ${MOST_PRODUCTS} can be simulated. Pick some with where.`,
      { span: block.label.span },
    );
  const { names, codes } = frame.labels(block.values.product);
  const [ours, isNew, costs] = (['ours', 'new', 'cost'] as const).map((key) => {
    const term = block.values[key];
    return term && frame.numbers(term, key === 'cost' ? { sign: 'not-negative' } : {});
  });
  return range(0, frame.rows).flatMap((row) => {
    const [name, source] = [names[codes[row]], frame.firstFileRows[row]];
    const where = { span: block.label.span, place: frame.placeOf(row) };
    const stated = frame.table.columns.flatMap((column): Stated[] => {
      const text = column.text(source);
      const amount = (column.isNumeric() ? attempt([], () => column.number(source)) : readNumber(text, '.')) ?? NaN;
      return text === '' || (column.isNumeric() && isBlank(text) && !NOTHING.test(text))
        ? []
        : [{ name: column.name, text, amount, where }];
    });
    if (NOTHING.test(name)) return [];
    const cost = costs && !Number.isNaN(costs[row]) ? { cost: costs[row] } : {};
    return skipping(context, name, () => ({
      name,
      profile: profileOf(space, name, stated, where),
      ours: Boolean(ours?.[row]),
      isNew: Boolean(isNew?.[row]),
      ...cost,
    }));
  });
}

function refuseStrangers(space: ProfileSpace, term: Term, groups: boolean): void {
  const known = space.attributes.flatMap((attribute) => [...(groups ? [attribute] : []), ...attribute.columns]);
  const stray = columnsIn(term.expr).find(({ name }) => columnsNamed(known, name).length === 0);
  if (!stray) return;
  const names = [...new Set(known.map(({ name }) => name))];
  const word = { text: stray.name, span: stray.span };
  throw new Refusal(
    misspelt('unknown-term', `${quoted(stray.name)} is not an attribute among the terms.`, word, names, writeName),
  );
}

/** A formula of the attributes, as text. A misspelt level would silently never hold, so it is refused. */
export function formulaOf(space: ProfileSpace, term: Term, context: PrepareContext): string {
  refuseStrangers(space, term, false);
  const severity = context.group === undefined ? 'error' : 'warning';
  const profiles = range(0, Math.max(...space.attributes.map(({ levels }) => levels.length))).map((i) =>
    space.attributes.map(({ levels }) => levels[i % levels.length].value),
  );
  evaluate(
    scopeOf(space, profiles, (problem) => context.report({ ...problem, severity })),
    term.expr,
  );
  return writeExpr(term.expr);
}

function statedIn(space: ProfileSpace, term: Term): Stated {
  const expr = ungrouped(term.expr);
  const [left, right] = expr.kind === 'binary' && expr.operator === '==' ? [expr.left, expr.right] : [];
  const amount = right?.kind === 'boolean' ? Number(right.value) : right ? constantOf(right) : NaN;
  if (left?.kind !== 'column' || !right || (right.kind !== 'text' && Number.isNaN(amount)))
    refuse('wrong-type', 'A level is written attribute == value, as in brand == "Acme" or price == 199.', {
      span: term.span,
    });
  refuseStrangers(space, term, true);
  const where = { span: right.span };
  return right.kind === 'text'
    ? { name: left.name, text: right.value, amount: readNumber(right.value, '.') ?? NaN, where }
    : { name: left.name, text: String(amount), amount, where };
}

/** The place of a product that the spec names; −1 in a group that lacks it. */
export function productNamed(products: readonly Product[], word: Word, context: PrepareContext): number {
  const find = (): number =>
    indexNamed(
      products.map(({ name }) => name),
      word,
      'product',
    );
  return context.group === undefined ? find() : (attempt([], find) ?? -1);
}

export function readMarket(
  space: ProfileSpace,
  hasNone: boolean,
  settings: ChoiceSettings,
  context: PrepareContext,
): ProductMarket {
  const products = fromFile(space, settings, context);
  const spans = new Map<string, Span>();
  for (const { label, values } of settings.product) {
    const { text: name, span } = label;
    if (name === NONE)
      refuse('wrong-label', `Results call choosing nothing ${quoted(NONE)}. Give the product another name.`, { span });
    const place = products.findIndex((product) => product.name === name);
    const old = products[place] as Product | undefined;
    const like = values.like ? products[productNamed(products, values.like, context)] : old;
    const stated = values.levels.map((term) => statedIn(space, term));
    const twice = stated.find((one) => columnsNamed(stated, one.name)[0] !== one);
    if (twice) refuse('duplicate-key', `${quoted(twice.name)} is given twice. Remove one.`, twice.where);
    const cost = values.cost ?? old?.cost;
    const read = skipping(context, name, () => ({
      name,
      profile: profileOf(space, name, stated, { span }, like),
      ours: values.ours ?? like?.ours ?? false,
      isNew: values.new ?? old?.isNew ?? false,
      ...(cost !== undefined && { cost }),
    }));
    products.splice(old ? place : products.length, Number(Boolean(old)), ...read);
    spans.set(name, span);
  }
  const { simulator } = settings;
  const gone = simulator.values.without.flatMap((word) => products[productNamed(products, word, context)] ?? []);
  const kept = products.filter((product) => !gone.includes(product));
  for (const { name, profile } of kept) {
    const problems: Problem[] = [];
    attempt(problems, () => designRows(space, [profile]));
    if (problems.length > 0)
      refuse('not-finite', `A term has no value for ${quoted(name)}. Give it amounts that were tested.`, {
        span: spans.get(name) ?? settings.products?.label.span,
      });
  }
  if (kept.length > MOST_PRODUCTS)
    refuse('too-many-products', `At most ${MOST_PRODUCTS} products can be simulated. Remove some.`, {
      span: settings.product[0].span,
    });
  const { none = hasNone, buyers, cost } = simulator.values;
  if (none && !hasNone)
    refuse('wrong-value', 'The survey had no none option, so it cannot say who would buy nothing. Remove none.', {
      span: simulator.spanOf('none'),
    });
  if (kept.length === 1 && !none && !settings.optimise)
    context.report(
      warning(
        'single-alternative',
        'With one product and no none option, that product wins everyone. Add its rivals.',
        { span: spans.get(kept[0].name) ?? settings.products?.span },
      ),
    );
  return {
    space,
    products: kept,
    hasNone,
    none,
    buyers,
    ...(cost && { cost: formulaOf(space, cost, context) }),
    without: gone.map(({ name }) => name),
  };
}
