import Papa from 'papaparse';
import { describeBytes, LIMITS } from '../common/limits';
import { refuse, settingFix } from '../common/problem';
import { quoted } from '../common/words';
import { textOf } from './decode-text';
import { damagedWord, doubtAbout } from './doubtful-text';
import { commonest } from './find-header';
import type { DataTable, ReadOptions } from './table';
import { TableBuilder } from './table-builder';

/** A tie goes to the earlier: commas also turn up inside numbers and names. */
const SEPARATORS = ['\t', ';', '|', ','];
const EXCEL_HINT = /^"?sep=(.)"?[^\n\w]*\n/i;
const SAMPLE_BYTES = 1 << 18;

/** The one that cuts the most lines into the same number of cells. */
function findSeparator(sample: string): string {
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

/** Whole lines, each ended by \n alone. The last may have no end. */
function* wholeLines(file: string, pieces: Iterable<string>): Generator<string> {
  const lineFeeds = (text: string): string => (text.includes('\r') ? text.replace(/\r+\n|\r/g, '\n') : text);
  let rest = '';
  for (const piece of pieces) {
    // A \r at the very end may be half of a line's end.
    const end = piece.lastIndexOf('\n') + 1 || piece.slice(0, -2).lastIndexOf('\r') + 1;
    if (end > 0) yield lineFeeds(rest + piece.slice(0, end));
    rest = end > 0 ? piece.slice(end) : rest + piece;
    if (rest.length > LIMITS.rowBytes) {
      const limit = describeBytes(LIMITS.rowBytes);
      refuse('too-large', `A line of ${quoted(file)} is past the limit of ${limit}. Check that it is a table.`);
    }
  }
  // Some systems end a file with Ctrl-Z.
  yield lineFeeds(rest.endsWith('\x1a') ? rest.slice(0, -1) : rest);
}

function refuseQuotes(file: string, line: number): never {
  const message =
    'A cell here opens a double quote and does not close it at its end. Close it, and write a quote inside a cell as "".';
  return refuse('broken-quotes', message, { place: { file, line } });
}

export async function readDelimited(file: string, bytes: Uint8Array, options: ReadOptions): Promise<DataTable> {
  const decoded = await textOf(bytes, options.encoding);
  const head = [...wholeLines(file, decoded.pieces(bytes.subarray(0, SAMPLE_BYTES)))].join('');
  if (head.slice(0, 2000).includes('\0')) {
    refuse(
      'unreadable-file',
      `${quoted(file)} holds binary content, so it is not a text table. Save it as CSV, xlsx or Parquet. If it is UTF-16 text, add encoding = "utf-16le".`,
      { fixes: ['utf-16le', 'utf-16be'].map((one) => settingFix(`encoding = "${one}"`)) },
    );
  }
  const hint = EXCEL_HINT.exec(head);
  const delimiter =
    options.separator === undefined ? (hint?.[1] ?? findSeparator(head)) : separatorFrom(options.separator);
  const builder = new TableBuilder(file, options, delimiter);

  let [text, line, needed] = ['', 1, 0];
  let damaged: string | undefined;
  for (const lines of wholeLines(file, decoded.pieces(bytes))) {
    damaged ??= damagedWord(lines);
    text += lines;
    const more = lines.endsWith('\n');
    if (more && text.length < needed) continue;
    const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: '\n' });
    // The text ends inside a quoted cell. Waiting for twice as much keeps a quote that never closes from taking for ever.
    needed = more && text.length < LIMITS.rowBytes && errors[0]?.code === 'MissingQuotes' ? 2 * text.length : 0;
    if (needed > 0) continue;
    if (text.endsWith('\n') && errors.length === 0) data.pop();
    const hasQuotes = text.includes('"');
    data.forEach((cells, row) => {
      if (errors[0]?.row === row) refuseQuotes(file, line);
      if (!(hint && line === 1)) builder.add(hasQuotes ? cells.map(cleaned) : cells.map((cell) => cell.trim()), line);
      line++;
      if (hasQuotes) for (const cell of cells) line += countLines(cell);
    });
    text = '';
  }
  const table = builder.finish();
  const doubt = await doubtAbout(decoded, options.encoding !== undefined, damaged);
  return doubt ? { ...table, readings: doubt.readings, problems: [doubt.problem, ...table.problems] } : table;
}
