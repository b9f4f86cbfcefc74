import Papa from 'papaparse';
import { refuse } from '../common/problem';
import { quoted } from '../common/words';
import { decodeText } from './decode-text';
import { commonest } from './find-header';
import type { DataTable, ReadOptions } from './table';
import { TableBuilder } from './table-builder';

/** A tie goes to the earlier: commas also turn up inside numbers and names. */
const SEPARATORS = ['\t', ';', '|', ','];
const EXCEL_HINT = /^"?sep=(.)"?[^\n\w]*\n/i;
/** Small enough that a piece's rows are collected while they are young. */
const PIECE = 1 << 18;

/** The one that cuts the most lines into the same number of cells. */
function findSeparator(text: string): string {
  const sample = text.slice(0, PIECE);
  const scores = SEPARATORS.map((delimiter) => {
    const { data } = Papa.parse<string[]>(sample, { delimiter, newline: '\n', preview: 200, skipEmptyLines: true });
    return commonest(data.map((cells) => cells.length).filter((count) => count > 1)).times;
  });
  const best = Math.max(...scores);
  return best > 0 ? SEPARATORS[scores.indexOf(best)] : ',';
}

function separatorFrom(typed: string): string {
  const separator = /^(tab|\\t)$/i.test(typed) ? '\t' : typed;
  if (separator.length === 1 && separator !== '"') return separator;
  return refuse('wrong-type', `separator takes one character or "tab", not ${quoted(typed)}.`);
}

/** Undoes what keeps a cell as text in Excel, ="00123", and the quotes that a space before them hid from the parser. */
function cleaned(cell: string): string {
  const text = cell.trim();
  const inner = text.endsWith('"') && (text !== cell || text.startsWith('=')) ? /^=?"([^"]*)"$/.exec(text) : null;
  return inner ? inner[1].trim() : text;
}

function countLines(text: string): number {
  let lines = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lines++;
  return lines;
}

export function readDelimited(file: string, bytes: Uint8Array, options: ReadOptions): DataTable {
  const whole = decodeText(bytes);
  if (whole.slice(0, 2000).includes('\0')) {
    refuse('unreadable-file', `${quoted(file)} is not a table that can be read. Save it as CSV, xlsx or Parquet.`);
  }
  const lineFeeds = (text: string): string => (text.includes('\r') ? text.replace(/\r+\n|\r/g, '\n') : text);
  const head = lineFeeds(whole.slice(0, PIECE));
  const hint = EXCEL_HINT.exec(head);
  const delimiter =
    options.separator === undefined ? (hint?.[1] ?? findSeparator(head)) : separatorFrom(options.separator);
  const builder = new TableBuilder(file, options, delimiter);
  const ending = whole.includes('\n') ? '\n' : '\r';

  let line = 1;
  for (let start = 0, size = PIECE; start < whole.length;) {
    const end = whole.indexOf(ending, start + size) + 1 || whole.length;
    // Some systems end a file with Ctrl-Z.
    const piece = lineFeeds(whole.slice(start, end === whole.length && whole.endsWith('\x1a') ? -1 : end));
    const { data, errors } = Papa.parse<string[]>(piece, { delimiter, newline: '\n' });
    if (end < whole.length && errors.length > 0 && errors.every(({ code }) => code === 'MissingQuotes')) {
      // The piece ends inside a quoted cell.
      size *= 2;
      continue;
    }
    if (piece.endsWith('\n') && errors.length === 0) data.pop();
    const hasQuotes = piece.includes('"');
    data.forEach((cells, row) => {
      if (errors[0]?.row === row) {
        const message =
          'A cell here opens a double quote and does not close it at its end. Close it, and write a quote inside a cell as "".';
        refuse('broken-quotes', message, { place: { file, line } });
      }
      if (!(hint && line === 1)) builder.add(cells.map(cleaned), line);
      line++;
      if (hasQuotes) for (const cell of cells) line += countLines(cell);
    });
    [start, size] = [end, PIECE];
  }
  return builder.finish();
}
