// Reads the files that a spec names, and reshapes them as it says.
import { Refusal, attempt, blaming, problemOf, refuse, warning, type Problem } from '../common/problem';
import { counted, listed, quoted } from '../common/words';
import { isDateText } from '../data/date-text';
import { isoDate } from '../data/days';
import { join, matchRows, type KeyAt } from '../data/join';
import type { DateOrder } from '../data/periods';
import { spellingKey } from '../data/screening/spellings';
import { columnsNamed, namePattern, type DataColumn, type DataTable, type ReadOptions } from '../data/table';
import { checkSize } from '../data/table-size';
import { unpivot, type Stack } from '../data/unpivot';
import type { DataKeys, joinBlock, ReadingKeys } from './data-block';
import { evaluateLabels } from './evaluate';
import { columnsMatching, expandTerms, findColumn } from './find-column';
import type { ReadBlock } from './read-settings';
import type { BlockSettings } from './schema';
import { periodsOf, type Scope } from './scope';
import type { Word } from './tree';
import type { Term } from './value-types';
import { writeText } from './write';

/** The files beside a spec. Both refuse one that cannot be read. */
export interface Files {
  bytes(path: Word): Promise<Uint8Array>;
  table(path: Word, options: ReadOptions): Promise<DataTable>;
}

export function wholeTable(table: DataTable, dates: DateOrder | undefined, problems: Problem[]): Scope {
  const rows = new Int32Array(table.rows).map((_, row) => row);
  return { table, rows, dates, warn: (problem) => problems.push(problem) };
}

async function readFile(block: BlockSettings<ReadingKeys>, files: Files, problems: Problem[]): Promise<DataTable> {
  const { sheet, header, separator, decimal, encoding } = block.values;
  const { span } = block.label;
  const options = {
    sheet: typeof sheet === 'object' ? sheet.text : sheet,
    header,
    separator: separator?.text,
    decimal,
    encoding: encoding?.text,
  };
  const table = await files.table(block.label, options).catch((thrown: unknown) => {
    const problem = problemOf(thrown);
    const key = (['sheet', 'encoding'] as const).find((one) => problem.code === `unknown-${one}`);
    throw new Refusal({ span: key ? block.spanOf(key) : span, ...problem });
  });
  problems.push(...table.problems.map((problem) => ({ span, ...problem })));
  if (sheet === undefined && table.sheet?.others.length) {
    const { name, others } = table.sheet;
    const fixes = [name, ...others].map((one) => ({
      title: `Add sheet = ${writeText(one)}`,
      change: { setting: `sheet = ${writeText(one)}` },
    }));
    const message = `Read the sheet ${quoted(name)}, and not ${listed(others.map(quoted), { last: 'or' })}. Set sheet to choose.`;
    problems.push(warning('several-sheets', message, { span, fixes }));
  }
  return table;
}

function unpivoted(table: DataTable, block: BlockSettings<DataKeys>): DataTable {
  const { unpivot: items, namesTo, valuesTo } = block.values;
  if (!items?.length) return table;
  const span = block.spanOf('unpivot');
  const stacks: Stack[] = [];
  const whole = new Map<string, DataColumn>();
  for (const item of items) {
    if ('text' in item) {
      if (item.text.split('*').length !== 2)
        refuse('wrong-type', 'A pattern has one *, as in "price_*".', { span: item.span });
      const pattern = namePattern(item.text);
      const found = columnsMatching(table, { value: item.text, span: item.span });
      const name = item.text.replace(/[\s_.:-]*\*[\s_.:-]*/, '_').replace(/^_|_$/g, '') || valuesTo.text;
      stacks.push({
        name,
        sources: new Map(found.map((column) => [column.name.replace(pattern, '$1').trim(), column])),
      });
      continue;
    }
    for (const { expr } of expandTerms(table, item)) {
      if (expr.kind !== 'column')
        refuse('wrong-type', 'unpivot takes columns and patterns, not expressions.', { span: expr.span });
      const column = findColumn(table, expr);
      whole.set(column.name, column);
    }
  }
  if (whole.size > 0) stacks.push({ name: valuesTo.text, sources: whole });
  const long = unpivot(table, namesTo.text, stacks);
  checkSize(table.file, long.rows, long.columns.length, { span });
  const clash = [namesTo.text, ...stacks.map(({ name }) => name)].find(
    (name) => columnsNamed(long.columns, name).length > 1,
  );
  if (clash === undefined) return long;
  return refuse(
    'duplicate-column',
    `unpivot would make a second column ${quoted(clash)}. Set namesTo or valuesTo, or rename it in the file.`,
    { span },
  );
}

/** Dates match as days, and labels apart from case and spaces, however each file writes them. */
export function keyOf(scope: Scope, terms: readonly Term[], spellings: Map<string, string>): KeyAt {
  const parts = terms.map((term) => {
    const labels = evaluateLabels(scope, term.expr);
    const dated = labels.names.every((name) => name === '' || (isDateText(name) && !/^\d+$/.test(name)));
    const periods = dated && attempt([], () => periodsOf(scope, labels, term.label, term.span));
    const texts = labels.names.map((name) => {
      const key = term.expr.kind === 'column' ? spellingKey(name) : name;
      if (!spellings.has(key)) spellings.set(key, JSON.stringify(name));
      return spellings.get(key) ?? '';
    });
    if (periods) {
      const valueOfCode = new Map(Array.from(labels.codes, (code, row) => [code, periods.byRow[row]]));
      for (const [code, value] of valueOfCode)
        if (!Number.isNaN(value)) texts[code] = periods.dated ? isoDate(value) : `"${value}"`;
    }
    return { texts, codes: labels.codes };
  });
  return (row) => parts.map(({ texts, codes }) => texts[codes[row]]).join(', ');
}

function joined(
  data: Scope,
  other: DataTable,
  block: BlockSettings<typeof joinBlock.keys>,
  problems: Problem[],
): DataTable {
  const { table } = data;
  const { on, matches = on, dates } = block.values;
  const span = block.spanOf('on');
  if (on.length === 0 || matches.length !== on.length) {
    refuse('wrong-type', 'on needs at least one column, and matches needs as many.', { span: block.spanOf('matches') });
  }
  const spellings = new Map<string, string>();
  const keyAt = keyOf(data, on, spellings);
  const otherKeyAt = keyOf(wholeTable(other, dates, problems), matches, spellings);
  const partners = blaming(span, () => matchRows(table, keyAt, other, otherKeyAt));
  const [first, lone] = [partners.indexOf(-1), partners.filter((partner) => partner < 0).length];
  if (lone === table.rows) {
    refuse(
      'no-match',
      `No row matches: the data have ${keyAt(0)}, and ${quoted(other.file)} has ${otherKeyAt(0)}. Check on and matches.`,
      { span },
    );
  }
  if (lone > 0) {
    const message = `${quoted(other.file)} has nothing for ${counted(lone, 'row')}, such as ${keyAt(first)}. Its columns are blank there.`;
    problems.push(warning('no-match', message, { span, place: table.placeOf(first) }));
  }
  const keys = matches.flatMap(({ label }) => columnsNamed(other.columns, label));
  const hidden = other.columns.filter(
    (column) => !keys.includes(column) && columnsNamed(table.columns, column.name).length > 0,
  );
  if (hidden.length > 0) {
    const message = `Both files have ${listed(hidden.map(({ name }) => quoted(name)))}. The values in ${quoted(table.file)} are used; rename a column to use the other.`;
    problems.push(warning('duplicate-column', message, { span: block.label.span }));
  }
  return join(table, other, partners);
}

/** The table of each block that names one. The `data` block's has the joined columns too. One that fails is left out. */
export async function loadTables(
  blocks: readonly ReadBlock[],
  files: Files,
  problems: Problem[],
): Promise<Map<object, DataTable>> {
  const tables = new Map<object, DataTable>();
  for (const { schema, settings } of blocks) {
    if (!schema.table || !settings.label.text) continue;
    const block = settings as BlockSettings<DataKeys>;
    try {
      tables.set(block, unpivoted(await readFile(block, files, problems), block));
    } catch (thrown) {
      problems.push(problemOf(thrown));
    }
  }
  const data = blocks.find(({ settings }) => settings.name === 'data')?.settings as BlockSettings<DataKeys> | undefined;
  const joins = blocks.filter(({ settings }) => settings.name === 'join');
  for (const { schema, settings } of new Set([...joins, ...blocks.filter(({ schema }) => 'combine' in schema)])) {
    const block = settings as BlockSettings<typeof joinBlock.keys>;
    const [table, other] = [data && tables.get(data), tables.get(block)];
    if (!data || !table) break;
    const scope = wholeTable(table, data.values.dates, problems);
    const combined = (own: DataTable): DataTable =>
      schema.combine?.({ block: data, scope }, { block, scope: wholeTable(own, block.values.dates, problems) }) ??
      joined(scope, own, block, problems);
    const both = other && (block.values.on ?? block.name !== 'join') && attempt(problems, () => combined(other));
    if (both) tables.set(data, both);
    else tables.delete(data);
  }
  return tables;
}
