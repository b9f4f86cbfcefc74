// The `levels` file, which gives a design's codes their names and costs.
import { blaming, Refusal, refuse } from '../../../../common/problem';
import { listed, quoted } from '../../../../common/words';
import { isBlank, markShownBy, readNumber } from '../../../../data/number-text';
import { labelsOfColumn, spellingKey } from '../../../../data/screening/spellings';
import { columnsNamed, type DataColumn, type DataTable } from '../../../../data/table';
import { evaluate, evaluateLabels } from '../../../../language/evaluate';
import { misspelt } from '../../../../language/misspelt';
import type { Source } from '../../../../language/schema';
import type { Term } from '../../../../language/value-types';

export interface NamedLevel {
  readonly code: string;
  readonly name: string;
  readonly cost?: number;
}

interface ListedLevel extends NamedLevel {
  readonly attribute: string;
  readonly row: number;
}

interface NamedColumn extends DataColumn {
  /** In the file's order. */
  readonly levels: readonly NamedLevel[];
}

export const namedLevels = (column: DataColumn | undefined): readonly NamedLevel[] | undefined =>
  (column as Partial<NamedColumn> | undefined)?.levels;

/** An exported design may head the column of "Brand" with "Att 1 - Brand". */
export function attributesNamed<T extends { readonly name: string }>(columns: readonly T[], name: string): T[] {
  const exact = columnsNamed(columns, name);
  const bare = columns.map((column) => ({ column, name: column.name.replace(/^att(?:ribute)?\s*\d+\s*[-:]\s*/i, '') }));
  return exact.length > 0 ? exact : columnsNamed(bare, name).map(({ column }) => column);
}

/** 2, 02 and 2.0 are one code. */
export const codeKey = (text: string): string =>
  /^\d+(?:\.0+)?$/.test(text) ? String(Number(text)) : spellingKey(text);

/** Texts that are all amounts, such as "$1,299" or "9,99 €", as numbers. */
export function amountsIn(texts: readonly string[]): number[] | undefined {
  const mark = texts.some((text) => markShownBy(text) === ',') ? ',' : '.';
  const amounts = texts.map((text) => (/\d/.test(text) ? (readNumber(text, mark) ?? NaN) : NaN));
  return amounts.every(Number.isFinite) ? amounts : undefined;
}

function listedLevels(data: DataTable, { block, scope }: Source): ListedLevel[] {
  const { attribute, code, name, cost } = block.values as Record<string, Term | undefined>;
  const textsOf = (term: Term | undefined): string[] | undefined => {
    const labels = term && evaluateLabels(scope, term.expr);
    return labels && Array.from(labels.codes, (one) => labels.names[one]);
  };
  const codes = textsOf(code);
  if (!attribute && !name && !cost) {
    const columns = scope.table.columns.filter(
      (column) => column.name !== code?.label && attributesNamed(data.columns, column.name).length > 0,
    );
    if (columns.length > 0)
      return columns.flatMap((column) =>
        Array.from(scope.rows, (row) => ({
          attribute: column.name,
          code: codes?.[row] ?? String(row + 1),
          name: column.text(row),
          row,
        })).filter((level) => level.name !== ''),
      );
  }
  const [attributes, names] = [textsOf(attribute), textsOf(name) ?? codes];
  if (!attributes || !names) {
    const message = `Say which columns of ${quoted(scope.table.file)} hold the attribute, the code and the name; or give it a column of names for each attribute, headed as in the design.`;
    return refuse('missing-key', message, { span: block.span });
  }
  const costs = cost && evaluate(scope, cost.expr);
  let heading = '';
  return names.flatMap((text, row) => {
    // An attribute may be named only beside its first level.
    heading = attributes[row] || heading;
    const known = costs && !Number.isNaN(costs[row]) ? { cost: costs[row] } : {};
    return text === '' ? [] : [{ attribute: heading, code: codes?.[row] ?? text, name: text, row, ...known }];
  });
}

function named(column: DataColumn, rows: number, levels: readonly ListedLevel[], own: Source): NamedColumn {
  const { file } = own.scope.table;
  for (const key of ['code', 'name'] as const) {
    const keys = levels.map((level) => codeKey(level[key]));
    const twice = levels.find((_, i) => keys.indexOf(keys[i]) < i);
    if (twice)
      refuse(
        'duplicate-row',
        `${quoted(column.name)} has two levels with the ${key} ${quoted(twice[key])}. Keep one.`,
        {
          place: own.scope.table.placeOf(twice.row),
        },
      );
  }
  const amounts = amountsIn(levels.map(({ name }) => name));
  const { names, codes } = labelsOfColumn(column, rows);
  const placesBy = (key: 'code' | 'name'): number[] =>
    names.map((text, i) =>
      levels.findIndex(
        (level, l) =>
          codeKey(level[key]) === codeKey(text) ||
          (key === 'name' && column.isNumeric() && amounts?.[l] === column.number(codes.indexOf(i))),
      ),
    );
  // A design writes 0, or nothing, for the none option.
  const strays = (places: number[]): number[] =>
    [...names.keys()].filter((i) => places[i] < 0 && !isBlank(names[i]) && Number(names[i]) !== 0);
  const byCode = placesBy('code');
  const places = strays(byCode).length === 0 ? byCode : placesBy('name');
  if (strays(places).length > 0) {
    const [first] = strays(byCode);
    const advice =
      own.block.given('code') || !own.block.given('attribute') ? 'Add it' : 'Set code to the column of codes';
    const message = `${quoted(file)} has no name for ${quoted(names[first])} in ${quoted(column.name)}, but only for ${listed(levels.map(({ code }) => quoted(code)))}. ${advice}.`;
    refuse('unknown-value', message, { place: column.placeOf(codes.indexOf(first)) });
  }
  const used = places.flatMap((place) => (place < 0 ? [] : [place]));
  const zero = names.findIndex((text, i) => places[i] < 0 && text !== '' && Number(text) === 0);
  if (zero >= 0 && places === byCode && new Set(used).size < levels.length) {
    const message = `${quoted(column.name)} counts from 0, and its codes in ${quoted(file)} do not. Give the same codes in both files.`;
    refuse('unknown-value', message, { place: column.placeOf(codes.indexOf(zero)) });
  }
  return {
    name: column.name,
    text: (row) => levels[places[codes[row]]]?.name ?? '',
    number: (row) => amounts?.[places[codes[row]]] ?? NaN,
    isNumeric: () => amounts !== undefined,
    placeOf: (row) => column.placeOf(row),
    levels: levels.map(({ code, name, cost }) => ({ code, name, cost })),
  };
}

/** The data, with names in place of codes. */
export function nameLevels({ scope: { table } }: Source, own: Source): DataTable {
  const { span } = own.block.label;
  const byColumn = new Map<DataColumn, ListedLevel[]>();
  for (const level of blaming(span, () => listedLevels(table, own))) {
    const [column] = attributesNamed(table.columns, level.attribute);
    if (!column) {
      const known = table.columns.map(({ name }) => name);
      const complaint = `The data have no attribute ${quoted(level.attribute)}.`;
      const problem = misspelt('unknown-column', complaint, { text: level.attribute, span }, known);
      throw new Refusal({ ...problem, fixes: [], place: own.scope.table.placeOf(level.row) });
    }
    byColumn.set(column, [...(byColumn.get(column) ?? []), level]);
  }
  const columns = table.columns.map((column) => {
    const levels = byColumn.get(column);
    return levels ? blaming(span, () => named(column, table.rows, levels, own)) : column;
  });
  return { ...table, columns };
}
