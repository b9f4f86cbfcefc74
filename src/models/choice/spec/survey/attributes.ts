// A survey's attributes and their levels, as the columns behind its terms show them.
import { knownValues } from '../../../../common/arrays';
import { listed } from '../../../../common/words';
import { spellingKey } from '../../../../data/screening/spellings';
import type { DataColumn } from '../../../../data/table';
import { callsTo } from '../../../../language/functions';
import { columnsOf } from '../../../../language/screening/table-columns';
import { columnsIn, partsOf, ungrouped } from '../../../../language/tree';
import { type Term, termOf } from '../../../../language/value-types';
import { range } from '../../model/occasions';
import type { Level, ProductAttribute } from '../../model/survey/profiles';
import type { Ingredients } from '../build-model';
import { labelsOr } from '../read-counts';
import { amountsIn, namedLevels } from './level-names';
import { isPriceName } from './terms';

/** A quantity with more values than this is described by a few that span them. */
export const MOST_AMOUNTS = 12;
const SPANNING = 5;
const BLANK = '(blank)';

export interface ShownAttribute extends ProductAttribute {
  /** In each row of the occasions; NaN for the none option. */
  readonly values: Float64Array;
  /** Whether every value is one of its levels. */
  readonly complete: boolean;
}

export interface ShownAttributes {
  readonly attributes: readonly ShownAttribute[];
  /** −1 if there is none. */
  readonly price: number;
  /** Whether the prices are 1, 2, 3 and so on, or below 0, and so more likely codes than money. */
  readonly coded: boolean;
}

// The loops over rows are plain ones, as they run on every keystroke.
function placeAmong(few: readonly number[], value: number): number {
  for (let place = 0; place < few.length; place++) if (few[place] === value) return place;
  return -1;
}

function distinctIn(values: Float64Array): number[] {
  const seen: number[] = [];
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row]) || placeAmong(seen, values[row]) >= 0) continue;
    if (seen.push(values[row]) > MOST_AMOUNTS) return [...new Set(knownValues(values))].sort((a, b) => a - b);
  }
  return seen.sort((a, b) => a - b);
}

/** With each of the values `from` replaced by its match in `to`, and any other by NaN. */
function recoded(values: Float64Array, from: readonly number[], to: readonly number[]): Float64Array {
  const found = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) {
    const place = placeAmong(from, values[row]);
    found[row] = place < 0 ? NaN : to[place];
  }
  return found;
}

/** A column in each row of the occasions: numbers, or places among its labels. */
function cellsOf(
  { choices }: Ingredients,
  column: DataColumn,
  asText: boolean,
): { values: Float64Array; blankRows: number[]; names?: readonly string[] } {
  const { frame, rows, occasions, outside } = choices;
  const term = termOf({ kind: 'column', name: column.name, span: { start: 0, end: 0 } });
  const labels = asText ? labelsOr(frame, term, BLANK) : undefined;
  const all = labels?.codes ?? frame.numbers(term);
  const values = new Float64Array(rows.length).fill(NaN);
  const blankRows: number[] = [];
  for (let i = 0; i < values.length; i++) {
    if (occasions.alternatives[i] === outside) continue;
    values[i] = all[rows[i]];
    if (Number.isNaN(values[i])) blankRows.push(i);
  }
  return { values, blankRows, names: labels?.names.map((name) => (name === BLANK ? '' : name)) };
}

/** With the order, codes and costs of a `levels` file. `cells` has the text of each of the values that occur. */
function levelsOf(column: DataColumn, cells: readonly string[]): (Omit<Level, 'value'> & { place: number })[] {
  const named = namedLevels(column) ?? [];
  const amounts = column.isNumeric() ? amountsIn(named.map(({ name }) => name)) : undefined;
  const entry = (cell: string): number =>
    named.findIndex(({ name }, i) => spellingKey(name) === spellingKey(cell) || String(amounts?.[i]) === cell);
  return cells
    .map((cell, place) => {
      const { code, cost } = named[entry(cell)] ?? {};
      return { name: cell || BLANK, cells: [cell], place, ...(code && { code }), ...(cost !== undefined && { cost }) };
    })
    .sort((a, b) => entry(a.cells[0]) - entry(b.cells[0]));
}

/** "$9.99 a month" is 9.99. */
const pricesIn = (names: readonly string[]): number[] | undefined =>
  amountsIn(names.map((name) => /^\D*(\d(?:[\d.,]*\d)?)\D*$/.exec(name)?.[1] ?? (/^free$/i.test(name) ? '0' : '')));

function attributeOf(
  given: Ingredients,
  column: DataColumn,
  use: { text: boolean; levels: boolean; price: boolean },
): ShownAttribute {
  const { values, blankRows, names } = cellsOf(given, column, use.text);
  const seen = distinctIn(values);
  const blanks = blankRows.length > 0;
  const about = { name: column.name, columns: [{ name: column.name, numeric: !names }] };
  const quantity = !names && !use.levels && (use.price || !['0,1', '1,2', '-1,1'].includes(seen.slice(0, 3).join()));
  if (quantity && seen.length > MOST_AMOUNTS) {
    const [low, high] = [seen[0], seen[seen.length - 1]];
    const inner = range(1, SPANNING - 1).map((i) => Number((low + ((high - low) * i) / (SPANNING - 1)).toPrecision(4)));
    const levels = [...new Set([low, ...inner, high])].map((value) => ({
      name: String(value),
      cells: [String(value)],
      value,
    }));
    return { ...about, scale: 'quantity', levels, values, complete: false };
  }
  const found = levelsOf(column, [...seen.map((value) => names?.[value] ?? String(value)), ...(blanks ? [''] : [])]);
  const amounts = names ? pricesIn(found.map(({ name }) => name)) : found.map(({ place }) => seen[place]);
  const measured = (quantity || use.price) && !blanks && new Set(amounts).size === found.length ? amounts : undefined;
  const levels = found.map((level, i) => ({ ...level, value: measured?.[i] ?? i }));
  const byPlace = levels.toSorted((a, b) => a.place - b.place).map(({ value }) => value);
  const shown = recoded(values, seen, byPlace);
  for (const row of blankRows) shown[row] = byPlace[seen.length];
  return {
    ...about,
    scale: measured ? (quantity ? 'quantity' : 'steps') : 'levels',
    levels: levels.map(({ place: _, ...level }) => level).sort((a, b) => a.value - b.value),
    values: shown,
    complete: true,
  };
}

const cellAt = ({ values, levels, scale }: ShownAttribute, row: number): number =>
  scale === 'levels' ? Number(levels[values[row]].cells[0]) : values[row];

/** In each row, the one flag that is on; their number where none is, or all are −1. Nothing if they overlap. */
function soleFlags(flags: readonly ShownAttribute[]): Float64Array | undefined {
  const found = flags[0].values.slice();
  const columns = flags.map(({ values }) => values);
  const codes = flags.map(({ scale, levels }) => scale === 'levels' && levels.map(({ cells }) => Number(cells[0])));
  for (let row = 0; row < found.length; row++) {
    if (Number.isNaN(found[row])) continue;
    let on = flags.length;
    let zeros = 0;
    let below = 0;
    for (let i = 0; i < flags.length; i++) {
      const own = codes[i];
      const cell = own ? own[columns[i][row] | 0] : columns[i][row];
      if (cell === 1) on = i;
      else if (cell === 0) zeros++;
      else below++;
    }
    if (below < flags.length && zeros < flags.length - Number(on < flags.length)) return undefined;
    found[row] = on;
  }
  return found;
}

/** The flags of one attribute's levels, under the name of a column that spells them out, or of their common start. */
function joinedFlags(given: Ingredients, flags: readonly ShownAttribute[], values: Float64Array): ShownAttribute {
  const { frame, rows } = given.choices;
  const places = distinctIn(values);
  const firsts = places.map((place) => values.indexOf(place));
  const textAt = (column: DataColumn, i: number): string => column.text(frame.firstFileRows[rows[i]]);
  const spelt = frame.table.columns.find(
    (column) =>
      !column.isNumeric() &&
      new Set(firsts.map((i) => textAt(column, i))).size === places.length &&
      values.every(
        (place, i) => Number.isNaN(place) || textAt(column, i) === textAt(column, firsts[places.indexOf(place)]),
      ),
  );
  const [, stem] = /^(.+?)(?:[\s_.:-]|(?=\d))/.exec(flags[0].name) ?? [];
  const shared = stem && flags.every(({ name }) => name.startsWith(stem)) ? stem : undefined;
  const own = (place: number): string => flags[place]?.name.slice(shared?.length).replace(/^[\s_.:-]+/, '') || 'other';
  // The level that has no flag is the base, and comes first.
  const order = [...places.keys()].sort(
    (a, b) => Number(places[b] === flags.length) - Number(places[a] === flags.length),
  );
  const levels = order.map((i, value): Level => {
    const name = spelt ? textAt(spelt, firsts[i]) : own(places[i]);
    const cells = flags.map((flag) => String(cellAt(flag, firsts[i])));
    const costs = [
      ...flags.map((flag) => flag.levels.find((level) => level.value === flag.values[firsts[i]])?.cost),
      namedLevels(spelt)?.find((level) => level.name === name)?.cost,
    ].filter((cost) => cost !== undefined);
    return {
      name,
      value,
      cells: spelt ? [...cells, name] : cells,
      ...(costs.length > 0 && { cost: costs.reduce((a, b) => a + b) }),
    };
  });
  return {
    name:
      spelt?.name ??
      shared ??
      listed(
        flags.map(({ name }) => name),
        { last: 'or', most: 4 },
      ),
    columns: [...flags.flatMap(({ columns }) => columns), ...(spelt ? [{ name: spelt.name, numeric: false }] : [])],
    scale: 'levels',
    levels,
    values: recoded(
      values,
      places,
      places.map((_, i) => order.indexOf(i)),
    ),
    complete: true,
  };
}

/** Dummy or effects codes are never on together. */
function withFlagsJoined(given: Ingredients, all: readonly ShownAttribute[]): ShownAttribute[] {
  const isFlag = ({ columns, levels }: ShownAttribute): boolean =>
    columns[0].numeric && /^(?:-1,0|-1|0),1$/.test(levels.map(({ name }) => name).join());
  const taken = new Set<ShownAttribute>();
  return all.flatMap((first, i) => {
    if (taken.has(first)) return [];
    if (!isFlag(first)) return [first];
    const flags = [first];
    let values: Float64Array | undefined;
    for (const other of all.slice(i + 1)) {
      const sole = isFlag(other) && !taken.has(other) && soleFlags([...flags, other]);
      if (!sole) continue;
      flags.push(other);
      values = sole;
    }
    for (const flag of flags) taken.add(flag);
    return [values ? joinedFlags(given, flags, values) : first];
  });
}

/** `labelled` names the alternatives, where they have an appeal of their own. */
export function readShown(given: Ingredients, labelled: Term | undefined): ShownAttributes {
  const { choices, read, settings } = given;
  const { table } = choices.frame;
  const terms = read.attributes.map(({ term }) => term);
  const parts = terms.flatMap(({ expr }) => partsOf(expr));
  const inside = (exprs: readonly Term['expr'][]): DataColumn[] => columnsOf(table, exprs.map(termOf));
  const compared = parts.flatMap((part) =>
    part.kind === 'binary' && /^(?:[=!]=|(?:not )?in)$/.test(part.operator) && ungrouped(part.left).kind === 'column'
      ? [part.left]
      : [],
  );
  const asLevels = inside([
    ...compared,
    ...terms.filter((term) => choices.frame.isText(term)).flatMap(({ expr }) => columnsIn(expr)),
  ]);
  const labels = columnsOf(table, [labelled]);
  const columns = [...new Set([...labels, ...columnsOf(table, terms)])];
  const stated = settings.utility.values.price?.label ?? read.price;
  const named = columns.filter(({ name }) =>
    stated ? spellingKey(name) === spellingKey(stated) : isPriceName(name) && !/log|(?:^|[^a-z])ln/i.test(name),
  );
  const priced = [named, named.filter(({ name }) => /price/i.test(name))].find(({ length }) => length === 1)?.[0];
  const attributes = withFlagsJoined(
    given,
    columns.map((column) =>
      attributeOf(given, column, {
        text: !column.isNumeric() || labels.includes(column),
        levels: asLevels.includes(column),
        price: column === priced,
      }),
    ),
  );
  const price = attributes.findIndex(({ name, scale }) => name === priced?.name && scale !== 'levels');
  const vouched = priced && inside(terms.flatMap(({ expr }) => callsTo(expr, 'number'))).includes(priced);
  const amounts = price < 0 ? [] : distinctIn(attributes[price].values);
  const counts =
    amounts.length > 0 && amounts[0] <= 1 && amounts.every((amount, i) => amount === Math.round(amounts[0]) + i);
  const renamed = namedLevels(priced)?.some(({ code, name }) => code !== name);
  return {
    attributes,
    price,
    coded: amounts[0] < 0 || (counts && !vouched && !renamed && !/\p{Sc}/u.test(priced?.text(0) ?? '')),
  };
}
