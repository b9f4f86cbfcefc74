// A result for the terminal.
import { formatInteger } from './format';
import { headlineText } from './headline';
import { cellText, labelOf, UNNAMED, type Naming } from './naming';
import type { Check, Report, Result } from './report';
import { cellAt, rowCount, type Table } from './table';
import { notesInBrief, passedInBrief, trustOf, type Trust } from './trust';

const WIDTH = 100;
const MOST_ROWS = 15;
const MARKS = { good: 'ok  ', caution: '!   ', bad: '!!  ', note: 'i   ' };

/** Control characters in a label could move the cursor or retitle the window. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

export function printableLines(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, ' ');
}

function wrapped(text: string, lead = ''): string {
  const lines = [''];
  for (const word of printable(text).split(' ')) {
    const last = lines[lines.length - 1];
    if (last !== '' && lead.length + last.length + word.length >= WIDTH) lines.push(word);
    else lines[lines.length - 1] = last === '' ? word : `${last} ${word}`;
  }
  return lead + lines.join(`\n${' '.repeat(lead.length)}`);
}

function grid(table: Table, naming: Naming): string {
  const [rows, shown] = [rowCount(table), Math.min(rowCount(table), MOST_ROWS)];
  const columns = table.columns.map((column) => {
    const cells = Array.from({ length: shown }, (_, row) => cellText(naming, cellAt(column, row), column.format));
    const texts = [labelOf(naming, column.label), ...cells].map(printable);
    const width = Math.max(...texts.map((text) => text.length));
    return texts.map((text) => (column.format === 'text' ? text.padEnd(width) : text.padStart(width)));
  });
  const lines = columns[0].map((_, line) => `  ${columns.map((texts) => texts[line]).join('  ')}`.trimEnd());
  return [
    printable(table.title),
    ...lines,
    ...(rows > shown ? [`  and ${formatInteger(rows - shown)} more rows`] : []),
  ].join('\n');
}

/** A heat map's empty cells only hold its shape. */
function filledCells(table: Table, value: string): Table {
  const shown = table.columns.find(({ name }) => name === value);
  const rows = [...Array(rowCount(table)).keys()].filter((row) => !shown || cellAt(shown, row) !== null);
  return { ...table, columns: table.columns.map((one) => ({ ...one, values: rows.map((row) => one.values[row]) })) };
}

function mainTableOf({ tables, main }: Report): Table | undefined {
  const found = tables.find((table) => table.name === main?.table && !table.bulky);
  const table = found && main?.type === 'heatmap' ? filledCells(found, main.value) : found;
  return table && rowCount(table) > 0 ? table : undefined;
}

function headlineLines({ headline = [], naming }: Report): string[] {
  const width = Math.max(...headline.map(({ label }) => label.length));
  return headline.map((figure) =>
    printable(['', figure.label.padEnd(width), headlineText(figure, naming), figure.note ?? ''].join('  ').trimEnd()),
  );
}

const checkLines = ({ verdict, title, text }: Check): string =>
  wrapped(title ? `${title}: ${text}` : text, MARKS[verdict]);

function oneLine(text: string, lead: string): string {
  const line = lead + printable(text);
  return line.length <= WIDTH ? line : `${line.slice(0, WIDTH).replace(/[ ·]+\S*$/, '')}…`;
}

function trustLines({ cautions, notes, passed }: Trust, all: boolean): string[] {
  const rest = all
    ? [...notes.map((note) => wrapped(note, MARKS.note)), ...passed.map(checkLines)]
    : [
        ...(notes.length > 0 ? [oneLine(notesInBrief(notes), MARKS.note)] : []),
        ...(passed.length > 0 ? [oneLine(passedInBrief(passed), MARKS.good)] : []),
        ...(notes.length + passed.length > 0 ? ['    To read these in full, add --all to "demandlab show".'] : []),
      ];
  return [...cautions.map(checkLines), ...rest];
}

/** With `all`, nothing is folded, and what the tabs say is there too. */
export function asText(
  { about, report }: Omit<Result, 'state'>,
  { main = mainTableOf(report), all = false }: { main?: Table; all?: boolean } = {},
): string {
  const trust = trustOf(report);
  const details = report.sections.flatMap(({ title, items }) => {
    const texts = items.flatMap((item) => (item.type === 'text' ? [wrapped(item.text, '  ')] : []));
    return all && texts.length > 0 ? [[printable(title), ...texts].join('\n')] : [];
  });
  const parts = [
    printable(about.title),
    headlineLines(report).join('\n'),
    trust.failed.map(checkLines).join('\n'),
    ...report.findings.map((finding) => wrapped(finding)),
    trustLines(trust, all).join('\n'),
    main ? grid(main, report.naming ?? UNNAMED) : '',
    ...details,
    wrapped(report.tables.map(({ name }) => name).join(', '), 'Tables: '),
  ];
  return `${parts.filter((part) => part !== '').join('\n\n')}\n`;
}
