import { refuse, type DataPlace } from '../common/problem';
import { quoted } from '../common/words';
import { isBlank, isNumberText, markShownBy, readNumber, type DecimalMark } from './number-text';
import type { PackedCells } from './packed-cells';
import type { DataColumn } from './table';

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

export class StoredColumn implements DataColumn {
  private read?: { readonly mark: DecimalMark; readonly values: Float64Array };
  private shown?: { readonly mark?: DecimalMark; readonly openRow?: number };
  private numeric?: boolean;

  constructor(
    readonly name: string,
    private readonly cells: PackedCells,
    private readonly file: StoredFile,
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
    const advice = isNumberText(text)
      ? `The decimal mark here is ${quoted(mark)}. Correct the cell, or set decimal.`
      : 'Correct the cell, or empty it if the value is unknown.';
    return refuse('not-a-number', `${quoted(text)} in column ${quoted(this.name)} is not a number. ${advice}`, {
      place: this.placeOf(row),
    });
  }

  isNumeric(): boolean {
    if (this.numeric !== undefined) return this.numeric;
    let [filled, numbers] = [0, 0];
    const stride = Math.ceil(this.file.rows / SAMPLE);
    // A sparse column may have nothing in the sample.
    for (let row = 0; row < this.file.rows; row += filled > 0 ? stride : 1) {
      const text = this.text(row);
      if (!isBlank(text)) filled++;
      if (isNumberText(text)) numbers++;
    }
    return (this.numeric = 2 * numbers >= filled);
  }

  private readNumbers(): { mark: DecimalMark; values: Float64Array } {
    const mark = this.file.decimal ?? this.findMark();
    const values = new Float64Array(this.file.rows);
    for (let row = 0; row < values.length; row++) {
      const cell = this.cells.at(row);
      values[row] = typeof cell === 'number' ? cell : (readNumber(cell, mark) ?? UNREADABLE);
    }
    return { mark, values };
  }

  /** The column's own cells decide, and failing that the other columns'. */
  private findMark(): DecimalMark {
    const { mark, openRow } = this.marksShown();
    if (mark !== undefined || openRow === undefined) return mark ?? '.';
    const others = new Set(
      this.file.columns.filter((other) => other.isNumeric()).map((other) => other.marksShown().mark),
    );
    if (others.has('.') !== others.has(',')) return others.has('.') ? '.' : ',';
    const text = this.text(openRow);
    if (this.file.commaSeparated && !others.has(',') && !text.includes(',')) return '.';
    const readings = (['.', ','] as const).map((one) => `decimal = "${one}" for ${readNumber(text, one)}`);
    return refuse(
      'ambiguous-number',
      `${quoted(text)} in column ${quoted(this.name)} can be read in two ways. Add ${readings.join(', or ')}.`,
      {
        place: this.placeOf(openRow),
        fixes: ['.', ','].map((one) => ({
          title: `Add decimal = "${one}"`,
          change: { setting: `decimal = "${one}"` },
        })),
      },
    );
  }

  private marksShown(): { mark?: DecimalMark; openRow?: number } {
    if (this.shown) return this.shown;
    const votes = { '.': 0, ',': 0 };
    let openRow: number | undefined;
    for (let row = 0; row < this.file.rows && votes['.'] + votes[','] < ENOUGH_VOTES; row++) {
      const cell = this.cells.at(row);
      const mark = typeof cell === 'string' ? markShownBy(cell) : undefined;
      if (mark === 'either') openRow ??= row;
      else if (mark) votes[mark]++;
    }
    const mark = votes[','] > votes['.'] ? ',' : votes['.'] > 0 ? '.' : undefined;
    return (this.shown = { mark, openRow });
  }
}
