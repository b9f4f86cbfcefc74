// The simulator in the What if tab: products are edited, added and removed.
import { problemOf } from '../../../../common/problem';
import { writeName, writeText } from '../../../../language/write';
import { formatInterval, formatPercent, signed } from '../../../../report/format';
import { labelOf, type Naming } from '../../../../report/naming';
import {
  type Answer,
  type Control,
  type ControlRow,
  type ControlValues,
  type Field,
  rowsIn,
} from '../../../../report/what-if';
import type { WhatIf } from '../../../../fitting/kind';
import {
  hasLevelCosts,
  levelCosts,
  MEASURES,
  MOST_PRODUCTS,
  type Product,
  type ProductMarket,
} from '../../model/survey/products';
import { levelAt, levelName, NONE, type ProductAttribute, testedRange } from '../../model/survey/profiles';
import { summaryOf } from '../../model/survey/tastes';
import { ourTotal, sharesUnder } from './simulate';
import { readMarketState, type SavedMarket } from './state';
import { curvesView, segmentsView, sharesView, type Simulated, simulated, sourcesView, untestedText } from './views';
import { amountIn, perBuyers, points } from './words';

const [YES, NO] = ['yes', 'no'];
const MOST_TOLD = 3;

/** A key that no attribute has. */
function keyBeside({ space }: ProductMarket, wanted: string): string {
  return space.attributes.some(({ name }) => name === wanted) ? `${wanted}?` : wanted;
}

const stepFor = (span: number): number => 10 ** Math.floor(Math.log10(span / 30));

function fieldOf({ products }: ProductMarket, attribute: ProductAttribute, a: number): Field {
  const { name, levels, scale } = attribute;
  const about = { key: name, label: name };
  if (scale === 'levels')
    return { ...about, type: 'choice', options: levels.map((level) => level.name), initial: levels[0].name };
  const amounts = [...testedRange(attribute), ...products.map(({ profile }) => profile[a])];
  const [min, max] = [Math.min(...amounts), Math.max(...amounts)];
  return {
    ...about,
    type: 'slider',
    min,
    max,
    step: stepFor(max - min),
    initial: levels[levels.length >> 1].value,
    format: 'number',
  };
}

/** Where levels have costs, a product's follows its levels. */
const asksCost = (market: ProductMarket): boolean =>
  market.space.price >= 0 && !hasLevelCosts(market) && market.products.some(({ cost }) => cost !== undefined);

function rowOf(market: ProductMarket, { name, profile, ours, cost }: Product): ControlRow {
  const levels = market.space.attributes.map((attribute, a): [string, string | number] => [
    attribute.name,
    attribute.scale === 'levels' ? levelName(attribute, profile[a]) : profile[a],
  ]);
  const costs = asksCost(market) && { [keyBeside(market, 'cost')]: cost ?? 0 };
  return { name, values: { ...Object.fromEntries(levels), ...costs, [keyBeside(market, 'ours')]: ours ? YES : NO } };
}

function controlsOf({ market }: SavedMarket): Control[] {
  const { space, products } = market;
  const fields = space.attributes.map((attribute, a) => fieldOf(market, attribute, a));
  if (asksCost(market)) {
    const max = Math.max(testedRange(space.attributes[space.price])[1], ...products.map(({ cost = 0 }) => cost));
    fields.push({
      type: 'slider',
      key: keyBeside(market, 'cost'),
      label: 'Cost (0 if unknown)',
      min: 0,
      max,
      step: stepFor(max),
      initial: 0,
      format: 'number',
    });
  }
  fields.push({ type: 'choice', key: keyBeside(market, 'ours'), label: 'Ours', options: [YES, NO], initial: YES });
  const initial = products.map((product) => rowOf(market, product));
  const rows: Control = {
    type: 'rows',
    key: 'products',
    label: 'Products',
    noun: 'product',
    fields,
    initial,
    least: 1,
    most: MOST_PRODUCTS,
  };
  const none: Control = {
    type: 'choice',
    key: NONE,
    label: 'People may buy nothing',
    options: [YES, NO],
    initial: market.none ? YES : NO,
  };
  return market.hasNone ? [rows, none] : [rows];
}

function productOf(market: ProductMarket, { name, values }: ControlRow): Product {
  const old = market.products.find((product) => product.name === name);
  const profile = market.space.attributes.map(({ name: key, scale, levels }) =>
    scale === 'levels' ? levels.findIndex((level) => level.name === values[key]) : Number(values[key]),
  );
  let cost = asksCost(market)
    ? Number(values[keyBeside(market, 'cost')]) || (old?.cost === 0 ? 0 : undefined)
    : old?.cost;
  if (old && cost !== undefined && hasLevelCosts(market)) {
    const [before, after] = levelCosts(market, [old.profile, profile]);
    if (after !== before) cost = Math.max(0, Number((cost + after - before).toPrecision(12)));
  }
  return {
    name,
    profile,
    ours: values[keyBeside(market, 'ours')] === YES,
    isNew: old?.isNew ?? true,
    ...(cost !== undefined && { cost }),
  };
}

function blockOf({ space }: ProductMarket, { name, profile, ours, isNew, cost }: Product): string {
  const levels = space.attributes.flatMap((attribute, a) => {
    const cells = attribute.scale === 'levels' ? (levelAt(attribute, profile[a])?.cells ?? []) : [String(profile[a])];
    const own = attribute.columns.findIndex((column) => column.name === attribute.name);
    return attribute.columns.flatMap(({ name: column, numeric }, c) => {
      const value =
        (numeric || attribute.scale !== 'levels') && cells[c] !== ''
          ? cells[c]
          : writeText(levelName(attribute, profile[a]));
      return own < 0 || c === own ? [`${writeName(column)} == ${value}`] : [];
    });
  });
  const lines = [
    `levels = [${levels.join(', ')}]`,
    `ours = ${ours}`,
    ...(isNew ? ['new = true'] : []),
    ...(cost === undefined ? [] : [`cost = ${cost}`]),
  ];
  return `product ${writeText(name)} {\n${lines.map((line) => `  ${line}\n`).join('')}}\n`;
}

const isSame = (one: Product, other: Product): boolean =>
  one.name === other.name &&
  one.profile.join() === other.profile.join() &&
  one.ours === other.ours &&
  one.cost === other.cost;

function specOf({ market: before, unwritten }: SavedMarket, after: ProductMarket, changed: readonly Product[]): string {
  const named = [...before.without, ...(unwritten ? [] : before.products.map(({ name }) => name))];
  const without = named.filter((name) => !after.products.some((product) => product.name === name));
  const lines = [
    ...(without.join('\n') === before.without.join('\n')
      ? []
      : [`  without = [${without.map(writeText).join(', ')}]\n`]),
    ...(after.none === before.none ? [] : [`  none = ${after.none}\n`]),
  ];
  const blocks = (unwritten ? after.products : changed).map((product) => blockOf(after, product));
  return [...blocks, ...(lines.length > 0 ? [`simulator {\n${lines.join('')}}\n`] : [])].join('\n');
}

/** Against the run's market, draw by draw. */
function changesIn(
  before: ProductMarket,
  { market, tastes, naming, shares }: Simulated,
  told: readonly number[],
): string[] {
  const [present] = sharesUnder(before, [tastes]);
  const change = (after: Float64Array, now: Float64Array, format: (value: number) => string): string =>
    formatInterval(
      summaryOf(
        tastes,
        after.map((value, draw) => value - now[draw]),
      ),
      (value) => signed(value, format),
    );
  const own = told.map((j) => {
    const { name } = market.products[j];
    const old = before.products.findIndex((product) => product.name === name);
    const moved = old >= 0 && shares[j].some((share, draw) => share !== present[old][draw]);
    const wins = `${labelOf(naming, name)} would win ${formatInterval(summaryOf(tastes, shares[j]), formatPercent)}`;
    return moved ? `${wins}, a change of ${change(shares[j], present[old], points)} points.` : `${wins}.`;
  });
  const totals = MEASURES.flatMap((measure) => {
    const [after, now] = [ourTotal(market, tastes, shares, measure), ourTotal(before, tastes, present, measure)];
    if (
      !before.products.some(({ ours }) => ours) ||
      Number.isNaN(after[0] - now[0]) ||
      after.every((value, draw) => value === now[draw])
    )
      return [];
    return [
      measure === 'share'
        ? `Our share in all changes by ${change(after, now, points)} points.`
        : `Our ${measure} changes by ${change(after, now, amountIn(naming, measure))} ${perBuyers(market)}.`,
    ];
  });
  return [...own, ...totals.filter((_, i) => i === 0 || i === totals.length - 1)];
}

function answer(kept: SavedMarket, values: ControlValues, naming: Naming): Answer {
  const { market: before, tastes } = kept;
  const products = rowsIn(values.products).map((row) => productOf(before, row));
  const market = { ...before, products, none: values[NONE] === YES };
  const refusal = (text: string): Answer => ({ findings: [text], tables: [], figures: [], spec: '' });
  if (products.some(({ name }) => name === NONE))
    return refusal('Results call choosing nothing "none". Give the product another name.');
  if (products.length < 2 && !market.none) return refusal('One product alone wins everyone. Add a rival.');
  let all;
  try {
    all = simulated(market, tastes, naming);
  } catch (thrown) {
    return refusal(problemOf(thrown).message);
  }
  const changed = products.filter((product) => !before.products.some((old) => isSame(old, product)));
  const ours = products.filter((product) => product.ours);
  const told =
    [changed, ours, products]
      .find(({ length }) => length > 0)
      ?.slice(0, MOST_TOLD)
      .map((one) => products.indexOf(one)) ?? [];
  const sources = sourcesView(
    all,
    told.filter((j) => products[j].isNew),
  );
  const views = [sharesView(all), sources, segmentsView(all), curvesView(all, told)];
  const untested = untestedText(market, naming);
  return {
    findings: [...(untested ? [untested] : []), ...changesIn(before, all, told), ...sources.sentences],
    tables: views.flatMap(({ tables }) => tables),
    figures: views.flatMap(({ figures }) => figures),
    spec: specOf(kept, market, changed),
  };
}

export const marketWhatIf: WhatIf = {
  controls(state) {
    const kept = readMarketState(state);
    return kept ? controlsOf(kept) : [];
  },
  answer(state, values, naming) {
    const kept = readMarketState(state);
    if (!kept) throw new Error('This result cannot answer a what-if. Run its spec again.');
    return answer(kept, values, naming);
  },
};
