import { refuse, settingFix, type DataPlace } from '../common/problem';
import { quoted } from '../common/words';
import { isBlank, isNumberText, markShownBy, readNumber, yesAmong, type DecimalMark } from './number-text';
import type { PackedCells } from './packed-cells';
import type { DataColumn } from './table';
import { UNCALCULATED } from './typed-cell';

/** What the columns of one file have in common. */
export interface StoredFile {
  readonly rows: number;
  readonly columns: readonly StoredColumn[];
  /** Given by the spec. */
  readonly decimal?: DecimalMark;
  /** Where commas part the cells, 1.234 is no thousand. */
  readonly commaSeparated: boolean;
  placeOf(row: number): DataPlace;
}

/** Stands for a cell that is no number, since no cell is read as infinite. */
const UNREADABLE = Infinity;
const SAMPLE = 500;
/** After this many cells that show a mark, the rest of a column cannot outvote them by accident. */
const ENOUGH_VOTES = 1000;
/** 01.2023 or 2023.01 */
const YEAR_AND_PART = /^(?:([0-5]?\d)\.(?:19|20)\d\d|(?:19|20)\d\d\.(0[1-9]|1[0-2]))$/;

interface MarksShown {
  readonly mark?: DecimalMark;
  /** The first that could have either mark. */
  readonly openRow?: number;
  /** It has 716 beside 1.755, and never another count of decimals, as whole numbers in thousands do. */
  readonly grouped: boolean;
}

export class StoredColumn implements DataColumn {
  private read?: { readonly mark: DecimalMark; readonly values: Float64Array };
  private shown?: MarksShown;
  private numeric?: boolean;

  constructor(
    readonly name: string,
    private readonly cells: PackedCells,
    private readonly file: StoredFile,
    /** The line of a number that is merged over several rows. */
    private readonly mergedAt?: number,
  ) {}

  text(row: number): string {
    return String(this.cells.at(row));
  }

  placeOf(row: number): DataPlace {
    return this.file.placeOf(row);
  }

  number(row: number): number {
    const { mark, values } = (this.read ??= this.readNumbers());
    if (values[row] !== UNREADABLE) return values[row];
    const text = this.text(row);
    if (text === UNCALCULATED) {
      const message = `The formula in column ${quoted(this.name)} has never been calculated, so it has no value. Open the file in a spreadsheet, and save it.`;
      refuse('uncalculated-formula', message, { place: this.placeOf(row) });
    }
    const advice = isNumberText(text)
      ? `The decimal mark here is ${quoted(mark)}. Correct the cell, or set decimal.`
      : 'Correct the cell, or empty it if the value is unknown.';
    return refuse('not-a-number', `${quoted(text)} in column ${quoted(this.name)} is not a number. ${advice}`, {
      place: this.placeOf(row),
    });
  }

  isNumeric(): boolean {
    if (this.numeric !== undefined) return this.numeric;
    let [filled, numbers, dates] = [0, 0, 0];
    const parts = new Set<string>();
    const stride = Math.ceil(this.file.rows / SAMPLE);
    // A sparse column may have nothing in the sample.
    for (let row = 0; row < this.file.rows; row += filled > 0 ? stride : 1) {
      const text = this.text(row);
      if (!isBlank(text)) filled++;
      if (isNumberText(text) || text === UNCALCULATED) numbers++;
      const date = YEAR_AND_PART.exec(text);
      if (date && ++dates) parts.add(date[1] ?? date[2]);
    }
    // An exchange rate may stay near 1.2023, but it has no leading zero and does not run through the months.
    const dated = dates === filled && (parts.size > 3 || [...parts].some((part) => /^0\d/.test(part)));
    return (this.numeric = 2 * numbers >= filled ? !dated : this.wordForYes() !== undefined);
  }

  private wordForYes(): string | undefined {
    const words = new Set<string>();
    for (let row = 0; row < this.file.rows && words.size < 3; row++) {
      const cell = this.cells.at(row);
      if (typeof cell === 'number') return undefined;
      if (!isBlank(cell)) words.add(cell.toLowerCase());
    }
    return yesAmong([...words]);
  }

  private readNumbers(): { mark: DecimalMark; values: Float64Array } {
    if (this.mergedAt !== undefined) {
      const message = `A number in column ${quoted(this.name)} is merged over several rows, and may be their total or hold for each. Unmerge the cells, and give each row its own value.`;
      refuse('merged-number', message, { place: { ...this.placeOf(0), line: this.mergedAt } });
    }
    const [mark, yes] = [this.file.decimal ?? this.findMark(), this.wordForYes()];
    const values = new Float64Array(this.file.rows);
    for (let row = 0; row < values.length; row++) {
      const cell = this.cells.at(row);
      if (typeof cell === 'number') values[row] = cell;
      else if (yes && !isBlank(cell)) values[row] = Number(cell.toLowerCase() === yes);
      else values[row] = readNumber(cell, mark) ?? UNREADABLE;
    }
    return { mark, values };
  }

  /** The column's own cells decide, and failing that the other columns'. */
  private findMark(): DecimalMark {
    const { mark, openRow, grouped } = this.marksShown();
    if (mark !== undefined || openRow === undefined) return mark ?? '.';
    const others = new Set(
      this.file.columns.filter((other) => other.isNumeric()).map((other) => other.marksShown().mark),
    );
    const text = this.text(openRow);
    const plain = this.file.commaSeparated && !others.has(',') && !text.includes(',');
    const likely = others.has('.') !== others.has(',') ? (others.has('.') ? '.' : ',') : plain ? '.' : undefined;
    if (likely && !(grouped && text.includes(likely))) return likely;
    const readings = (['.', ','] as const).map((one) => `decimal = "${one}" for ${readNumber(text, one)}`);
    return refuse(
      'ambiguous-number',
      `${quoted(text)} in column ${quoted(this.name)} can be read in two ways. Add ${readings.join(', or ')}.`,
      {
        place: this.placeOf(openRow),
        fixes: ['.', ','].map((one) => settingFix(`decimal = "${one}"`)),
      },
    );
  }

  private marksShown(): MarksShown {
    if (this.shown) return this.shown;
    const votes = { '.': 0, ',': 0, either: 0 };
    let hundreds = false;
    let openRow: number | undefined;
    for (let row = 0; row < this.file.rows && votes['.'] + votes[','] < ENOUGH_VOTES; row++) {
      const cell = this.cells.at(row);
      const mark = typeof cell === 'string' ? markShownBy(cell) : undefined;
      if (mark === 'either') openRow ??= row;
      if (mark) votes[mark]++;
      else hundreds ||= /^[1-9]\d\d$/.test(String(cell));
    }
    const mark = votes[','] > votes['.'] ? ',' : votes['.'] > 0 ? '.' : undefined;
    return (this.shown = { mark, openRow, grouped: hundreds && votes.either > 2 });
  }
}
