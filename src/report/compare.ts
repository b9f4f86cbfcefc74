// Two results side by side, as a report of its own.
import { counted, listed } from '../common/words';
import { parse } from '../language/parse';
import { writeExpr, writeText } from '../language/write';
import { pairEstimates, type Pair, type PairedTable } from './compare-estimates';
import { compareReturns } from './compare-returns';
import type { Figure } from './figures';
import { formatCell, formatInteger } from './format';
import { BOUNDS, intervalHeadings } from './intervals';
import type { Provenance, Report, Result } from './report';
import { tableOf, type Table } from './table';

/** A result with the name of its file. */
export type Side = Omit<Result, 'state'> & { readonly name: string };

const MOST_DRAWN = 20;

function settingsOf({ spec, model, productVersion, data }: Provenance): Map<string, string> {
  const settings = new Map([['model', model]]);
  for (const { name, label, settings: own } of parse(spec).tree.blocks) {
    // Another month's file is still the same block.
    const block = label && name.text !== 'data' ? `${name.text} ${writeText(label.text)}` : name.text;
    if (label && name.text === 'data') settings.set('data file', label.text);
    for (const { key, value } of own) settings.set(`${block}: ${key.text}`, value ? writeExpr(value) : '');
  }
  for (const { file, bytes, sha256 } of data)
    settings.set(`content of ${file}`, `${formatInteger(bytes)} bytes, ${sha256.slice(0, 8)}`);
  return settings.set('Demandlab version', productVersion);
}

function sideBySide(
  about: Omit<Table, 'columns'>,
  heading: string,
  sides: readonly ReadonlyMap<string, string>[],
  { all = true } = {},
): Table {
  const [before, after] = sides;
  const rows = [...new Set([...after.keys(), ...before.keys()])].map((what) => ({
    what,
    before: before.get(what) ?? null,
    after: after.get(what) ?? null,
  }));
  return tableOf(
    about,
    { what: heading, before: 'Before', after: 'After' },
    rows.filter((row) => all || row.before !== row.after),
  );
}

const formatOf = ({ table }: PairedTable): Table['columns'][number]['format'] =>
  table.columns.find(({ name }) => name === 'estimate')?.format ?? 'number';

function changesTable(paired: readonly PairedTable[]): Table {
  const rows = paired.flatMap(({ table, pairs }) => pairs.map((pair) => ({ ...pair, table: table.title })));
  return tableOf(
    {
      name: 'changes',
      title: 'Every estimate, before and after',
      caption: 'An estimate has moved when each result lies outside the other’s 90% interval.',
    },
    { table: 'Table', label: 'Estimate', before: ['Before', 'number'], after: ['After', 'number'], verdict: 'Change' },
    rows
      .sort((a, b) => b.size - a.size)
      .map((row) => ({ ...row, before: row.before?.value ?? null, after: row.after?.value ?? null })),
  );
}

function intervalsTable(paired: readonly PairedTable[]): Table {
  const rows = paired.flatMap(({ table, pairs }) => {
    const largest = new Set(pairs.toSorted((a, b) => b.size - a.size).slice(0, MOST_DRAWN));
    return pairs
      .filter((pair) => largest.has(pair))
      .flatMap(({ label, before, after }) =>
        Object.entries({ Before: before, After: after }).flatMap(([result, one]) =>
          one ? [{ table: table.title, label, result, estimate: one.value, lower: one.lower, upper: one.upper }] : [],
        ),
      );
  });
  return tableOf(
    { name: 'intervals', title: 'The largest changes' },
    {
      table: 'Table',
      label: 'Estimate',
      result: 'Result',
      ...intervalHeadings('Value'),
    },
    rows,
  );
}

function movement(paired: readonly PairedTable[]): string[] {
  const all = paired.flatMap((table) => table.pairs.map((pair) => ({ ...pair, table })));
  const having = (...verdicts: Pair['verdict'][]): typeof all =>
    all.filter(({ verdict }) => verdicts.includes(verdict));
  if (all.length === 0) return ['The two results have no estimates in common.'];
  if (having('the same').length === all.length) return [`All ${counted(all.length, 'estimate')} are the same.`];
  const moved = having('moved').sort((a, b) => b.size - a.size);
  const judged = having('moved', 'within its uncertainty').length;
  const told = moved.slice(0, 3).map(({ label, table, before, after }) => {
    const [from, to] = [before, after].map((one) => formatCell(one?.value ?? null, formatOf(table)));
    return `${label} (${table.table.title}) from ${from} to ${to}`;
  });
  const rest = Object.entries({
    'changed but have no interval to judge by': having('changed, with no interval').length,
    'are in only one of the results': having('only before', 'only after').length,
  }).flatMap(([state, count]) => (count > 0 ? [`${formatInteger(count)} ${state}`] : []));
  const headline =
    moved.length > 0
      ? `${formatInteger(moved.length)} of ${counted(judged, 'changed estimate')} moved by more than their uncertainty. Most of all: ${told.join('; ')}.`
      : `None of ${counted(judged, 'changed estimate')} moved by more than its uncertainty.`;
  return [
    ...(judged > 0 ? [headline] : []),
    ...(rest.length > 0 ? [`Of all ${counted(all.length, 'estimate')}, ${listed(rest)}.`] : []),
  ];
}

function cause(inputs: Table, sides: readonly Side[]): string {
  const [before, after] = sides;
  const changed = Array.from(inputs.columns[0].values, String).filter((what) => !what.startsWith('content of '));
  const [old, now] = sides.map(({ about }) => about.data.map(({ sha256 }) => sha256).join());
  const spec = changed.length > 0 ? `The runs differ in ${listed(changed, { most: 4 })}` : 'The specs are the same';
  return `Before is ${before.name}, and after is ${after.name}. ${spec}; the data ${old === now ? 'are the same' : 'have changed'}.`;
}

export function compareResults(before: Side, after: Side): Report {
  const sides = [before, after];
  const paired =
    before.about.model === after.about.model ? pairEstimates(before.report.tables, after.report.tables) : [];
  const each = (entries: (report: Report) => [string, string][]): Map<string, string>[] =>
    sides.map(({ report }) => new Map(entries(report)));
  const inputs = sideBySide(
    { name: 'inputs', title: 'What differs in the specs and the data' },
    'Setting',
    sides.map(({ about }) => settingsOf(about)),
    { all: false },
  );
  const answers = sideBySide(
    { name: 'answers', title: 'The findings' },
    '#',
    each(({ findings }) => findings.map((text, at) => [String(at + 1), text])),
  );
  const checks = sideBySide(
    { name: 'checks', title: 'The checks' },
    'Check',
    each((report) =>
      report.checks.map(({ title, verdict, text }) => [
        title,
        `${{ good: 'Passed', caution: 'Caution', bad: 'Failed' }[verdict]}. ${text}`,
      ]),
    ),
  );
  const summary = sideBySide(
    { name: 'summary', title: 'Headline figures and fit' },
    'Figure',
    each((report) =>
      Object.entries(report.summary).map(([name, cell]) => [
        name,
        formatCell(cell, Number.isInteger(cell) ? 'integer' : 'number'),
      ]),
    ),
  );
  const [changes, intervals] = [changesTable(paired), intervalsTable(paired)];
  const main: Figure = {
    type: 'intervals',
    title: 'Before and after, with 90% intervals',
    caption: `The ${MOST_DRAWN} estimates of a table that changed most against their uncertainty.`,
    table: intervals.name,
    ...{ label: 'label', value: 'estimate', ...BOUNDS, series: 'result' },
    pickers: [{ column: 'table', label: 'Table' }],
    empty: 'The two results have no estimates in common.',
  };
  const shown = (title: string, ...tables: Table[]): Report['sections'][number] => ({
    title,
    items: tables.map(({ name }) => ({ type: 'table', table: name })),
  });
  const returns = compareReturns(before.report.tables, after.report.tables);
  return {
    findings: [...(returns.findings ?? []), ...movement(paired), cause(inputs, sides)],
    warnings: [],
    checks: sides.flatMap(({ name, report }) =>
      report.checks
        .filter(({ verdict }) => verdict === 'bad')
        .map((check) => ({ ...check, title: `${check.title}, in ${name}` })),
    ),
    summary: { moved: paired.flatMap(({ pairs }) => pairs).filter(({ verdict }) => verdict === 'moved').length },
    tables: [changes, intervals, inputs, answers, summary, checks, ...(returns.tables ?? [])],
    main,
    sections: [
      ...(returns.sections ?? []),
      shown('Answers', answers),
      shown('Estimates', changes),
      shown('Specs and data', inputs),
      shown('Fit', summary, checks),
    ],
  };
}
