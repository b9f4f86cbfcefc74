// The workbook library unpacks every part, and a sheet is read out to its furthest cell. This bounds both beforehand.
import { strFromU8, unzipSync, zipSync } from 'fflate';
import { describeBytes, LIMITS } from '../common/limits';
import { refuse } from '../common/problem';
import { counted, quoted } from '../common/words';

const NEEDED = /^(?!.*(?:pivot|calcChain|drawings\/|charts\/|externalLinks\/|comments\w*\d)).*\.(?:xml|rels)$/i;
/** A row or a cell with its address, and a slash if it is only formatted. */
const PLACED = /<(?:\w+:)?(?:row|c)\s(?:[^<>]*?\s)?r\s*=\s*["']([^"'<]*)[^<>]*?(\/?)>/g;
const ADDRESS = /^([A-Z]{0,3})(\d{1,7})$/;

/** The library makes an entry for each cell that a link covers, and for each column that a width does. */
const COVERED = /<(?:\w+:)?(?:hyperlink\s[^<>]*?ref="([A-Z]*)(\d*):([A-Z]*)(\d*)"|col\s[^<>]*?max="(\d+)")/g;
/** A program asks for its formulas to be worked out on opening, or saves one with no result. */
const UNCALCULATED =
  /fullCalcOnLoad="(?:1|true)"|<(?:\w+:)?c (?![^<>]*t="str")[^<>]*><(?:\w+:)?f[^<>]*>[^<]*<\/(?:\w+:)?f>(?!<(?:\w+:)?v>[^<])/;

export interface SlimWorkbook {
  readonly zip: Uint8Array;
  /** How many of its sheets are charts. */
  readonly charts: number;
  /** Whether its formulas may never have been calculated. */
  readonly uncalculated: boolean;
}

const columnNumber = (letters: string): number =>
  [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);

function cellsSpanned(xml: string): number {
  let [rows, filledRows, last] = [0, 0, 'A'];
  for (const [, address, empty] of xml.matchAll(PLACED)) {
    const parts = ADDRESS.exec(address);
    if (!parts) throw new Error(`it has a cell at ${quoted(address)}`);
    const [, letters, digits] = parts;
    rows = Math.max(rows, Number(digits));
    if (empty || letters === '') continue;
    filledRows = Math.max(filledRows, Number(digits));
    if (letters.length > last.length || (letters.length === last.length && letters > last)) last = letters;
  }
  let covered = 0;
  for (const [, left, top, right, bottom, columns] of xml.matchAll(COVERED))
    covered += columns
      ? +columns > 16_384
        ? +columns
        : 0
      : Math.abs((columnNumber(right) - columnNumber(left) + 1) * (+bottom - +top + 1));
  // A row takes as much room as several cells, even if it is empty.
  return 4 * rows + filledRows * columnNumber(last) + covered;
}

/** The CRC that a zip's directory gives each entry. The directory comes last, so it overrules any chance match. */
function checksumsOf(zip: Uint8Array): Map<string, number> {
  const view = new DataView(zip.buffer, zip.byteOffset, zip.length);
  const sums = new Map<string, number>();
  for (let at = 0; (at = zip.indexOf(0x50, at + 1)) > 0 && at + 46 <= zip.length;) {
    if (view.getUint32(at, true) !== 0x02014b50) continue;
    const name = zip.subarray(at + 46, at + 46 + Math.min(256, view.getUint16(at + 28, true)));
    sums.set(strFromU8(name), view.getUint32(at + 16, true));
  }
  return sums;
}

/** The same workbook, uncompressed and without pictures or pivot tables. Refuses one that is too large. */
export function slimWorkbook(file: string, bytes: Uint8Array): SlimWorkbook {
  let size = 0;
  const parts = unzipSync(bytes, {
    filter({ name, originalSize, size: packedSize }) {
      if (!NEEDED.test(name)) return false;
      if ((size += Math.max(originalSize, packedSize)) <= LIMITS.unpackedWorkbookBytes) return true;
      const limit = describeBytes(LIMITS.unpackedWorkbookBytes);
      return refuse('too-large', `${quoted(file)} unpacks to more than the limit of ${limit}. Save its data as CSV.`);
    },
  });
  const slim = zipSync(parts, { level: 0 });
  // The zip library checks no sums, and a changed byte could pass for another number.
  const saved = checksumsOf(bytes);
  for (const [name, sum] of checksumsOf(slim))
    if ((saved.get(name) ?? sum) !== sum) throw new Error(`its part ${quoted(name)} is damaged`);
  let [cells, uncalculated] = [0, false];
  for (const part of Object.values(parts)) {
    const xml = strFromU8(part);
    cells += cellsSpanned(xml);
    uncalculated ||= UNCALCULATED.test(xml);
  }
  if (cells > LIMITS.workbookCells) {
    const limit = counted(LIMITS.workbookCells, 'cell');
    const advice = 'Delete any stray cell far from the data (Ctrl+End finds it), or save the data as CSV.';
    refuse('too-large', `The sheets of ${quoted(file)} span more than the limit of ${limit}. ${advice}`);
  }
  const charts = Object.keys(parts).filter((name) => /chartsheets\/[^/]+\.xml$/i.test(name)).length;
  return { zip: slim, charts, uncalculated };
}
