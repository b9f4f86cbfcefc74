// A table's cells as a spreadsheet's: text that stays text, numbers, and dates.
import type { Row } from 'write-excel-file/universal';
import { labelOf, type Naming } from './naming';
import { cellAt, type Cell, type Column, type ColumnFormat } from './table';

type SheetCell = Row[number];

const MOST_CHARACTERS = 32_000;

/** Typed as text, so it is never a formula. XML cannot hold most control characters. */
export function textCell(text: string, style: { fontWeight?: 'bold'; wrap?: boolean } = {}): SheetCell {
  return {
    type: String,
    value: text.replace(/[^\P{Cc}\n\t]|\p{Cs}|[\ufffe\uffff]/gu, ' ').slice(0, MOST_CHARACTERS),
    alignVertical: 'top',
    ...style,
  };
}

/** It changes only what is seen: the cell keeps every digit. */
function numberFormat(value: number, format: ColumnFormat): string | undefined {
  const size = Math.abs(value);
  if (format === 'text') return undefined;
  if (format === 'percent') return '0.0%';
  if (format === 'integer' || size >= 1000) return '#,##0';
  return size >= 1 ? '0.00' : size >= 0.001 ? '0.0000' : undefined;
}

export function valueCell(cell: Cell, format: ColumnFormat, align?: 'left'): SheetCell {
  if (typeof cell === 'string') return textCell(cell);
  if (typeof cell !== 'number') return cell;
  return Number.isFinite(cell) ? { type: Number, value: cell, format: numberFormat(cell, format), align } : null;
}

/** A spreadsheet has no true dates before March 1900. */
function dateOf(cell: Cell): Date | undefined {
  if (typeof cell !== 'string' || !/^\d{4}-\d\d(?:-\d\d)?$/.test(cell) || cell < '1901') return undefined;
  const date = new Date(cell);
  return !Number.isNaN(date.getTime()) && date.toISOString().startsWith(cell) ? date : undefined;
}

/** "2024-03" is a month only in a column of periods: elsewhere it may be a product's code. */
function holdsDates({ name, format, values }: Column): boolean {
  if (format !== 'text' || values instanceof Float64Array) return false;
  const ofPeriods = /period|date|month/i.test(name);
  return values.every((cell) => cell === null || (dateOf(cell) && (ofPeriods || String(cell).length > 7)));
}

export function cellsOf(column: Column, naming: Naming): (row: number) => SheetCell {
  const dated = holdsDates(column);
  return (row) => {
    const cell = cellAt(column, row);
    if (typeof cell !== 'string') return valueCell(cell, column.format);
    if (dated) return { type: Date, value: dateOf(cell), format: cell.length > 7 ? 'yyyy-mm-dd' : 'yyyy-mm' };
    return textCell(labelOf(naming, cell));
  };
}
