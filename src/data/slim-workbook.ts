// The workbook library unpacks every part, and fills each sheet out to its furthest cell. This bounds both beforehand.
import { strFromU8, unzipSync, zipSync } from 'fflate';
import { describeBytes, LIMITS } from '../common/limits';
import { refuse } from '../common/problem';
import { counted, quoted } from '../common/words';

const NEEDED = /^(?!.*(?:pivot|calcChain|drawings\/|charts\/|externalLinks\/)).*\.(?:xml|rels)$/i;
/** A row, or a cell that is not merely formatted, with its address. */
const PLACED = /<(?:\w{1,20}:)?(?:row|c)\s[^<>]*?\br\s*=\s*["']([A-Za-z]*)(\d+)["'][^<>]*?(\/?)>/g;

const columnNumber = (letters: string): number =>
  [...letters.toUpperCase()].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);

function cellsSpanned(xml: string): number {
  let [rows, filledRows, last] = [0, 0, 'A'];
  for (const [, letters, digits, empty] of xml.matchAll(PLACED)) {
    rows = Math.max(rows, Number(digits));
    if (empty || letters === '') continue;
    filledRows = Math.max(filledRows, Number(digits));
    if (letters.length > last.length || (letters.length === last.length && letters > last)) last = letters;
  }
  // A row takes as much room as several cells, even if it is empty.
  return 4 * rows + filledRows * columnNumber(last);
}

/** The same workbook, uncompressed and without pictures or pivot tables. Refuses one that is too large. */
export function slimWorkbook(file: string, bytes: Uint8Array): Uint8Array {
  let size = 0;
  const parts = unzipSync(bytes, {
    filter({ name, originalSize, size: packedSize }) {
      if (!NEEDED.test(name)) return false;
      if ((size += Math.max(originalSize, packedSize)) <= LIMITS.unpackedWorkbookBytes) return true;
      const limit = describeBytes(LIMITS.unpackedWorkbookBytes);
      return refuse('too-large', `${quoted(file)} unpacks to more than the limit of ${limit}. Save its data as CSV.`);
    },
  });
  const cells = Object.values(parts).reduce((sum, part) => sum + cellsSpanned(strFromU8(part)), 0);
  if (cells > LIMITS.workbookCells) {
    const limit = counted(LIMITS.workbookCells, 'cell');
    const advice = 'Delete any stray cell far from the data (Ctrl+End finds it), or save the data as CSV.';
    refuse('too-large', `The sheets of ${quoted(file)} span more than the limit of ${limit}. ${advice}`);
  }
  return zipSync(parts, { level: 0 });
}
