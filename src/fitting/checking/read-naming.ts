// What a result calls things: the spec's labels, and plain words for every other expression.
import { attempt, error, type Problem } from '../../common/problem';
import { closest, quoted } from '../../common/words';
import { columnsNamed, type DataColumn, type DataTable } from '../../data/table';
import { expandTerms } from '../../language/find-column';
import { LABELS, renamingsIn, type Renaming } from '../../language/labels-block';
import { misspelt } from '../../language/misspelt';
import type { ReadBlock } from '../../language/read-settings';
import { termInWords } from '../../language/term-words';
import { columnsIn, partsOf, type Word } from '../../language/tree';
import type { Term } from '../../language/value-types';
import { writeText } from '../../language/write';
import type { Naming } from '../../report/naming';

type Tables = ReadonlyMap<object, DataTable>;

/** A column with more values than this names nothing that a result lists. */
const MOST_VALUES = 100_000;

const isTerm = (value: unknown): value is Term => typeof value === 'object' && value !== null && 'expr' in value;

const among = (names: readonly string[], name: string): string[] =>
  columnsNamed(
    names.map((one) => ({ name: one })),
    name,
  ).map((found) => found.name);

/** The terms of each setting that has any. */
function termLists(blocks: readonly ReadBlock[], tables: Tables): Term[][] {
  const data = blocks.find(({ settings }) => settings.name === 'data')?.settings;
  return blocks.flatMap(({ settings }) => {
    const table = tables.get(settings) ?? (data && tables.get(data));
    return Object.entries(settings.values).flatMap(([key, value]) => {
      const terms = key === 'where' ? [] : [value].flat(2).filter(isTerm);
      const spelt = terms.flatMap((term) => (table ? (attempt([], () => expandTerms(table, [term])) ?? []) : term));
      return spelt.length > 0 ? [spelt] : [];
    });
  });
}

function textsIn(blocks: readonly ReadBlock[]): string[] {
  return blocks
    .filter(({ schema }) => !schema.renames)
    .flatMap(({ node }) => [
      ...(node.label ? [node.label.text] : []),
      ...node.settings
        .flatMap(({ value }) => (value ? partsOf(value) : []))
        .flatMap((part) => (part.kind === 'text' ? [part.value] : part.kind === 'column' ? [part.name] : [])),
    ]);
}

const valuesKept = new WeakMap<DataColumn, string[]>();

function valuesOf(column: DataColumn, rows: number): string[] {
  let values = valuesKept.get(column);
  if (!values) {
    const seen = new Set<string>();
    for (let row = 0; row < rows && seen.size <= MOST_VALUES; row++) seen.add(column.text(row));
    valuesKept.set(column, (values = seen.size > MOST_VALUES ? [] : [...seen]));
  }
  return values;
}

/** Of the columns that the spec uses. Those of numbers are read only for a name that is a number, such as a store's. */
function valuesUsed(terms: readonly Term[], tables: Tables, numbers: boolean): string[] {
  const names = new Set(terms.flatMap(({ expr }) => columnsIn(expr).map(({ name }) => name)));
  return [...tables.values()].flatMap(({ columns, rows }) =>
    [...names]
      .flatMap((name) => columnsNamed(columns, name))
      .flatMap((column) => (numbers || !column.isNumeric() ? valuesOf(column, rows) : [])),
  );
}

function unknownName(name: Word, known: readonly string[]): Problem {
  const complaint = `Nothing in the spec or its data is called ${quoted(name.text)}, so this label may go unused.`;
  const problem = misspelt('unknown-label', complaint, name, closest(name.text, known) ? known : [], writeText);
  return { ...problem, severity: 'warning' };
}

function alike({ name, label }: Renaming, other: string): Problem {
  const message = `${quoted(name.text)} and ${quoted(other)} would both be called ${quoted(label.text)}. Give each a label of its own.`;
  return error('duplicate-label', message, { span: label.span });
}

function currencyOf(blocks: readonly ReadBlock[], problems: Problem[]): string | undefined {
  const [first, second] = blocks.flatMap(({ settings }) =>
    ['data', LABELS].includes(settings.name) ? ((settings.values.currency as Word | undefined) ?? []) : [],
  ) as (Word | undefined)[];
  if (second && second.text !== first?.text)
    problems.push(error('duplicate-key', 'The spec has two currencies. Remove one.', { span: second.span }));
  return first?.text;
}

export function readNaming(blocks: readonly ReadBlock[], tables: Tables, problems: Problem[]): Naming {
  const node = blocks.find(({ schema }) => schema.renames)?.node;
  const renamings = node ? renamingsIn(node, []) : [];
  const lists = termLists(blocks, tables);
  const terms = lists.flat();
  const headers = [...tables.values()].flatMap(({ columns }) => columns.map(({ name }) => name));
  const written = [...new Set([...headers, ...textsIn(blocks), ...terms.flatMap(({ name, label }) => [name, label])])];
  const values = new Map<boolean, string[]>();
  const given = new Map<string, Renaming>();
  const ofValues = new Map<string, string>();

  for (const renaming of renamings) {
    const { name, label } = renaming;
    const tight = (text: string): string => text.replace(/[\s`]/g, '');
    const expressions = terms.filter((term) => term.expr.kind !== 'column' && tight(term.name) === tight(name.text));
    // The spec and the file may spell one column in two ways.
    const [header] = among(headers, name.text) as (string | undefined)[];
    const spellings = written.filter((one) => among([one], name.text).length > 0 && among(headers, one)[0] === header);
    let found = [...spellings, ...expressions.map((term) => term.name)];
    if (header === undefined && expressions.length === 0) {
      const numbers = Number.isFinite(Number(name.text));
      const pool = values.get(numbers) ?? [...new Set(valuesUsed(terms, tables, numbers))];
      values.set(numbers, pool);
      found = [...found, ...among(pool, name.text)];
      const levelOf = /^(.+)\[.+\]$/.exec(name.text)?.[1];
      if (found.length === 0 && !(levelOf && written.includes(levelOf)))
        problems.push(unknownName(name, [...written, ...pool]));
      const twin = ofValues.get(label.text);
      if (twin !== undefined) problems.push(alike(renaming, twin));
      ofValues.set(label.text, name.text);
    }
    for (const one of found) if (!given.has(one)) given.set(one, renaming);
    given.set(name.text, renaming);
  }

  const labels = new Map([...given].map(([name, { label }]) => [name, label.text]));
  const nameOf = (column: string): string => given.get(column)?.label.text ?? column;
  const wordsFor = ({ name, expr }: Term, inFull = false): string =>
    given.get(name)?.label.text ?? termInWords(expr, nameOf, inFull);
  const spelledOut = new Set<string>();
  for (const list of lists) {
    const named = new Map<string, Term>();
    for (const term of list) {
      const twin = named.get(wordsFor(term));
      if (!twin) named.set(wordsFor(term), term);
      if (!twin || twin.name === term.name) continue;
      spelledOut.add(term.name).add(twin.name);
      const [cause, other] = given.has(term.label) ? [given.get(term.label), twin] : [given.get(twin.label), term];
      if (cause && wordsFor(term, true) === wordsFor(twin, true)) problems.push(alike(cause, other.label));
    }
  }
  for (const term of terms) {
    const words = wordsFor(term, spelledOut.has(term.name));
    if (words !== term.name) labels.set(term.name, words);
  }
  const currency = currencyOf(blocks, problems);
  return { labels: [...labels], ...(currency && { currency }) };
}
